"""How each dialect shows a token and its catalog."""

from collections.abc import Sequence

from pyramid_identity.api.http.formats import Member, timestamp
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.shapes import LINK, TIME, URL, ByDialect, Titled
from pyramid_identity.api.v2 import grants, members, roles, tenants
from pyramid_identity.api.v2.base_urls import URLS, urls_of
from pyramid_identity.api.v2.exchange import DRAFT, SHIPPED
from pyramid_identity.api.v2.grants import SHOWN_REF
from pyramid_identity.api.v2.tenants import TENANT
from pyramid_identity.api.v3.token_body import BIND, BRIEF
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens import Token
from pyramid_identity.core.v2 import base_urls, logins, visible
from pyramid_identity.core.v2.base_urls import BaseUrl
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.projects import Project
from pyramid_identity.model.users import Group, Membership

BASE_URL_BYTES = 3000  # what a cached one holds, roughly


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


def expiry(microseconds: int) -> str:
    """In whole seconds, which is all that the oldest clients parse."""
    return f"{str(timestamp(microseconds)).partition('.')[0]}Z"


def tenant_id_of(token: Token) -> str | None:
    project = token.authorization.project
    return project.id if project else None


def catalog_of(unit: Unit, token: Token) -> Sequence[Sequence[BaseUrl]]:
    if token.claims.scope is None:
        return ()
    user_id, tenant_id = token.claims.user_id, tenant_id_of(token)
    return unit.remember(
        ("v2 catalog", user_id, tenant_id),
        lambda: base_urls.for_token(unit, user_id, tenant_id),
        lambda services: BASE_URL_BYTES * sum(map(len, services)),
    )


def endpoint(base_url: BaseUrl) -> Member:
    return {"id": base_url.public.id, "region": base_url.public.region_id, **urls_of(base_url)}


def access(request: Request, token: Token) -> Member:
    """The shipped answer to both a login and a validation."""
    claims, authorization = token.claims, token.authorization
    user, project, tenant_id = authorization.user, authorization.project, tenant_id_of(token)
    body: Member = {
        "token": {
            "id": token.text,
            "issued_at": timestamp(claims.issued_at),
            "expires": expiry(claims.expires_at),
            "audit_ids": claims.audit_ids,
        },
        "user": {
            "id": user.id,
            "name": user.name,
            "username": user.name,
            "roles": [
                members.without_nulls(
                    {"id": role.id, "name": role.name, "tenantId": tenant_id, **roles.service_of(role)}
                )
                for role in authorization.roles
            ],
            "roles_links": [],
        },
        "serviceCatalog": [_service(each) for each in catalog_of(request.unit, token)],
        "metadata": {"is_admin": 0, "roles": [role.id for role in authorization.roles]},
    }
    if project:
        # An authorization leaves out the description and the added attributes.
        body["token"]["tenant"] = tenants.render(request, request.unit.get(Project, project.id) or project)
        body["user"] |= {"tenantId": project.id, "tenantName": project.name}
    if bind := claims.bind:
        body["token"]["bind"] = bind
    if trust := logins.trust_of(token):
        body["trust"] = {
            name: getattr(trust, name) for name in ("id", "trustor_user_id", "trustee_user_id", "impersonation")
        }
    return {"access": body}


def _service(its_urls: Sequence[BaseUrl]) -> Member:
    service = its_urls[0].service
    endpoints = [endpoint(each) for each in its_urls]
    return {"name": service.name or "", "type": service.type, "endpoints": endpoints, "endpoints_links": []}


def _brief(token: Token) -> Member:
    return {"id": token.text, "expires": expiry(token.claims.expires_at)}


def draft_login(request: Request, token: Token) -> Member:
    catalog: dict[str, list[Member]] = {}
    for its_urls in catalog_of(request.unit, token):
        service = its_urls[0].service
        catalog.setdefault(service.name or service.type, []).extend(
            members.without_nulls({"region": each.public.region_id, **urls_of(each)}) for each in its_urls
        )
    return {"auth": {"token": _brief(token), "serviceCatalog": catalog}}


def draft_validation(request: Request, token: Token) -> Member:
    unit, user, tenant_id = request.unit, token.authorization.user, tenant_id_of(token)
    if token.claims.bind:
        raise Unauthorized("The token is bound to its holder, which the draft dialect cannot express.")
    group_ids = {membership.group_id for membership in unit.find(Membership, user_id=user.id)}
    groups = [
        members.without_nulls({"name": group.name, "tenantId": visible.tenant_id_of(group)})
        for group in unit.find(Group, id=group_ids)
        if visible.is_visible(group)
    ]
    role_refs = [
        {
            **grants.render_role_ref(request, visible.grant_of(user.id, tenant_id, role.id)),
            "href": members.url(request, "roles", role.id),
        }
        for role in token.authorization.roles
    ]
    shown = {
        "username": user.name,
        "tenantId": tenant_id,
        "groups": {"group": groups},
        "roleRefs": {"roleRef": role_refs},
    }
    return {"auth": {"token": _brief(token), "user": members.without_nulls(shown)}}
