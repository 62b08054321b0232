"""Roles, and the rules by which one implies another."""

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import assignments, deletion
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.errors import Forbidden, Invalid, NotFound
from pyramid_identity.model.projects import NO_DOMAIN
from pyramid_identity.model.record import Json
from pyramid_identity.model.roles import ADMIN, Implication, Role


def create(unit: Unit, attributes: Json) -> Role:
    unit.lock()
    role = Role.new({**attributes, "domain_id": attributes.get("domain_id") or NO_DOMAIN})
    if role.domain_id:
        hierarchy.need_domain(unit, role.domain_id)
    return records.create(unit, role)


def update(unit: Unit, id: str, changes: Json) -> Role:
    old = records.current(unit, Role, id)
    records.refuse_if_immutable(old, changes)
    return records.update(unit, old, changes, fixed=("domain_id",))


def delete(unit: Unit, id: str) -> None:
    role = records.current(unit, Role, id)
    records.refuse_if_immutable(role)
    deletion.delete(unit, role)


def need_implication(unit: Unit, prior_id: str, implied_id: str) -> Implication:
    prior, implied = unit.need(Role, prior_id), unit.need(Role, implied_id)
    implication = unit.get(Implication, Implication.of(prior.id, implied.id).id)
    if implication is None:
        raise NotFound(f"The role {prior_id} does not imply the role {implied_id}.")
    return implication


def imply(unit: Unit, prior_id: str, implied_id: str) -> None:
    prior, implied = records.current(unit, Role, prior_id), unit.need(Role, implied_id)
    if implied.name_key == ADMIN and not implied.domain_id:
        raise Forbidden("No role may imply admin.")
    if implied.domain_id and not prior.domain_id:
        raise Forbidden("A global role cannot imply the role of a domain.")
    if prior_id in assignments.implied_by(unit, implied_id):
        raise Invalid(f"The role {implied_id} already leads to {prior_id}, so this rule would make a cycle.")
    records.ensure(unit, Implication.of(prior_id, implied_id))


def stop_implying(unit: Unit, prior_id: str, implied_id: str) -> None:
    unit.lock()
    deletion.delete(unit, need_implication(unit, prior_id, implied_id))
