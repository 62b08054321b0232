"""What a driver is told about a kind of record."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any

Row = Mapping[str, Any]

KEY_LENGTH = 255
AREAS = ("main", "users", "catalog", "credentials", "policies")


class FieldType(Enum):
    KEY = "key"  # a string of at most KEY_LENGTH characters
    TEXT = "text"  # a string of any length, never searched
    BOOL = "bool"
    INT = "int"  # signed, 64 bits
    JSON = "json"  # a list or an object, never searched


@dataclass(frozen=True)
class Field:
    name: str
    type: FieldType
    nullable: bool = False


@dataclass(frozen=True, eq=False)
class Kind:
    """A table or collection. Its primary key is the KEY field `id`."""

    name: str
    area: str
    fields: tuple[Field, ...]
    unique: tuple[tuple[str, ...], ...] = ()  # never over a nullable field
    indexes: tuple[tuple[str, ...], ...] = ()  # rows are read from each in id order
