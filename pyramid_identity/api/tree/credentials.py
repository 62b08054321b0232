"""Who may see and change credentials, and have signatures checked."""

from collections.abc import Iterator

from pyramid.authorization import DENY_ALL, Authenticated

from pyramid_identity.api.security import ANY_SERVICE, CLOUD_READER, GLOBAL_DOMAIN_ADMIN, Permission, holder, user
from pyramid_identity.api.tree.directory import domain_admin
from pyramid_identity.api.tree.resource import (
    ALL,
    CLOUD_AND_DOMAINS,
    CREATE,
    DELETE,
    READ,
    Item,
    Resource,
    Rule,
    allow,
    allow_each,
)
from pyramid_identity.core.access import reach
from pyramid_identity.core.access.reach import Persona
from pyramid_identity.core.delegation import ec2
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.credentials import Credential
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Record
from pyramid_identity.model.roles import ADMIN, MEMBER
from pyramid_identity.model.users import User


class FirstHand(Resource):
    """Where secrets are read or made. A delegated token is refused whatever its roles, or it could outgrow itself."""

    admits: tuple[type[Record], ...] = ()  # the kinds of delegation that the rules here keep within bounds

    def __acl__(self) -> Iterator[Rule]:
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


def reveal_to_readers(resource: Resource) -> Iterator[Rule]:
    # A reader who saw an admin's secret could log in with it. Keystone shows it all the same.
    if resource.unit.settings.admin_scope == "global":
        yield allow(CLOUD_READER, Permission.REVEAL)


class Credentials(Resource, at="/v3/credentials"):
    standing_rules = (allow(Authenticated, READ, CREATE),)

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        if caller.token.claims.delegation:
            return listing.narrowed(lambda credential: False, user_id=caller.user_id)
        if caller.principals & {CLOUD_READER, GLOBAL_DOMAIN_ADMIN}:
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
    if owner is None or owner.domain_id != domain_id:
        return set()
    project = unit.get(Project, credential.project_id)
    if credential.project_id and not (project and project.domain_id == domain_id):
        return set()
    return reach.keepers_of_user(unit, owner) & {domain_admin(owner.domain_id)}


class CredentialResource(FirstHand, Item[Credential], at="/v3/credentials/{credential_id}"):
    cls = Credential
    standing_rules = CLOUD_AND_DOMAINS
    known_missing_to_admins = (READ, DELETE)

    def rules_for(self, record: Credential) -> Iterator[Rule]:
        yield allow(user(record.user_id), *ALL)
        yield from reveal_to_readers(self)
        yield from allow_each(_keepers(self.unit, record, self.request.caller.scoped_domain_id), *ALL)


class Ec2Keys(FirstHand, at="/v3/users/{user_id}/credentials/OS-EC2"):
    def rules(self) -> Iterator[Rule]:
        return self.rules_of_owner(self.request.matchdict["user_id"])

    def rules_of_owner(self, user_id: str) -> Iterator[Rule]:
        yield from reveal_to_readers(self)
        if not self.is_on_domain:
            yield allow(user(user_id), READ, Permission.REVEAL)
            if self.request.caller.principals & {holder(MEMBER, "project"), holder(MEMBER, "system")}:
                yield allow(user(user_id), CREATE, DELETE)


class Ec2KeyResource(Ec2Keys, at="/v3/users/{user_id}/credentials/OS-EC2/{credential_id}"):
    def rules(self) -> Iterator[Rule]:
        credential = ec2.find(self.unit, self.__name__)
        if credential:
            yield from self.rules_of_owner(credential.user_id)
            # An object store caches the secret of a key that it has just seen. It cannot list keys.
            if ANY_SERVICE in self.request.caller.principals:
                readers = (holder(reach.EC2_SECRET_READER, type) for type in ("project", "domain", "system"))
                yield from allow_each(readers, READ, Permission.REVEAL)
        else:
            yield allow(Authenticated, READ, DELETE)  # to be told 404, as clients expect


class SignatureChecks(Resource, at=("/v3/ec2tokens", "/v3/s3tokens")):
    standing_rules = (allow(ANY_SERVICE, CREATE), *CLOUD_AND_DOMAINS)
