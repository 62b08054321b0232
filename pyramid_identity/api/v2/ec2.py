"""OS-EC2's credentials."""

from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import Titled
from pyramid_identity.api.v2 import V2, lists, members
from pyramid_identity.api.v2.acls import Ec2Keys
from pyramid_identity.api.v2.exchange import SHIPPED
from pyramid_identity.api.v2.users import user_in_path
from pyramid_identity.api.v3.ec2 import KEY_FIELDS
from pyramid_identity.core.delegation import ec2
from pyramid_identity.core.v2 import visible
from pyramid_identity.model.errors import NotFound
from pyramid_identity.model.projects import Project

_TENANT = {"tenant_id": schemas.key()}
# JSON sends it bare. XML needs a root element.
CREATION = schemas.obj(
    {**_TENANT, "credential": schemas.obj(_TENANT, _TENANT)}, check=members.needs_one_of("tenant_id", "credential")
)
KEY = Titled("v2.Ec2Credential", KEY_FIELDS)

keys = V2.route("/users/{user_id}/credentials/OS-EC2", Ec2Keys)
key = V2.route("/users/{user_id}/credentials/OS-EC2/{access}", Ec2Keys)


def render(request: Request, key: ec2.Ec2Key) -> Member:
    return dict(key.attributes)


def _is_visible(request: Request, key: ec2.Ec2Key) -> bool:
    return visible.find(request.unit, Project, key.credential.project_id) is not None


def _key_in_path(request: Request) -> ec2.Ec2Key:
    found = ec2.need(request.unit, request.matchdict["access"], user_in_path(request).id)
    if not _is_visible(request, found):
        raise NotFound("That EC2 access key is for a project outside the Default domain.")
    return found


@keys.on("GET", rule="ec2_list_credentials", query=lists.query(), dialect=SHIPPED, answer=lists.of("credentials", KEY))
def list_keys(request: Request) -> Member:
    found = (each for each in ec2.of_user(request.unit, user_in_path(request).id) if _is_visible(request, each))
    return lists.answer(request, "credentials", lists.Derived(found, lambda each: each.pair.access), render)


@keys.on("POST", rule="ec2_create_credential", body=CREATION, dialect=SHIPPED, answer={"credential": KEY})
def create_key(request: Request) -> Member:
    user, given = user_in_path(request), request.validated.get("credential", request.validated)
    tenant = visible.need(request.unit, Project, given["tenant_id"])
    return {"credential": render(request, ec2.create(request.unit, user.id, tenant.id))}


@key.on("GET", rule="ec2_get_credential", dialect=SHIPPED, answer={"credential": KEY})
def show_key(request: Request) -> Member:
    return {"credential": render(request, _key_in_path(request))}


@key.on("DELETE", rule="ec2_delete_credential", dialect=SHIPPED)
def delete_key(request: Request) -> None:
    ec2.delete(request.unit, _key_in_path(request).pair.access, request.matchdict["user_id"])
