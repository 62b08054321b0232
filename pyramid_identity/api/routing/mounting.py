"""Turning route declarations into Cornice services. No other module touches Cornice."""

from collections.abc import Callable
from typing import Any

import cornice.service
from pyramid.config import Configurator
from pyramid.response import Response
from pyramid.security import NO_PERMISSION_REQUIRED

from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.routes import SAFE_METHODS, Api, Operation, Route


def includeme(config: Configurator) -> None:
    # Not `config.include("cornice")`, which gives every request callbacks for features that are not used here.
    config.registry.cornice_services = {}
    config.registry.identity_apis = []


def mount(config: Configurator, api: Api) -> None:
    config.registry.identity_apis.append(api)
    for route in sorted(api.routes, key=_precedence):
        service = cornice.service.Service(route.pattern, route.pattern, factory=route.resource)
        for operation in route.operations.values():
            service.add_view(
                operation.method,
                _view(api, operation),
                permission=operation.permission,
                schema=operation.body,
                validators=(_prepare, _validator(api, operation)),
            )
        service.add_view("OPTIONS", _options_view(route), permission=NO_PERMISSION_REQUIRED, validators=(_prepare,))
        # Pyramid tries a route's views in turn, and each miss costs an exception. Its GET serves HEAD already.
        views = (definition for definition in service.definitions if definition[0] != "HEAD")
        first = "POST" if route.relation == "auth_tokens" else "GET"  # most validations are replayed
        service.definitions = sorted(views, key=lambda definition: definition[0] != first)
        cornice.register_service_views(config, service)
    cornice.service.clear_services()  # Cornice's global list would keep every application alive


def _precedence(route: Route) -> tuple[bool, list[tuple[bool, str]]]:
    """Routes match in order: tokens first, for speed, and a fixed segment before a variable one."""
    return route.relation != "auth_tokens", [("{" in segment, segment) for segment in route.path.split("/")]


def _prepare(request: Request, **_: Any) -> None:
    request.__dict__.update(errors=(), info={})  # Cornice looks at these around every view


def _validator(api: Api, operation: Operation) -> Callable[..., None]:
    """It raises: a 400 that Cornice returned would be committed."""

    def validate(request: Request, **_: Any) -> None:
        query = bodies.read_query(request) if operation.query else None
        request.query = schemas.validate(operation.query, query) if query else {}
        request.validated = schemas.validate(operation.body, api.read(request)) if operation.body else {}

    return validate


def _options_view(route: Route) -> Callable[[Request], Response]:
    """It tells of the route alone, and nothing of the ids in the path, so it needs no token."""
    allowed = sorted({*route.operations, "OPTIONS", *(["HEAD"] if "GET" in route.operations else [])})
    get = _view(route.api, route.operations["GET"]) if route.api.options_as_get else None

    def view(request: Request) -> Response:
        response = get(request) if get else Response(headerlist=[("Content-Length", "0")])
        response.headers["Allow"] = ", ".join(allowed)
        return response

    return view


def _view(api: Api, operation: Operation) -> Callable[[Request], Response]:
    def view(request: Request) -> Response:
        if operation.method not in SAFE_METHODS:
            request.require_when_locked(operation.permission, request.context)
        result = operation.view(request)
        return result if isinstance(result, Response) else api.write(request, result, operation.status)

    return view
