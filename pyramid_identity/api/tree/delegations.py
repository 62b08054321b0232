"""Who may see and change trusts, application credentials and OAuth's records."""

from collections.abc import Iterator

from pyramid.authorization import Authenticated, Deny, Everyone

from pyramid_identity.api import bodies
from pyramid_identity.api.security import CLOUD_READER, Permission, user
from pyramid_identity.api.tree.credentials import FirstHand
from pyramid_identity.api.tree.resource import CLOUD, CREATE, DELETE, PUBLIC, READ, UPDATE, WRITE, Resource, Rule, allow
from pyramid_identity.core.access.reach import Persona
from pyramid_identity.core.delegation import trusts
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.model.delegations import ApplicationCredential, Trust
from pyramid_identity.model.roles import ADMIN, READER, SYSTEM

PARTIES = ("trustor_user_id", "trustee_user_id")


class AmongTrusts(FirstHand):
    admits = (Trust,)

    def reaches(self, trust: Trust) -> bool:
        """A trust's token reaches that trust and those passed on from it, not all that its user has."""
        return not isinstance(self.through, Trust) or trusts.descends_from(self.unit, trust, self.through)


class Trusts(AmongTrusts, at="/v3/OS-TRUST/trusts"):
    standing_rules = (allow(CLOUD_READER, READ),)

    def rules(self) -> Iterator[Rule]:
        caller = self.request.caller
        if self.is_on_domain:
            return
        if caller.scope != SYSTEM:
            yield allow(Authenticated, CREATE)
        # Others must ask for their own. Whatever the query says, `visible` shows them no more.
        query = bodies.read_query(self.request)
        yield from (allow(user(query[party]), READ) for party in PARTIES if party in query)

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        if CLOUD_READER in caller.principals:
            return listing
        return listing.narrowed(
            lambda trust: caller.user_id in (trust.trustor_user_id, trust.trustee_user_id), self.reaches
        )


class NewTrust(Resource):
    """Named by its trustor, who alone may make it."""

    standing_rules = ()

    def rules(self) -> Iterator[Rule]:
        yield allow(user(self.__name__), CREATE)


class TrustResource(AmongTrusts, at="/v3/OS-TRUST/trusts/{trust_id}"):
    def rules(self) -> Iterator[Rule]:
        trust = self.unit.get(Trust, self.__name__)
        if trust is None:
            yield allow(Authenticated, READ, DELETE)  # to be told 404, as clients expect
        elif self.reaches(trust) and not self.is_on_domain:
            yield allow(user(trust.trustor_user_id), READ, DELETE)
            yield allow(user(trust.trustee_user_id), READ)


class OfUser(FirstHand):
    """What a user keeps for its applications. A restricted application credential changes none of it."""

    admits = (ApplicationCredential,)

    def __acl__(self) -> Iterator[Rule]:
        if isinstance(self.through, ApplicationCredential) and not self.through.unrestricted:
            yield (Deny, Everyone, WRITE)
        yield from super().__acl__()

    def to_owner(self, *permissions: Permission) -> Iterator[Rule]:
        if not self.is_on_domain:
            yield allow(user(self.request.matchdict["user_id"]), *permissions)


class ApplicationCredentials(OfUser, at="/v3/users/{user_id}/application_credentials"):
    standing_rules = (allow(CLOUD_READER, READ),)

    def rules(self) -> Iterator[Rule]:
        return self.to_owner(READ) if self.request.caller.scope == SYSTEM else self.to_owner(READ, CREATE)

    def visible(self, listing: Listing) -> Listing:
        if isinstance(self.through, ApplicationCredential) and CLOUD_READER not in self.request.caller.principals:
            return listing.narrowed(project_id=self.through.project_id)
        return listing


class ApplicationCredentialResource(
    OfUser, at="/v3/users/{user_id}/application_credentials/{application_credential_id}"
):
    def rules(self) -> Iterator[Rule]:
        credential, through = self.unit.get(ApplicationCredential, self.__name__), self.through
        if credential and credential.user_id != self.request.matchdict["user_id"]:
            return
        if credential and isinstance(through, ApplicationCredential) and through.project_id != credential.project_id:
            return
        yield from self.to_owner(READ, DELETE)


class AccessRules(OfUser, at="/v3/users/{user_id}/access_rules"):
    standing_rules = (allow(Persona(ADMIN, SYSTEM), READ, DELETE), allow(Persona(READER, SYSTEM), READ))

    def rules(self) -> Iterator[Rule]:
        yield from self.to_owner(READ, DELETE)
        # Under `global`, the admin of any project is a cloud admin, and Keystone keeps those out.
        if self.unit.settings.admin_scope == "confined":
            yield from CLOUD


class Consumers(Resource, at="/v3/OS-OAUTH1/consumers"):
    standing_rules = CLOUD


class SignedRequests(Resource, at=("/v3/OS-OAUTH1/request_token", "/v3/OS-OAUTH1/access_token", "/v3/OS-OAUTH2/token")):
    """The client's signature or secret is the proof."""

    standing_rules = PUBLIC


class Consent(FirstHand, at="/v3/OS-OAUTH1/authorize"):
    """A user lends its own roles alone."""

    standing_rules = (allow(Authenticated, UPDATE),)


class AccessTokens(FirstHand, at="/v3/users/{user_id}/OS-OAUTH1/access_tokens"):
    def rules(self) -> Iterator[Rule]:
        yield allow(user(self.request.matchdict["user_id"]), READ, DELETE)
