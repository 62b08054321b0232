"""A real Keystone takes our word, and we take its, as keystoneauth's plugin carries them."""

import subprocess

from keystoneauth1 import session
from keystoneauth1.identity import v3
from webtest import TestApp

from tests.conformance.keystone import RELEASE, keystone
from tests.conformance.runner import installed
from tests.conformance.shibboleth import KEYSTONE_CONFIG, shibboleth
from tests.support.client import PASSWORD, Cloud
from tests.support.federated import BASE, register
from tests.support.saml_messages import keys_of
from tests.support.servers import Postgres, database, program

AS_PROVIDER = """\
[saml]
keyfile = {home}/key.pem
certfile = {home}/certificate.pem
idp_entity_id = https://keystone.example/idp
idp_sso_endpoint = https://keystone.example/sso
idp_metadata_path = {home}/metadata.xml
"""
AUTH = f"{BASE}/identity_providers/partner/protocols/saml2/auth"


def travel(home, home_url, away, remote_id, names, sp_url, auth_url):
    """A member of a group at home gets a token for the project that the group of that name has in the other cloud."""
    user, group = home.admin.create("user"), home.admin.create("group")
    home.admin.put(f"/v3/groups/{group['id']}/users/{user['id']}")
    home.admin.grant("member", user=user, project=(own := home.admin.create("project")))
    partner = {"sp_url": sp_url, "auth_url": auth_url, "enabled": True}
    home.admin.put(f"{BASE}/service_providers/away", {"service_provider": partner})

    rules = [{"local": [{"user": {"name": "{0}"}}, {"groups": "{1}"}], "remote": [{"type": name} for name in names]}]
    register(away.admin, "partner", rules, "saml2", remote_ids=[remote_id])
    project = away.admin.create("project")
    away.admin.grant("reader", group=away.admin.create("group", name=group["name"]), project=project)

    at_home = v3.Password(f"{home_url}/v3", user_id=user["id"], password=PASSWORD, project_id=own["id"])
    token = session.Session(v3.Keystone2Keystone(at_home, "away", project_id=project["id"])).get_token()
    body = away.admin.validate(token).json["token"]
    assert (body["user"]["name"], body["project"]["id"]) == (user["name"], project["id"])
    assert away.admin.roles_of(token) == {"reader"}


def test_both_ways(serve, tmp_path):
    program("xmlsec1", "apt-get install xmlsec1")
    for name, pem in zip(("key.pem", "certificate.pem"), keys_of("keystone"), strict=True):
        (tmp_path / name).write_text(pem)
    config = KEYSTONE_CONFIG + AS_PROVIDER.format(home=tmp_path)
    with (
        Postgres() as server,
        database(server.url) as store,
        keystone(tmp_path, store["identity.sql.url"], config) as peer,
    ):
        manage = [installed(RELEASE) / "keystone-manage", "--config-file", peer.config, "saml_idp_metadata"]
        (tmp_path / "metadata.xml").write_bytes(subprocess.run(manage, capture_output=True, check=True).stdout)
        settings = {"identity.federation.partner.metadata": f"{peer.url}{BASE}/saml2/metadata"}
        first = serve(settings)
        second, theirs = serve(settings | {"identity.public_url": first.url}), Cloud(TestApp(peer.url))

        names = ["openstack_user", "openstack_groups"]
        travel(
            theirs,
            peer.url,
            second,
            "https://keystone.example/idp",
            names,
            f"{first.url}{BASE}/sp/acs",
            second.url + AUTH,
        )

        with shibboleth(peer.url, second.anonymous.get(f"{BASE}/saml2/metadata").body) as apache:
            headers, sp_url = [f"HTTP_{name.upper()}" for name in names], f"{apache}/Shibboleth.sso/SAML2/ECP"
            travel(first, first.url, theirs, f"{first.url}{BASE}/saml2/idp", headers, sp_url, apache + AUTH)
