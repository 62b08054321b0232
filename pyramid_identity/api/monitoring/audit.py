"""Announcing what a request did, once its transaction has ended."""

import logging
from collections.abc import Iterable
from typing import Any

import orjson
from pyramid.response import Response
from pyramid_retry import is_error_retryable
from zope.interface import implementedBy

from pyramid_identity.api.http.request import Handler, Request
from pyramid_identity.api.routing.routes import SAFE_METHODS
from pyramid_identity.core.upkeep.audit import AuditEvent, Auditor

log = logging.getLogger(__name__)
trail = logging.getLogger("pyramid_identity.audit")

VERBS = {"POST": "create", "DELETE": "delete"}
_AUDIT_EVENT = (implementedBy(AuditEvent),)  # `log_event` is always among its subscribers


def auditing(handler: Handler, registry: Any) -> Handler:
    def is_heard() -> bool:
        return trail.isEnabledFor(logging.INFO) or len(registry.adapters.subscriptions(_AUDIT_EVENT, None)) > 1

    def audit(request: Request) -> Response:
        response = handler(request)
        if (request.method not in SAFE_METHODS or request.unit.journal.login_methods is not None) and is_heard():
            for event in _events(request, response.status_int):
                try:
                    registry.notify(event)
                except Exception:
                    # The change is committed, so the client must not be told otherwise.
                    log.exception("%s: a subscriber failed on %s", request.request_id, event.event_type)
        return response

    return audit


def _events(request: Request, status: int) -> Iterable[AuditEvent]:
    journal, is_last = request.unit.journal, not is_error_retryable(request, request.exception)
    host = {
        "address": request.environ.get("REMOTE_ADDR", ""),
        "agent": request.environ.get("HTTP_USER_AGENT", "")[:255],
    }
    details = {"request_id": request.request_id, "host": host}
    if journal.login_methods is not None:
        user_id = journal.issued.user_id if journal.issued else journal.claimed_user_id
        auditor = Auditor(user_id, details)
        return [
            *auditor.changes(journal.writes[: journal.committed]),
            *([auditor.login(journal, status)] if is_last else []),
        ]
    caller = request.__dict__.get("caller")  # as access was decided; the request may have ended its token since
    if caller and caller.is_known:
        details["username"] = caller.token.authorization.user.name
        if caller.scope and caller.scope.id:
            details[f"{caller.scope.type}_id"] = caller.scope.id
    auditor = Auditor(caller.user_id if caller and caller.is_known else None, details)
    if status < 400:
        return auditor.changes(journal.writes)
    done = auditor.changes(journal.writes[: journal.committed])
    if request.matched_route is None or not is_last:
        return done
    # A token in a path stays out of the trail.
    ids = {name: value[:255] for name, value in request.matchdict.items() if "token" not in name}
    return [*done, auditor.refusal(VERBS.get(request.method, "update"), request.matched_route.name, ids, status)]


def log_event(event: AuditEvent) -> None:
    if trail.isEnabledFor(logging.INFO):
        fields = {"event_type": event.event_type, "payload": event.payload}
        trail.info("%s", orjson.dumps(fields).decode(), extra={"fields": fields})
