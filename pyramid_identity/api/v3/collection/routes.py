"""List, create, show, update and delete, declared once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Literal, Self

from pyramid_identity.api.acls.resource import Item, Resource
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.routes import Api
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.v3 import V3
from pyramid_identity.api.v3.collection.rendering import Rendering
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.projects import DEFAULT_DOMAIN
from pyramid_identity.model.record import Json, R


@dataclass
class Routes(Generic[R]):
    shown: Rendering[R]
    list_resource: type[Resource]
    member_resource: type[Resource]
    api: Api = V3
    id_pattern: str = ""
    replayed: bool = True  # not where an answer holds a secret, or depends on the time behind the unit's back

    # The core calls. Without one, the rules that all kinds share apply.
    get: Callable[[Unit, str], R] | None = None
    create: Callable[[Unit, Json], R] | None = None
    update: Callable[[Unit, str, Json], R] | None = None
    delete: Callable[[Unit, str], None] | None = None

    # Where the collection departs from the conventions.
    defaults: Callable[[Request, Json], Json] = lambda request, attributes: attributes
    refine: Callable[[Request, Listing], Listing] = lambda request, listing: listing

    def __post_init__(self) -> None:
        self.schema, shown = self.shown.schema, self.shown
        self.cls, self.singular = self.schema.cls, self.schema.singular
        extension, member = f"{shown.extension}/" if shown.extension else "", f"{{{self.singular}_id{self.id_pattern}}}"
        self.list_route = self.api.route(shown.path, self.list_resource, extension + shown.plural)
        self.member_route = self.api.route(f"{shown.path}/{member}", self.member_resource, extension + self.singular)

    def serve(self, creation: Node | None = None, change: Node | Literal[False] | None = None) -> Self:
        """Declare the operations, with the schema's bodies unless given. Declaring one again replaces it."""
        many, member, one, noun = self.list_route, self.member_route, self.shown.one, self.singular
        new, plural = creation or self.schema.creation(), self.shown.plural
        many.on("POST", rule=f"create_{noun}", body=new, name=f"create {noun}", answer=one)(self.create_view)
        many.on("GET", rule=f"list_{plural}", name=f"list {plural}", **self.shown.listed)(self.list_view)
        member.on("GET", rule=f"get_{noun}", name=f"show {noun}", answer=one)(self.show_view)
        member.on("DELETE", rule=f"delete_{noun}", name=f"delete {noun}")(self.delete_view)
        if change is not False:
            changes = change or self.schema.change()
            member.on("PATCH", rule=f"update_{noun}", body=changes, name=f"update {noun}", answer=one)(self.update_view)
        return self

    def id_of(self, request: Request) -> str:
        return request.matchdict[f"{self.singular}_id"]

    def record_of(self, request: Request) -> R:
        id = self.id_of(request)
        return self.get(request.unit, id) if self.get else request.unit.need(self.cls, id)

    def list_view(self, request: Request) -> Member:
        if self.replayed:
            request.allow_replay()
        listing = request.visible(self.refine(request, self.schema.filters.listing(request)))
        if not request.listed_by_rule and (ids := request.context.visible_ids()) is not None:
            return self.shown.answer_page(request, listing.page_among(request.unit, self.cls, ids))
        return self.shown.answer_page(request, listing.page(request.unit, self.cls))

    def show_view(self, request: Request) -> Member:
        if self.replayed:
            request.allow_replay()
        return self.shown.answer(request, self.record_of(request))

    def create_view(self, request: Request) -> Member:
        return self.shown.answer(request, self.add(request, request.validated[self.singular]))

    def admitted(self, request: Request, attributes: Json) -> Json:
        """Those of a new record, with its defaults, once the resource that it would be has allowed it."""
        attributes = self.defaults(request, attributes)
        if issubclass(self.member_resource, Item):
            draft = self.cls.new({name: attributes[name] for name in self.schema.stored if name in attributes})
            request.require(Permission.CREATE, self.member_resource(request, draft))
        return attributes

    def add(self, request: Request, attributes: Json) -> R:
        attributes = self.admitted(request, attributes)
        if self.create:
            return self.create(request.unit, attributes)
        return records.create(request.unit, self.cls.new(attributes))

    def update_view(self, request: Request) -> Member:
        return self.shown.answer_change(request, self.apply(request, request.validated[self.singular]))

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


def in_path(request: Request, cls: type[R]) -> R:
    return request.unit.need(cls, request.matchdict[f"{cls.kind.name}_id"])


def home_domain_id(request: Request) -> str:
    """The domain of a new record that names none: that of the caller's scope."""
    domain = request.caller.token.authorization.domain
    return domain.id if domain else DEFAULT_DOMAIN


def in_home_domain(request: Request, attributes: Json) -> Json:
    return {**attributes, "domain_id": attributes.get("domain_id") or home_domain_id(request)}
