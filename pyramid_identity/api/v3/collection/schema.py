"""What a client may send of a kind of record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic

from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.v3 import lists
from pyramid_identity.model.record import Json, R

OUR_OWN = ("links", "extra")  # what answers hold beside an entity's attributes, and clients send back


@dataclass
class Schema(Generic[R]):
    cls: type[R]
    singular: str
    attributes: Mapping[str, Node]  # those that are fields of the record are also shown, and filter the list
    required: Sequence[str] = ()
    ignored: Sequence[str] = ()  # only shown, and dropped when a client sends them back
    refused: Sequence[str] = ()  # never kept as added attributes
    tests: Mapping[str, Node] = field(default_factory=dict)  # further filters, whose text parses to a test of a record

    def __post_init__(self) -> None:
        fields = {each.name for each in self.cls.kind.fields}
        self.stored = [name for name in ("id", *self.attributes) if name in fields]
        self.unknown = "extra" if "extra" in fields else "refuse"
        self.filters = lists.Filters(self.cls, self.attributes, self.tests)

    def creation(self, **more: Node) -> Node:
        return schemas.wrapped(self.singular, self.new(**more))

    def new(self, **more: Node) -> Node:
        return self._schema({**self.attributes, **more}, self.required)

    def change(self, **more: Node) -> Node:
        return schemas.wrapped(self.singular, self._schema({**self.attributes, "id": schemas.key(), **more}, ()))

    def _schema(self, attributes: Mapping[str, Node], required: Sequence[str]) -> Node:
        rules: Json = {"refused": ("id", *self.refused), "ignored": (*OUR_OWN, *self.ignored), "unless_blank": ["id"]}
        return schemas.obj(attributes, required, unknown=self.unknown, **rules)
