"""From shapes and Colander schemas to JSON Schema."""

from collections.abc import Iterable
from types import NoneType, UnionType
from typing import Any, get_args

import colander

from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import ByDialect, Formatted, Shape, Titled

Schema = dict[str, Any]

_TYPES = {str: "string", int: "integer", bool: "boolean", dict: "object", NoneType: "null"}
_BOUNDS = {"string": ("minLength", "maxLength"), "array": ("minItems", "maxItems"), "integer": ("minimum", "maximum")}


class Converter:
    """Gathers the titled shapes that it meets, and refers to them."""

    def __init__(self) -> None:
        self.titled: dict[str, Schema] = {}

    def schema(self, shape: Shape, dialect: object = None) -> Schema:
        """Where `dialect` is none of a shape's dialects, the schema allows each."""
        match shape:
            case None:
                return self.schema(NoneType)
            case type():
                return {} if shape is object else {"type": _TYPES[shape]}
            case str() | int():
                return {"type": _TYPES[type(shape)], "enum": [shape]}
            case Formatted():
                return {"type": "string", "format": shape.format}
            case UnionType():
                return self.schema(get_args(shape))
            case tuple():
                return _any_of(self.schema(each, dialect) for each in shape)
            case list():
                return {"type": "array", "items": self.schema(shape[0], dialect)}
            case dict():
                return self._object(shape, dialect)
            case ByDialect():
                own = tuple(each for name, each in shape.shapes.items() if name == dialect)
                return self.schema(own or tuple(shape.shapes.values()), dialect)
            case Titled():
                return self._reference(shape)
        return self._accepted_by(shape)

    def _object(self, shape: dict[Any, Shape], dialect: object) -> Schema:
        names = [name for name in shape if name is not str]
        schema: Schema = {
            "type": "object",
            "properties": {name.removesuffix("?"): self.schema(shape[name], dialect) for name in names},
        }
        if required := [name for name in names if not name.endswith("?")]:
            schema["required"] = required
        if str in shape:
            schema["additionalProperties"] = self.schema(shape[str], dialect) or True
        return schema

    def _reference(self, shape: Titled) -> Schema:
        schema = self.schema(shape.shape)
        if self.titled.setdefault(shape.title, schema) != schema:
            raise ValueError(f"Two shapes have the title {shape.title}.")
        return {"$ref": f"#/components/schemas/{shape.title}"}

    def _accepted_by(self, node: schemas.Node) -> Schema:
        """A node's `check` has no counterpart, so the schema may allow what the service refuses, never the reverse."""
        kind = node.typ
        schema: Schema = {"type": kind.json_type}
        for keyword, bound in zip(_BOUNDS.get(kind.json_type, ()), (kind.least, kind.most), strict=False):
            if bound is not None:
                schema[keyword] = bound
        if isinstance(kind, schemas.Parameter):
            return schema
        if kind.choices:
            schema["enum"] = list(kind.choices)
        if kind.pattern:
            schema["pattern"] = kind.pattern[0].replace(r"$(?!\n)", "$")  # only Python's $ allows a final line end
        if isinstance(kind, schemas.Array):
            schema["items"] = self.schema(node.children[0])
        if isinstance(kind, schemas.Object):
            schema |= self._fields(node)
        others = [*kind.also, *([None] if kind.nullable else [])]
        return _any_of([schema, *map(self.schema, others)])

    def _fields(self, node: schemas.Node) -> Schema:
        kind = node.typ
        fields: dict[Any, Shape] = {
            child.name + ("" if child.missing is colander.required else "?"): child for child in node.children
        }
        for name in kind.unless_blank:
            fields[f"{name}?"] = (*([fields[f"{name}?"]] if f"{name}?" in fields else []), *schemas.BLANK)
        if kind.unknown == "refuse":
            ignored = {f"{name}?": object for name in kind.ignored}
            return self._object(ignored | fields, None) | {"additionalProperties": False}
        schema = self._object(fields if kind.unknown == "ignore" else {**fields, str: object}, None)
        if refused := [name for name in kind.refused if name not in schema["properties"]]:
            schema["propertyNames"] = {"not": {"enum": refused}}
        return schema


def _any_of(alternatives: Iterable[Schema]) -> Schema:
    """In its briefest spelling."""
    parts: list[Schema] = [part for each in alternatives for part in each.get("anyOf", [each])]
    first, *rest = parts
    if rest == [{"type": "null"}] and isinstance(first.get("type"), str) and "enum" not in first:
        return first | {"type": [first["type"], "null"]}
    if rest and all(each.keys() == {"type", "enum"} and each["type"] == first["type"] for each in parts):
        return first | {"enum": [value for each in parts for value in each["enum"]]}
    return {"anyOf": parts} if rest else first
