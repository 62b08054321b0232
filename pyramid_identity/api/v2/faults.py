"""An error as each dialect shows it: v3's envelope, or a named fault."""

from typing import Any

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPException
from pyramid.response import Response

from pyramid_identity.api.errors import Fault, fault_of
from pyramid_identity.api.request import Request
from pyramid_identity.api.v2 import exchange
from pyramid_identity.core.accounts.passwords import UserDisabled
from pyramid_identity.model.errors import Conflict

NAMES = {
    400: "badRequest",
    401: "unauthorized",
    403: "forbidden",
    404: "itemNotFound",
    405: "badMethod",
    413: "overLimit",
    415: "badMediaType",
    503: "serviceUnavailable",
}
TENANT_ROUTES = (f"{exchange.PREFIX}/tenants", f"{exchange.PREFIX}/tenants/{{tenant_id}}")


def includeme(config: Configurator) -> None:
    config.add_view_predicate("in_v2", _InV2)
    for context in (Exception, HTTPException):
        config.add_exception_view(fault_view, context, in_v2=True)


class _InV2:
    def __init__(self, value: bool, info: Any) -> None:
        pass

    def text(self) -> str:
        return "in v2.0"

    phash = text

    def __call__(self, context: Any, request: Request) -> bool:
        return hasattr(request, "v2_exchange")


def fault_view(error: Exception, request: Request) -> Response:
    fault = fault_of(error, request)
    if exchange.is_draft(request):
        name, fault = _named(error, fault, request)
        body = {name: {"code": fault.status, "message": fault.message}}
    else:
        body = {"error": fault.body}
    response = exchange.respond(request, body, fault.status)
    response.headers.update(fault.headers)
    return response


def _named(error: Exception, fault: Fault, request: Request) -> tuple[str, Fault]:
    if isinstance(error, UserDisabled):
        return "userDisabled", Fault(403, "The user is disabled.", {})
    if isinstance(error, Conflict) and request.matched_route.name in TENANT_ROUTES:
        return "tenantConflict", fault
    return NAMES.get(fault.status, "identityFault"), fault
