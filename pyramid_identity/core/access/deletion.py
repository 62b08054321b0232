"""Deleting what roles depend on, with all that belongs to it, however much that is.

Belongings go before their owner. So a large deletion can commit in steps, with other writers in between: after each
step every reference holds, and the tokens concerned have ended. One that is cut short is finished by repeating it.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

from pyramid_identity.core.access import sponsors
from pyramid_identity.core.access.losses import Losses
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import BATCH, Unit
from pyramid_identity.drivers import OneOf, Query
from pyramid_identity.model.directories import IdMapping
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import R, Record
from pyramid_identity.model.users import AssertedMembership, Group, Membership, Sponsor, User

WRITES_PER_STEP = 2000


def delete(unit: Unit, doomed: Record) -> None:
    """Of a record that was read under the lock."""
    Deletion(unit).run(doomed)


class Deletion:
    def __init__(self, unit: Unit, check: Callable[[], None] = lambda: None, closed_ids: Collection[str] = ()) -> None:
        """`check` is run again before each further step. No token works on the projects of `closed_ids`."""
        self._unit, self._check = unit, check
        self._losses = Losses(unit, closed_ids)
        self._erased: set[tuple[type[Record], str]] = set()
        self._steps = 0

    def run(self, doomed: Record, first: Iterable[Record] = ()) -> None:
        """`first` go with it, although they do not belong to it."""
        self._unit.changing([doomed])
        self._unit.journal.deleting.append(doomed)
        for each in first:
            self._delete([each], read_in=0)
        self._delete([doomed], read_in=0)
        self._losses.settle()

    def run_on_all(self, cls: type[Record], field: str, value: str) -> None:
        for batch in self._batches(cls, field, {value}):
            self._delete(batch, self._steps)
        self._losses.settle()

    def _delete(self, doomed: Sequence[Record], read_in: int) -> None:
        """Of at most a batch of records of one kind, and the step in which they were read."""
        unit, cls, ids = self._unit, type(doomed[0]), {record.id for record in doomed}
        with self._losses.closing(doomed):
            self._clear(cls, ids)
            # Others have written since, so look again until a whole pass is made under one lock.
            while read_in != self._steps:
                read_in, doomed = self._steps, unit.find(cls, id=ids)
                self._clear(cls, ids)
        doomed = [each for each in doomed if (cls, each.id) not in self._erased]  # as a belonging of another of them
        self._losses.expect(doomed)
        if unit.is_writable(cls):
            unit.erase(*doomed)
            self._erased.update((cls, each.id) for each in doomed)

    def _clear(self, owner: type[Record], ids: set[str]) -> None:
        # A group's members go first, or a single one of its grants could end more tokens than a step should.
        for cls, field in sorted(
            records.belonging_to(owner), key=lambda link: link[0] not in (Membership, AssertedMembership)
        ):
            for batch in self._batches(cls, field, ids):
                read_in, ties = self._steps, [each for each in batch if isinstance(each, sponsors.Sponsorship)]
                if ties and owner is not User and (orphans := sponsors.left_behind(self._unit, ties, field, ids)):
                    self._delete(orphans, read_in)
                self._delete(batch, read_in)
        if issubclass(owner, Sponsor):
            for asserted in self._batches(AssertedMembership, "sponsor_id", ids):
                self._delete(asserted, self._steps)
        if owner is Project and self._unit.is_writable(User):
            for users in self._batches(User, "default_project_id", ids):
                for user in users:
                    self._unit.replace(user, user.but(default_project_id=None))
        if owner is IdMapping:
            # What a directory's users and groups hold here goes without asking the directory.
            mappings = self._unit.find(IdMapping, id=ids)
            for cls in (User, Group):
                if public_ids := {each.id for each in mappings if each.entity_type == cls.kind.name}:
                    self._clear(cls, public_ids)

    def _batches(self, cls: type[R], field: str, ids: set[str]) -> Iterator[Sequence[R]]:
        """Each is read under the lock that it is then handled under."""
        after = None
        while batch := self._unit.query(cls, Query({field: OneOf(tuple(ids))}, after, BATCH)):
            yield batch
            after = batch[-1].id
            if self._unit.journal.uncommitted >= WRITES_PER_STEP:
                self._losses.settle()
                self._unit.commit_step()
                self._steps += 1
                self._erased.clear()
                self._check()
            if len(batch) < BATCH:
                return
