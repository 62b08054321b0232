"""Domains, projects, their hierarchy and their tags."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from pyramid_identity.api.acls.tenancy import DomainChange, DomainResource, Domains, ProjectResource, Projects
from pyramid_identity.api.http.bodies import json_response
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.formats import Member, own_url
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import SELF, Message
from pyramid_identity.api.v3 import V3
from pyramid_identity.api.v3.collection import Rendering, Schema
from pyramid_identity.api.v3.collection.routes import Routes, home_domain_id
from pyramid_identity.api.v3.limits import LIMITS
from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import assignments
from pyramid_identity.core.tenancy import projects
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.limits import Limit
from pyramid_identity.model.projects import LONGEST_PROJECT_NAME, Project
from pyramid_identity.model.record import Json

IMMUTABLE = schemas.obj({"immutable": schemas.boolean(null=True)}, unknown="refuse")
TAGS = schemas.array(schemas.text())
SHARED = {
    "name": schemas.name(LONGEST_PROJECT_NAME),
    "description": schemas.description(),
    "enabled": schemas.boolean(),
    "tags": TAGS,
    "options": IMMUTABLE,
}
FAMILY = ("parents", "subtree")  # what `show_project` may add
RELATIVES = ("parents_as_ids", "parents_as_list", "subtree_as_ids", "subtree_as_list")


def _with_chosen_id(request: Request, attributes: Json) -> Json:
    rest = dict(attributes)
    id = rest.pop("explicit_domain_id", None)
    return rest | {"id": id} if id else rest


DOMAIN_SCHEMA = Schema(
    Project, "domain", SHARED, required=["name"], ignored=["is_domain", "parent_id", "domain_id", *FAMILY]
)
DOMAINS = Rendering(DOMAIN_SCHEMA, "domains")
_CHOSEN_ID = schemas.text(null=True, pattern=(r"^[0-9a-f]{32}$(?!\n)", "must be 32 lower-case hexadecimal digits"))
domain_routes = Routes(
    DOMAINS,
    Domains,
    DomainResource,
    get=hierarchy.need_domain,
    create=projects.create_domain,
    update=projects.update_domain,
    delete=projects.delete_domain,
    defaults=_with_chosen_id,
    refine=lambda request, listing: listing.narrowed(is_domain=True),
).serve(creation=DOMAIN_SCHEMA.creation(explicit_domain_id=_CHOSEN_ID))


@domain_routes.member_route.on("PATCH", rule="update_domain", body=DOMAIN_SCHEMA.change(), answer=DOMAINS.one)
def update_domain(request: Request) -> Member:
    request.require(Permission.UPDATE, DomainChange(request))
    return domain_routes.update_view(request)


def _by_tags(passes: Callable[[set[str], Collection[str]], bool]) -> schemas.Node:
    meaning = "Tags, separated by commas."
    return schemas.parameter("string", lambda text: lambda each: passes(set(text.split(",")), each.tags), meaning)


def show_no_domain_as_null(request: Request, record: object, member: Member) -> None:
    member["domain_id"] = member["domain_id"] or None


PROJECT_SCHEMA = Schema(
    Project,
    "project",
    {
        **SHARED,
        "domain_id": schemas.key(null=True),
        "parent_id": schemas.key(null=True),
        "is_domain": schemas.boolean(),
    },
    required=["name"],
    ignored=FAMILY,
    tests={name: _by_tags(passes) for name, passes in projects.TAG_FILTERS.items()},
)
PROJECTS = Rendering(
    PROJECT_SCHEMA, "projects", finish=show_no_domain_as_null, finished={"domain_id": str | None}, repeats_extra=True
)
project_routes = Routes(
    PROJECTS,
    Projects,
    ProjectResource,
    create=projects.create,
    update=projects.update,
    delete=projects.delete,
    defaults=lambda request, attributes: projects.placed(request.unit, attributes, home_domain_id(request)),
    refine=lambda request, listing: listing.narrowed(is_domain=listing.where.get("is_domain", False)),
).serve()
# Ids nested to any depth, or a list.
_RELATIVES = ({str: dict | None}, None, [{"project": PROJECTS.shape}])


@project_routes.member_route.on(
    "GET",
    rule="get_project",
    query=schemas.obj(dict.fromkeys((*RELATIVES, "include_limits"), schemas.flag_parameter())),
    answer={"project": {**PROJECTS.shape.shape, "parents?": _RELATIVES, "subtree?": _RELATIVES}},
)
def show_project(request: Request) -> Member:
    unit, project = request.unit, project_routes.record_of(request)
    member = PROJECTS.render(request, project)
    asked = {name for name in RELATIVES if request.query.get(name)}
    for side in FAMILY:
        if {f"{side}_as_ids", f"{side}_as_list"} <= asked:
            raise Invalid(f"{side}_as_ids and {side}_as_list cannot be combined.")
    if "parents_as_ids" in asked:
        member["parents"] = None
        for ancestor in reversed(hierarchy.ancestors(unit, project)):
            member["parents"] = {ancestor.id: member["parents"]}
    if "subtree_as_ids" in asked:
        member["subtree"] = _nested_ids(project.id, hierarchy.descendants(unit, project.id))
    if "parents_as_list" in asked:
        member["parents"] = _those_open_to_caller(request, hierarchy.ancestors(unit, project))
    if "subtree_as_list" in asked:
        member["subtree"] = _those_open_to_caller(request, hierarchy.descendants(unit, project.id))
    return {"project": member}


def _nested_ids(root_id: str, descendants: Sequence[Project]) -> Member | None:
    children: dict[str | None, Member] = {}
    for project in reversed(descendants):
        children.setdefault(project.parent_id, {})[project.id] = children.get(project.id)
    return children.get(root_id)


def _those_open_to_caller(request: Request, relatives: Sequence[Project]) -> list[Member]:
    """Whole records are shown only of the projects where the caller has a role."""
    if request.caller.token.claims.delegation:
        return []  # it was lent one project, whatever else its user holds
    held = assignments.scope_ids(request.unit, request.caller.user_id, "project", request.caller.origin)
    members = [PROJECTS.render(request, project) for project in relatives if project.id in held]
    if request.query.get("include_limits"):
        for member in members:
            limits = request.unit.find(Limit, project_id=member["id"])
            member["limits"] = [LIMITS.render(request, limit) for limit in limits]
    return [{"project": member} for member in members]


tags = V3.route("/projects/{project_id}/tags", ProjectResource, "project_tags")
tag = V3.route("/projects/{project_id}/tags/{value}", ProjectResource, "project_tag")


TAG_LIST = {"tags": [str], "links": SELF}


def _tags_of(request: Request, project: Project) -> Member:
    return {"tags": project.tags, "links": {"self": own_url(request)}}


@tags.on("GET", rule="list_project_tags", answer=TAG_LIST)
def list_tags(request: Request) -> Member:
    return _tags_of(request, project_routes.record_of(request))


@tags.on("PUT", rule="update_project_tags", body=schemas.wrapped("tags", TAGS), status=200, answer=TAG_LIST)
def replace_tags(request: Request) -> Member:
    return _tags_of(request, project_routes.apply(request, request.validated))


@tags.on("DELETE", rule="delete_project_tags", permission=Permission.UPDATE)
def clear_tags(request: Request) -> None:
    project_routes.apply(request, {"tags": []})


@tag.on("GET", rule="get_project_tag", status=204)
def check_tag(request: Request) -> None:
    projects.need_tag(project_routes.record_of(request), request.matchdict["value"])


@tag.on("PUT", rule="create_project_tag", status=201, answer=Message(headers={"Location": "The URL of the tag."}))
def add_tag(request: Request) -> Any:
    projects.add_tag(request.unit, project_routes.id_of(request), request.matchdict["value"])
    response = json_response(None, 201)
    response.headers["Location"] = own_url(request)
    return response


@tag.on("DELETE", rule="delete_project_tag", permission=Permission.UPDATE)
def remove_tag(request: Request) -> None:
    projects.remove_tag(request.unit, project_routes.id_of(request), request.matchdict["value"])
