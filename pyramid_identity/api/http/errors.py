"""From any exception to a status and the specification's error body."""

import logging
import re
from http import HTTPStatus
from typing import Any, NamedTuple

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPException, HTTPForbidden, HTTPMethodNotAllowed, HTTPNotFound
from pyramid.interfaces import IRoutesMapper
from pyramid.response import Response
from pyramid_retry import mark_error_retryable

from pyramid_identity.api.http.bodies import UnsupportedFormat, json_response
from pyramid_identity.api.http.callers import Refusal
from pyramid_identity.api.http.formats import own_url
from pyramid_identity.api.http.request import Request
from pyramid_identity.core.logins.login import Unfinished
from pyramid_identity.model import errors

log = logging.getLogger(__name__)

VARY_BY_TOKENS = "X-Auth-Token, X-Subject-Token"
STATUSES: dict[type[Exception], int] = {
    errors.Invalid: 400,
    errors.Unauthorized: 401,
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.Conflict: 409,
    errors.TooLarge: 413,
    UnsupportedFormat: 415,
    errors.ReadOnly: 501,
    errors.Unavailable: 503,
}


class Fault(NamedTuple):
    status: int
    message: str
    headers: dict[str, str]

    @property
    def body(self) -> dict[str, Any]:
        return {"code": self.status, "title": HTTPStatus(self.status).phrase, "message": self.message}


def includeme(config: Configurator) -> None:
    mark_error_retryable(errors.Contention)
    for context in (Exception, HTTPException):
        config.add_exception_view(error_view, context)


def error_view(error: Exception, request: Request) -> Response:
    if request.error_view:
        return request.error_view(error, request)
    if request.matched_route is None and isinstance(error, HTTPNotFound) and (url := _with_single_slashes(request)):
        return Response(status=308, headerlist=[("Location", url), ("Content-Length", "0")])
    fault = fault_of(error, request)
    steps = {"identity": error.identity} if isinstance(error, Unfinished) else {}
    response = json_response({"error": fault.body | steps}, fault.status)
    response.headers.update(fault.headers)
    return response


def _with_single_slashes(request: Request) -> str | None:
    """The URL that a path with doubled slashes means. It is not served in place: a proxy's rules may go by paths."""
    meant = request.copy_get()
    meant.path_info, meant.root_url = re.sub("//+", "/", request.path_info), request.root_url
    is_route = meant.path_info != request.path_info and request.registry.getUtility(IRoutesMapper)(meant)["route"]
    return own_url(meant) if is_route and request.root_url.isprintable() else None


def fault_of(error: Exception, request: Request) -> Fault:
    status, message = _describe(error, request)
    headers = {"Vary": VARY_BY_TOKENS} if "HTTP_X_SUBJECT_TOKEN" in request.environ else {}
    if status == 401:
        root = request.root_url if request.root_url.isprintable() else ""
        headers["WWW-Authenticate"] = f'Keystone uri="{root.replace(chr(34), "%22")}/v3"'
    elif status == 503:
        headers["Retry-After"] = "1"
    elif isinstance(error, HTTPMethodNotAllowed):
        headers["Allow"] = ", ".join(error.allow)
    return Fault(status, message, headers)


def _opening(status: int, error: Exception, request: Request) -> str:
    """Keystone begins these messages with words that clients look for. Ours go on to name the cause."""
    if status == 401 and not str(error).startswith((errors.NOT_AUTHENTICATED, "The password is expired")):
        return f"{errors.NOT_AUTHENTICATED} "
    if status == 409 and (body := getattr(request, "validated", None)):
        is_duplicate = any(isinstance(each, errors.Duplicate) for each in (error, error.__context__))
        kind = next(iter(body)).removesuffix("s")
        return f"Conflict occurred attempting to store {kind} - {'Duplicate entry. ' if is_duplicate else ''}"
    return ""


def _describe(error: Exception, request: Request) -> tuple[int, str]:
    if isinstance(error, HTTPForbidden):
        if isinstance(error.result, Refusal):
            return 403, f"{errors.NOT_AUTHORIZED.removesuffix('.')}: {error.result.msg}."
        if request.caller.is_known:
            return 403, errors.NOT_AUTHORIZED
        return 401, f"{errors.NOT_AUTHENTICATED} It needs a valid X-Auth-Token."
    if isinstance(error, HTTPNotFound):
        return 404, "No resource has this path."
    if isinstance(error, HTTPException):
        return error.code, f"{HTTPStatus(error.code).description}."
    for cls in type(error).__mro__:
        if cls in STATUSES:
            return STATUSES[cls], _opening(STATUSES[cls], error, request) + str(error)
    # The path is left out: it may hold a token.
    route = request.matched_route.name if request.matched_route else "no route"
    log.error("%s: %s %s failed", request.request_id, request.method, route, exc_info=error)
    return 500, f"An unexpected error occurred. The log has it under {request.request_id}."
