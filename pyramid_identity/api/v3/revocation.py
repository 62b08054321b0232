"""The list of revocation events, and the routes that PKI tokens left behind."""

from typing import NoReturn

from pyramid.httpexceptions import HTTPGone

from pyramid_identity.api.acls.auth import Events
from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http.formats import Member, parse_time, timestamp
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import ERROR, TIME, Titled
from pyramid_identity.api.v3 import V3, lists
from pyramid_identity.core.revocation import revocation_events
from pyramid_identity.core.revocation.revocation_events import Event
from pyramid_identity.model.errors import NOT_AUTHORIZED, Forbidden

SINCE = schemas.parameter("string", lambda text: parse_time(text) if text else 0, "A time, in ISO 8601.")
CRITERIA = ("audit_id?", "audit_chain_id?", "user_id?", "project_id?", "domain_id?", "domain_scope_id?")
EVENT = Titled("RevocationEvent", {"issued_before": TIME, "revoked_at": TIME, **dict.fromkeys(CRITERIA, str)})


@V3.route("/OS-REVOKE/events", Events, "OS-REVOKE/events").on(
    "GET",
    rule="list_revoke_events",
    query=schemas.obj({"since": SINCE, "limit": lists.PAGING["limit"]}),
    answer=lists.of("events", EVENT),
)
def list_events(request: Request) -> Member:
    events = revocation_events.since(request.unit, request.query.get("since", 0))
    shown = [
        {**event.criteria, **dict.fromkeys(("issued_before", "revoked_at"), timestamp(event.revoked_at))}
        for event in _first_page(events, lists.page_size(request))
    ]
    if len(shown) < len(events):
        return lists.truncated(request, "events", shown, since=str(shown[-1]["revoked_at"]))
    return lists.envelope(request, "events", shown)


def _first_page(events: list[Event], size: int | None) -> list[Event]:
    """The oldest, and all or none of one instant: a client that asks again since its newest event must miss none."""
    if size is None or len(events) <= size:
        return events
    cut = events[size].revoked_at
    return [each for each in events if each.revoked_at < cut] or [each for each in events if each.revoked_at == cut]


@V3.route("/auth/tokens/OS-PKI/revoked", Public, "OS-PKI/revocations").on("GET", status=403, answer=ERROR)
def list_revoked_pki_tokens(request: Request) -> NoReturn:
    """Keystone keeps this route, and refuses it too."""
    raise Forbidden(f"{NOT_AUTHORIZED} There are no PKI tokens. Validate a token at /v3/auth/tokens.")


@V3.route("/OS-SIMPLE-CERT/ca", Public, "OS-SIMPLE-CERT/ca_certificate").on("GET", status=410, answer=ERROR)
@V3.route("/OS-SIMPLE-CERT/certificates", Public, "OS-SIMPLE-CERT/certificates").on("GET", status=410, answer=ERROR)
def show_pki_certificates(request: Request) -> NoReturn:
    raise HTTPGone
