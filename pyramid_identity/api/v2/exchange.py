"""One v2.0 request's dialect and formats, and the reading and writing of bodies in them."""

import zlib
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pyramid.response import Response

from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.routes import Operation
from pyramid_identity.api.routing.shapes import ERROR, JSON, Titled
from pyramid_identity.api.v2 import xml_reading, xml_writing
from pyramid_identity.model.errors import IdentityError, Invalid

PREFIX = "/v2.0"
SHIPPED, DRAFT = "shipped", "draft"
XML, ATOM = "application/xml", "application/atom+xml"
VENDOR_TYPE = "application/vnd.openstack.identity-v2.0"
BASE_TYPES = {JSON: JSON, f"{VENDOR_TYPE}+json": JSON, XML: XML, "text/xml": XML, f"{VENDOR_TYPE}+xml": XML}
# The drafts name each fault, such as itemNotFound.
FAULT = Titled("v2.Fault", (ERROR, {str: {"code": int, "message": str}}))

GZIP_FORMAT = 16 + zlib.MAX_WBITS
# A client sends one member. Each costs time, even an empty one.
MOST_GZIP_MEMBERS = 32

_UNREAD = object()


@dataclass(kw_only=True)
class Exchange:
    media_type: str  # of the answer
    suffix: str  # that the path had
    operation: Operation | None  # None for a method or path that is not served
    usual_dialect: str  # where neither the route nor the body tells
    body: Any = _UNREAD
    dialect: str | None = None


def of(request: Request) -> Exchange:
    exchange: Exchange = request.v2_exchange
    return exchange


def is_draft(request: Request) -> bool:
    exchange = of(request)
    if exchange.dialect is None:
        rule = exchange.operation.dialect if exchange.operation else None
        exchange.dialect = rule if isinstance(rule, str) else exchange.usual_dialect
        if callable(rule):
            with suppress(IdentityError):  # an unreadable body decides nothing
                exchange.dialect = rule(read(request)) or exchange.dialect
    return exchange.dialect == DRAFT


def read(request: Request) -> Any:
    """The body as JSON would give it, or None if it is empty."""
    exchange = of(request)
    if exchange.body is _UNREAD:
        try:
            exchange.body = _parse(request)
        except IdentityError as error:
            exchange.body = error  # a stream cannot be read twice
    if isinstance(exchange.body, IdentityError):
        raise exchange.body
    return exchange.body


def _parse(request: Request) -> Any:
    bodies.refuse_declared_excess(request)
    body = bodies.read_bytes(request)
    body = body and _decoded(body, request.headers.get("Content-Encoding", "").strip().lower())
    if not body:
        return None
    media_type = BASE_TYPES.get(request.content_type.strip().lower())
    if media_type is None:
        raise bodies.UnsupportedFormat(f"Content-Type must be {JSON} or {XML}.")
    return (bodies.parse_json if media_type == JSON else xml_reading.parse)(body, request.charset)


def _decoded(body: bytes, coding: str) -> bytes:
    if coding in ("", "identity"):
        return body
    if coding not in ("gzip", "x-gzip"):
        raise bodies.UnsupportedFormat("Content-Encoding must be gzip, or absent.")
    inflated = b""
    for _ in range(MOST_GZIP_MEMBERS):
        member = zlib.decompressobj(GZIP_FORMAT)
        with suppress(zlib.error):
            inflated += member.decompress(body, bodies.LARGEST_BODY + 1 - len(inflated))
        bodies.refuse_excess(len(inflated))
        if not member.eof:
            raise Invalid("The body is not valid gzip, as Content-Encoding says it is.")
        if not (body := member.unused_data.lstrip(b"\0")):
            return inflated
    raise Invalid(f"The body has more than {MOST_GZIP_MEMBERS} gzip members.")


def write(request: Request, value: Any, status: int) -> Response:
    """A view's result, under the status that its operation has in the request's dialect."""
    operation = of(request).operation
    if operation and operation.draft_status and is_draft(request):
        status = operation.draft_status
    return respond(request, value, status)


def respond(request: Request, value: Any, status: int) -> Response:
    if value is None or of(request).media_type == JSON:
        return bodies.json_response(value, status)
    return Response(xml_writing.document(value), status, [("Content-Type", XML)])
