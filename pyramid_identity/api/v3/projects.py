"""Domains, projects, their hierarchy and their tags."""

from collections.abc import Callable, Sequence
from typing import Any

from pyramid_identity.api import schemas
from pyramid_identity.api.bodies import json_response
from pyramid_identity.api.formats import Member, own_url
from pyramid_identity.api.request import Request
from pyramid_identity.api.security import Permission
from pyramid_identity.api.shapes import SELF, Message
from pyramid_identity.api.tree.directory import DomainChange
from pyramid_identity.api.v3 import V3
from pyramid_identity.api.v3.collection import Collection, home_domain_id
from pyramid_identity.api.v3.limits import LIMITS
from pyramid_identity.core.access import assignments
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.core.tenancy import hierarchy, projects
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.limits import Limit
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Json

IMMUTABLE = schemas.obj({"immutable": schemas.boolean(null=True)}, unknown="refuse")
TAGS = schemas.array(schemas.text())
SHARED = {
    "name": schemas.name(64),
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


DOMAINS = Collection(
    cls=Project,
    singular="domain",
    plural="domains",
    attributes=SHARED,
    required=["name"],
    ignored=["is_domain", "parent_id", "domain_id", *FAMILY],
    get=hierarchy.need_domain,
    create=projects.create_domain,
    update=projects.update_domain,
    delete=projects.delete_domain,
    defaults=_with_chosen_id,
    refine=lambda request, listing: listing.narrowed(is_domain=True),
).serve()
_CHOSEN_ID = schemas.text(null=True, pattern=(r"^[0-9a-f]{32}$(?!\n)", "must be 32 lower-case hexadecimal digits"))
DOMAINS.serve_creation(DOMAINS.body(DOMAINS.creation(explicit_domain_id=_CHOSEN_ID)))


@DOMAINS.member_route.on("PATCH", body=DOMAINS.body(DOMAINS.change()), answer=DOMAINS.one)
def update_domain(request: Request) -> Member:
    request.require(Permission.UPDATE, DomainChange(request, request.context, DOMAINS.id_of(request)))
    return DOMAINS.update_view(request)


def _refine(request: Request, listing: Listing) -> Listing:
    def by_tags(name: str) -> Callable[[Project], bool]:
        asked = set(request.query[name].split(","))
        return lambda project: projects.TAG_FILTERS[name](asked, project.tags)

    tests = [by_tags(name) for name in projects.TAG_FILTERS if name in request.query]
    return listing.narrowed(*tests, is_domain=listing.where.get("is_domain", False))


def show_no_domain_as_null(request: Request, record: object, member: Member) -> None:
    member["domain_id"] = member["domain_id"] or None


PROJECTS = Collection(
    cls=Project,
    singular="project",
    plural="projects",
    attributes={
        **SHARED,
        "domain_id": schemas.key(null=True),
        "parent_id": schemas.key(null=True),
        "is_domain": schemas.boolean(),
    },
    required=["name"],
    ignored=FAMILY,
    parameters=dict.fromkeys(projects.TAG_FILTERS, schemas.text_parameter(None, "Tags, separated by commas.")),
    create=projects.create,
    update=projects.update,
    delete=projects.delete,
    defaults=lambda request, attributes: projects.placed(request.unit, attributes, home_domain_id(request)),
    refine=_refine,
    finish=show_no_domain_as_null,
    finished={"domain_id": str | None},
    repeats_extra=True,
).serve()
# Ids nested to any depth, or a list.
_RELATIVES = ({str: dict | None}, None, [{"project": PROJECTS.shape}])


@PROJECTS.member_route.on(
    "GET",
    query=schemas.obj(dict.fromkeys((*RELATIVES, "include_limits"), schemas.flag_parameter())),
    answer={"project": {**PROJECTS.shape.shape, "parents?": _RELATIVES, "subtree?": _RELATIVES}},
)
def show_project(request: Request) -> Member:
    unit, project = request.unit, PROJECTS.record_of(request)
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
    held = assignments.scope_ids(request.unit, request.caller.user_id, "project")
    members = [PROJECTS.render(request, project) for project in relatives if project.id in held]
    if request.query.get("include_limits"):
        for member in members:
            limits = request.unit.find(Limit, project_id=member["id"])
            member["limits"] = [LIMITS.render(request, limit) for limit in limits]
    return [{"project": member} for member in members]


tags = V3.route("/projects/{project_id}/tags", "project_tags")
tag = V3.route("/projects/{project_id}/tags/{value}", "project_tag")


TAG_LIST = {"tags": [str], "links": SELF}


def _tags_of(request: Request, project: Project) -> Member:
    return {"tags": project.tags, "links": {"self": own_url(request)}}


@tags.on("GET", answer=TAG_LIST)
def list_tags(request: Request) -> Member:
    return _tags_of(request, PROJECTS.record_of(request))


@tags.on("PUT", body=schemas.wrapped("tags", TAGS), status=200, answer=TAG_LIST)
def replace_tags(request: Request) -> Member:
    return _tags_of(request, PROJECTS.apply(request, request.validated))


@tags.on("DELETE", permission=Permission.UPDATE)
def clear_tags(request: Request) -> None:
    PROJECTS.apply(request, {"tags": []})


@tag.on("GET", status=204)
def check_tag(request: Request) -> None:
    projects.need_tag(PROJECTS.record_of(request), request.matchdict["value"])


@tag.on("PUT", status=201, answer=Message(headers={"Location": "The URL of the tag."}))
def add_tag(request: Request) -> Any:
    projects.add_tag(request.unit, PROJECTS.id_of(request), request.matchdict["value"])
    response = json_response(None, 201)
    response.headers["Location"] = own_url(request)
    return response


@tag.on("DELETE", permission=Permission.UPDATE)
def remove_tag(request: Request) -> None:
    projects.remove_tag(request.unit, PROJECTS.id_of(request), request.matchdict["value"])
