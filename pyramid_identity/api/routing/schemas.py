"""Strict Colander types. Nothing is coerced, and no message repeats a value, which may be a password."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import colander

from pyramid_identity.api.http.bodies import check_storable, invalid_field
from pyramid_identity.core.accounts.hashing import LONGEST_PASSWORD
from pyramid_identity.model.record import KEY_LENGTH, Json

Node: TypeAlias = colander.SchemaNode

LARGEST_INTEGER = 2**31 - 1
BLANK = (None, "")

_TYPES: dict[str, tuple[Any, str]] = {
    "string": (str, "a string"),
    "boolean": (bool, "true or false"),
    "integer": (int, "a whole number"),
    "array": (list, "a list"),
    "object": (dict, "an object"),
}
_FLAGS = {
    **dict.fromkeys(("", "1", "t", "true", "on", "y", "yes"), True),
    **dict.fromkeys(("0", "f", "false", "off", "n", "no"), False),
}
_UNITS = {"string": " characters long", "array": " items long"}


@dataclass(kw_only=True)
class Strict(colander.SchemaType):
    """A value of one JSON type."""

    json_type: str
    nullable: bool = False
    least: int | None = None  # of a length, or of a number
    most: int | None = None
    choices: tuple[Any, ...] = ()
    pattern: tuple[str, str] | None = None  # what must be found in a string, and how to say so
    also: tuple[Any, ...] = ()  # the shapes of what else a subclass takes

    def deserialize(self, node: Node, value: Any) -> Any:
        if value is colander.null or (value is None and self.nullable):
            return value
        if self.json_type == "integer" and isinstance(value, float) and value.is_integer():
            value = int(value)  # JSON has one kind of number, and some clients write 2 as 2.0
        if cause := self._fault(value):
            raise colander.Invalid(node, cause)
        return self.convert(node, value)

    def convert(self, node: Node, value: Any) -> Any:
        return value

    def _fault(self, value: Any) -> str | None:
        python_type, description = _TYPES[self.json_type]
        if python_type != value.__class__:
            return f"must be {description}"
        if self.choices and value not in self.choices:
            return f"must be one of {', '.join(map(str, self.choices))}"
        if python_type is dict:
            return None
        size = value if isinstance(value, int) else len(value)
        unit = _UNITS.get(self.json_type, "")
        if self.least is not None and size < self.least:
            return "must not be empty" if unit and self.least == 1 else f"must be at least {self.least}{unit}"
        if self.most is not None and size > self.most:
            return f"must be at most {self.most}{unit}"
        return self.pattern[1] if self.pattern and not re.search(self.pattern[0], value) else None


@dataclass(kw_only=True)
class Array(Strict, colander.Positional):
    def convert(self, node: Node, value: Any) -> Any:
        return [_child(node, position, node.children[0], item) for position, item in enumerate(value)]


@dataclass(kw_only=True)
class Object(Strict):
    """Unknown keys are ignored, refused, kept beside the known ones, or gathered under "extra"."""

    unknown: Literal["ignore", "refuse", "keep", "extra"] = "ignore"
    refused: Collection[str] = ()
    ignored: Collection[str] = ()
    unless_blank: Collection[str] = ()  # these count as left out when they are null or ""

    def convert(self, node: Node, value: Any) -> Any:
        if self.unless_blank:
            value = {key: item for key, item in value.items() if key not in self.unless_blank or item not in BLANK}
        known = {}
        for position, child in enumerate(node.children):
            if (name := child.name) in value or child.missing is not colander.drop:
                known[name] = _child(node, position, child, value.get(name, colander.null))
        if self.unknown == "ignore" and not self.refused:
            return known
        rest = {key: item for key, item in value.items() if key not in known and key not in self.ignored}
        for key in rest:
            if self.unknown == "refuse" or key in self.refused:
                raise colander.Invalid(node, f"must not have the attribute {key[:64]}")
        if self.unknown == "keep":
            return known | rest
        return known | {"extra": rest} if rest and self.unknown == "extra" else known


@dataclass(kw_only=True)
class Parameter(colander.SchemaType):
    """A value of the query string, which `parse` reads from its text."""

    json_type: str
    parse: Callable[[str], Any]
    least: int | None = None  # these two describe what `parse` takes
    most: int | None = None

    def deserialize(self, node: Node, value: Any) -> Any:
        if value is colander.null:
            return value
        check_storable(value, (node.name,))
        try:
            return self.parse(value)
        except ValueError as error:
            raise colander.Invalid(node, str(error)) from None


def _child(parent: Node, position: int, child: Node, value: Any) -> Any:
    """Only the first fault is told, so unlike Colander's containers, these look no further."""
    try:
        return child.deserialize(value)
    except colander.Invalid as fault:
        error = colander.Invalid(parent)
        error.add(fault, position)
        raise error from None


