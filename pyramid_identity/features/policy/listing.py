"""What a list holds once a rule has allowed it. Keystone then narrows by the token's scope alone."""

from pyramid_identity.api.http.request import Request
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.model.roles import ADMIN, SYSTEM

# The field that must name the domain of a domain's token.
BY_DOMAIN = {
    "list_domains": "id",
    **dict.fromkeys(
        ("list_projects", "list_users", "list_groups", "list_users_in_group", "list_groups_for_user"), "domain_id"
    ),
}


def narrowed(name: str, request: Request, listing: Listing) -> Listing:
    caller = request.caller
    if name in BY_DOMAIN and caller.scoped_domain_id:
        return listing.narrowed(**{BY_DOMAIN[name]: caller.scoped_domain_id})
    if name == "list_limits" and caller.scope != SYSTEM:
        is_admin = any(role.name_key == ADMIN for role in caller.token.authorization.roles)
        return listing if is_admin else request.context.visible(listing)
    return listing
