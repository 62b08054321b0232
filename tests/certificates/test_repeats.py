"""An answer that is given again from the cache goes only to the same certificate, proxy and scope."""

import pytest

from tests.certificates.pki import AUTHORITY
from tests.certificates.test_oauth2 import ask


@pytest.mark.parametrize("has_token", [True, False])
def test_a_repeated_answer_is_not_given_to_another(scene, admin, as_holder, has_token):
    grant = admin.grant("service", user=scene.user, project=scene.project)
    token = ask(as_holder(scene.holder), scene.user["id"]) if has_token else None
    own = as_holder(scene.holder, scene.scope, token)
    others = [
        as_holder(AUTHORITY.issue("CN=nobody,O=Default"), scene.scope, token),
        as_holder(scene.holder, scene.scope | {"ClientCertificate": ""}, token),
        as_holder(scene.holder, scene.scope, token, address="10.0.0.1"),
        *([] if has_token else [as_holder(scene.holder, {"X-Domain-Id": "default"}), as_holder(scene.holder)]),
    ]
    for path in ("/v3/auth/tokens", "/v3/auth/catalog", f"/v3/projects/{scene.project['id']}"):
        for other in others:
            for _ in range(4):
                own.get(path, headers={"X-Subject-Token": admin.token}, status=200)
            other.get(path, headers={"X-Subject-Token": admin.token}, status=401)
    admin.delete(grant)
    own.validate(admin, status=403)
