"""Users, and a user's own change of password."""

import operator
from collections.abc import Callable

from pyramid_identity.api.acls.auth import TokensOfUser
from pyramid_identity.api.acls.resource import Cloud, Public
from pyramid_identity.api.acls.tenancy import ProjectsOfUser, UserResource, Users
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.formats import Member, parse_time, timestamp
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import TIME
from pyramid_identity.api.v3 import V3
from pyramid_identity.api.v3.collection import Rendering, Schema
from pyramid_identity.api.v3.collection.routes import Routes, in_home_domain
from pyramid_identity.api.v3.projects import PROJECTS
from pyramid_identity.core.access import assignments, sponsors
from pyramid_identity.core.accounts import inactivity
from pyramid_identity.core.tenancy import users
from pyramid_identity.model.record import Json
from pyramid_identity.model.users import User

FLAGS = (
    "ignore_change_password_upon_first_use",
    "ignore_lockout_failure_attempts",
    "ignore_password_expiry",
    "ignore_user_inactivity",
    "lock_password",
    "multi_factor_auth_enabled",
)
COMPARISONS = {
    "lt": operator.lt,
    "lte": operator.le,
    "gt": operator.gt,
    "gte": operator.ge,
    "eq": operator.eq,
    "neq": operator.ne,
}


def _check_rules(options: Json) -> str | None:
    rules = options.get("multi_factor_auth_rules") or []
    repeats = len(set(map(tuple, rules))) < len(rules) or any(len(set(rule)) < len(rule) for rule in rules)
    return "must not repeat a rule or a method in multi_factor_auth_rules" if repeats else None


RULES = schemas.array(schemas.array(schemas.text(1, 64), least=1, most=16), most=64, null=True)
OPTIONS = schemas.obj(
    {**dict.fromkeys(FLAGS, schemas.boolean(null=True)), "multi_factor_auth_rules": RULES},
    unknown="refuse",
    check=_check_rules,
)


def _expiry_test(text: str) -> Callable[[User], bool]:
    """From a time, or `comparison:time`."""
    name, _, time = text.partition(":") if text[:1].isalpha() else ("eq", "", text)
    if name not in COMPARISONS:
        raise ValueError(f"must be a time, perhaps after one of {', '.join(f'{each}:' for each in COMPARISONS)}")
    compare, bound = COMPARISONS[name], parse_time(time)
    return lambda user: user.password_expires_at is not None and compare(user.password_expires_at, bound)


def _finish(request: Request, user: User, member: Member) -> None:
    member["password_expires_at"] = timestamp(user.password_expires_at)
    member["enabled"] = inactivity.is_enabled(request.unit, user)
    member.pop("federated", None)  # as an added attribute, which release 1.0.0 took it for, it links nothing


def _with_additions(request: Request, answer: Member) -> Member:
    for add in request.registry.user_additions:
        add(request, answer["user"])
    return answer


def _own(attributes: Json) -> Json:
    return {name: value for name, value in attributes.items() if name != "federated"}


_SUBJECT = {"protocol_id": schemas.key(), "unique_id": schemas.key()}
_LINKS = {"idp_id": schemas.key(), "protocols": schemas.array(schemas.obj(_SUBJECT, _SUBJECT), most=100)}
FEDERATED = schemas.array(schemas.obj(_LINKS, _LINKS), most=100, null=True)
_EXPIRY = schemas.parameter("string", _expiry_test, "A time, perhaps after a comparison: `lt:2030-01-31T12:00:00Z`.")
USER_SCHEMA = Schema(
    User,
    "user",
    {
        "name": schemas.name(),
        "domain_id": schemas.key(null=True),
        "default_project_id": schemas.optional_key(),
        "description": schemas.description(),
        "enabled": schemas.boolean(),
        "password": schemas.password(null=True),
        "options": OPTIONS,
        "federated": FEDERATED,
    },
    required=["name"],
    ignored=["password_expires_at"],
    refused=["original_password"],  # it would be stored and shown as it is
    tests={"password_expires_at": _EXPIRY},
)
USERS = Rendering(
    USER_SCHEMA,
    "users",
    omitted_if_null=["default_project_id", "description"],
    finish=_finish,
    finished={"password_expires_at": (TIME, None), "federated?": FEDERATED},
    repeats_extra=True,
)
user_routes = Routes(USERS, Users, UserResource, delete=users.delete, defaults=in_home_domain).serve()
_BY_LINK = dict.fromkeys(("idp_id", *_SUBJECT), schemas.text_parameter(meaning="Of a user's `federated`."))


@user_routes.list_route.on(
    "GET", rule="list_users", query=schemas.obj(USER_SCHEMA.filters.parameters | _BY_LINK), answer=USERS.many
)
def list_users(request: Request) -> Member:
    chosen = [ids for by in request.registry.user_filters if (ids := by(request)) is not None]
    return USERS.answer_among(request, set.intersection(*chosen)) if chosen else user_routes.list_view(request)


@user_routes.member_route.on("GET", rule="get_user", answer=USERS.one)
def show_user(request: Request) -> Member:
    return _with_additions(request, user_routes.show_view(request))


@user_routes.list_route.on("POST", rule="create_user", body=USER_SCHEMA.creation(), answer=USERS.one)
def create_user(request: Request) -> Member:
    attributes = user_routes.admitted(request, _own(request.validated["user"]))
    user = users.create(request.unit, request.core.hasher, attributes)
    return _with_additions(request, USERS.answer(request, user))


@user_routes.member_route.on("PATCH", rule="update_user", body=USER_SCHEMA.change(), answer=USERS.one)
def update_user(request: Request) -> Member:
    id, changes = request.matchdict["user_id"], _own(request.validated["user"])
    if sponsors.is_ephemeral(request.unit, id) and users.opens_a_way_in(request.unit.need(User, id), changes):
        request.require(Permission.UPDATE, Cloud(request))
    user = users.update(request.unit, request.core.hasher, id, changes)
    return _with_additions(request, USERS.answer_change(request, user))


PASSWORDS = {"original_password": schemas.text(), "password": schemas.password(least=1)}


@V3.route("/users/{user_id}/password", Public, "user_change_password").on(
    "POST", body=schemas.wrapped("user", schemas.obj(PASSWORDS, PASSWORDS)), status=204
)
def change_password(request: Request) -> None:
    given = request.validated["user"]
    users.change_password(
        request.unit, request.core.hasher, user_routes.id_of(request), given["original_password"], given["password"]
    )


@V3.route("/users/{user_id}/tokens", TokensOfUser, "user_tokens").on("DELETE", rule="revoke_tokens_for_user")
def revoke_tokens_of_user(request: Request) -> None:
    users.end_tokens(request.unit, user_routes.id_of(request))


@V3.route("/users/{user_id}/projects", ProjectsOfUser, "user_projects").on(
    "GET", rule="list_user_projects", **PROJECTS.listed
)
def list_projects_of_user(request: Request) -> Member:
    user_id, caller = user_routes.id_of(request), request.caller
    origin = caller.origin if user_id == caller.user_id else None
    return PROJECTS.answer_among(request, assignments.scope_ids(request.unit, user_id, "project", origin))
