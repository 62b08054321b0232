"""Reading a request's body and query string within bounds, and writing JSON."""

import codecs
import json
import math
import re
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl

import orjson
from pyramid.response import Response

from pyramid_identity.api.http.request import Request
from pyramid_identity.model.errors import IdentityError, Invalid, TooLarge
from pyramid_identity.model.record import is_storable

LARGEST_BODY = 1 << 20
DEEPEST_NESTING = 32
# Parsed, a body of empty lists takes thirty times its size.
MOST_SEPARATORS = 100_000
ATTEMPTS = 3
PLAIN_BYTES = 8192

_SHAPES, _LONG_NUMBER = bytes.maketrans(b"123456789{", b"000000000["), b"0" * 19
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
# Python knows these as encodings of text, but they are no character sets, and some take quadratic time.
_NO_CHARSETS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape")


class UnsupportedFormat(IdentityError):
    """The body's media type or content coding is not one that the route reads."""


def attempts(request: Request) -> int:
    """How often a request that loses a race is run. A retry buffers the body, so its size must be known."""
    if "HTTP_TRANSFER_ENCODING" in request.environ:
        return 1
    return ATTEMPTS if (request.content_length or 0) <= LARGEST_BODY else 1


def refuse_declared_excess(request: Request) -> None:
    if request.environ.get("CONTENT_LENGTH"):
        refuse_excess(request.content_length or 0)


def refuse_excess(size: int) -> None:
    if size > LARGEST_BODY:
        raise TooLarge(f"The body is larger than {LARGEST_BODY} bytes.")


def read_bytes(request: Request) -> bytes:
    if request.content_length is None and "HTTP_TRANSFER_ENCODING" in request.environ:
        body = request.body_file_raw.read(LARGEST_BODY + 1)
        refuse_excess(len(body))
        request.body = body
    return bytes(request.body)


def read_json(request: Request) -> Any:
    return parse_json(read_bytes(request), request.charset)


def decode(body: bytes, charset: str) -> str:
    """A byte-order mark or UTF-16 is detected; any other encoding must be declared."""
    detected = json.detect_encoding(body)
    try:
        encoding = codecs.lookup(charset if detected == "utf-8" else detected).name
        if encoding in _NO_CHARSETS:
            raise LookupError
        return body.decode(encoding)
    except (ValueError, LookupError):
        raise Invalid("The body is not valid UTF-8, nor in a charset that the request declares.") from None


def parse_json(body: bytes, charset: str = "UTF-8") -> Any:
    if len(body) < PLAIN_BYTES and charset == "UTF-8" and _is_plain(body):
        with suppress(orjson.JSONDecodeError):  # the other parser words that
            return orjson.loads(body)
    if not body.strip():
        raise Invalid("The request needs a JSON body.")
    text = decode(body, charset)
    if _separators(text) > MOST_SEPARATORS and _separators(_STRING.sub("", text)) > MOST_SEPARATORS:
        raise Invalid(f"The body has more than {MOST_SEPARATORS} commas and closing brackets outside its strings.")
    try:
        value = json.loads(text)
    except json.JSONDecodeError as error:
        raise Invalid(f"The body is not JSON: {error.msg}, line {error.lineno}, column {error.colno}.") from None
    except RecursionError:
        raise Invalid(f"The body nests deeper than {DEEPEST_NESTING} levels.") from None
    except ValueError:
        raise Invalid("The body holds a number that is too long.") from None
    check_storable(value)
    return value


def _is_plain(body: bytes) -> bool:
    """Whether it cannot hold what `check_storable` refuses, nor a number that orjson would read otherwise."""
    shapes = body.translate(_SHAPES)
    return b"\\u" not in body and _LONG_NUMBER not in shapes and shapes.count(b"[") < DEEPEST_NESTING


def _separators(text: str) -> int:
    return sum(map(text.count, ",]}"))


def check_storable(value: Any, path: tuple[str | int, ...] = ()) -> None:
    """Refuse what some store, or JSON itself, could not give back unchanged."""
    if isinstance(value, str):
        if not is_storable(value):
            raise invalid_field(path, "must hold no NUL character or lone surrogate")
    elif isinstance(value, dict | list):
        if len(path) >= DEEPEST_NESTING:
            raise invalid_field(path, f"nests deeper than {DEEPEST_NESTING} levels")
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(key, str) and not is_storable(key):
                raise invalid_field(path, "must have no key with a NUL character or lone surrogate")
            check_storable(item, (*path, key))
    elif isinstance(value, float):
        if not math.isfinite(value):
            raise invalid_field(path, "must be a finite number")
    elif isinstance(value, int) and not -(2**63) <= value < 2**63:
        raise invalid_field(path, "must fit in 64 bits")


def invalid_field(path: tuple[str | int, ...], cause: str) -> Invalid:
    field = ".".join(str(part)[:64] for part in path)
    return Invalid(f"Invalid input: {field or 'the body'} {cause}.")


def read_query(request: Request) -> dict[str, str]:
    """Of a repeated parameter, the last value counts."""
    return dict(query_pairs(request)) if request.environ.get("QUERY_STRING") else {}


def query_pairs(request: Request) -> list[tuple[str, str]]:
    # Bad bytes become surrogates, which the schema refuses, by name, in the parameters that it knows.
    text = request.query_string.encode("latin-1", "replace").decode(errors="surrogateescape")
    return parse_qsl(text, keep_blank_values=True, errors="surrogateescape")


def encode_to_keep(value: Any) -> bytes:
    """JSON for a cache. orjson's own result may sit in a buffer many times its size."""
    return memoryview(orjson.dumps(value)).tobytes()


def json_response(value: Any, status: int = 200, content_type: str = "application/json") -> Response:
    """`value` None gives no body."""
    if value is None:
        return Response(status=status, headerlist=[])
    body = orjson.dumps(value)
    headers = [("Content-Type", content_type), ("Content-Length", str(len(body)))]
    return Response(None, None if status == 200 else status, headers, [body])  # the form that WebOb does least with


def write_json(request: Request, value: Any, status: int) -> Response:
    return json_response(value, status)
