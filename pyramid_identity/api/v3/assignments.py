"""The list of role assignments."""

from collections.abc import Mapping

from pyramid_identity.api.acls.roles import Assignments
from pyramid_identity.api.http.formats import Member, link
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import URL, Titled
from pyramid_identity.api.v3 import V3, lists
from pyramid_identity.api.v3.token_body import BRIEF
from pyramid_identity.core.access import assignment_list
from pyramid_identity.core.access.assignment_list import Assignment, Search
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import SYSTEM, Actor, Grant, Role, Scope
from pyramid_identity.model.users import Group, User

INHERITED = "OS-INHERIT:inherited_to"
ACTORS = {"user.id": "user", "group.id": "group"}
SCOPES = {"scope.project.id": "project", "scope.domain.id": "domain", "scope.system": "system"}
NAMED: dict[str, type[User | Group | Project | Role]] = {
    "user": User,
    "group": Group,
    "project": Project,
    "domain": Project,
    "role": Role,
}
QUERY = schemas.obj(
    {
        **dict.fromkeys((*ACTORS, *SCOPES, "role.id", f"scope.{INHERITED}"), schemas.text_parameter()),
        **dict.fromkeys(("effective", "include_names", "include_subtree"), schemas.flag_parameter()),
        **lists.PAGING,
    }
)
_REFERENCE = {"id": str, "name?": str, "domain?": BRIEF}
ASSIGNMENT = Titled(
    "RoleAssignment",
    {
        "user?": _REFERENCE,
        "group?": _REFERENCE,
        "role": _REFERENCE,
        "scope": {"project?": _REFERENCE, "domain?": _REFERENCE, "system?": {"all": True}, f"{INHERITED}?": "projects"},
        "links": {"assignment": URL, "membership?": URL, "prior_role?": URL},
    },
)


@V3.route("/role_assignments", Assignments, "role_assignments").on(
    "GET", rule="list_role_assignments", query=QUERY, answer=lists.of("role_assignments", ASSIGNMENT)
)
def list_assignments(request: Request) -> Member:
    query = request.query
    actor, scope = _at_most_one(request, ACTORS), _at_most_one(request, SCOPES)
    search = Search(
        actor=Actor(*actor) if actor else None,
        scope=(SYSTEM if scope[0] == "system" else Scope(*scope)) if scope else None,
        role_id=query.get("role.id"),
        subtree=query.get("include_subtree", False),
        inherited_only=f"scope.{INHERITED}" in query,
        effective=query.get("effective", False),
        within=request.context.within,
    )
    request.allow_replay()
    unit, listing = request.unit, Listing(limit=lists.page_size(request))
    page = listing.cut(assignment_list.find(unit, search, query.get("marker"), listing.first_batch))
    members = [_render(request, assignment) for assignment in page.items]
    if query.get("include_names"):
        _add_names(unit, members)
    return lists.envelope(request, "role_assignments", members, page)


def _at_most_one(request: Request, parameters: Mapping[str, str]) -> tuple[str, str] | None:
    given = [name for name in parameters if name in request.query]
    if len(given) > 1:
        raise Invalid(f"{' and '.join(given)} cannot be combined.")
    return (parameters[given[0]], request.query[given[0]]) if given else None


def _render(request: Request, assignment: Assignment) -> Member:
    grant, actor, scope, role_id, prior_role_id = assignment
    place: Member = {"system": {"all": True}} if scope == SYSTEM else {scope.type: {"id": scope.id}}
    if grant.inherited:
        place[INHERITED] = "projects"
    links = {"assignment": _grant_link(request, grant)}
    if grant.group_id and actor.type == "user":
        links["membership"] = link(request, "v3", "groups", grant.group_id, "users", actor.id)
    if prior_role_id:
        links["prior_role"] = link(request, "v3", "roles", prior_role_id, "implies", role_id)
    return {actor.type: {"id": actor.id}, "role": {"id": role_id}, "scope": place, "links": links}


def _grant_link(request: Request, grant: Grant) -> str:
    actor = grant.actor
    place = ("system",) if grant.scope_type == "system" else (f"{grant.scope_type}s", grant.scope_id)
    path = (*place, f"{actor.type}s", actor.id, "roles", grant.role_id)
    return link(request, "v3", *(("OS-INHERIT", *path, "inherited_to_projects") if grant.inherited else path))


def _add_names(unit: Unit, members: list[Member]) -> None:
    """One read for each kind. A record that a read-only store has lost gets an empty name."""
    for key, cls in NAMED.items():
        references = [part[key] for member in members for part in (member, member["scope"]) if key in part]
        found = {record.id: record for record in unit.find(cls, id={reference["id"] for reference in references})}
        domains = unit.by_id(Project, {record.domain_id for record in found.values()})
        for reference in references:
            record = found.get(reference["id"])
            reference["name"] = record.name if record else ""
            if record and record.domain_id in domains:
                reference["domain"] = {"id": record.domain_id, "name": domains[record.domain_id].name}
