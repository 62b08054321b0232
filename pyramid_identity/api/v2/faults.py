"""An error as each dialect shows it: v3's envelope, or a named fault."""

from pyramid.response import Response

from pyramid_identity.api.http.errors import Fault, fault_of
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.v2 import exchange
from pyramid_identity.core.accounts.inactivity import UserDisabled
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
