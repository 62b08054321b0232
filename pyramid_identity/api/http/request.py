"""The request, with what every view needs."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, cast

import pyramid.request
from pyramid.httpexceptions import HTTPForbidden
from pyramid.response import Response

from pyramid_identity.api.http.callers import Caller, Permission
from pyramid_identity.api.http.recording import MOMENT, SUBJECT, Recording
from pyramid_identity.core import tokens
from pyramid_identity.core.delegation import access_rules
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.record import quick_uuid

if TYPE_CHECKING:
    from functools import cached_property as reify
else:
    from pyramid.decorator import reify  # cached_property takes one lock for all instances


def new_request_id() -> str:
    return f"req-{quick_uuid()}"


class Request(pyramid.request.Request):
    matchdict: dict[str, str]
    validated: dict[str, Any]  # the body, through the route's schema
    query: dict[str, Any]  # the query string, likewise
    error_view: Callable[[Exception, "Request"], Response] | None = None  # where the API has errors of its own
    listed_by_rule: Callable[["Request", Listing], Listing] | None = None  # where the policy file, not an ACL, decided

    def __init__(self, environ: Any, *more: Any, **named: Any) -> None:
        if more or named:
            super().__init__(environ, *more, **named)
        else:
            self.__dict__["environ"] = environ  # which WebOb would refuse, if it is a `Recording`

    @property
    def core(self) -> Identity:
        """For a view, which hands the core the parts that a rule needs."""
        identity: Identity = self.registry.identity
        return identity

    @reify
    def unit(self) -> Unit:
        unit = Unit(self.registry.identity.storage, lambda: self.tm, self.environ.pop(MOMENT, None))
        if type(self.environ) is Recording:
            self.environ.unit = unit
            unit.trace()
        return unit

    @reify
    def request_id(self) -> str:
        return new_request_id()

    @reify
    def root_url(self) -> str:
        """Where links begin."""
        return str(self.registry.identity.settings.public_url or self.application_url)

    @reify
    def caller(self) -> Caller:
        token = tokens.validate(self.unit, self.context.token_of_caller())
        rules = token.authorization.access_rules if token else None
        if rules is not None and not access_rules.allow(rules, self.method, self.script_name, self.path_info):
            token = None
        if token and token.claims.notes:
            self.check_holder(token)
        elif not token and self.registry.caller_without_token and not self.environ.get("HTTP_X_AUTH_TOKEN"):
            token = self.registry.caller_without_token(self)
        return Caller(token, self.registry.admin_scope.principals)

    def check_holder(self, token: tokens.Token) -> None:
        """Holding a bound token is not enough to use it."""
        for check in self.registry.holder_checks:
            check(self, token)

    def allow_replay(self, body_for: Callable[["Request"], bytes] | None = None) -> None:
        """The view promises that a 200 depends only on the environment and on the unit, time included.

        `body_for` answers for another subject, given a request that holds nothing else. Give it before reading that.
        """
        if type(recording := self.environ) is Recording:
            recording.route = self.matched_route.name
            if body_for and not recording.has_read(SUBJECT):
                recording.verdict, recording.body_for = self.unit.traced(None), body_for

    def visible(self, listing: Listing) -> Listing:
        """Of a list here, the part that the caller may read."""
        if self.listed_by_rule:
            return self.listed_by_rule(self, listing)
        return cast(Listing, self.registry.admin_scope.visible(self.context, listing))

    def require(self, permission: Permission, resource: object) -> None:
        """Ask a resource's ACL now, and again under the write lock."""
        self._check(permission, resource)
        self.require_when_locked(permission, resource)

    def require_when_locked(self, permission: Permission, resource: object) -> None:
        """Access is checked before the lock is taken, so a write in between must not go unnoticed."""

        def guard() -> None:
            self.__dict__.pop("caller", None)
            self._check(permission, resource)

        self.unit.guards.append(guard)

    def _check(self, permission: Permission, resource: object) -> None:
        if not (result := self.has_permission(permission, resource)):
            raise HTTPForbidden(result=result)


Handler = Callable[[Request], Response]
