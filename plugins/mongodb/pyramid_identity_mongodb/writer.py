"""A multi-document transaction, which holds the writers' lock."""

import random
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import Any

import pymongo
from pymongo.errors import OperationFailure, PyMongoError
from pymongo.read_concern import ReadConcern
from transaction import TransactionManager

from pyramid_identity.drivers import Contention, Kind, Query, Row, Writer
from pyramid_identity_mongodb import documents
from pyramid_identity_mongodb.connection import APP_NAME, REVISION, THE_ONE, Connection, revision_in
from pyramid_identity_mongodb.errors import is_transient, translated

# In seconds.
_LONGEST_PAUSE = 0.01
_SUSPICIOUS_WAIT = 0.5
_ABORT_TIMEOUT = 1


class MongoWriter(Writer):
    """Also the transaction's data manager (see the `transaction` package)."""

    def __init__(self, connection: Connection, manager: TransactionManager) -> None:
        self.transaction_manager, self._connection = manager, connection
        wait = connection.timeout * 0.6
        deadline = time.monotonic() + wait
        with ExitStack() as held:
            if not connection.turn.acquire(timeout=wait):
                raise Contention("The database is busy.")
            held.callback(connection.turn.release)
            self._session = connection.client.start_session(causal_consistency=False)
            held.callback(self._session.end_session)
            held.callback(self._roll_back)
            self._revision = self._lock(deadline)
            # A transaction sees commits that a majority lacks as yet. Readers must not be behind it.
            while connection.revision() != self._revision:
                _pause(deadline)
            manager.get().join(self)
            self._held = held.pop_all()

    def _lock(self, deadline: float) -> int:
        """MongoDB has no queue for a document: a second writer fails at once, and tries again."""
        suspicious_at = time.monotonic() + _SUSPICIOUS_WAIT
        while True:
            self._session.start_transaction(ReadConcern("local"))
            try:
                lock = self._connection.collection(REVISION)
                return revision_in(lock.find_one_and_update(THE_ONE, {"$inc": {"turns": 1}}, session=self._session))
            except PyMongoError as error:
                if not is_transient(error):
                    raise
            self._roll_back()
            if time.monotonic() > suspicious_at:
                _end_abandoned_transactions(self._connection)
                suspicious_at = time.monotonic() + _SUSPICIOUS_WAIT
            _pause(deadline)

    def _roll_back(self) -> None:
        if self._session.in_transaction:
            with suppress(PyMongoError), pymongo.timeout(_ABORT_TIMEOUT):
                self._session.abort_transaction()

    def _collection(self, kind: Kind) -> documents.Collection:
        return self._connection.collection(documents.name_of(kind))

    def find(self, kind: Kind, query: Query) -> Sequence[Row]:
        with translated():
            return documents.find(self._collection(kind), kind, query, self._session)

    def revision(self) -> int:
        return self._revision

    def create(self, kind: Kind, rows: Sequence[Row]) -> None:
        with translated():
            new = [documents.document_of(kind, row) for row in rows]
            self._collection(kind).insert_many(new, session=self._session)

    def update(self, kind: Kind, row: Row) -> None:
        with translated():
            new = documents.document_of(kind, row)
            self._collection(kind).replace_one({"_id": {"$eq": row["id"]}}, new, session=self._session)

    def delete(self, kind: Kind, ids: Sequence[str]) -> None:
        with translated():
            self._collection(kind).delete_many({"_id": {"$in": list(ids)}}, session=self._session)

    def set_revision(self, revision: int) -> None:
        with translated():
            change = {"$set": {"value": revision}}
            self._connection.collection(REVISION).update_one(THE_ONE, change, session=self._session)
        self._revision = revision

    # The data manager. MongoDB has no prepare step, so it votes last, and by committing.

    def sortKey(self) -> str:
        return "~mongodb"

    def tpc_vote(self, transaction: Any) -> None:
        with self._held, translated():
            self._session.commit_transaction()

    def abort(self, transaction: Any) -> None:
        self._held.close()

    def _nothing_to_do(self, transaction: Any) -> None:
        pass

    tpc_abort = abort
    tpc_begin = commit = tpc_finish = _nothing_to_do


def _pause(deadline: float) -> None:
    if time.monotonic() > deadline:
        raise Contention("The database is busy.")
    time.sleep(random.uniform(0, _LONGEST_PAUSE))


def _end_abandoned_transactions(connection: Connection) -> None:
    """A killed node's transaction would keep the lock for a minute. A user may end its own sessions."""
    admin = connection.client.admin
    ours: list[dict[str, Any]] = [
        {"$currentOp": {"idleConnections": True, "idleSessions": True}},
        {"$match": {"appName": APP_NAME}},
    ]
    with suppress(OperationFailure):  # a hosted server may forbid this; then the minute must pass
        found = admin.aggregate(ours).to_list()
        connected = {each.get("connectionId") for each in found if each["type"] != "idleSession"}
        idle = (each for each in found if each["type"] == "idleSession" and "transaction" in each)
        if abandoned := [{"id": each["lsid"]["id"]} for each in idle if each.get("connectionId") not in connected]:
            admin.command("killSessions", abandoned)
