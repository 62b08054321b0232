"""Who may see and change trusts, application credentials and OAuth's records."""

from collections.abc import Iterator

from pyramid.authorization import Authenticated, Deny, Everyone

from pyramid_identity.api.acls.credentials import FirstHand
from pyramid_identity.api.acls.entries import CLOUD, CREATE, DELETE, READ, WRITE, Entry, allow
from pyramid_identity.api.acls.resource import Resource
from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.callers import CLOUD_READER, Permission, user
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


class Trusts(AmongTrusts):
    standing_entries = (allow(CLOUD_READER, READ),)

    def entries(self) -> Iterator[Entry]:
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
    """Its draft is the id of its trustor, who alone may make it."""

    standing_entries = ()

    def entries(self) -> Iterator[Entry]:
        yield allow(user(self.draft), CREATE)


class TrustResource(AmongTrusts):
    def entries(self) -> Iterator[Entry]:
        trust = self.unit.get(Trust, self.path["trust_id"])
        if trust is None:
            yield allow(Authenticated, READ, DELETE)  # to be told 404, as clients expect
        elif self.reaches(trust) and not self.is_on_domain:
            yield allow(user(trust.trustor_user_id), READ, DELETE)
            yield allow(user(trust.trustee_user_id), READ)


class OfUser(FirstHand):
    """What a user keeps for its applications. A restricted application credential changes none of it."""

    admits = (ApplicationCredential,)

    def __acl__(self) -> Iterator[Entry]:
        if isinstance(self.through, ApplicationCredential) and not self.through.unrestricted:
            yield (Deny, Everyone, WRITE)
        yield from super().__acl__()

    def to_owner(self, *permissions: Permission) -> Iterator[Entry]:
        if not self.is_on_domain:
            yield allow(user(self.path["user_id"]), *permissions)


class ApplicationCredentials(OfUser):
    standing_entries = (allow(CLOUD_READER, READ),)

    def entries(self) -> Iterator[Entry]:
        return self.to_owner(READ) if self.request.caller.scope == SYSTEM else self.to_owner(READ, CREATE)

    def visible(self, listing: Listing) -> Listing:
        if isinstance(self.through, ApplicationCredential) and CLOUD_READER not in self.request.caller.principals:
            return listing.narrowed(project_id=self.through.project_id)
        return listing


class ApplicationCredentialResource(OfUser):
    def entries(self) -> Iterator[Entry]:
        credential, through = self.unit.get(ApplicationCredential, self.path["application_credential_id"]), self.through
        if credential and credential.user_id != self.path["user_id"]:
            return
        if credential and isinstance(through, ApplicationCredential) and through.project_id != credential.project_id:
            return
        yield from self.to_owner(READ, DELETE)


class AccessRules(OfUser):
    standing_entries = (allow(Persona(ADMIN, SYSTEM), READ, DELETE), allow(Persona(READER, SYSTEM), READ))

    def entries(self) -> Iterator[Entry]:
        return self.to_owner(READ, DELETE)

    def beyond_keystone(self) -> Iterator[Entry]:
        yield from CLOUD
