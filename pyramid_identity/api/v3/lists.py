"""Lists: their filters and paging on the way in, their envelope on the way out."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any
from urllib.parse import urlencode

from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.formats import own_url
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.routing.shapes import URL, Shape, Titled
from pyramid_identity.core.storage.listing import INEXACT, Listing, Page, inexact
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.record import FieldType, Named, Record, name_key
from pyramid_identity.model.users import Group, User

FILTERABLE = (FieldType.BOOL, FieldType.KEY, FieldType.TEXT)
MOST_FILTERS = 100
PAGING = {
    "limit": schemas.size_parameter("The size of a page."),
    "marker": schemas.text_parameter(1024, "The last id of the page before."),
}
PAGED = schemas.obj(PAGING)  # the query of a list that has no filters
LINKS = Titled("ListLinks", {"self": URL, "previous": None, "next": (URL, None)})


class Filters:
    """The query parameters that filter a list by these attributes."""

    def __init__(self, cls: type[Record], attributes: Mapping[str, Node], tests: Mapping[str, Node] = {}) -> None:
        self._cls, self._tests = cls, tests
        self._types = {
            field.name: field.type
            for field in cls.kind.fields
            if field.name in attributes and field.type in FILTERABLE and field.name not in tests
        }
        parameters = {}
        for name, type in self._types.items():
            if type is FieldType.BOOL:
                parameters[name] = schemas.flag_parameter()
            else:
                spellings = (name, *(f"{name}__{comparison}" for comparison in INEXACT))
                parameters |= dict.fromkeys(spellings, schemas.text_parameter(attributes[name].typ.most))
        self.parameters = {**parameters, **PAGING, **tests}
        self.schema = schemas.obj(self.parameters)

    def listing(self, request: Request) -> Listing:
        where: dict[str, Any] = {}
        tests: list[Callable[[Any], bool]] = [request.query[name] for name in self._tests if name in request.query]
        for parameter, value in self._given(request):
            name, _, comparison = parameter.partition("__")
            if comparison:
                tests.append(inexact(name, comparison, value))
            elif name == "name" and issubclass(self._cls, Named):
                tests += [_equals("name_key", name_key(value))] if "name_key" in where else []
                where = {"name_key": name_key(value), **where}
            elif self._types[name] is FieldType.TEXT or name in where:
                tests.append(_equals(name, value))
            else:
                where[name] = value
        own_limit = 0
        if self._cls in (User, Group):
            domain_id = where.get("domain_id") or request.caller.scoped_domain_id
            own_limit = request.core.directories.list_limit(request.unit, domain_id)
        return paging(request, own_limit).narrowed(*tests, **where)

    def _given(self, request: Request) -> Iterator[tuple[str, Any]]:
        """Every value of a repeated filter must match. The last, which access was decided on, comes first."""
        filters = {name: value for name, value in request.query.items() if name.partition("__")[0] in self._types}
        yield from filters.items()
        pairs = dict.fromkeys(pair for pair in bodies.query_pairs(request) if pair[0] in filters)
        if len(pairs) > len(filters):
            if len(pairs) > MOST_FILTERS:
                raise Invalid(f"A list takes at most {MOST_FILTERS} filters.")
            for name, value in pairs:
                yield from schemas.validate(self.schema, {name: value}).items()


def _equals(name: str, value: object) -> Callable[[Any], bool]:
    return lambda record: bool(getattr(record, name) == value)


def paging(request: Request, own_limit: int = 0) -> Listing:
    """The marker need not exist: a client may delete each page before it asks for the next."""
    return Listing(marker=request.query.get("marker") or None, limit=page_size(request, own_limit))


def page_size(request: Request, own_limit: int = 0) -> int | None:
    return min(filter(None, (request.query.get("limit"), own_limit or request.unit.settings.list_limit)), default=None)


def of(key: str, member: Shape) -> Shape:
    """The shape of what `envelope` gives."""
    return {key: [member], "links": LINKS, "truncated?": True}


def envelope(request: Request, key: str, members: Any, page: Page[Any] | None = None) -> dict[str, Any]:
    """`page` holds the items that `members` were rendered from. The last one's `id` is the next marker."""
    if page is None or not page.more:
        return {key: members, "links": {"self": own_url(request), "previous": None, "next": None}}
    return truncated(request, key, members, limit=str(len(page.items)), marker=page.items[-1].id)


def truncated(request: Request, key: str, members: Any, **onward: str) -> dict[str, Any]:
    """The envelope of a list that goes on. `onward` holds the parameters that lead to its next page."""
    kept = [pair for pair in bodies.query_pairs(request) if pair[0] not in onward]
    query = urlencode([*kept, *onward.items()], errors="surrogateescape")
    links = {"self": own_url(request), "previous": None, "next": own_url(request, query)}
    return {key: members, "links": links, "truncated": True}
