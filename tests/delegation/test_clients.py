"""OpenStack's own libraries, against a real server."""

import pytest
from keystoneauth1 import session
from keystoneauth1.extras.oauth1 import V3OAuth1
from keystoneauth1.identity import v3
from keystoneclient.v3.client import Client
from keystonemiddleware.auth_token import AuthProtocol
from webob import Response
from webtest import TestApp

from tests.support.client import PASSWORD


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_keystoneauth_logs_in_by_each_delegation_and_the_middleware_enforces_access_rules(serve):
    cloud = serve()
    url, user, project = f"{cloud.url}/v3", cloud.admin.body["user"], cloud.admin.body["project"]
    own = {"auth_url": url, "user_id": user["id"], "password": PASSWORD, "project_id": project["id"]}
    keystone = Client(session=session.Session(v3.Password(**own)), endpoint_override=url)
    member = keystone.roles.find(name="member")

    trustee = cloud.admin.create("user")
    trust = keystone.trusts.create(trustee["id"], user["id"], role_names=["member"], project=project["id"])
    consumer = keystone.oauth1.consumers.create()
    request = keystone.oauth1.request_tokens.create(consumer.id, consumer.secret, project["id"])
    verifier = request.authorize([member.id]).oauth_verifier
    access = keystone.oauth1.access_tokens.create(consumer.id, consumer.secret, request.key, request.secret, verifier)
    rules = [{"service": "compute", "method": "GET", "path": "/v2.1/servers/*"}]
    credential = keystone.application_credentials.create("ci", roles=[{"name": "member"}], access_rules=rules)
    limited = v3.ApplicationCredential(url, credential.secret, application_credential_id=credential.id)
    oauth2 = v3.OAuth2ClientCredential(url, f"{url}/OS-OAUTH2/token", credential.id, credential.secret)
    for auth in (
        v3.Password(url, user_id=trustee["id"], password=PASSWORD, trust_id=trust.id),
        V3OAuth1(url, consumer.id, consumer.secret, access.key, access.secret, include_catalog=False),
        limited,
        oauth2,
    ):
        granted = auth.get_access(session.Session())
        assert (granted.project_id, set(granted.role_names)) == (project["id"], {"member", "reader"})

    service = cloud.admin.create("service", type="compute")
    cloud.admin.create("endpoint", service_id=service["id"], interface="public", url="http://compute.example")
    for endpoint in cloud.admin.get("/v3/endpoints?interface=internal").json["endpoints"]:
        cloud.admin.update("endpoint", endpoint, url=url)
    options = {**own, "auth_type": "password", "www_authenticate_uri": url, "service_type": "compute"}
    compute = TestApp(AuthProtocol(Response("served"), options))
    bearer = oauth2.get_headers(session.Session())["Authorization"].removeprefix("Bearer ")
    for token in (session.Session(limited).get_token(), bearer):
        compute.get("/v2.1/servers/1", headers={"X-Auth-Token": token}, status=200)
        compute.get("/v2.1/servers/1/ips", headers={"X-Auth-Token": token}, status=401)
        compute.delete("/v2.1/servers/1", headers={"X-Auth-Token": token}, status=401)
