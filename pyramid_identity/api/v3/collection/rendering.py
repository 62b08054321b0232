"""How a kind of record is shown, alone and in lists."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from pyramid_identity.api.http.formats import Member, segment
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.shapes import ANY_OTHERS, SELF, Shape, Titled
from pyramid_identity.api.v3 import lists
from pyramid_identity.api.v3.collection.schema import OUR_OWN, Schema
from pyramid_identity.core.storage.listing import Page
from pyramid_identity.model.record import FieldType, R, Record

_SCALARS = {FieldType.KEY: str, FieldType.TEXT: str, FieldType.BOOL: bool, FieldType.INT: int}


@dataclass
class Rendering(Generic[R]):
    schema: Schema[R]
    plural: str
    extension: str | None = None  # such as OS-TRUST, which its paths and relations then begin with
    omitted_if_null: Sequence[str] = ()
    finish: Callable[[Request, R, Member], None] | None = None
    finished: Mapping[str, Shape] = field(default_factory=dict)  # the shapes of what `finish` adds or alters
    repeats_extra: bool = False  # whether the answer to a change also has the added attributes under "extra"

    def __post_init__(self) -> None:
        self.path = f"/{self.extension}/{self.plural}" if self.extension else f"/{self.plural}"
        self.shape = Titled(self.schema.singular.title().replace("_", ""), self._member_shape())
        self.one, self.many = {self.schema.singular: self.shape}, lists.of(self.plural, self.shape)

    @property
    def listed(self) -> dict[str, Any]:
        """What a route declares that lists these records."""
        return {"query": self.schema.filters.schema, "answer": self.many}

    def _member_shape(self) -> dict[Any, Shape]:
        """What `render` gives. A stored value need not keep to the bounds that a client's must."""
        shape: dict[Any, Shape] = {}
        for each in self.schema.cls.kind.fields:
            if each.name in self.schema.stored:
                value = self.schema.attributes[each.name] if each.type is FieldType.JSON else _SCALARS[each.type]
                if each.name in self.omitted_if_null:
                    shape[f"{each.name}?"] = value
                else:
                    shape[each.name] = (value, None) if each.nullable else value
        return {**shape, "links": SELF, **self.finished, **(ANY_OTHERS if self.schema.unknown == "extra" else {})}

    def render(self, request: Request, record: R) -> Member:
        values = record.__dict__
        member = added_attributes(record)
        for name in self.schema.stored:
            if (value := values[name]) is not None or name not in self.omitted_if_null:
                member[name] = value
        member["links"] = {"self": f"{request.root_url}/v3{self.path}/{segment(record.id)}"}
        if self.finish:
            self.finish(request, record, member)
        return member

    def answer(self, request: Request, record: R) -> Member:
        return {self.schema.singular: self.render(request, record)}

    def answer_change(self, request: Request, record: R) -> Member:
        repeated = {"extra": added_attributes(record)} if self.repeats_extra else {}
        return {self.schema.singular: repeated | self.render(request, record)}

    def answer_page(self, request: Request, page: Page[R]) -> Member:
        return lists.envelope(request, self.plural, [self.render(request, record) for record in page.items], page)

    def answer_among(self, request: Request, ids: Iterable[str]) -> Member:
        """The list of another route: the records with these ids, filtered and paged as the collection is."""
        listing = request.visible(self.schema.filters.listing(request))
        return self.answer_page(request, listing.page_among(request.unit, self.schema.cls, ids))


def added_attributes(record: Record) -> Member:
    """Release 1.0.0 stored the `extra` of an answer that was sent back, and an imported record may hold `links`."""
    return {name: value for name, value in record.__dict__.get("extra", {}).items() if name not in OUR_OWN}
