"""The table that a kind is stored in."""

from functools import cache
from typing import Any

import orjson
import sqlalchemy as sa
from sqlalchemy.dialects import mysql
from sqlalchemy.types import TypeEngine

from pyramid_identity.drivers import FieldType, Kind
from pyramid_identity.model.kind import KEY_LENGTH

PREFIX = "identity_"
# The newest file of migrations/versions.
SCHEMA_VERSION = 1
VERSION_TABLE = "identity_schema_version"

REVISION = sa.Table(
    "identity_revision",
    sa.MetaData(),
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("value", sa.BigInteger),
)

# Keys compare by code point, whatever the database's own collation.
_KEY = (
    sa.String(KEY_LENGTH)
    .with_variant(sa.String(KEY_LENGTH, collation="C"), "postgresql")
    .with_variant(mysql.VARCHAR(KEY_LENGTH, charset="utf8mb4", collation="utf8mb4_nopad_bin"), "mysql", "mariadb")
)
_TEXT = sa.Text().with_variant(mysql.LONGTEXT(charset="utf8mb4"), "mysql", "mariadb")


class _JsonText(sa.TypeDecorator[Any]):
    """JSON as text, since the databases' JSON types each reorder or refuse something."""

    impl = _TEXT
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: sa.Dialect) -> str | None:
        return None if value is None else orjson.dumps(value).decode()

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> Any:
        return None if value is None else orjson.loads(value)


_TYPES: dict[FieldType, TypeEngine[Any]] = {
    FieldType.KEY: _KEY,
    FieldType.TEXT: _TEXT,
    FieldType.BOOL: sa.Boolean(),
    FieldType.INT: sa.BigInteger(),
    FieldType.JSON: _JsonText(),
}


@cache
def table_of(kind: Kind) -> sa.Table:
    name = PREFIX + kind.name
    return sa.Table(
        name,
        sa.MetaData(),
        *(sa.Column(f.name, _TYPES[f.type], primary_key=f.name == "id", nullable=f.nullable) for f in kind.fields),
        *(sa.Index(f"uq_{kind.name}_{'_'.join(key)}", *key, unique=True) for key in kind.unique),
        *(sa.Index(f"ix_{kind.name}_{'_'.join(index)}", *index, "id") for index in kind.indexes),
    )
