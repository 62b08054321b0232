"""The shapes of a token and its catalog in each dialect, as `token_body` renders them."""

from pyramid_identity.api.shapes import LINK, TIME, URL, ByDialect, Titled
from pyramid_identity.api.v2.base_urls import URLS
from pyramid_identity.api.v2.exchange import DRAFT, SHIPPED
from pyramid_identity.api.v2.grants import SHOWN_REF
from pyramid_identity.api.v2.tenants import TENANT
from pyramid_identity.api.v3.token_shapes import BIND, BRIEF

_TOKEN = {"id": str, "expires": TIME}
ENDPOINT = {"id": str, "region": str | None, **URLS}
ACCESS = Titled(
    "v2.Access",
    {
        "access": {
            "token": {**_TOKEN, "issued_at": TIME, "audit_ids": [str], "tenant?": TENANT, "bind?": BIND},
            "user": {
                **BRIEF,
                "username": str,
                "tenantId?": str,
                "tenantName?": str,
                "roles": [{**BRIEF, "tenantId?": str, "serviceId?": object}],
                "roles_links": [LINK],
            },
            "serviceCatalog": [{"name": str, "type": str, "endpoints": [ENDPOINT], "endpoints_links": [LINK]}],
            "metadata": {"is_admin": int, "roles": [str]},
            "trust?": {"id": str, "trustor_user_id": str, "trustee_user_id": str, "impersonation": bool},
        }
    },
)
_DRAFT_USER = {
    "username": str,
    "tenantId?": str,
    "groups": {"group": [{"name": str, "tenantId?": str}]},
    "roleRefs": {"roleRef": [{**SHOWN_REF, "href": URL}]},
}
LOGIN = ByDialect(
    {SHIPPED: ACCESS, DRAFT: {"auth": {"token": _TOKEN, "serviceCatalog": {str: [{"region?": str, **URLS}]}}}}
)
VALIDATION = ByDialect({SHIPPED: ACCESS, DRAFT: {"auth": {"token": _TOKEN, "user": _DRAFT_USER}}})
