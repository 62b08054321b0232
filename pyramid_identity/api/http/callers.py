"""Who is calling: the permissions that routes ask for, and the principals that a token gives."""

from collections.abc import Callable, Hashable, Iterator
from enum import StrEnum, auto
from typing import Any

from pyramid.authorization import ACLHelper, Authenticated, Everyone
from pyramid.security import Denied

from pyramid_identity.core.access.reach import Persona
from pyramid_identity.core.tokens import Token
from pyramid_identity.core.tokens.authorization import Authorization
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import ADMIN, READER, SERVICE, SYSTEM, Actor, Scope
from pyramid_identity.model.tokens import Origin
from pyramid_identity.model.users import Credential


class Permission(StrEnum):
    READ = auto()
    CREATE = auto()
    UPDATE = auto()
    DELETE = auto()
    REVEAL = auto()  # see a stored secret
    UNDECLARED = auto()  # that of a view which names none; no ACL grants it


# Besides these, a token gives `user(id)`, its `Scope`, and for each role a `Persona` and `holder(role, type)`.
CLOUD_ADMIN = "cloud admin"
CLOUD_READER = "cloud reader"
ANY_SERVICE = "service"


def user(user_id: str) -> Hashable:
    return Actor("user", user_id)


def holder(role: str, scope_type: str) -> Hashable:
    """Whoever has this role on any scope of this type."""
    return f"{role} on a {scope_type}"


def working_in(domain_id: str) -> Hashable:
    """Whoever is scoped to this domain or one of its projects."""
    return ("in domain", domain_id)


class Caller:
    def __init__(self, token: Token | None, principals_of: Callable[[Authorization], frozenset[Hashable]]) -> None:
        self._token = token
        self.is_known = token is not None
        self.principals = token.authorization.derived(principals_of) if token else frozenset([Everyone])

    @property
    def token(self) -> Token:
        if self._token is None:
            raise Unauthorized
        return self._token

    @property
    def user_id(self) -> str:
        return self.token.claims.user_id

    @property
    def scope(self) -> Scope | None:
        return self.token.claims.scope

    @property
    def origin(self) -> Origin | None:
        return self.token.authorization.origin

    @property
    def project(self) -> Project | None:
        return self.token.authorization.project

    @property
    def scoped_domain_id(self) -> str | None:
        """The domain that the token is scoped to. Such a caller lists that domain's records alone."""
        return self.scope.id if self.scope and self.scope.type == "domain" else None


def principals(authorization: Authorization) -> Iterator[Hashable]:
    yield Everyone
    if isinstance(authorization.through, Credential):
        return  # a token from an EC2 signature is for the service that asked for it, not for this API
    yield from (Authenticated, user(authorization.user.id))
    scope = authorization.scope
    if scope is None:
        return
    yield scope
    if authorization.domain:
        yield working_in(authorization.domain.id)
    roles = {role.name_key for role in authorization.roles}
    if ADMIN in roles:
        roles.add(READER)
        if authorization.is_admin_scope:
            yield from (CLOUD_ADMIN, CLOUD_READER)
    if READER in roles and scope == SYSTEM:
        yield CLOUD_READER
    if SERVICE in roles:
        yield ANY_SERVICE
    for role in roles:
        yield from (Persona(role, scope), holder(role, scope.type))


class Refusal(Denied):
    """By the rule of the policy file that `msg` names."""


class TokenPolicy:
    """Pyramid's security policy."""

    _acl = ACLHelper()
    ask_first: Callable[[Any, Any, Any], Any] | None = None  # the policy file. Its None leaves a decision to the ACL

    def identity(self, request: Any) -> Caller | None:
        caller: Caller = request.caller
        return caller if caller.is_known else None

    def authenticated_userid(self, request: Any) -> str | None:
        caller = self.identity(request)
        return caller.user_id if caller else None

    def permits(self, request: Any, context: Any, permission: str) -> Any:
        if self.ask_first and (verdict := self.ask_first(request, context, permission)) is not None:
            return verdict
        return self._acl.permits(context, request.caller.principals, permission)
