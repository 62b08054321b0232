"""Real clients with real certificates, through the nginx of deploy/."""

import pytest

from tests.certificates.pki import Holder
from tests.certificates.scene import ON, Scene
from tests.certificates.site import UNLISTED, Site, play_the_real_clients
from tests.support.processes import free_port

pytestmark = pytest.mark.slow


def test_clients_are_served_and_none_can_supply_the_header_itself(serve, tmp_path):
    site = Site(tmp_path, free_port())
    cloud = serve(ON | {"identity.public_url": site.url}, "granian")
    scene = Scene(cloud.admin)
    cloud.admin.grant("service", group=scene.group, project=scene.project)

    def status(holder, headers=None):
        return site.send(holder, "GET", "/auth/projects", scene.scope | (headers or {})).status_code

    (text,) = scene.holder.header.values()
    impostor = Holder().issue_to(scene.user)  # its authority has the right name, and another key
    with site.before(cloud.url):
        play_the_real_clients(site, scene, scene.add_user("service"))
        assert (status(scene.holder), status(impostor)) == (200, 400)
        for name in ("ClientCertificate", "clientcertificate", "Client_Certificate", "SSL_CLIENT_CERT"):
            assert [status(holder, {name: text}) for holder in (None, UNLISTED.issue("CN=a"))] == [401, 401]
    with site.before(cloud.url, {"ssl_verify_client optional": "ssl_verify_client optional_no_ca"}):
        assert (status(scene.holder), status(Holder("CN=Unknown").issue_to(scene.user))) == (200, 401)
    with site.before(cloud.url, {"ssl_verify_client optional": "ssl_verify_client off"}):
        assert status(None, scene.holder.header) == 401
