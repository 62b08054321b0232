"""How a route is declared. Cornice services, JSON Home, OpenAPI, WADL and the access tests are derived from these."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pyramid.authorization import Everyone
from pyramid.response import Response

from pyramid_identity.api.acls.resource import Resource
from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.routing.shapes import ERROR, Message, Shape, Titled

# A view returns what to render, None for no body, or a whole response.
View = Callable[[Request], Any]
V = TypeVar("V", bound=View)
# The v2.0 dialect that an operation belongs to, or a function that tells it, if it can, from the request's body.
DialectRule = str | Callable[[Any], str | None] | None

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
# The permission and the status of each method, unless an operation says otherwise.
DEFAULTS = {
    "GET": (Permission.READ, 200),
    "POST": (Permission.CREATE, 201),
    "PUT": (Permission.UPDATE, 204),
    "PATCH": (Permission.UPDATE, 200),
    "DELETE": (Permission.DELETE, 204),
}
_VARIABLE = re.compile(r"{(\w+):?([^}]*)}")
_ACRONYM = re.compile(r"\b(ca|ec2|pki|s3|url|wadl)(?=s?\b)")


@dataclass(frozen=True, kw_only=True, slots=True)
class Operation:
    method: str  # GET also serves HEAD
    view: View
    permission: Permission
    status: int
    rule: str | None = None  # Keystone's name for it in a policy file, after `identity:`
    body: Node | None = None
    query: Node | None = None
    dialect: DialectRule = None
    draft_status: int | None = None  # where v2.0's draft dialect has another status

    # The rest only describes it.
    name: str = ""  # in place of the view's
    answer: Message | Shape = None  # None for no body
    other_answers: Mapping[int, Message | Shape] | None = None  # by status; the usual errors need no mention
    takes: Message = Message()  # the headers and forms that the view reads itself
    authorization: str | None = None  # the scheme of an Authorization header that it reads
    examples: Mapping[str, Any] | None = None  # of bodies, by title

    @property
    def summary(self) -> str:
        words = (self.name or self.view.__name__).replace("_", " ").capitalize()
        return _ACRONYM.sub(lambda match: match[0].upper(), words)

    @property
    def answers(self) -> dict[int, Message]:
        usual = dict.fromkeys((self.status, self.draft_status or self.status), self.answer)
        return {status: Message.of(answer) for status, answer in {**usual, **(self.other_answers or {})}.items()}


@dataclass(eq=False)
class Route:
    api: "Api"
    path: str  # below the API's prefix
    resource: type[Resource]  # whose ACL decides access
    relation: str | None  # in JSON Home; that of an extension is written "OS-INHERIT/name"
    login_method: str | None = None  # while that is not offered, JSON Home leaves the route out
    operations: dict[str, Operation] = field(default_factory=dict)

    @property
    def pattern(self) -> str:
        return self.api.prefix + self.path

    @property
    def template(self) -> str:
        """The pattern, without the regular expressions of its variables."""
        return _VARIABLE.sub(r"{\1}", self.pattern)

    @property
    def variables(self) -> dict[str, str]:
        """The regular expression of each, which is empty for one that is a single segment."""
        return dict(_VARIABLE.findall(self.path))

    def is_public(self, operation: Operation) -> bool:
        """Whether it needs no token."""
        entries = self.resource.standing_entries
        return any(who == Everyone and operation.permission in permissions for _, who, permissions in entries)

    def on(
        self, method: str, *, permission: Permission | None = None, status: int | None = None, **rest: Any
    ) -> Callable[[V], V]:
        """Decorate the view of one method. `rest` holds further fields of its `Operation`."""

        def declare(view: V) -> V:
            usual_permission, usual_status = DEFAULTS[method]
            self.operations[method] = Operation(
                method=method,
                view=view,
                permission=permission or usual_permission,
                status=status or self.api.statuses.get(method, usual_status),
                **rest,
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
    error: Titled = ERROR
    body_errors: tuple[int, ...] = ()  # the statuses that `read` gives, besides 400 and 413
    options_as_get: bool = False  # whether OPTIONS is answered by the GET's view, which must then be public
    routes: list[Route] = field(default_factory=list)

    def route(
        self, path: str, resource: type[Resource], relation: str | None = None, login_method: str | None = None
    ) -> Route:
        route = Route(self, path, resource, relation, login_method)
        self.routes.append(route)
        return route
