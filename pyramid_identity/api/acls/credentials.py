"""Who may see and change credentials, and have signatures checked."""

from collections.abc import Iterator

from pyramid.authorization import DENY_ALL, Authenticated

from pyramid_identity.api.acls.entries import ALL, CLOUD, CREATE, DELETE, READ, Entry, allow, allow_each
from pyramid_identity.api.acls.resource import Item, Resource
from pyramid_identity.api.acls.tenancy import domain_admin
from pyramid_identity.api.http.callers import ANY_SERVICE, CLOUD_READER, Permission, holder, user
from pyramid_identity.core.access import reach, sponsors
from pyramid_identity.core.access.reach import Persona
from pyramid_identity.core.delegation import ec2
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Record
from pyramid_identity.model.roles import ADMIN, MEMBER
from pyramid_identity.model.users import Credential, User


class FirstHand(Resource):
    """Where secrets are read or made. A delegated token is refused whatever its roles, or it could outgrow itself."""

    admits: tuple[type[Record], ...] = ()  # the kinds of delegation that the entries here keep within bounds

    def __acl__(self) -> Iterator[Entry]:
        if self.through is None or isinstance(self.through, self.admits):
            yield from super().__acl__()
        yield DENY_ALL

    @property
    def through(self) -> Record | None:
        """The delegation that the caller's token came from."""
        caller = self.request.caller
        return caller.token.authorization.through if caller.is_known else None

    @property
    def is_on_domain(self) -> bool:
        """Keystone keeps tokens that are scoped to a domain away from most delegations."""
        return self.request.caller.scoped_domain_id is not None


class Credentials(Resource):
    standing_entries = (allow(Authenticated, READ, CREATE),)

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        if caller.token.claims.delegation:
            return listing.narrowed(lambda credential: False, user_id=caller.user_id)
        if CLOUD_READER in caller.principals:
            return listing
        if holder(ADMIN, "domain") in caller.principals:
            return listing.narrowed(self._is_own_or_kept)
        return listing.narrowed(user_id=caller.user_id)

    def _is_own_or_kept(self, credential: Credential) -> bool:
        caller = self.request.caller
        return credential.user_id == caller.user_id or bool(_keepers(self.unit, credential, caller.scoped_domain_id))


def _keepers(unit: Unit, credential: Credential, domain_id: str | None) -> set[Persona]:
    """This domain's admin, such as Heat's, keeps the keys of the users whose passwords it could set anyway."""
    owner = unit.get(User, credential.user_id) if domain_id else None
    if owner is None or owner.domain_id != domain_id or sponsors.is_ephemeral(unit, owner.id):
        return set()
    project = unit.get(Project, credential.project_id)
    if credential.project_id and not (project and project.domain_id == domain_id):
        return set()
    return reach.keepers_of_user(unit, owner) & {domain_admin(owner.domain_id)}


class CredentialResource(FirstHand, Item[Credential]):
    cls = Credential
    known_missing_to = (READ, DELETE)

    def entries_for(self, record: Credential) -> Iterator[Entry]:
        yield allow(user(record.user_id), *ALL)
        yield from allow_each(_keepers(self.unit, record, self.request.caller.scoped_domain_id), *ALL)


class Ec2Keys(FirstHand):
    def entries(self) -> Iterator[Entry]:
        return self.entries_of_owner(self.path["user_id"])

    def entries_of_owner(self, user_id: str) -> Iterator[Entry]:
        if not self.is_on_domain:
            yield allow(user(user_id), READ, Permission.REVEAL)
            if self.request.caller.principals & {holder(MEMBER, "project"), holder(MEMBER, "system")}:
                yield allow(user(user_id), CREATE, DELETE)


class Ec2KeyResource(Ec2Keys):
    def entries(self) -> Iterator[Entry]:
        credential = ec2.find(self.unit, self.path["credential_id"])
        if credential:
            yield from self.entries_of_owner(credential.user_id)
            # An object store caches the secret of a key that it has just seen. It cannot list keys.
            if ANY_SERVICE in self.request.caller.principals:
                readers = (holder(reach.EC2_SECRET_READER, type) for type in ("project", "domain", "system"))
                yield from allow_each(readers, READ, Permission.REVEAL)
        else:
            yield allow(Authenticated, READ, DELETE)  # to be told 404, as clients expect


class SignatureChecks(Resource):
    standing_entries = (allow(ANY_SERVICE, CREATE), *CLOUD)
