"""Domains, projects, roles, grants, the catalog, policies and limits."""

import json
from collections.abc import Iterator

from pyramid_identity.features.keystone.exporting.rows import Entry, options, parents_first, row
from pyramid_identity.features.keystone.importing.columns import NULL, ROOT
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.model.catalog import Endpoint, Policy, Region, Service
from pyramid_identity.model.endpoint_links import (
    EndpointGroup,
    PolicyAssociation,
    ProjectEndpoint,
    ProjectEndpointGroup,
)
from pyramid_identity.model.limits import Limit, RegisteredLimit
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Record
from pyramid_identity.model.roles import SYSTEM, Grant, Implication, Role

# The kinds that are one row each, in the order of their references: the table, and the columns named as our fields.
_PLAIN: dict[type[Record], tuple[str, str]] = {
    Implication: ("implied_role", "prior_role_id implied_role_id"),
    Service: ("service", "id type enabled extra"),
    Endpoint: ("endpoint", "id service_id region_id interface url enabled extra"),
    ProjectEndpoint: ("project_endpoint", "project_id endpoint_id"),
    ProjectEndpointGroup: ("project_endpoint_group", "project_id endpoint_group_id"),
    PolicyAssociation: ("policy_association", "id policy_id endpoint_id service_id region_id"),
    RegisteredLimit: ("registered_limit", "id service_id region_id resource_name default_limit description"),
    Limit: ("limit", "id registered_limit_id project_id domain_id resource_limit description"),
}


def entries(plan: Plan) -> Iterator[Entry]:
    for project in parents_first(plan.of(Project), "parent_id"):
        columns = "id name description enabled parent_id is_domain extra"
        main = row("project", project, columns, domain_id=project.domain_id or ROOT)
        yield Entry(project, [main, *options("project", project.id, project.options)])
        for tag in project.tags:
            yield Entry(project, [("project_tag", {"project_id": project.id, "name": tag})], f"the tag {tag!r}")
    for role in plan.of(Role).values():
        main = row("role", role, "id name description extra", domain_id=role.domain_id or NULL)
        yield Entry(role, [main, *options("role", role.id, role.options)])
    for region in parents_first(plan.of(Region), "parent_region_id"):
        yield Entry(region, [row("region", region, "id parent_region_id extra", description=region.description or "")])
    for group in plan.of(EndpointGroup).values():
        yield Entry(group, [row("endpoint_group", group, "id name description", filters=json.dumps(group.filters))])
    for policy in plan.of(Policy).values():
        yield Entry(policy, [row("policy", policy, "id type extra", blob=json.dumps(policy.blob))])
    for cls, (table, columns) in _PLAIN.items():
        yield from (Entry(record, [row(table, record, columns)]) for record in plan.of(cls).values())


def grants(plan: Plan) -> Iterator[Entry]:
    for grant in plan.of(Grant).values():
        actor, scope = grant.actor, grant.scope
        table, target_id = ("system_assignment", SYSTEM.type) if scope == SYSTEM else ("assignment", scope.id)
        type = actor.type.title() + scope.type.title()
        yield Entry(grant, [row(table, grant, "role_id inherited", type=type, actor_id=actor.id, target_id=target_id)])
