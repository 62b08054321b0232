"""A directory: a read-only driver that gives one domain users and groups, under ids of its own."""

import logging
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter

from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.drivers import Driver, Kind, Query, Row
from pyramid_identity.model import waiting
from pyramid_identity.model.directories import public_id
from pyramid_identity.model.errors import SetupError, Unavailable
from pyramid_identity.model.waiting import Wait

log = logging.getLogger(__name__)

is_hashed = re.compile(r"[0-9a-f]{64}\Z").match


class Directory:
    """Its driver is made when it is first needed, so a domain that is set up wrongly fails alone."""

    def __init__(
        self,
        domain_id: str,
        open: Callable[[Unit], Driver],
        watch: Callable[["Directory"], None],
        list_limit: int = 0,
        keeps_ids: bool = False,
    ) -> None:
        self.domain_id, self.list_limit, self.keeps_ids = domain_id, list_limit, keeps_ids
        self.tag = f"@directory {domain_id}"
        self._open, self._watch = open, watch
        self._driver: Driver | None = None
        self._listings: dict[Kind, tuple[int | None, list[tuple[str, Row]]]] = {}

    def driver(self, unit: Unit) -> Driver:
        """What the unit caches from now on lasts only until the directory's revision moves."""
        waiting.before(Wait.ANYTHING)
        try:
            driver = self.open(unit)
        except SetupError as error:
            log.error("The directory of the domain %r cannot be used: %s", self.domain_id, error)
            raise Unavailable("The domain's directory is not set up properly. The log has the cause.") from None
        self._watch(self)
        unit.depend_on(self.tag)
        return driver

    def open(self, unit: Unit) -> Driver:
        """Raises `SetupError`, whose text is for the operator alone."""
        if self._driver is None:
            self._driver = self._open(unit)
        return self._driver

    def revision(self) -> int | None:
        try:
            return self._driver.revision() if self._driver else None
        except Unavailable:
            return None

    def public_id(self, kind: Kind, local_id: str) -> str:
        return local_id if self.keeps_ids else public_id(self.domain_id, kind.name, local_id)

    def publish(self, kind: Kind, row: Row) -> Row:
        """A user or group as the API knows it."""
        return {**row, "id": self.public_id(kind, row["id"]), "domain_id": self.domain_id}

    def listing(self, unit: Unit, kind: Kind, query: Query) -> Iterator[Row]:
        """The driver's rows from where the query starts, in the order of their public ids.

        That order is the directory's own only by chance, so all are fetched, and kept for the next page.
        """
        driver, revision = self.driver(unit), self.revision()
        kept = self._listings.get(kind)
        if kept is None or kept[0] != revision:
            rows = ((self.public_id(kind, row["id"]), row) for row in driver.find(kind, Query()))
            kept = self._listings[kind] = revision, sorted(rows, key=itemgetter(0))
        return map(itemgetter(1), _past(kept[1], query))

    def forget(self) -> None:
        self._listings = {}

    def close(self) -> None:
        self.forget()
        if self._driver:
            self._driver.close()


def _past(rows: Sequence[tuple[str, Row]], query: Query) -> Sequence[tuple[str, Row]]:
    if query.after is None:
        return rows[::-1] if query.backward else rows
    if query.backward:
        return rows[: bisect_left(rows, query.after, key=itemgetter(0))][::-1]
    return rows[bisect_right(rows, query.after, key=itemgetter(0)) :]
