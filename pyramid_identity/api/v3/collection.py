"""A collection that follows the API's conventions, declared once: list, create, show, update and delete."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic

from pyramid_identity.api import schemas
from pyramid_identity.api.formats import Member, segment
from pyramid_identity.api.request import Request
from pyramid_identity.api.routes import Route
from pyramid_identity.api.schemas import Node
from pyramid_identity.api.security import Permission
from pyramid_identity.api.shapes import ANY_OTHERS, SELF, Shape, Titled
from pyramid_identity.api.tree.resource import resource_for
from pyramid_identity.api.v3 import V3, lists
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.listing import Listing, Page
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.kind import FieldType
from pyramid_identity.model.projects import DEFAULT_DOMAIN
from pyramid_identity.model.record import Json, R, Record

OUR_OWN = ("links", "extra")  # what answers hold beside an entity's attributes, and clients send back
_SCALARS = {FieldType.KEY: str, FieldType.TEXT: str, FieldType.BOOL: bool, FieldType.INT: int}


@dataclass(kw_only=True)
class Collection(Generic[R]):
    cls: type[R]
    singular: str
    plural: str
    # What a client may send. Those that are fields of the record are also shown, and filter the list.
    attributes: Mapping[str, Node]
    required: Sequence[str] = ()
    omitted_if_null: Sequence[str] = ()
    ignored: Sequence[str] = ()  # shown by `finish`, and dropped when a client sends them back
    refused: Sequence[str] = ()  # never kept as added attributes
    parameters: Mapping[str, Node] = field(default_factory=dict)  # of the list, for `refine`
    extension: str | None = None  # such as OS-TRUST, which its paths and relations then begin with
    id_pattern: str = ""

    # The core calls. Without one, the rules that all kinds share apply.
    get: Callable[[Unit, str], R] | None = None
    create: Callable[[Unit, Json], R] | None = None
    update: Callable[[Unit, str, Json], R] | None = None
    delete: Callable[[Unit, str], None] | None = None

    # Where the collection departs from the conventions.
    defaults: Callable[[Request, Json], Json] = lambda request, attributes: attributes
    refine: Callable[[Request, Listing], Listing] = lambda request, listing: listing
    finish: Callable[[Request, R, Member], None] | None = None
    finished: Mapping[str, Shape] = field(default_factory=dict)  # the shapes of what `finish` adds or alters
    repeats_extra: bool = False  # whether the answer to a change also has the added attributes under "extra"

    def __post_init__(self) -> None:
        fields = {each.name for each in self.cls.kind.fields}
        self._shown = [name for name in ("id", *self.attributes) if name in fields]
        self._unknown = "extra" if "extra" in fields else "refuse"
        self.filters = lists.Filters(self.cls, self.attributes, self.parameters)
        self.path = f"/{self.extension}/{self.plural}" if self.extension else f"/{self.plural}"
        self.shape = Titled(self.singular.title().replace("_", ""), self._member_shape())
        self.one, self.many = {self.singular: self.shape}, lists.of(self.plural, self.shape)

    @cached_property
    def list_route(self) -> Route:
        return V3.route(self.path, self._relation(self.plural))

    @cached_property
    def member_route(self) -> Route:
        return V3.route(f"{self.path}/{{{self.singular}_id{self.id_pattern}}}", self._relation(self.singular))

    @property
    def listed(self) -> dict[str, Any]:
        """What a route declares that lists these records."""
        return {"query": self.filters.schema, "answer": self.many}

    def _relation(self, name: str) -> str:
        return f"{self.extension}/{name}" if self.extension else name

    def serve(self) -> "Collection[R]":
        """Declare all five operations. Declaring one again afterwards replaces it."""
        self.serve_creation(self.body(self.creation()))
        self.serve_reading_and_deletion()
        self.serve_change(self.change())
        return self

    def serve_reading_and_deletion(self) -> None:
        self.list_route.on("GET", name=f"list {self.plural}", **self.listed)(self.list_view)
        self.member_route.on("GET", name=f"show {self.singular}", answer=self.one)(self.show_view)
        self.member_route.on("DELETE", name=f"delete {self.singular}")(self.delete_view)

    def serve_creation(self, body: Node) -> None:
        self.list_route.on("POST", body=body, name=f"create {self.singular}", answer=self.one)(self.create_view)

    def serve_change(self, member: Node) -> None:
        declare = self.member_route.on("PATCH", body=self.body(member), name=f"update {self.singular}", answer=self.one)
        declare(self.update_view)

    # Schemas

    def creation(self, **more: Node) -> Node:
        return self._schema({**self.attributes, **more}, self.required)

    def change(self, **more: Node) -> Node:
        return self._schema({**self.attributes, "id": schemas.key(), **more}, ())

    def _schema(self, attributes: Mapping[str, Node], required: Sequence[str]) -> Node:
        rules: Json = {"refused": ("id", *self.refused), "ignored": (*OUR_OWN, *self.ignored), "unless_blank": ["id"]}
        return schemas.obj(attributes, required, unknown=self._unknown, **rules)

    def body(self, member: Node) -> Node:
        return schemas.wrapped(self.singular, member)

    def _member_shape(self) -> dict[Any, Shape]:
        """What `render` gives. A stored value need not keep to the bounds that a client's must."""
        shape: dict[Any, Shape] = {}
        for each in self.cls.kind.fields:
            if each.name in self._shown:
                value = self.attributes[each.name] if each.type is FieldType.JSON else _SCALARS[each.type]
                if each.name in self.omitted_if_null:
                    shape[f"{each.name}?"] = value
                else:
                    shape[each.name] = (value, None) if each.nullable else value
        return {**shape, "links": SELF, **self.finished, **(ANY_OTHERS if self._unknown == "extra" else {})}

    # Rendering

    def render(self, request: Request, record: R) -> Member:
        values = record.__dict__
        member = added_attributes(record)
        for name in self._shown:
            if (value := values[name]) is not None or name not in self.omitted_if_null:
                member[name] = value
        member["links"] = {"self": f"{request.root_url}/v3{self.path}/{segment(record.id)}"}
        if self.finish:
            self.finish(request, record, member)
        return member

    def answer(self, request: Request, record: R) -> Member:
        return {self.singular: self.render(request, record)}

    def answer_page(self, request: Request, page: Page[R]) -> Member:
        return lists.envelope(request, self.plural, [self.render(request, record) for record in page.items], page)

    def answer_among(self, request: Request, ids: Iterable[str]) -> Member:
        """The list of another route: the records with these ids, filtered and paged as the collection is."""
        listing = request.context.visible(self.filters.listing(request))
        return self.answer_page(request, listing.page_among(request.unit, self.cls, ids))

    # Views

    def id_of(self, request: Request) -> str:
        return request.matchdict[f"{self.singular}_id"]

    def record_of(self, request: Request) -> R:
        id = self.id_of(request)
        return self.get(request.unit, id) if self.get else request.unit.need(self.cls, id)

    def list_view(self, request: Request) -> Member:
        listing = request.context.visible(self.refine(request, self.filters.listing(request)))
        if (ids := request.context.visible_ids()) is not None:
            return self.answer_page(request, listing.page_among(request.unit, self.cls, ids))
        return self.answer_page(request, listing.page(request.unit, self.cls))

    def show_view(self, request: Request) -> Member:
        return self.answer(request, self.record_of(request))

    def create_view(self, request: Request) -> Member:
        return self.answer(request, self.add(request, request.validated[self.singular]))

    def add(self, request: Request, attributes: Json) -> R:
        attributes = self.defaults(request, attributes)
        draft = self.cls.new({name: attributes[name] for name in self._shown if name in attributes})
        request.require(Permission.CREATE, resource_for(request, self.member_route.traverse, draft))
        if self.create:
            return self.create(request.unit, attributes)
        return records.create(request.unit, self.cls.new(attributes))

    def update_view(self, request: Request) -> Member:
        record = self.apply(request, request.validated[self.singular])
        repeated = {"extra": added_attributes(record)} if self.repeats_extra else {}
        return {self.singular: repeated | self.render(request, record)}

    def apply(self, request: Request, changes: Json) -> R:
        unit, id = request.unit, self.id_of(request)
        if self.update:
            return self.update(unit, id, changes)
        return records.update(unit, records.current(unit, self.cls, id), changes)

    def delete_view(self, request: Request) -> None:
        unit, id = request.unit, self.id_of(request)
        if self.delete:
            self.delete(unit, id)
        else:
            records.delete(unit, records.current(unit, self.cls, id))


def added_attributes(record: Record) -> Member:
    """Release 1.0.0 stored the `extra` of an answer that was sent back, and an imported record may hold `links`."""
    return {name: value for name, value in record.__dict__.get("extra", {}).items() if name not in OUR_OWN}


def home_domain_id(request: Request) -> str:
    """The domain of a new record that names none: that of the caller's scope."""
    domain = request.caller.token.authorization.domain
    return domain.id if domain else DEFAULT_DOMAIN


def in_home_domain(request: Request, attributes: Json) -> Json:
    return {**attributes, "domain_id": attributes.get("domain_id") or home_domain_id(request)}
