"""The MongoDB driver: a collection for each kind, on a replica set."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from transaction import TransactionManager

from pyramid_identity.drivers import (
    Driver,
    DriverConfig,
    Kind,
    Option,
    Query,
    Row,
    SetupError,
    Unavailable,
    Writer,
    integer,
)
from pyramid_identity_mongodb import documents, schema
from pyramid_identity_mongodb.connection import REPLICA_SET_REMEDY, Connection, parse_url
from pyramid_identity_mongodb.errors import translated
from pyramid_identity_mongodb.writer import MongoWriter

__all__ = ["MongoDriver"]


class MongoDriver(Driver):
    options = (
        Option("url", "A MongoDB URL with the database's name.", parse=parse_url, required=True),
        Option("timeout", "Seconds to wait for the database before answering 503.", "5", integer(2, 3600)),
    )

    def __init__(self, config: DriverConfig) -> None:
        super().__init__(config)
        self._connection: Connection | None = None
        self._connecting = threading.Lock()

    def find(self, kind: Kind, query: Query) -> Sequence[Row]:
        with translated():
            return documents.find(self._connected().collection(documents.name_of(kind)), kind, query)

    def revision(self) -> int:
        with translated():
            return self._connected().revision()

    def begin(self, manager: TransactionManager) -> Writer:
        with translated():
            return MongoWriter(self._connected(), manager)

    def migrate(self, kinds: Sequence[Kind]) -> None:
        with self._telling_the_cause():
            schema.migrate(self._connected(), kinds)

    def check(self, kinds: Sequence[Kind]) -> None:
        with self._telling_the_cause():
            schema.check(self._connected(), kinds)

    def close(self) -> None:
        with self._connecting:
            connection, self._connection = self._connection, None
        if connection:
            connection.client.close()

    def _connected(self) -> Connection:
        with self._connecting:
            if self._connection is None:
                self._connection = Connection(self.config.options["url"], self.config.options["timeout"])
            return self._connection

    @contextmanager
    def _telling_the_cause(self) -> Iterator[None]:
        """An operator is told what a client is not."""
        try:
            with translated():
                yield
        except Unavailable as error:
            cause = str(error.__cause__ or error).partition(", Timeout:")[0].partition(", full error:")[0]
            remedy = f" {REPLICA_SET_REMEDY}" if "replica set" in cause or "Primary()" in cause else ""
            raise SetupError(f"Cannot use the database of identity.mongodb.url: {cause.rstrip('.')}.{remedy}") from None
