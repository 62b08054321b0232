"""Trusts (OS-TRUST)."""

from pyramid_identity.api.acls.delegations import NewTrust, TrustResource, Trusts
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.formats import Member, timestamp
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import TIME
from pyramid_identity.api.v3 import V3, delegating, lists
from pyramid_identity.api.v3.collection import Rendering, Routes, Schema
from pyramid_identity.api.v3.roles import ROLES
from pyramid_identity.core.delegation import trusts
from pyramid_identity.model.delegations import Trust


def _finish(request: Request, trust: Trust, member: Member) -> None:
    member["expires_at"] = timestamp(trust.expires_at)
    member["redelegated_trust_id"] = trust.redelegated_trust_id
    member["deleted_at"] = None
    member["roles"] = delegating.render_roles(request, trust.role_ids)
    member["roles_links"] = {"self": f"{member['links']['self']}/roles", "next": None, "previous": None}


TRUST_SCHEMA = Schema(
    Trust,
    "trust",
    {
        "trustor_user_id": schemas.key(),
        "trustee_user_id": schemas.key(),
        "project_id": schemas.key(null=True),
        "impersonation": schemas.boolean(),
        "roles": delegating.ROLE_REFERENCES,
        "expires_at": delegating.EXPIRY,
        "remaining_uses": schemas.integer(1, null=True),
        "allow_redelegation": schemas.boolean(null=True),
        "redelegation_count": schemas.integer(0, null=True),
    },
    required=["trustor_user_id", "trustee_user_id", "impersonation"],
    ignored=["deleted_at", "redelegated_trust_id", "roles_links"],
)
TRUSTS = Rendering(
    TRUST_SCHEMA,
    "trusts",
    extension="OS-TRUST",
    finish=_finish,
    finished={
        "expires_at": (TIME, None),
        "redelegated_trust_id": str | None,
        "deleted_at": None,
        "roles": [ROLES.shape],
        "roles_links": lists.LINKS,
    },
)
trust_routes = Routes(
    TRUSTS,
    Trusts,
    TrustResource,
    replayed=False,
    get=trusts.need,
    delete=trusts.delete,
    refine=lambda request, listing: listing.narrowed(lambda trust: trust.is_usable),
).serve(change=False)


@trust_routes.list_route.on("POST", rule="create_trust", body=TRUST_SCHEMA.creation(), answer=TRUSTS.one)
def create_trust(request: Request) -> Member:
    attributes = request.validated["trust"]
    request.require(Permission.CREATE, NewTrust(request, attributes["trustor_user_id"]))
    return TRUSTS.answer(request, trusts.create(request.unit, attributes, parent=request.context.through))


@V3.route("/OS-TRUST/trusts/{trust_id}/roles", TrustResource, "OS-TRUST/trust_roles").on(
    "GET", rule="list_roles_for_trust", query=lists.PAGED, answer=ROLES.many
)
def list_trust_roles(request: Request) -> Member:
    return delegating.answer_roles(request, trust_routes.record_of(request).role_ids)


@V3.route("/OS-TRUST/trusts/{trust_id}/roles/{role_id}", TrustResource, "OS-TRUST/trust_role").on(
    "GET", rule="get_role_for_trust", answer=ROLES.one
)
def show_trust_role(request: Request) -> Member:
    return delegating.answer_role(request, trust_routes.record_of(request).role_ids)
