"""The shapes of a token and its catalog, as `token_body` renders them."""

from pyramid_identity.api.shapes import ANY_OTHERS, JSON, TIME, Message, Titled
from pyramid_identity.model.catalog import INTERFACES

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
        "OS-TRUST:trust?": {"id": str, "impersonation": bool, "trustor_user": {"id": str}, "trustee_user": {"id": str}},
        "OS-OAUTH1?": {"access_token_id": str, "consumer_id": str},
        "application_credential?": {**BRIEF, "restricted": bool, "access_rules?": [ACCESS_RULE]},
    },
)
BODY = {"token": TOKEN}
WITH_HEADER = Message({JSON: BODY}, {"X-Subject-Token": "The token itself."})
