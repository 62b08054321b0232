"""EC2 credentials (OS-EC2), and the checks of what they sign."""

import base64

from pyramid.response import Response

from pyramid_identity.api.acls.credentials import Ec2KeyResource, Ec2Keys, SignatureChecks
from pyramid_identity.api.http.bodies import invalid_field, json_response
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.formats import Member, link
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.routing.shapes import SELF, Titled
from pyramid_identity.api.v3 import V3, lists, token_body
from pyramid_identity.core.delegation import ec2
from pyramid_identity.model.record import Json
from pyramid_identity.model.users import Credential

ENVELOPES = ("credentials", "credential", "ec2Credentials")
KEY_FIELDS = {"user_id": str, "tenant_id": str | None, "access": str, "secret?": str | None, "trust_id": str | None}
KEY = Titled("Ec2Credential", {**KEY_FIELDS, "links": SELF})

user_keys = V3.route("/users/{user_id}/credentials/OS-EC2", Ec2Keys, "OS-EC2/user_credentials")
# As in Keystone, the access key alone finds a credential. Its stored owner decides access, not the user in the path.
user_key = V3.route("/users/{user_id}/credentials/OS-EC2/{credential_id}", Ec2KeyResource, "OS-EC2/user_credential")


def _render(request: Request, key: ec2.Ec2Key) -> Member:
    member = dict(key.attributes)
    if not request.has_permission(Permission.REVEAL, request.context):
        del member["secret"]
    own = link(request, "v3", "users", key.credential.user_id, "credentials", "OS-EC2", key.pair.access)
    return member | {"links": {"self": own}}


@user_keys.on("GET", rule="ec2_list_credentials", query=lists.PAGED, answer=lists.of("credentials", KEY))
def list_keys(request: Request) -> Member:
    keys = {key.credential.id: key for key in ec2.of_user(request.unit, request.matchdict["user_id"])}
    page = lists.paging(request).page_among(request.unit, Credential, keys)
    return lists.envelope(request, "credentials", [_render(request, keys[each.id]) for each in page.items], page)


@user_keys.on(
    "POST",
    rule="ec2_create_credential",
    body=schemas.obj({"tenant_id": schemas.key()}, ["tenant_id"]),
    answer={"credential": KEY},
)
def create_key(request: Request) -> Member:
    key = ec2.create(request.unit, request.matchdict["user_id"], request.validated["tenant_id"])
    return {"credential": _render(request, key)}


@user_key.on("GET", rule="ec2_get_credential", answer={"credential": KEY})
def show_key(request: Request) -> Member:
    return {"credential": _render(request, ec2.need(request.unit, request.matchdict["credential_id"]))}


@user_key.on("DELETE", rule="ec2_delete_credential")
def delete_key(request: Request) -> None:
    ec2.delete(request.unit, request.matchdict["credential_id"])


def _signed(required: list[str], **fields: Node) -> Node:
    """Services send a signed request under any of three names."""
    inner = schemas.obj(
        {"access": schemas.text(1), "signature": schemas.text(), **fields}, ["access", "signature", *required]
    )
    return schemas.obj(dict.fromkeys(ENVELOPES, inner), check=lambda body: None if body else "needs credentials")


def _signed_request(request: Request) -> Json:
    signed: Json = next(iter(request.validated.values()))
    return {name: value for name, value in signed.items() if value is not None}


_TEXTS = schemas.obj(
    {},
    null=True,
    unknown="keep",
    check=lambda values: None if all(isinstance(each, str) for each in values.values()) else "must hold only strings",
)
EC2_REQUEST = _signed(
    [], **dict.fromkeys(("host", "verb", "path", "body_hash"), schemas.text(null=True)), params=_TEXTS, headers=_TEXTS
)


@V3.route("/ec2tokens", SignatureChecks, "OS-EC2/ec2tokens", login_method=ec2.METHOD).on(
    "POST", rule="ec2tokens_validate", body=EC2_REQUEST, status=200, answer=token_body.WITH_HEADER
)
def check_ec2_signature(request: Request) -> Response:
    token = ec2.token_for_ec2(request.unit, _signed_request(request))
    response = json_response(token_body.render(request, token))
    response.headerlist.append(("X-Subject-Token", token.text))
    return response


@V3.route("/s3tokens", SignatureChecks, "s3tokens/s3tokens", login_method=ec2.METHOD).on(
    "POST", rule="s3tokens_validate", body=_signed(["token"], token=schemas.text()), status=200, answer=token_body.BODY
)
def check_s3_signature(request: Request) -> Member:
    """An object store learns who signed, and gets no token to act with."""
    signed = _signed_request(request)
    try:
        string_to_sign = base64.urlsafe_b64decode(signed["token"] + "==")
    except ValueError:
        raise invalid_field((*request.validated, "token"), "must be the string to sign, in base64") from None
    token = ec2.token_for_s3(request.unit, signed["access"], string_to_sign, signed["signature"])
    return token_body.render(request, token)
