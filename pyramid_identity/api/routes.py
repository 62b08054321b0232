"""How a route is declared. Cornice services, JSON Home and the access tests are all derived from these."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pyramid.response import Response

from pyramid_identity.api import bodies
from pyramid_identity.api.request import Request
from pyramid_identity.api.schemas import Node
from pyramid_identity.api.security import Permission

# A view returns what to render, None for no body, or a whole response.
View = Callable[[Request], Any]
V = TypeVar("V", bound=View)
# The v2.0 dialect that an operation belongs to, or a function that tells it, if it can, from the request's body.
DialectRule = str | Callable[[Any], str | None] | None

SAFE_METHODS = ("GET", "HEAD")
# The permission and the status of each method, unless an operation says otherwise.
DEFAULTS = {
    "GET": (Permission.READ, 200),
    "POST": (Permission.CREATE, 201),
    "PUT": (Permission.UPDATE, 204),
    "PATCH": (Permission.UPDATE, 200),
    "DELETE": (Permission.DELETE, 204),
}


@dataclass(frozen=True, kw_only=True)
class Operation:
    method: str  # GET also serves HEAD
    view: View
    permission: Permission
    status: int
    body: Node | None = None
    query: Node | None = None
    media_type: str | None = None  # of an answer that is not in the API's own formats
    dialect: DialectRule = None
    draft_status: int | None = None  # where v2.0's draft dialect has another status


@dataclass(eq=False)
class Route:
    api: "Api"
    path: str  # below the API's prefix
    relation: str | None  # in JSON Home; that of an extension is written "OS-INHERIT/name"
    traverse: str  # the path of its resource in the tree
    operations: dict[str, Operation] = field(default_factory=dict)

    @property
    def pattern(self) -> str:
        return self.api.prefix + self.path

    def on(
        self,
        method: str,
        *,
        body: Node | None = None,
        query: Node | None = None,
        permission: Permission | None = None,
        status: int | None = None,
        media_type: str | None = None,
        dialect: DialectRule = None,
        draft_status: int | None = None,
    ) -> Callable[[V], V]:
        """Decorate the view of one method."""

        def declare(view: V) -> V:
            usual_permission, usual_status = DEFAULTS[method]
            self.operations[method] = Operation(
                method=method,
                view=view,
                permission=permission or usual_permission,
                status=status or self.api.statuses.get(method, usual_status),
                body=body,
                query=query,
                media_type=media_type,
                dialect=dialect,
                draft_status=draft_status,
            )
            return view

        return declare


@dataclass(eq=False)
class Api:
    """Routes under one prefix, with the format that they speak."""

    prefix: str
    read: Callable[[Request], Any] = bodies.read_json
    write: Callable[[Request, Any, int], Response] = bodies.write_json
    statuses: Mapping[str, int] = field(default_factory=dict)  # by method, in place of the usual ones
    routes: list[Route] = field(default_factory=list)

    def route(self, path: str, relation: str | None = None, traverse: str | None = None) -> Route:
        route = Route(self, path, relation, traverse or self.prefix + path)
        self.routes.append(route)
        return route
