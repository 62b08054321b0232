"""Roles, and the rules by which one implies another."""

from collections.abc import Sequence
from itertools import groupby

from pyramid_identity.api.acls.resource import Cloud
from pyramid_identity.api.acls.roles import RoleResource, Roles
from pyramid_identity.api.http.bodies import json_response
from pyramid_identity.api.http.formats import Member, link, own_url
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import SELF, Titled
from pyramid_identity.api.v3 import V3, lists
from pyramid_identity.api.v3.collection import Rendering, Routes, Schema
from pyramid_identity.api.v3.projects import IMMUTABLE, show_no_domain_as_null
from pyramid_identity.core.access import roles
from pyramid_identity.model.projects import NO_DOMAIN
from pyramid_identity.model.roles import Implication, Role

ROLE_SCHEMA = Schema(
    Role,
    "role",
    {
        "name": schemas.name(),
        "domain_id": schemas.key(null=True),
        "description": schemas.description(),
        "options": IMMUTABLE,
    },
    required=["name"],
)
ROLES = Rendering(ROLE_SCHEMA, "roles", finish=show_no_domain_as_null, finished={"domain_id": str | None})
role_routes = Routes(
    ROLES,
    Roles,
    RoleResource,
    create=roles.create,
    update=roles.update,
    delete=roles.delete,
    refine=lambda request, listing: listing.narrowed(domain_id=listing.where.get("domain_id", NO_DOMAIN)),
).serve()

BRIEF = Titled("RoleReference", {"id": str, "name": str, "links": SELF})
INFERENCE = {"prior_role": BRIEF, "implies": [BRIEF]}
IMPLICATION = {"role_inference": {"prior_role": BRIEF, "implies": BRIEF}, "links": SELF}


def _brief(request: Request, role_id: str) -> Member:
    role = request.unit.need(Role, role_id)
    return {"id": role.id, "name": role.name, "links": {"self": link(request, "v3", "roles", role.id)}}


def _inference(request: Request, prior_id: str, rules: Sequence[Implication]) -> Member:
    implies = [_brief(request, rule.implied_role_id) for rule in rules]
    return {"prior_role": _brief(request, prior_id), "implies": implies}


@V3.route("/role_inferences", Cloud, "role_inferences").on(
    "GET", rule="list_role_inference_rules", query=lists.PAGED, answer=lists.of("role_inferences", INFERENCE)
)
def list_inferences(request: Request) -> Member:
    """An entry is a prior role, with all that it implies."""
    grouped = groupby(request.unit.find(Implication), key=lambda rule: rule.prior_role_id)
    rules = {id: list(group) for id, group in grouped}
    page = lists.paging(request).page_among(request.unit, Role, rules)
    entries = [_inference(request, prior.id, rules[prior.id]) for prior in page.items]
    return lists.envelope(request, "role_inferences", entries, page)


@V3.route("/roles/{prior_role_id}/implies", Cloud, "implied_roles").on(
    "GET", rule="list_implied_roles", answer={"role_inference": INFERENCE, "links": SELF}
)
def list_implied_roles(request: Request) -> Member:
    prior = request.unit.need(Role, request.matchdict["prior_role_id"])
    rules = request.unit.find(Implication, prior_role_id=prior.id)
    return {"role_inference": _inference(request, prior.id, rules), "links": {"self": own_url(request)}}


implication = V3.route("/roles/{prior_role_id}/implies/{implied_role_id}", Cloud, "implied_role")


def _ids(request: Request) -> tuple[str, str]:
    return request.matchdict["prior_role_id"], request.matchdict["implied_role_id"]


@implication.on("GET", rule="get_implied_role", answer=IMPLICATION)
def show_implication(request: Request) -> object:
    rule = roles.need_implication(request.unit, *_ids(request))
    if request.method == "HEAD":
        return json_response(None, 204)
    inference = {"prior_role": _brief(request, rule.prior_role_id), "implies": _brief(request, rule.implied_role_id)}
    return {"role_inference": inference, "links": {"self": own_url(request)}}


@implication.on("PUT", rule="create_implied_role", status=201, answer=IMPLICATION)
def create_implication(request: Request) -> object:
    roles.imply(request.unit, *_ids(request))
    return show_implication(request)


@implication.on("DELETE", rule="delete_implied_role")
def delete_implication(request: Request) -> None:
    roles.stop_implying(request.unit, *_ids(request))
