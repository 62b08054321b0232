"""Records: frozen dataclasses that declare their kind, which is what a driver is told of them."""

import dataclasses
import hashlib
import random
import re
import time
import unicodedata
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Self, TypeVar, Union, dataclass_transform, get_args, get_origin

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


Text = Annotated[str, FieldType.TEXT]
Json = Mapping[str, Any]

# Times are whole microseconds since the epoch.
SECOND = 1_000_000
DAY = 86_400 * SECOND

RECORDS: dict[str, type["Record"]] = {}

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def is_storable(text: str) -> bool:
    """Some store refuses a NUL character, and UTF-8 has no lone surrogate."""
    return not _UNSTORABLE.search(text)


def now() -> int:
    return time.time_ns() // 1000


def new_id() -> str:
    return uuid.uuid4().hex


def quick_uuid() -> str:
    """A version 4 UUID for what is no secret. `uuid4` costs a system call and several objects."""
    digits = random.randbytes(16).hex()
    return f"{digits[:8]}-{digits[8:12]}-4{digits[13:16]}-a{digits[17:20]}-{digits[20:]}"


def compound_id(*parts: str) -> str:
    """The id of a link between records. Links that share a part sort by the remaining parts."""
    return "\x1f".join(parts)


def hashed_id(*parts: str) -> str:
    """The id of a link whose parts may be too long to spell out."""
    return hashlib.sha256(compound_id(*parts).encode()).hexdigest()[:32]


def fold(text: str) -> str:
    """`text` as it is compared without regard to case."""
    return unicodedata.normalize("NFC", text).casefold()


def name_key(name: str) -> str:
    """The value that makes a name unique. Folding can lengthen a name, so a long one ends in a hash."""
    folded = fold(name)
    return folded if len(folded) <= KEY_LENGTH else folded[: KEY_LENGTH - 32] + hashed_id(folded)


@dataclass(frozen=True, kw_only=True)
class Record:
    kind: ClassVar[Kind]
    belongs_to: ClassVar[Mapping[str, str]]
    audit: ClassVar[str | None]
    extension: ClassVar[str]

    id: str = field(default_factory=new_id)

    @classmethod
    def from_row(cls, row: Row) -> Self:
        record = object.__new__(cls)
        record.__dict__.update(row)
        return record

    def to_row(self) -> Row:
        return dict(self.__dict__)

    @classmethod
    def new(cls, attributes: Json) -> Self:
        """A record with the attributes that a client sent."""
        return cls(**attributes).but(**attributes)

    def but(self, **changes: Any) -> Self:
        """A copy with `changes`. The keys of `extra` and `options` change one by one; a null option is unset."""
        if "extra" in changes:
            changes["extra"] = {**self.__dict__["extra"], **changes["extra"]}
        if "options" in changes:
            options = {**self.__dict__["options"], **changes["options"]}
            changes["options"] = {name: value for name, value in options.items() if value is not None}
        return dataclasses.replace(self, **changes)


@dataclass(frozen=True, kw_only=True)
class Extensible(Record):
    """A record that keeps whatever attributes a client adds."""

    extra: Json = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Named(Record):
    """A record whose name is compared without regard to case, and keeps its spelling."""

    name: str
    name_key: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name_key", name_key(self.name))


R = TypeVar("R", bound=Record)


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(field,))
def stored(
    name: str,
    area: str = "main",
    *,
    unique: tuple[str, ...] = (),
    indexes: tuple[str, ...] = (),
    belongs_to: Mapping[str, str] | None = None,
    audit: str | None = "",
    extension: str = "",
) -> Callable[[type[R]], type[R]]:
    """Declare a kind of record.

    A unique key or an index is its field names, separated by spaces. `belongs_to` maps a field to the kind
    whose id it holds: that record must exist, and deleting it deletes this one. Such fields are indexed, as
    is `discard_at`, the time after which a record is swept away.

    `audit` is its CADF type below data/security, or None if its changes follow from others or concern only the service.
    Its events are named after the kind, and the `extension` if it has one.

    A field added after a release must be nullable, since older rows read it as None.
    """

    def declare(cls: type[R]) -> type[R]:
        cls = dataclass(frozen=True, kw_only=True)(cls)
        fields = tuple(_field(each.name, each.type) for each in dataclasses.fields(cls))
        cls.belongs_to, cls.audit, cls.extension = belongs_to or {}, audit, extension
        implied = [each.name for each in fields if each.name in cls.belongs_to or each.name == "discard_at"]
        cls.kind = Kind(
            name,
            area,
            fields,
            unique=tuple(tuple(key.split()) for key in unique),
            indexes=tuple(tuple(index.split()) for index in (*indexes, *implied)),
        )
        RECORDS[name] = cls
        return cls

    return declare


def _field(name: str, annotation: Any) -> Field:
    choices = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    types = {str: FieldType.KEY, Text: FieldType.TEXT, bool: FieldType.BOOL, int: FieldType.INT}
    return Field(name, types.get(choices[0], FieldType.JSON), nullable=NoneType in choices)
