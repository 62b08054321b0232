"""The table that a kind is stored in."""

import hashlib
from functools import cache
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import mysql
from sqlalchemy.types import TypeEngine

from pyramid_identity.drivers import KEY_LENGTH, FieldType, Kind

PREFIX = "identity_"
# The newest file of migrations/versions.
SCHEMA_VERSION = 1
VERSION_TABLE = "identity_schema_version"

_LONGEST_NAME = 63
_TEXT = sa.Text().with_variant(mysql.LONGTEXT(charset="utf8mb4"), "mysql")


class _Key(sa.TypeDecorator[str]):
    """Compares by code point, trailing spaces included, whatever the database's own collation."""

    impl = sa.String
    cache_ok = True

    def load_dialect_impl(self, dialect: sa.Dialect) -> TypeEngine[Any]:
        if dialect.name == "mysql":
            collation = "utf8mb4_nopad_bin" if getattr(dialect, "is_mariadb", False) else "utf8mb4_0900_bin"
            return mysql.VARCHAR(KEY_LENGTH, charset="utf8mb4", collation=collation)
        # Not VARCHAR: until it has statistics, PostgreSQL would take a table of such wide rows for a short one.
        return sa.Text(collation="C" if dialect.name == "postgresql" else None)


_TYPES: dict[FieldType, TypeEngine[Any]] = {
    FieldType.KEY: _Key(),
    FieldType.TEXT: _TEXT,
    FieldType.BOOL: sa.Boolean(),
    FieldType.INT: sa.BigInteger(),
    FieldType.JSON: _TEXT,
}


@cache
def table_of(kind: Kind) -> sa.Table:
    return sa.Table(
        _fitted(PREFIX + kind.name),
        sa.MetaData(),
        *(sa.Column(f.name, _TYPES[f.type], primary_key=f.name == "id", nullable=f.nullable) for f in kind.fields),
        *(sa.Index(index_name(kind, key), *key, unique=True) for key in kind.unique),
        *(sa.Index(index_name(kind, index), *_with_id(index)) for index in set(kind.indexes) - set(kind.unique)),
        mysql_engine="InnoDB",
        mysql_row_format="DYNAMIC",
    )


def index_name(kind: Kind, index: tuple[str, ...]) -> str:
    return _fitted("_".join(("uq" if index in kind.unique else "ix", kind.name, *index)))


def _with_id(index: tuple[str, ...]) -> tuple[str, ...]:
    """InnoDB has room for three keys in an index."""
    return (*index, "id") if len(index) < 3 and "id" not in index else index


def _fitted(name: str) -> str:
    if len(name) <= _LONGEST_NAME:
        return name
    return name[: _LONGEST_NAME - 8] + hashlib.sha256(name.encode()).hexdigest()[:8]