def text(least: int = 0, most: int | None = None, *, null: bool = False, **rules: Any) -> Node:
    return Node(Strict(json_type="string", least=least, most=most, nullable=null, **rules))


def key(*, null: bool = False) -> Node:
    """An id, or another short string that is searched by."""
    return text(1, KEY_LENGTH, null=null)


def optional_key() -> Node:
    """Null or empty names nothing."""
    node = text(0, KEY_LENGTH, null=True)
    node.preparer = lambda id: None if id == "" else id
    return node


def name(most: int = KEY_LENGTH) -> Node:
    node = text(1, most, pattern=(r"\S", "must not be blank"))
    node.preparer = lambda value: value.strip() if isinstance(value, str) else value
    return node


def password(*, least: int = 0, null: bool = False) -> Node:
    return text(least, LONGEST_PASSWORD, null=null)


def description() -> Node:
    return text(null=True)


def boolean(*, null: bool = False, **rules: Any) -> Node:
    return Node(Strict(json_type="boolean", nullable=null, **rules))


def integer(least: int, most: int = LARGEST_INTEGER, *, null: bool = False) -> Node:
    return Node(Strict(json_type="integer", least=least, most=most, nullable=null))


def array(item: Node, least: int = 0, most: int | None = None, *, null: bool = False) -> Node:
    return Node(Array(json_type="array", least=least, most=most, nullable=null), item)


def obj(
    fields: Mapping[str, Node],
    required: Collection[str] = (),
    *,
    null: bool = False,
    check: Callable[[Json], str | None] | None = None,
    **rules: Any,
) -> Node:
    """An object. `check` returns the fault, if any, in how its fields go together."""

    def validator(node: Node, value: Json | None) -> None:
        if check and value is not None and (cause := check(value)):
            raise colander.Invalid(node, cause)

    parent = Node(Object(json_type="object", nullable=null, **rules), validator=validator if check else None)
    for field, node in fields.items():
        child = node.clone()
        child.name, child.missing_msg = field, "is required"
        child.missing = colander.required if field in required else colander.drop
        parent.add(child)
    return parent


def needs_id_or_name(reference: Json) -> str | None:
    return None if reference.get("id") or reference.get("name") else "needs an id or a name"


def wrapped(envelope: str, node: Node) -> Node:
    """`{envelope: node}`."""
    return obj({envelope: node}, [envelope])


def parameter(json_type: str, parse: Callable[[str], Any], meaning: str = "", **bounds: int | None) -> Node:
    return Node(Parameter(json_type=json_type, parse=parse, **bounds), description=meaning)


def text_parameter(most: int | None = KEY_LENGTH, meaning: str = "") -> Node:
    def parse(value: str) -> str:
        if most is not None and len(value) > most:
            raise ValueError(f"must be at most {most} characters long")
        return value

    return parameter("string", parse, meaning, most=most)


def flag_parameter(meaning: str = "", *, otherwise: bool = True) -> Node:
    """True when given without a value. A word that is neither yes nor no counts as `otherwise`."""
    return parameter("boolean", lambda value: _FLAGS.get(value.strip().lower(), otherwise), meaning)


def size_parameter(meaning: str = "") -> Node:
    """Empty or 0 sets no bound."""

    def parse(value: str) -> int | None:
        if not re.fullmatch(r"\+?[0-9]{0,100}", value := value.strip()):
            raise ValueError("must be a whole number, 0 or more")
        return min(int(value.lstrip("+") or 0), LARGEST_INTEGER) or None

    return parameter("integer", parse, meaning, least=0)


def validate(schema: Node, value: Any) -> Any:
    """`value` through `schema`, or `Invalid` with the first faulty field and the cause."""
    try:
        return schema.deserialize(value)
    except colander.Invalid as error:
        path: list[str | int] = []
        fault = error
        while fault.children:
            fault = fault.children[0]
            path.append(fault.node.name or fault.pos)
        raise invalid_field(tuple(path), str(fault.msg)) from None
