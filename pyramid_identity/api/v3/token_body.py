"""How a token and its catalog are shown."""

import sys
from functools import singledispatch
from typing import Any

import orjson

from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.formats import timestamp
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.shapes import ANY_OTHERS, JSON, TIME, Message, Titled
from pyramid_identity.api.v3.collection.rendering import added_attributes
from pyramid_identity.core import catalog
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens import Token
from pyramid_identity.core.tokens.authorization import Authorization
from pyramid_identity.model.catalog import INTERFACES
from pyramid_identity.model.delegations import AccessRule, ApplicationCredential, Trust
from pyramid_identity.model.record import Named, Record, new_id
from pyramid_identity.model.roles import SYSTEM
from pyramid_identity.model.tokens import THUMBPRINT_NOTE

# Random, so that no stored text holds them.
_USER_BLANK, _PROJECT_BLANK = new_id(), new_id()


BRIEF = {"id": str, "name": str}
ACCESS_RULE = dict.fromkeys(("id", "service", "method", "path"), str)
BIND = {"kerberos?": {"principal": str}, "x509?": {"fingerprint": str, "algorithm": str}}
ENDPOINT = {"id": str, "interface": INTERFACES, "region": str | None, "region_id": str | None, "url": str}
SERVICE = Titled("CatalogEntry", {**BRIEF, "type": str, "endpoints": [{**ENDPOINT, **ANY_OTHERS}]})
TOKEN = Titled(
    "Token",
    {
        "methods": [str],
        "audit_ids": [str],
        "issued_at": TIME,
        "expires_at": TIME,
        "extras": {},
        "user": {**BRIEF, "domain": BRIEF, "password_expires_at": (TIME, None)},
        "project?": {**BRIEF, "domain": (BRIEF, None)},
        "is_domain?": bool,
        "domain?": BRIEF,
        "system?": {"all": True},
        "roles?": [BRIEF],
        "is_admin_project?": bool,
        "catalog?": [SERVICE],
        "bind?": BIND,
        "oauth2_credential?": {"x5t#S256": str},
        "OS-TRUST:trust?": {"id": str, "impersonation": bool, "trustor_user": {"id": str}, "trustee_user": {"id": str}},
        "application_credential?": {**BRIEF, "restricted": bool, "access_rules?": [ACCESS_RULE]},
    },
)
BODY = {"token": TOKEN}
WITH_HEADER = Message({JSON: BODY}, {"X-Subject-Token": "The token itself."})


def render(request: Request, token: Token, with_catalog: bool = True) -> dict[str, Any]:
    claims, authorization = token.claims, token.authorization
    body: dict[str, Any] = {
        "methods": claims.methods,
        "audit_ids": claims.audit_ids,
        "issued_at": timestamp(claims.issued_at),
        "expires_at": timestamp(claims.expires_at),
        **authorization.derived(of_authorization),
        **authorization.derived(request.registry.admin_scope.shown_in_token),
    }
    if claims.notes and (bind := claims.bind):
        body["bind"] = bind
    if THUMBPRINT_NOTE in claims.notes:
        body["oauth2_credential"] = {"x5t#S256": claims.notes[THUMBPRINT_NOTE]}
    if authorization.scope and with_catalog:
        body["catalog"] = render_catalog(request.unit, authorization)
    for add_to in request.registry.token_additions:
        add_to(request, token, body)
    return {"token": body}


def of_authorization(authorization: Authorization) -> dict[str, orjson.Fragment]:
    user = authorization.user
    more = {"domain": _brief(authorization.user_domain), "password_expires_at": timestamp(user.password_expires_at)}
    shown: dict[str, Any] = {
        "extras": {},
        "user": _brief(user) | more,
        **delegation(authorization.through, authorization),
    }
    if authorization.scope:
        shown |= _scope(authorization)
        shown["roles"] = [_brief(role) for role in authorization.roles]
    return {name: orjson.Fragment(bodies.encode_to_keep(value)) for name, value in shown.items()}


@singledispatch
def delegation(record: Record | None, authorization: Authorization) -> dict[str, Any]:
    """What a token shows of the record that it was obtained through."""
    return {}


@delegation.register
def _trust(record: Trust, authorization: Authorization) -> dict[str, Any]:
    parties = {"trustor_user": {"id": record.trustor_user_id}, "trustee_user": {"id": record.trustee_user_id}}
    return {"OS-TRUST:trust": {"id": record.id, "impersonation": record.impersonation, **parties}}


@delegation.register
def _application_credential(record: ApplicationCredential, authorization: Authorization) -> dict[str, Any]:
    shown: dict[str, Any] = {**_brief(record), "restricted": not record.unrestricted}
    if authorization.access_rules is not None:
        shown["access_rules"] = [render_access_rule(rule) for rule in authorization.access_rules]
    return {"application_credential": shown}


def render_access_rule(rule: AccessRule) -> dict[str, Any]:
    return {"id": rule.id, "service": rule.service, "method": rule.method, "path": rule.path}


def _scope(authorization: Authorization) -> dict[str, Any]:
    project, domain = authorization.project, authorization.domain
    if authorization.scope == SYSTEM or domain is None:
        return {"system": {"all": True}}
    if project is None:
        return {"domain": _brief(domain)}
    owner = None if project.is_domain else _brief(domain)
    return {"project": {**_brief(project), "domain": owner}, "is_domain": project.is_domain}


def _brief(record: Named) -> dict[str, Any]:
    return {"id": record.id, "name": record.name}


def render_catalog(unit: Unit, authorization: Authorization) -> orjson.Fragment:
    """Catalogs differ in little but two ids, so one is encoded for all users and projects, with blanks for those."""
    project_id = authorization.project.id if authorization.project else ""
    chosen = unit.remember(("chosen endpoints", project_id), lambda: catalog.chosen_for(unit, project_id))

    def encode() -> list[list[bytes]]:
        entries = catalog.entries(unit, chosen, _USER_BLANK, _PROJECT_BLANK if project_id else None)
        encoded = orjson.dumps([_entry(entry) for entry in entries])
        return [part.split(_PROJECT_BLANK.encode()) for part in encoded.split(_USER_BLANK.encode())]

    parts = unit.remember(("v3 catalog", chosen, bool(project_id)), encode, _size)
    user, project = orjson.dumps(authorization.user.id)[1:-1], orjson.dumps(project_id)[1:-1]
    return orjson.Fragment(user.join(map(project.join, parts)))


def _size(parts: list[list[bytes]]) -> int:
    return sum(sys.getsizeof(piece) for part in parts for piece in part)


def _entry(entry: catalog.Entry) -> dict[str, Any]:
    endpoints = [
        {**added_attributes(each), "id": each.id, "interface": each.interface, "url": url}
        | dict.fromkeys(("region", "region_id"), each.region_id)
        for each, url in entry.endpoints
    ]
    service = entry.service
    return {"id": service.id, "type": service.type, "name": service.name or "", "endpoints": endpoints}
