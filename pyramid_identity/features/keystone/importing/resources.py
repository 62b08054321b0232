"""Domains, projects, roles, grants, the catalog, policies and limits."""

import json
from itertools import chain

from pyramid_identity.features.keystone.importing.columns import NULL, ROOT, options, record
from pyramid_identity.features.keystone.importing.database import Database, from_json
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.model.catalog import Endpoint, Policy, Region, Service
from pyramid_identity.model.endpoint_links import (
    EndpointGroup,
    PolicyAssociation,
    ProjectEndpoint,
    ProjectEndpointGroup,
)
from pyramid_identity.model.limits import Limit, RegisteredLimit
from pyramid_identity.model.projects import NO_DOMAIN, Project
from pyramid_identity.model.roles import SYSTEM, Actor, Grant, Implication, Role, Scope


def read(plan: Plan, database: Database) -> None:
    for part in (_projects, _roles, _catalog, _policies, _limits):
        part(plan, database)


def _projects(plan: Plan, database: Database) -> None:
    tags, chosen = database.grouped("project_tag", "project_id"), database.grouped("project_option", "project_id")
    for row in database.rows("project"):
        if (id := row["id"]) != ROOT:
            domain_id = NO_DOMAIN if row["domain_id"] == ROOT else row["domain_id"]
            names = [tag["name"] for tag in tags.get(id, ())]
            plan.add(record(Project, row, domain_id=domain_id, tags=names, options=options(chosen.get(id, ()))))


def _roles(plan: Plan, database: Database) -> None:
    chosen = database.grouped("role_option", "role_id")
    for row in database.rows("role"):
        domain_id = NO_DOMAIN if row["domain_id"] == NULL else row["domain_id"]
        plan.add(record(Role, row, domain_id=domain_id, options=options(chosen[row["id"]])))
    for row in database.rows("implied_role"):
        plan.add(Implication.of(row["prior_role_id"], row["implied_role_id"]))
    for row in chain(database.rows("assignment"), database.rows("system_assignment")):
        # The type is such as UserProject or GroupSystem.
        actor = Actor("user" if row["type"].startswith("User") else "group", row["actor_id"])
        place = row["type"].lower().removeprefix(actor.type)
        scope = SYSTEM if place == SYSTEM.type else Scope(place, row["target_id"])
        plan.add(Grant.of(actor, scope, row["role_id"], bool(row["inherited"])))


def _catalog(plan: Plan, database: Database) -> None:
    for row in database.rows("region"):
        plan.add(record(Region, row))
    for row in database.rows("service"):
        plan.add(record(Service, row, type=row["type"] or ""))
    for row in database.rows("endpoint"):
        plan.add(record(Endpoint, row))
    for row in database.rows("endpoint_group"):
        plan.add(record(EndpointGroup, row, filters=from_json(row["filters"]) or {}))
    for row in database.rows("project_endpoint"):
        plan.add(ProjectEndpoint.of(row["project_id"], row["endpoint_id"]))
    for row in database.rows("project_endpoint_group"):
        plan.add(ProjectEndpointGroup.of(row["project_id"], row["endpoint_group_id"]))


def _policies(plan: Plan, database: Database) -> None:
    for row in database.rows("policy"):
        blob = from_json(row["blob"])
        plan.add(record(Policy, row, blob=blob if isinstance(blob, str) else json.dumps(blob)))
    for row in database.rows("policy_association"):
        plan.add(PolicyAssociation.of(row["policy_id"], row["endpoint_id"], row["service_id"], row["region_id"]))


def _limits(plan: Plan, database: Database) -> None:
    for row in database.rows("registered_limit"):
        plan.add(record(RegisteredLimit, row))
    for row in database.rows("limit"):
        if registered := plan.of(RegisteredLimit).get(row["registered_limit_id"]):
            resource = {name: getattr(registered, name) for name in ("service_id", "region_id", "resource_name")}
            plan.add(record(Limit, row, **resource))
        else:
            plan.losses.append(f"The limit {row['id']} is left out: it has no registered limit.")
