"""Tenants."""

from typing import Any

from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import ANY_OTHERS, Titled
from pyramid_identity.api.v2 import V2, exchange, lists, members
from pyramid_identity.api.v2.acls import ForAdmins, Tenants
from pyramid_identity.api.v2.exchange import DRAFT
from pyramid_identity.core.tenancy import projects
from pyramid_identity.core.v2 import visible, writing
from pyramid_identity.model.projects import LONGEST_PROJECT_NAME, Project
from pyramid_identity.model.record import name_key

FIELDS = {
    "name": schemas.name(LONGEST_PROJECT_NAME),
    "description": schemas.description(),
    "enabled": schemas.boolean(),
    **members.IN_DEFAULT_DOMAIN,
}
CREATION = members.schema("tenant", FIELDS, check=members.needs_one_of("name", "id"))
CHANGE = members.schema("tenant", FIELDS)
TENANT = Titled("v2.Tenant", {"id": str, "name": str, "description": str | None, "enabled": bool, **ANY_OTHERS})
ONE = {"tenant": TENANT}

tenants = V2.route("/tenants", Tenants)
tenant = V2.route("/tenants/{tenant_id}", ForAdmins)


def render(request: Request, project: Project) -> Member:
    member = {"id": project.id, "name": project.name, "description": project.description, "enabled": project.enabled}
    return members.shown(project, member)


def tenant_in_path(request: Request) -> Project:
    return members.in_path(request, Project, "tenant")


def _dialect_of(body: Any) -> str | None:
    given = body.get("tenant") if isinstance(body, dict) else None
    return DRAFT if isinstance(given, dict) and "id" in given and "name" not in given else None


@tenants.on("GET", rule="list_projects", query=lists.query("name"), answer=(lists.of("tenants", TENANT), ONE))
def list_tenants(request: Request) -> Member:
    unit, name, sees_all = request.unit, request.query.get("name"), request.context.shows_all
    if name is not None and sees_all and not exchange.is_draft(request):
        return {"tenant": render(request, visible.need_named(unit, Project, name))}
    ids = None if sees_all else request.context.own_ids()
    test = None if name is None else lambda project: project.name_key == name_key(name)
    return lists.answer(request, "tenants", lists.Stored(unit, Project, ids, test), render)


@tenants.on("POST", rule="create_project", body=CREATION, dialect=_dialect_of, draft_status=201, answer=ONE)
@tenants.on("PUT", rule="create_project", body=CREATION, dialect=DRAFT, status=201, answer=ONE)
def create_tenant(request: Request) -> Member:
    attributes = members.with_identity("tenant", members.changes(request, "tenant"), honour_id=True)
    return {"tenant": render(request, writing.create_tenant(request.unit, {"description": None, **attributes}))}


@tenant.on("GET", rule="get_project", answer=ONE)
def show_tenant(request: Request) -> Member:
    return {"tenant": render(request, tenant_in_path(request))}


@tenant.on("POST", rule="update_project", body=CHANGE, answer=ONE)
@tenant.on("PUT", rule="update_project", body=CHANGE, dialect=DRAFT, answer=ONE)
def update_tenant(request: Request) -> Member:
    project = projects.update(request.unit, tenant_in_path(request).id, members.changes(request, "tenant"))
    return {"tenant": render(request, project)}


@tenant.on("DELETE", rule="delete_project")
def delete_tenant(request: Request) -> None:
    projects.delete(request.unit, tenant_in_path(request).id)
