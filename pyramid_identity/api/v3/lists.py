"""Lists: their filters and paging on the way in, their envelope on the way out."""

from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import urlencode

from pyramid_identity.api import bodies, schemas
from pyramid_identity.api.formats import own_url
from pyramid_identity.api.request import Request
from pyramid_identity.api.schemas import Node
from pyramid_identity.api.shapes import URL, Shape, Titled
from pyramid_identity.core.storage.listing import INEXACT, Listing, Page, inexact
from pyramid_identity.core.tenancy import domain_configs
from pyramid_identity.model.kind import FieldType
from pyramid_identity.model.record import Named, Record, name_key
from pyramid_identity.model.users import Group, User

FILTERABLE = (FieldType.BOOL, FieldType.KEY, FieldType.TEXT)
PAGING = {
    "limit": schemas.count_parameter("The size of a page."),
    "marker": schemas.text_parameter(1024, "The last id of the page before."),
}
LINKS = Titled("ListLinks", {"self": URL, "previous": None, "next": (URL, None)})


class Filters:
    """The query parameters that filter a list by these attributes."""

    def __init__(self, cls: type[Record], attributes: Mapping[str, Node], others: Mapping[str, Node]) -> None:
        self._cls = cls
        self._types = {
            field.name: field.type
            for field in cls.kind.fields
            if field.name in attributes and field.type in FILTERABLE and field.name not in others
        }
        parameters = {}
        for name, type in self._types.items():
            if type is FieldType.BOOL:
                parameters[name] = schemas.flag_parameter()
            else:
                spellings = (name, *(f"{name}__{comparison}" for comparison in INEXACT))
                parameters |= dict.fromkeys(spellings, schemas.text_parameter(attributes[name].typ.most))
        self.schema = schemas.obj({**parameters, **PAGING, **others})

    def listing(self, request: Request) -> Listing:
        where: dict[str, Any] = {}
        tests: list[Callable[[Any], bool]] = []
        for parameter, value in request.query.items():
            name, _, comparison = parameter.partition("__")
            if name not in self._types:
                continue
            if comparison:
                tests.append(inexact(name, comparison, value))
            elif self._types[name] is FieldType.TEXT:
                tests.append(_equals(name, value))
            elif name == "name" and issubclass(self._cls, Named):
                where = {"name_key": name_key(value), **where}
            else:
                where[name] = value
        own_limit = 0
        if self._cls in (User, Group):
            domain_id = where.get("domain_id") or request.caller.scoped_domain_id
            own_limit = domain_configs.list_limit(request.unit, domain_id)
        # The marker need not exist: a client may delete each page before it asks for the next.
        return Listing(where, tuple(tests), request.query.get("marker") or None, page_size(request, own_limit))


def _equals(name: str, value: str) -> Callable[[Any], bool]:
    return lambda record: bool(getattr(record, name) == value)


def page_size(request: Request, own_limit: int = 0) -> int | None:
    return min(filter(None, (request.query.get("limit"), own_limit or request.unit.settings.list_limit)), default=None)


def of(key: str, member: Shape) -> Shape:
    """The shape of what `envelope` gives."""
    return {key: [member], "links": LINKS, "truncated?": True}


def envelope(request: Request, key: str, members: Any, page: Page[Any] | None = None) -> dict[str, Any]:
    """`page` holds the items that `members` were rendered from. The last one's `id` is the next marker."""
    links = {"self": own_url(request), "previous": None, "next": None}
    if page is None or not page.more:
        return {key: members, "links": links}
    query = bodies.read_query(request) | {"limit": str(len(page.items)), "marker": page.items[-1].id}
    links["next"] = own_url(request, urlencode(query, errors="surrogateescape"))
    return {key: members, "links": links, "truncated": True}
