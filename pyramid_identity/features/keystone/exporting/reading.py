"""Our records, as they stood at one moment."""

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage import facts
from pyramid_identity.core.storage.unit import BATCH, Unit
from pyramid_identity.drivers import Query
from pyramid_identity.features.federation.records import Link
from pyramid_identity.features.keystone.importing import admins
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.model.bookkeeping import Change, Fact, Key, Signer
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import RECORDS, Record
from pyramid_identity.model.tokens import Mark, Revocation
from pyramid_identity.model.users import AssertedMembership, User

# These serve our own tokens and nodes alone.
_OUR_OWN = (Change, Key, Signer, Mark, Revocation)


def read(source: Identity) -> tuple[Plan, list[User]]:
    """Also the users of directories whom Keystone must have a row for."""
    with source.transaction() as unit:
        before = _revisions(source)
        plan = _records(unit)
        if _revisions(source) != before:  # a node wrote meanwhile, so this time writers wait
            unit.lock()
            plan = _records(unit)
    if source.settings.admin_scope == "confined":
        fact = plan.of(Fact).get(facts.ADMIN_PROJECT)
        plan.confined_admins = admins.confined(plan, plan.of(Project).get(fact.value) if fact else None)
    ties: list[AssertedMembership | Link] = [*plan.of(AssertedMembership).values(), *plan.of(Link).values()]
    with source.transaction() as unit:
        elsewhere = unit.by_id(User, {tie.user_id for tie in ties} - plan.of(User).keys())
    return plan, list(elsewhere.values())


def _revisions(source: Identity) -> list[int]:
    return [store.driver.revision() for store in source.stores if not store.driver.read_only]


def _records(unit: Unit) -> Plan:
    plan = Plan()
    for cls in RECORDS.values():
        # A read-only store of users is a directory, which Keystone must ask itself.
        if cls not in _OUR_OWN and (cls.kind.area != "users" or unit.is_writable(cls)):
            _add_all(plan, unit, cls)
    return plan


def _add_all(plan: Plan, unit: Unit, cls: type[Record]) -> None:
    secret_fields, after = keys.sealed_fields(cls), None
    while rows := unit.stored_rows(cls, Query(after=after, limit=BATCH)):
        for row in rows:
            opened = {name: keys.open_secret(unit, row[name], row["id"]) for name in secret_fields if row[name]}
            plan.add(cls.from_row({**row, **opened}))
        after = rows[-1]["id"]
