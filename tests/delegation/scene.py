"""A user with roles to lend, and each way of lending them, as real clients sign and send it."""

import base64
import hashlib
from datetime import UTC, datetime, timedelta
from functools import cached_property
from urllib.parse import parse_qsl, urlsplit

import oauthlib.oauth1
from botocore.auth import SigV4Auth
from botocore.awsrequest import AWSRequest
from botocore.credentials import Credentials

from tests.support.client import PASSWORD, Client, login_body, unique
from tests.support.fixtures import URL

TRUSTS = "/v3/OS-TRUST/trusts"
OAUTH1 = "/v3/OS-OAUTH1"
LOGIN = "/v3/auth/tokens"


def in_seconds(seconds):
    return (datetime.now(UTC) + timedelta(seconds=seconds)).strftime("%Y-%m-%dT%H:%M:%S.000000Z")


def by_name(*roles):
    return [{"name": role} for role in roles]


def password_of(user):
    return {"password": {"user": {"id": user["id"], "password": PASSWORD}}}


def ec2_request(key, signer=SigV4Auth, method="GET", arguments=("ec2", "RegionOne"), **options):
    """Sign with botocore, and return what an EC2 service relays of the request."""
    action = {"data" if method == "POST" else "params": {"Action": "DescribeImages", "Name.1": "naïve * ~name"}}
    request = AWSRequest(method, "http://ec2.example:8788/services/Cloud", **(action | options))
    signer(Credentials(key["access"], key["secret"]), *arguments).add_auth(request)
    sent = request.prepare()
    url = urlsplit(sent.url)
    params = dict(parse_qsl(url.query) + parse_qsl(sent.body or ""))
    in_header = sent.headers.get("Authorization", "").partition("Signature=")[2]
    return {
        "access": key["access"],
        "signature": in_header or params.pop("Signature", None) or params.pop("X-Amz-Signature"),
        "verb": method,
        "host": url.netloc,
        "path": url.path,
        "params": params,
        "headers": {"Host": url.netloc, **sent.headers},
        "body_hash": hashlib.sha256((sent.body or "").encode()).hexdigest(),
    }


def oauth1_headers(path, consumer, token=None, **options):
    if token:
        options |= {"resource_owner_key": token["oauth_token"], "resource_owner_secret": token["oauth_token_secret"]}
    return oauthlib.oauth1.Client(consumer["id"], consumer["secret"], **options).sign(URL + path, "POST")[1]


def basic(id, secret):
    return {"Authorization": "Basic " + base64.b64encode(f"{id}:{secret}".encode()).decode()}


class Scene:
    """`user` has `member`, and so `reader`, on `project`. `lender` is its client there."""

    def __init__(self, cloud, role="member", domain_id=None):
        self.cloud, self.admin, self.anonymous = cloud, cloud.admin, cloud.anonymous
        self.project = self.admin.create("project", domain_id=domain_id or self.admin.create("domain")["id"])
        self.user = self.admin.create("user", domain_id=domain_id or self.admin.create("domain")["id"])
        self.grant = self.admin.grant(role, user=self.user, project=self.project)
        self.lender = cloud.login(self.user, project=self.project)
        self.home = f"/v3/users/{self.user['id']}"

    def client(self, response):
        """The client that a successful login gives."""
        assert response.status_int in (200, 201), response.text
        token = response.headers.get("X-Subject-Token") or response.json["access_token"]
        return Client(self.cloud.app, token, response.json.get("token"))

    def other_project(self, **attributes):
        project = self.admin.create("project", **attributes)
        self.admin.grant("member", user=self.user, project=project)
        return project

    # Trusts

    @cached_property
    def trustee(self):
        return self.admin.create("user")

    def trust(self, by=None, status=201, **attributes):
        by = by or self.lender
        trust = {
            "trustor_user_id": by.body["user"]["id"] if by.body else self.user["id"],
            "trustee_user_id": self.trustee["id"],
            "project_id": self.project["id"],
            "roles": by_name("member"),
            "impersonation": False,
        }
        body = by.post(TRUSTS, {"trust": trust | attributes}, status=status).json
        return body.get("trust") or body["error"]

    def use_trust(self, trust, identity=None, status="*"):
        identity = identity or password_of({"id": trust["trustee_user_id"]})
        return self.anonymous.post(
            LOGIN, login_body(identity, scope={"OS-TRUST:trust": {"id": trust["id"]}}), status=status
        )

    # Application credentials

    def credential(self, by=None, status=201, **attributes):
        body = {"application_credential": {"name": unique("app"), **attributes}}
        body = (by or self.lender).post(f"{self.home}/application_credentials", body, status=status).json
        return body.get("application_credential") or body["error"]

    def use_credential(self, credential, status="*", **scope):
        identity = {"application_credential": {"id": credential["id"], "secret": credential["secret"]}}
        return self.anonymous.post(LOGIN, login_body(identity, **scope), status=status)

    def oauth2(self, form=b"grant_type=client_credentials", headers=None, status="*"):
        headers = {"Content-Type": "application/x-www-form-urlencoded", **(headers or {})}
        return self.anonymous.post("/v3/OS-OAUTH2/token", form, headers=headers, status=status)

    # EC2

    def ec2_key(self):
        return self.lender.post(f"{self.home}/credentials/OS-EC2", {"tenant_id": self.project["id"]}).json["credential"]

    def check_ec2(self, signed, status="*"):
        return self.admin.post("/v3/ec2tokens", {"credentials": signed}, status=status)

    # OAuth 1.0a

    @cached_property
    def consumer(self):
        return self.admin.post(f"{OAUTH1}/consumers", {"consumer": {}}).json["consumer"]

    def signed_post(self, path, token=None, body=None, status="*", headers=None, **options):
        headers = oauth1_headers(path, self.consumer, token, **options) | (headers or {})
        return self.anonymous.post(path, body, headers=headers, status=status)

    def request_token(self):
        headers = {"Requested-Project-Id": self.project["id"]}
        return dict(
            parse_qsl(self.signed_post(f"{OAUTH1}/request_token", headers=headers, status=201, callback_uri="oob").text)
        )

    def authorize(self, token, roles=("member",), by=None, status=200):
        path = f"{OAUTH1}/authorize/{token['oauth_token']}"
        return (
            (by or self.lender)
            .put(path, {"roles": by_name(*roles)}, status=status)
            .json.get("token", {})
            .get("oauth_verifier")
        )

    def access_token(self, roles=("member",)):
        token = self.request_token()
        verifier = self.authorize(token, roles)
        return dict(parse_qsl(self.signed_post(f"{OAUTH1}/access_token", token, status=201, verifier=verifier).text))

    def use_access_token(self, token, status="*", **options):
        return self.signed_post(LOGIN, token, login_body({"oauth1": {}}), status, **options)
