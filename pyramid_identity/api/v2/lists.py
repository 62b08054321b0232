"""Lists: `limit` and `marker` on the way in; links and one of three envelopes on the way out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar
from urllib.parse import quote, urlencode

from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.routing.shapes import LINK, ByDialect, Shape
from pyramid_identity.api.v2 import exchange
from pyramid_identity.core.storage.listing import Listing, Page
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.v2 import visible
from pyramid_identity.model.errors import Invalid, NotFound, TooLarge
from pyramid_identity.model.record import R

T = TypeVar("T")

LARGEST_DRAFT_PAGE = 1000
_BEYOND_ANY_LIST = 10**9


def _parse_limit(text: str) -> int:
    digits = text.lstrip("0")
    if not (digits.isascii() and digits.isdecimal()):
        raise ValueError("must be a positive whole number")
    return int(digits) if len(digits) < 10 else _BEYOND_ANY_LIST


def query(*filters: str) -> Node:
    """The schema of a list's query string."""
    limit = schemas.parameter("integer", _parse_limit, "The size of a page.", least=1)
    return schemas.obj(
        {
            "limit": limit,
            "marker": schemas.text_parameter(None, "The last id of the page before."),
            **dict.fromkeys(filters, schemas.text_parameter()),
        }
    )


def of(key: str, member: Shape, bare: bool = False) -> Shape:
    """The shape of what `answer` gives."""
    if bare:
        return {key: [member], f"{key}_links?": [LINK]}
    shipped = {key: [member], f"{key}_links": [LINK]}
    return ByDialect({exchange.SHIPPED: shipped, exchange.DRAFT: of_values(key, member)})


def of_values(key: str, member: Shape) -> dict[str, Shape]:
    return {key: {"values": [member], "links": [LINK]}}


@dataclass
class Stored(Generic[R]):
    """The records of a kind that v2.0 sees, or those of them that have these ids."""

    unit: Unit
    cls: type[R]
    ids: Iterable[str] | None = None
    test: Callable[[R], bool] | None = None

    def __post_init__(self) -> None:
        self.ids = None if self.ids is None else set(self.ids)
        self._listing = Listing(visible.VISIBLE[self.cls], (self.test,) if self.test else ())

    def id_of(self, item: R) -> str:
        return item.id

    def has(self, id: str) -> bool:
        record = visible.find(self.unit, self.cls, id) if self.ids is None or id in self.ids else None
        return record is not None and (self.test is None or self.test(record))

    def page(self, marker: str | None, limit: int | None, backward: bool = False) -> Page[R]:
        listing = replace(self._listing, marker=marker, limit=limit, backward=backward)
        if self.ids is None:
            return listing.page(self.unit, self.cls)
        return listing.page_among(self.unit, self.cls, self.ids)


class Derived(Generic[T]):
    """Items that were worked out from records."""

    def __init__(self, items: Iterable[T], id_of: Callable[[T], Any]) -> None:
        self._key = id_of
        self._items = sorted(items, key=id_of)
        self._places = {self.id_of(item): place for place, item in enumerate(self._items)}

    def id_of(self, item: T) -> str:
        return str(self._key(item))

    def has(self, id: str) -> bool:
        return id in self._places

    def page(self, marker: str | None, limit: int | None, backward: bool = False) -> Page[T]:
        items = self._items
        if marker is not None:
            items = items[: self._places[marker]][::-1] if backward else items[self._places[marker] + 1 :]
        return Listing(limit=limit).cut(items)


def answer(
    request: Request,
    key: str,
    source: Stored[Any] | Derived[Any],
    render: Callable[[Request, Any], Member],
    bare: bool = False,
) -> Member:
    """The page that the request asks for. `bare` is for those lists of the Guide that are plain arrays."""
    is_draft, limit, marker = exchange.is_draft(request), _page_size(request), request.query.get("marker") or None
    if marker and not source.has(marker):
        raise (NotFound if is_draft else Invalid)("The marker is not the id of an item in this list.")
    page = source.page(marker, limit)
    links = []
    if is_draft and marker:
        # The page before ends with the marker's item, so its own marker lies a whole page further back.
        earlier = source.page(marker, limit, backward=True).items
        links.append(_link(request, "previous", source.id_of(earlier[-1]) if len(earlier) == limit else None))
    if page.more:
        links.append(_link(request, "next", source.id_of(page.items[-1])))
    members = [render(request, item) for item in page.items]
    if is_draft and not bare:
        return values(key, members, links)
    return {key: members, f"{key}_links": links} if links or not bare else {key: members}


def values(key: str, members: Sequence[Member], links: Sequence[Member] = ()) -> Member:
    return {key: {"values": members, "links": links}}


def _page_size(request: Request) -> int | None:
    asked, most = request.query.get("limit"), LARGEST_DRAFT_PAGE if exchange.is_draft(request) else None
    if asked and most and asked > most:
        raise TooLarge(f"limit must be at most {most}.")
    return min(filter(None, (asked, most, request.unit.settings.list_limit)), default=None)


def _link(request: Request, relation: str, marker: str | None) -> Member:
    parameters = {name: value for name, value in bodies.read_query(request).items() if name != "marker"}
    text = urlencode({**parameters, "marker": marker} if marker else parameters, errors="surrogateescape")
    url = f"{request.root_url}{quote(request.path_info)}{exchange.of(request).suffix}"
    return {"rel": relation, "href": f"{url}?{text}" if text else url}
