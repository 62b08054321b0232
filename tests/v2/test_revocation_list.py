"""The signed revocation list, checked with the openssl command that clients use."""

import base64
import json
import subprocess
from xml.etree import ElementTree

from pyramid_identity.core.upkeep import rotation
from pyramid_identity.model.bookkeeping import Signer
from pyramid_identity.model.tokens import Revocation

VERIFY = "openssl cms -verify -certfile signing.pem -CAfile ca.pem -inform PEM -nosmimecap -nodetach -nocerts -noattr"


def test_the_list_verifies_on_every_node_and_after_a_rotation(deploy, cloud, admin, store, tenant, member, tmp_path):
    def verified(signed):
        done = subprocess.run(VERIFY.split(), input=signed, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    for name in ("ca", "signing"):
        response = cloud.anonymous.get(f"/v2.0/certificates/{name}")
        assert response.content_type == "application/x-pem-file"
        (tmp_path / f"{name}.pem").write_bytes(response.body)
    member.get("/v2.0/tokens/revoked", status=403)
    signed = cloud.persona("service", project=tenant).get("/v2.0/tokens/revoked").json["signed"]
    assert signed.startswith("-----BEGIN CMS-----\n")
    assert verified(signed) == {"revoked": []}

    admin.revoke(member)
    with store.identity.transaction() as unit:
        unit.insert(Revocation(id="expired", expires_at=1, discard_at=2**62))
    for _ in range(2):  # the second retires the key that first sealed it
        rotation.rotate_credential_key(store.identity)
    other = deploy({"identity.v2.dialect": "draft"})
    (audit_id,) = member.body["audit_ids"]
    entry = {"id": base64.urlsafe_b64decode(audit_id + "==").hex(), "audit_id": audit_id}
    entry["expires"] = member.body["expires_at"][:19] + "Z"
    assert verified(other.admin.get("/v2.0/tokens/revoked").json["signed"]) == {"revoked": [entry]}
    assert verified(ElementTree.fromstring(admin.get("/v2.0/tokens/revoked.xml").body).text) == {"revoked": [entry]}
    assert "PRIVATE KEY" not in str(store.contents()[Signer][0].to_row())
