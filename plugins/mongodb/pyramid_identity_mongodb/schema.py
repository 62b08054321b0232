"""Collections and their indexes."""

from collections.abc import Sequence
from contextlib import suppress

import pymongo
from pymongo.errors import DuplicateKeyError, OperationFailure

from pyramid_identity.drivers import Kind, SetupError
from pyramid_identity_mongodb.connection import REVISION, THE_ONE, Connection
from pyramid_identity_mongodb.documents import keys_of, name_of

VERSION = 1

_NAMESPACE_EXISTS = 48
_INDEXING_SECONDS = 86_400


def migrate(connection: Connection, kinds: Sequence[Kind]) -> None:
    _version(connection)
    with pymongo.timeout(_INDEXING_SECONDS):
        for kind in _incomplete(connection, kinds):
            try:
                connection.database.create_collection(name_of(kind), check_exists=False)
            except OperationFailure as error:
                if error.code != _NAMESPACE_EXISTS:
                    raise
            if indexes := _indexes(kind):
                connection.database[name_of(kind)].create_indexes(indexes)
    with suppress(DuplicateKeyError):
        connection.collection(REVISION).update_one(THE_ONE, {"$setOnInsert": {"value": 0, "schema": VERSION}}, True)


def check(connection: Connection, kinds: Sequence[Kind]) -> None:
    if _version(connection) < VERSION or _incomplete(connection, kinds):
        raise SetupError("The database's collections or indexes are missing. Run: pyramid-identity init INI")


def _version(connection: Connection) -> int:
    version = int((connection.collection(REVISION).find_one(THE_ONE) or {}).get("schema", 0))
    if version > VERSION:
        raise SetupError(f"The database has schema {version}, newer than this driver's. Install the newer release.")
    return version


def _indexes(kind: Kind) -> list[pymongo.IndexModel]:
    declared = dict.fromkeys((*kind.unique, *kind.indexes))
    return [pymongo.IndexModel(keys_of(kind, index), unique=index in kind.unique) for index in declared]


def _incomplete(connection: Connection, kinds: Sequence[Kind]) -> list[Kind]:
    def is_whole(kind: Kind) -> bool:
        present = connection.database[name_of(kind)].index_information()
        return {"_id_", *(index.document["name"] for index in _indexes(kind))} <= set(present)

    return [kind for kind in kinds if not is_whole(kind)]
