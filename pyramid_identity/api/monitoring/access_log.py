"""A line for each request. It has the route in place of the path, which may hold a token."""

import logging
from collections.abc import Mapping
from typing import Any

log = logging.getLogger("pyramid_identity.access")


def is_on() -> bool:
    """Only where the .ini names this logger, since a root logger at INFO did not ask for a line a request."""
    return logging.NOTSET < log.level <= logging.INFO


def write(
    request_id: str, environ: Mapping[str, Any], method: str, route: str, status: str, seconds: float, is_replay: bool
) -> None:
    # Past a recording, or an answer would be replayed to one address alone.
    address = getattr(environ, "unnoticed", environ).get("REMOTE_ADDR") or "-"
    fields = {
        "request_id": request_id,
        "address": address,
        "method": method,
        "route": route,
        "status": int(status),
        "milliseconds": round(seconds * 1000, 2),
        "replayed": is_replay,
    }
    ending = " replayed" if is_replay else ""
    log.info("%s %s %s %s %d %.2f ms%s", *list(fields.values())[:-1], ending, extra={"fields": fields})
