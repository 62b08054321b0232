"""Which of a transaction's writes Keystone would announce, and storing those with it."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.upkeep.audit import DATA
from pyramid_identity.drivers import Writer
from pyramid_identity.features.messaging import backlog
from pyramid_identity.features.messaging.messages import Composer, account
from pyramid_identity.features.messaging.settings import Messaging
from pyramid_identity.model.bookkeeping import Journal
from pyramid_identity.model.errors import Busy
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Json, Record
from pyramid_identity.model.roles import SYSTEM, Grant
from pyramid_identity.model.users import Membership, User

CREATED, UPDATED, DELETED = ALL = ("created", "updated", "deleted")
# The kinds that are announced, with their verbs.
VERBS = {
    **dict.fromkeys(("project", "user", "group", "role", "region", "service", "endpoint", "policy", "consumer"), ALL),
    **dict.fromkeys(("credential", "application_credential", "trust", "access_token"), (CREATED, DELETED)),
    "request_token": (CREATED,),
    "access_rule": (DELETED,),
}
# Keystone gives these no CADF type.
UNTYPED, UNKNOWN = ("credential", "access_rule"), "unknown"
# Of what goes with a deleted record, these are announced: always, and by the kind of that record.
ALWAYS = ("project", "user", "group")
OF_USERS = ("application_credential", "access_rule")
ANNOUNCED_WITH = {"user": OF_USERS, "domain": OF_USERS, "trust": ("trust",)}
GRANT = "role_assignment"


class Cause(NamedTuple):
    """The request that a transaction belongs to."""

    initiator: Json
    is_login: bool = False
    tag: tuple[str, str] | None = None  # the verb and the tag, of a request for a project's single tag


# Unset in a command.
CAUSE: ContextVar[Callable[[], Cause] | None] = ContextVar("cause", default=None)


@dataclass(frozen=True)
class Event:
    name: str
    verb: str
    id: str
    target_type: str
    more: Json = field(default_factory=dict)

    @property
    def type(self) -> str:
        return f"identity.{self.name}.{self.verb}"


class ChangeRecorder:
    def __init__(self, messaging: Messaging) -> None:
        self._messaging = messaging

    def __call__(self, unit: Unit, writer: Writer) -> None:
        of_request = CAUSE.get()
        cause = of_request() if of_request else Cause(account())
        events = [event for event in _events(unit.journal, cause) if self._messaging.wants(event.type)]
        if not events:
            return
        found = backlog.extent(writer)
        # A command passes the limit: it may be the operator's only way back in.
        if of_request and found.size >= self._messaging.backlog_limit:
            raise Busy("Too many notifications are waiting for the message broker, so changes are refused for now.")
        composer = Composer(self._messaging, unit)
        backlog.append(writer, found, [composer.message(e.type, self._payload(composer, e, cause)) for e in events])

    def _payload(self, composer: Composer, event: Event, cause: Cause) -> Json:
        action, initiator = f"{event.verb}.{event.name}", cause.initiator
        if event.name == GRANT:  # in either format
            return {**composer.cadf(action, initiator, account()), **event.more}
        if self._messaging.format == "cadf":
            target = {"typeURI": event.target_type, "id": event.id}
            return {**composer.cadf(action, initiator, target), "resource_info": event.id}
        ids = {name: initiator[name] for name in ("request_id", "global_request_id") if name in initiator}
        return {"resource_info": event.id, **event.more, **ids}


def _events(journal: Journal, cause: Cause) -> Iterator[Event]:
    writes = journal.writes[journal.committed :]
    cascade = _Cascade(journal.deleting, [old for old, new in writes if old and not new])
    for old, new in writes:
        if old and new:
            if not _is_upkeep(old, new, journal, cause):
                yield from _describe(new, UPDATED)
                if cause.tag:
                    yield Event("project tag", *cause.tag, UNKNOWN)
        elif new:
            if not (cause.is_login and isinstance(new, User)):  # one who came from an identity provider
                yield from _describe(new, CREATED)
        elif old and not cascade.hides(old):
            yield from _describe(old, DELETED)


def _is_upkeep(old: Record, new: Record, journal: Journal, cause: Cause) -> bool:
    """A change that nobody asked for: a renewed hash, a default project that is gone, a secret sealed anew."""
    if isinstance(new, User):
        return cause.is_login or any(isinstance(each, Project) for each in journal.deleting)
    changed = [name for name, value in vars(new).items() if value != vars(old)[name]]
    return bool(changed) and all(name.startswith("sealed_") for name in changed)


class _Cascade:
    """Tells what was deleted for its own sake from what went with its owner."""

    def __init__(self, asked: list[Record], erased: list[Record]) -> None:
        self._asked = {(each.kind.name, each.id) for each in asked}
        self._erased = {(each.kind.name, each.id) for each in erased}
        owners = {_name(each) for each in asked or erased[:1]}
        self._announced = {*ALWAYS, *(kind for owner in owners for kind in ANNOUNCED_WITH.get(owner, ()))}

    def hides(self, record: Record) -> bool:
        if record.kind.name in self._announced:
            return False
        if self._asked:  # an owner may go in a later step
            return (record.kind.name, record.id) not in self._asked
        return any((kind, getattr(record, field)) in self._erased for field, kind in record.belongs_to.items())


def _name(record: Record) -> str:
    return "domain" if getattr(record, "is_domain", False) else record.kind.name


def _describe(record: Record, verb: str) -> Iterator[Event]:
    kind = record.kind.name
    if isinstance(record, Grant):
        if record.scope != SYSTEM:
            parties = {record.actor.type: record.actor.id, record.scope_type: record.scope_id, "role": record.role_id}
            yield Event(GRANT, verb, record.id, "", {**parties, "inherited_to_projects": record.inherited})
    elif isinstance(record, Membership):
        operation = "added" if verb == CREATED else "removed"
        actor = {"actor_id": record.user_id, "actor_type": "user", "actor_operation": operation}
        yield Event("group", UPDATED, record.group_id, f"{DATA}/group", actor)
    elif verb in VERBS.get(kind, ()):
        # A domain is also announced as a project, except when it is created.
        is_domain = _name(record) == "domain"
        if not (is_domain and verb == CREATED):
            target_type = UNKNOWN if kind in UNTYPED else f"{DATA}/{record.audit}"
            yield Event(f"{record.extension}:{kind}".lstrip(":"), verb, record.id, target_type)
        if is_domain:
            yield Event("domain", verb, record.id, f"{DATA}/domain")
