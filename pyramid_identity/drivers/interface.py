"""What a driver implements. It stores and finds rows; every rule is decided elsewhere."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from transaction import TransactionManager

from pyramid_identity.drivers.query import Query
from pyramid_identity.model.errors import ReadOnly
from pyramid_identity.model.options import Option
from pyramid_identity.model.record import AREAS, Kind, Row


@dataclass(frozen=True, kw_only=True)
class DriverConfig:
    options: Mapping[str, Any]  # the parsed values of `Driver.options`, by name
    data_dir: Path
    public_url: str = "http://127.0.0.1:5000"
    admin_url: str = "http://127.0.0.1:5000"


@dataclass(frozen=True, kw_only=True)
class AccountState:
    """What a directory tells of a user that bears on its tokens. Each text has at most 255 characters."""

    enabled: bool
    entry_id: str | None = None  # another value under the same user id means another person
    stamp: str | None = None  # a new value ends the user's tokens
    changed_at: int = 0  # when the stamp last changed, in microseconds since the epoch, if that is known
    rule: str | None = None  # stands for the options that decide `enabled`


class Reader(ABC):
    """Any method raises `Unavailable`, within a few seconds, when the store cannot answer."""

    @abstractmethod
    def find(self, kind: Kind, query: Query) -> Sequence[Row]:
        """The matching rows, each with exactly the fields of `kind`."""

    def get(self, kind: Kind, id: str) -> Row | None:
        return next(iter(self.find(kind, Query({"id": id}))), None)

    @abstractmethod
    def revision(self) -> int:
        """The number that the last committed writer set, at first 0.

        Every request asks, so it must be quick. A read-only store gives any number that changes when its
        rows may have.
        """


class Writer(Reader):
    """The store's only open transaction. It reads its own writes; nobody else does until it commits."""

    @abstractmethod
    def create(self, kind: Kind, rows: Sequence[Row]) -> None:
        """Add one or more rows, or raise `Duplicate`. After an error the transaction is aborted."""

    @abstractmethod
    def update(self, kind: Kind, row: Row) -> None:
        """Replace the existing row that has this id, or raise `Duplicate`."""

    @abstractmethod
    def delete(self, kind: Kind, ids: Sequence[str]) -> None:
        """Remove those of 1 to 500 rows that exist."""

    @abstractmethod
    def set_revision(self, revision: int) -> None: ...


class Driver(Reader):
    """One store, shared by the threads of a process.

    A read sees all that was committed, or that any reader or writer saw as committed, before it began. No string
    given to a driver holds NUL or a lone surrogate, except that JSON may hold NUL.

    Register the class in the entry point group `pyramid_identity.drivers`.
    """

    areas: ClassVar[Sequence[str]] = AREAS
    read_only: ClassVar[bool] = False
    options: ClassVar[Sequence[Option]] = ()  # set as `identity.<driver>.<option>`

    def __init__(self, config: DriverConfig) -> None:
        """Raise `SetupError` for options that cannot work."""
        self.config = config

    def begin(self, manager: TransactionManager) -> Writer:
        """Wait until no other writer is open, in any process, then join the transaction of `manager`.

        Raise `Contention` after a few seconds of waiting.
        """
        raise ReadOnly("This store is read-only.")

    def migrate(self, kinds: Sequence[Kind]) -> None:
        """Add the kinds, fields and indexes that are missing. Safe to repeat."""

    def check(self, kinds: Sequence[Kind]) -> None:
        """Raise `SetupError` unless the store is fit to serve these kinds. Changes nothing."""
        self.revision()

    def ping(self) -> None:
        """Raise `Unavailable` unless the store answers now."""
        self.revision()

    def verify_password(self, user_id: str, password: str) -> bool | None:
        """For a store that checks passwords itself. None leaves it to the user's `password_hash`."""
        return None

    def account_state(self, user_id: str) -> AccountState | None:
        """For a directory, and read afresh. None leaves it to the user's row, which tells only `enabled`."""
        return None

    def diagnose(self) -> Iterable[tuple[bool, str]]:
        """For `doctor`: each fault in the options or the data, as whether it is an error, and what to tell."""
        return ()

    def close(self) -> None:
        """Drop every connection. Later calls connect again."""
