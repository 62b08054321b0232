"""OS-KSADM's credentials by type."""

import re

from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.routing.shapes import Titled
from pyramid_identity.api.v2 import V2, lists, members
from pyramid_identity.api.v2.acls import Credentials
from pyramid_identity.api.v2.exchange import DRAFT
from pyramid_identity.api.v2.users import user_in_path
from pyramid_identity.api.v2.xml_mapping import CREDENTIALS
from pyramid_identity.core.v2 import typed_credentials
from pyramid_identity.core.v2.typed_credentials import PASSWORD, TypedCredential
from pyramid_identity.model.errors import Invalid, NotFound
from pyramid_identity.model.record import KEY_LENGTH, Json

_TYPE_AND_ID = re.compile(rf"(.{{1,{KEY_LENGTH}}}?){CREDENTIALS}(?::(.+))?")
_NAMES = {"id": schemas.key(), "username": schemas.name()}
_OTHER = schemas.obj({**_NAMES, "tenantId": schemas.key(null=True), "access": schemas.key()}, unknown="keep")
# Under one key that names the type, such as passwordCredentials.
ONE = Titled("v2.TypedCredential", {str: {"id": str, "username?": str, "tenantId?": str, "access?": str}})
MANY = lists.of("credentials", ONE)


def _check_wrapper(body: Json) -> str | None:
    match = _TYPE_AND_ID.fullmatch(next(iter(body))) if len(body) == 1 else None
    return None if match and not match[2] else f"must have one key, such as password{CREDENTIALS}"


def _schema(null: bool) -> Node:
    password = schemas.obj({**_NAMES, "password": schemas.password(least=1)}, ["password"])
    return schemas.obj({PASSWORD + CREDENTIALS: password}, unknown="keep", check=_check_wrapper, null=null)


collection = V2.route("/users/{user_id}/OS-KSADM/credentials", Credentials)
credential = V2.route("/users/{user_id}/OS-KSADM/credentials/{type_and_id}", Credentials)


def render(request: Request, each: TypedCredential) -> Member:
    member = {"id": each.id, "username": each.username, "tenantId": each.tenant_id, "access": each.access}
    return {each.type + CREDENTIALS: members.without_nulls(member)}


def _in_body(request: Request) -> tuple[str, Json]:
    (key,) = request.validated
    return key.removesuffix(CREDENTIALS), schemas.validate(schemas.wrapped(key, _OTHER), request.validated)[key]


def _in_path(request: Request) -> tuple[str, str | None]:
    match = _TYPE_AND_ID.fullmatch(request.matchdict["type_and_id"])
    if match is None:
        raise NotFound(f"A type of credential ends in {CREDENTIALS}, such as password{CREDENTIALS}.")
    return match[1], match[2]


def _one_in_path(request: Request) -> tuple[str, str]:
    """A user has one password, so that needs no id."""
    type, id = _in_path(request)
    if id is None and type != PASSWORD:
        raise Invalid(f"The path must end in {type}{CREDENTIALS}:ID.")
    return type, id or request.matchdict["user_id"]


def _answer(request: Request, type: str | None) -> Member:
    found = typed_credentials.of_user(request.unit, user_in_path(request))
    source = lists.Derived((each for each in found if type in (None, each.type)), lambda each: each.id)
    return lists.answer(request, "credentials", source, render)


@collection.on("GET", rule="list_credentials", query=lists.query(), dialect=DRAFT, answer=MANY)
def list_credentials(request: Request) -> Member:
    return _answer(request, None)


@collection.on("POST", rule="create_credential", body=_schema(null=False), status=201, dialect=DRAFT, answer=ONE)
def add_credential(request: Request) -> Member:
    type, content = _in_body(request)
    return render(
        request, typed_credentials.create(request.unit, request.core.hasher, user_in_path(request), type, content)
    )


@credential.on("GET", rule="get_credential", query=lists.query(), dialect=DRAFT, answer=(ONE, MANY))
def show_credentials(request: Request) -> Member:
    type, id = _in_path(request)
    if id is None:
        return _answer(request, type)
    return render(request, typed_credentials.need(request.unit, user_in_path(request), type, id))


@credential.on("POST", rule="update_credential", body=_schema(null=True), dialect=DRAFT, answer=ONE)
def update_credential(request: Request) -> Member:
    """With no body it deletes, as OS-KSADM gives one method and path to both."""
    user, (type, id) = user_in_path(request), _one_in_path(request)
    if request.validated is None:
        return render(request, typed_credentials.delete(request.unit, request.core.hasher, user, type, id))
    given_type, changes = _in_body(request)
    if given_type != type:
        raise Invalid("The type of credential in the body differs from that in the path.")
    return render(request, typed_credentials.update(request.unit, request.core.hasher, user, type, id, changes))


@credential.on("DELETE", rule="delete_credential", dialect=DRAFT)
def delete_credential(request: Request) -> None:
    typed_credentials.delete(request.unit, request.core.hasher, user_in_path(request), *_one_in_path(request))
