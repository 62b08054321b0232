"""From route declarations to an OpenAPI document."""

import re
from collections.abc import Iterable, Iterator, Mapping
from http import HTTPStatus
from importlib.metadata import version
from typing import Any

import orjson

from pyramid_identity.api.openapi.json_schema import Converter
from pyramid_identity.api.routing.routes import DEFAULTS, SAFE_METHODS, Api, Operation, Route
from pyramid_identity.api.routing.shapes import JSON, Message, Shape

Part = dict[str, Any]

INTRODUCTION = """\
An OpenStack Identity service. Log in with `POST /v3/auth/tokens`, and send the answer's `X-Subject-Token` as
`X-Auth-Token`.

`HEAD` works wherever `GET` does, and `OPTIONS` on every route. Every answer has an `X-OpenStack-Request-ID`. Under
`/v2.0`, each JSON body has an XML form too.
"""
TOKEN = "token"
ERRORS = {
    400: "Bad input. The message names the field and the cause.",
    401: "No valid token, or wrong credentials.",
    403: "The caller may not do this, or a rule forbids it.",
    404: "Something that the request names does not exist.",
    409: "The change contradicts what is stored.",
    413: "The request is past a size limit.",
    415: "The body's media type or coding is not one that the route reads.",
    501: "The store is read-only.",
    503: "A store cannot be reached, or too many password checks are waiting.",
}
ERROR_HEADERS = {401: {"WWW-Authenticate": "Where to log in."}, 503: {"Retry-After": "Seconds to wait."}}
# These are many, and would hide the other parameters. Each key of the object is a parameter of its own in the URL.
INEXACT = {
    "name": "inexact filters",
    "in": "query",
    "description": 'By a part of a string, such as `{"name__istartswith": "jo"}`.',
    "style": "form",
    "explode": True,
    "example": {},
}


def describe(apis: Iterable[Api]) -> bytes:
    """All but `servers`, which may depend on the request. Path by path, as the whole would take megabytes."""
    document = _Document()
    routes = sorted((route for api in apis for route in api.routes), key=lambda route: route.template)
    paths = {route.template: orjson.Fragment(orjson.dumps(document.path(route))) for route in routes}
    whole = {
        "openapi": "3.1.0",
        "info": {"title": "pyramid_identity", "version": version("pyramid_identity"), "description": INTRODUCTION},
        "tags": [{"name": tag} for tag in sorted({_tag(route) for route in routes}, key=_place_of_tag)],
        "paths": paths,
        "components": {
            "schemas": dict(sorted(document.converter.titled.items())),
            "responses": document.errors,
            "securitySchemes": document.schemes,
        },
    }
    return orjson.dumps(whole)


class _Document:
    """Gathers the components that its paths refer to."""

    def __init__(self) -> None:
        self.converter = Converter()
        self.errors: Part = {}
        self.schemes: Part = {TOKEN: {"type": "apiKey", "in": "header", "name": "X-Auth-Token"}}

    def path(self, route: Route) -> Part:
        methods = (method for method in DEFAULTS if method in route.operations)
        return {method.lower(): self._operation(route, route.operations[method]) for method in methods}

    def _operation(self, route: Route, operation: Operation) -> Part:
        is_public = route.is_public(operation)
        errors = {status: self._error(route.api, status) for status in _errors(route, operation, is_public)}
        answers = {status: self._answer(status, each, operation.dialect) for status, each in operation.answers.items()}
        dialect = f"In the {operation.dialect} dialect." if isinstance(operation.dialect, str) else None
        described = {
            "tags": [_tag(route)],
            "summary": operation.summary,
            "description": dialect,
            "operationId": "_".join(re.findall(r"\w+", f"{operation.method.lower()} {route.template}")),
            "parameters": list(self._parameters(route, operation)),
            "requestBody": self._request_body(operation),
            "responses": {str(status): answer for status, answer in sorted((errors | answers).items())},
        }
        return _filled(described) | {"security": list(self._security(operation, is_public))}

    def _security(self, operation: Operation, is_public: bool) -> Iterator[Part]:
        if not is_public:
            yield {TOKEN: []}
        if scheme := operation.authorization:
            self.schemes[scheme] = {"type": "http", "scheme": scheme}
            yield {scheme: []}

    def _parameters(self, route: Route, operation: Operation) -> Iterator[Part]:
        for name, pattern in route.variables.items():
            schema = {"type": "string", "minLength": 1, **({} if pattern else {"pattern": "^[^/]+$"})}
            yield {"name": name, "in": "path", "required": True, "schema": schema}
        for name, header in _headers(operation.takes.headers).items():
            yield {"name": name, "in": "header", **header}
        inexact = {}
        for node in operation.query.children if operation.query else ():
            if "__" in node.name:
                inexact[f"{node.name}?"] = node
            else:
                schema = self.converter.schema(node)
                yield _filled({"name": node.name, "in": "query", "description": node.description, "schema": schema})
        if inexact:
            yield INEXACT | {"schema": self.converter.schema(inexact)}

    def _request_body(self, operation: Operation) -> Part | None:
        if operation.body is None:
            return (
                {"content": self._content(operation.takes.content), "required": True}
                if operation.takes.content
                else None
            )
        examples = {name: {"value": value} for name, value in (operation.examples or {}).items()}
        content = _filled({"schema": self.converter.schema(operation.body), "examples": examples})
        return {"content": {JSON: content}, "required": not operation.body.typ.nullable}

    def _answer(self, status: int, answer: Message, dialect: object = None) -> Part:
        content = self._content(answer.content, dialect)
        return _filled(
            {"description": HTTPStatus(status).phrase, "headers": _headers(answer.headers), "content": content}
        )

    def _content(self, content: Mapping[str, Shape], dialect: object = None) -> Part:
        return {media_type: {"schema": self.converter.schema(shape, dialect)} for media_type, shape in content.items()}

    def _error(self, api: Api, status: int) -> Part:
        name = f"{api.error.title}.{status}"
        if name not in self.errors:
            answer = self._answer(status, Message({JSON: api.error}, ERROR_HEADERS.get(status, {})))
            self.errors[name] = answer | {"description": ERRORS[status]}
        return {"$ref": f"#/components/responses/{name}"}


def _errors(route: Route, operation: Operation, is_public: bool) -> Iterator[int]:
    """Those that an operation of its kind may give. Any other it declares itself."""
    writes = operation.method not in SAFE_METHODS
    yield from (400, 413, 503)
    if writes or not is_public:
        yield from (401, 403)
    if writes or route.variables or operation.query:
        yield 404
    if writes:
        yield from (409, 501)
    if operation.body:
        yield from route.api.body_errors


def _headers(headers: Mapping[str, str]) -> Part:
    return {
        name.removesuffix("?"): {"description": meaning, "required": name[-1] != "?", "schema": {"type": "string"}}
        for name, meaning in headers.items()
    }


def _tag(route: Route) -> str:
    """The API, and in it the extension or else the collection that the path begins with."""
    if not route.api.prefix:
        return "server"
    segments = route.path.split("/")[1:] or ["version"]
    topic = next((each for each in segments if each.startswith("OS-")), segments[0])
    return f"{route.api.prefix[1:]} {topic}"


def _place_of_tag(tag: str) -> tuple[bool, bool, bool, str]:
    """v3 first, and its logins before all else. Extensions follow the collections."""
    return not tag.startswith("v3"), tag != "v3 auth", "OS-" in tag, tag.lower()


def _filled(part: Part) -> Part:
    return {name: value for name, value in part.items() if value}
