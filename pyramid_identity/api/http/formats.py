"""How records, times and links are spelled."""

import re
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any
from urllib.parse import quote

from pyramid_identity.api.http.request import Request

Member = dict[str, Any]  # a record as an answer shows it

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_STRAY_PERCENT = re.compile("%(?![0-9A-Fa-f]{2})")


def timestamp(microseconds: int | None) -> str | None:
    if microseconds is None:
        return None
    minutes, rest = divmod(microseconds, 60_000_000)
    digits = str(rest).zfill(8)
    return f"{_minute(minutes)}:{digits[:2]}.{digits[2:]}Z"


@lru_cache(512)  # each validation spells two times, which are within hours of all the others
def _minute(minutes: int) -> str:
    return (EPOCH + timedelta(minutes=minutes)).isoformat(timespec="minutes")[:-6]


def parse_time(text: str) -> int:
    """ISO 8601, in UTC unless it names an offset."""
    try:
        time = datetime.fromisoformat(text.strip().upper())
        time = time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise ValueError("must be a time such as 2030-01-31T12:00:00Z") from None
    return (time - EPOCH) // timedelta(microseconds=1)


def segment(text: str) -> str:
    return text if text.isascii() and text.isalnum() else quote(text, safe="")


def link(request: Request, *segments: str) -> str:
    return "/".join((request.root_url, *map(segment, segments)))


def own_url(request: Request, query: str | None = None) -> str:
    """The request's URL under the public root, perhaps with another query string."""
    if query is None:
        query = quote(request.query_string.encode("latin-1", "replace"), safe="%&=+,/:;@$!*'()?")
        query = _STRAY_PERCENT.sub("%25", query)
    return f"{request.root_url}{quote(request.path_info)}{'?' if query else ''}{query}"
