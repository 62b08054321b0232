"""Who may see and change credentials."""

from collections.abc import Iterator

from pyramid.authorization import Authenticated

from pyramid_identity.api.security import CLOUD_READER, GLOBAL_DOMAIN_ADMIN, Permission, user
from pyramid_identity.api.tree.resource import ALL, CLOUD_AND_DOMAINS, CREATE, READ, Item, Resource, Rule, allow
from pyramid_identity.core.listing import Listing
from pyramid_identity.model.credentials import Credential


class Credentials(Resource, at="/v3/credentials"):
    standing_rules = (allow(Authenticated, READ, CREATE),)

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        sees_all = caller.principals & {CLOUD_READER, GLOBAL_DOMAIN_ADMIN}
        return listing if sees_all else listing.narrowed(user_id=caller.user_id)


class CredentialResource(Item[Credential], at="/v3/credentials/{credential_id}"):
    cls = Credential
    standing_rules = CLOUD_AND_DOMAINS

    def rules_for(self, record: Credential) -> Iterator[Rule]:
        yield allow(user(record.user_id), *ALL)
        # A reader who saw an admin's secret could log in with it. Keystone shows it all the same.
        if self.unit.settings.admin_scope == "global":
            yield allow(CLOUD_READER, Permission.REVEAL)
