"""Unified limits. Both kinds are created in batches, all or nothing."""

from pyramid_identity.api.acls.limits import LimitResource, Limits
from pyramid_identity.api.acls.resource import ReadByUsers
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.v3 import V3
from pyramid_identity.api.v3.collection import Rendering, Routes, Schema
from pyramid_identity.core.catalog import limits
from pyramid_identity.model.limits import Limit, RegisteredLimit
from pyramid_identity.model.record import Json

MOST_IN_BATCH = 1000
AMOUNT = schemas.integer(limits.UNLIMITED)
SHARED = {
    "service_id": schemas.key(),
    "region_id": schemas.key(null=True),
    "resource_name": schemas.name(),
    "description": schemas.description(),
}


def _batch(plural: str, member: Node) -> Node:
    return schemas.wrapped(plural, schemas.array(member, 1, MOST_IN_BATCH))


REGISTERED_LIMIT_SCHEMA = Schema(
    RegisteredLimit,
    "registered_limit",
    {**SHARED, "default_limit": AMOUNT},
    required=["service_id", "resource_name", "default_limit"],
)
REGISTERED_LIMITS = Rendering(REGISTERED_LIMIT_SCHEMA, "registered_limits")
registered_limit_routes = Routes(
    REGISTERED_LIMITS, ReadByUsers, ReadByUsers, update=limits.update_registered, delete=limits.delete_registered
).serve()


@registered_limit_routes.list_route.on(
    "POST",
    rule="create_registered_limits",
    body=_batch("registered_limits", REGISTERED_LIMIT_SCHEMA.new()),
    answer={"registered_limits": [REGISTERED_LIMITS.shape]},
)
def register_limits(request: Request) -> Member:
    created = [limits.register(request.unit, attributes) for attributes in request.validated["registered_limits"]]
    return {"registered_limits": [REGISTERED_LIMITS.render(request, each) for each in created]}


LIMIT_SCHEMA = Schema(
    Limit,
    "limit",
    {**SHARED, "project_id": schemas.key(null=True), "domain_id": schemas.key(null=True), "resource_limit": AMOUNT},
    required=["service_id", "resource_name", "resource_limit"],
)
LIMITS = Rendering(LIMIT_SCHEMA, "limits")


def _check_owner(limit: Json) -> str | None:
    has_one = bool(limit.get("project_id")) != bool(limit.get("domain_id"))
    return None if has_one else "needs either a project_id or a domain_id"


_NEW = schemas.obj(
    LIMIT_SCHEMA.attributes, LIMIT_SCHEMA.required, unknown="refuse", unless_blank=["id"], check=_check_owner
)
_CHANGE = schemas.obj({"resource_limit": AMOUNT, "description": schemas.description()}, unknown="refuse")
limit_routes = Routes(LIMITS, Limits, LimitResource, update=limits.update, delete=limits.delete).serve(
    change=schemas.wrapped("limit", _CHANGE)
)


@limit_routes.list_route.on(
    "POST", rule="create_limits", body=_batch("limits", _NEW), answer={"limits": [LIMITS.shape]}
)
def create_limits(request: Request) -> Member:
    return {
        "limits": [LIMITS.render(request, each) for each in limits.create(request.unit, request.validated["limits"])]
    }


@V3.route("/limits/model", ReadByUsers, "limit_model").on(
    "GET", rule="get_limit_model", answer={"model": {"name": tuple(limits.MODELS), "description": str}}
)
def show_model(request: Request) -> Member:
    name = request.unit.settings.limit_model
    return {"model": {"name": name, "description": limits.MODELS[name]}}
