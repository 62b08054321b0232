"""Asking the file's rules, wherever an ACL is about to be asked."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from pyramid.authorization import Authenticated
from pyramid.config import Configurator
from pyramid.security import Allowed, Denied

from pyramid_identity.api.acls.auth import OwnAuthorization
from pyramid_identity.api.acls.credentials import Credentials, FirstHand, SignatureChecks
from pyramid_identity.api.acls.delegations import ApplicationCredentials
from pyramid_identity.api.acls.resource import Item, Resource
from pyramid_identity.api.acls.roles import SystemGrants
from pyramid_identity.api.http.callers import Permission, Refusal
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.routes import SAFE_METHODS, Operation
from pyramid_identity.api.v2 import V2
from pyramid_identity.api.v2.acls import EveryTenant, RoleRefs
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.core.tokens.authorization import Authorization
from pyramid_identity.features.policy import acts, credentials, listing, review, v2_acts
from pyramid_identity.features.policy.acts import Act
from pyramid_identity.features.policy.checks import Test
from pyramid_identity.features.policy.rules import Policy, Rule
from pyramid_identity.features.policy.targets import Facts
from pyramid_identity.model.errors import Forbidden
from pyramid_identity.model.projects import DEFAULT_DOMAIN

log = logging.getLogger("pyramid_identity.policy")

ALLOWED = Allowed("by a rule of the policy file")
Verdict: TypeAlias = Allowed | Denied | None  # None leaves it to the ACL
# An authorization keeps what it leaves open of these alone. To keep all would outgrow the cache's estimate of it.
KEPT = ("validate_token", "check_token")


def includeme(config: Configurator) -> None:
    registry = config.registry
    policy: Policy = registry.identity.features["policy"]
    for finding in review.findings(policy, registry.identity.settings):
        log.warning("%s", finding.text)
    registry.token_policy.ask_first = Enforcer(policy, registry.identity.settings.admin_scope).verdict


class Enforcer:
    def __init__(self, policy: Policy, admin_scope: str) -> None:
        self._rules = policy.of_operations()
        self._tests = {name: partial(_test, rule, admin_scope) for name, rule in self._rules.items()}
        self._narrowings = {name: partial(listing.narrowed, name) for name in review.names_of_operations()}
        self._operations: dict[tuple[str, str], tuple[Operation, str, Callable[..., Sequence[Act]]]] = {}
        for route in review.routes():
            for method, operation in route.operations.items():
                if name := operation.rule:
                    # Keystone asks the wrong rule here, and a file that was written for it may count on that.
                    if name == "delete_access_token" and "ec2_delete_credential" in self._rules:
                        name = "ec2_delete_credential"
                    for each in (method, "HEAD") if method == "GET" else (method,):
                        translate = v2_acts.of_v2 if route.api is V2 else acts.of_v3
                        self._operations[route.pattern, each] = operation, name, translate

    def verdict(self, request: Request, resource: Resource, permission: Permission) -> Verdict:
        route = request.matched_route
        declared = self._operations.get((route.name, request.method)) if route else None
        if declared is None or Authenticated not in request.caller.principals:
            return None
        operation, name, translate = declared
        if resource is not request.context or permission is not operation.permission:
            verdict = self._of_detail(request, resource, permission, name)
            return None if verdict and _needs_acl_too(request, resource) else verdict
        if type(resource) is RoleRefs:  # each of its grants is decided later
            names = v2_acts.OF_GRANTS[Permission.UPDATE if permission is Permission.CREATE else permission]
            return ALLOWED if any(each in self._rules for each in names) else None
        asked = translate(request, operation, name)
        verdict = self._of_all(asked, needs_acl=_needs_acl_too(request, resource))
        if verdict and name == "get_auth_catalog" and request.caller.project is None:
            raise Forbidden(f"Under the rule {self._rules[name].name}, as in Keystone, this needs a project's token.")
        if name == "list_credentials":
            request.listed_by_rule = self._readable_credentials
        elif verdict:
            request.listed_by_rule = self._narrowings[asked[0].name]
        return verdict

    def _of_detail(self, request: Request, resource: Resource, permission: Permission, name: str) -> Verdict:
        """What a view asks once the operation itself is allowed."""
        if permission is Permission.REVEAL:  # Keystone shows the secret to whoever may see the record
            return ALLOWED if ("get_credential" if name == "list_credentials" else name) in self._rules else None
        if isinstance(resource, EveryTenant):
            return self._of_all([v2_acts.of_every_tenant(request)], is_quiet=True)
        if isinstance(resource, SystemGrants):
            act = v2_acts.of_role_ref(request, resource.grant, permission)
            return self._of_all([act], is_quiet=permission is Permission.READ)
        if isinstance(resource, Item):  # the record that is being made or changed, which the rule has seen
            operation, _, translate = self._operations[request.matched_route.name, request.method]
            return self._of_all(translate(request, operation, name), is_quiet=True)
        return None

    def _of_all(self, asked: Sequence[Act], is_quiet: bool = False, needs_acl: bool = False) -> Verdict:
        """If the file lacks the rule for one of them, the ACL must allow the request too."""
        for act in asked:
            if act.name not in self._rules:
                needs_acl = True
            elif not self._allows(act):
                if not is_quiet:
                    _log(logging.WARNING, act.request, self._rules[act.name], "refused")
                return Refusal(self._rules[act.name].name)
        level = logging.DEBUG if asked[0].request.method in SAFE_METHODS else logging.INFO
        if not is_quiet and log.isEnabledFor(level):
            for act in (each for each in asked if each.name in self._rules):
                _log(level, act.request, self._rules[act.name], "left to the ACL" if needs_acl else "allowed")
        return None if needs_acl else ALLOWED

    def _allows(self, act: Act) -> bool:
        authorization, test_for = act.request.caller.token.authorization, self._tests[act.name]
        test = authorization.derived(test_for) if act.name in KEPT else test_for(authorization)
        if (act.name in listing.BY_DOMAIN or act.name == "list_role_assignments") and _is_foreign_to_v2(act.request):
            return False
        if test is True:
            return True
        facts = Facts(act)  # even for a sure refusal, since a missing record may come first
        return test is not False and test(facts)

    def _readable_credentials(self, request: Request, found: Listing) -> Listing:
        """Whichever allowed the list, it holds those that the caller may read one by one."""
        if "get_credential" not in self._rules or request.caller.token.claims.delegation:
            visible: Listing = request.registry.admin_scope.visible(request.context, found)
            return visible
        test = self._tests["get_credential"](request.caller.token.authorization)
        if isinstance(test, bool):
            return found if test else found.narrowed(lambda each: False, user_id=request.caller.user_id)
        return found.narrowed(
            lambda each: test(
                Facts(Act("get_credential", request, {}, target={"credential": acts.shown_credential(each)}))
            )
        )


def _test(rule: Rule, admin_scope: str, authorization: Authorization) -> Test:
    return rule.given(credentials.of(authorization, admin_scope))


def _needs_acl_too(request: Request, resource: Resource) -> bool:
    """Where a rule can refuse, but give no more than the ACL does."""
    claims = request.caller.token.claims
    if claims.delegation and (
        # Or it could make itself a password or a key, or see beyond its project.
        isinstance(resource, FirstHand | Credentials | OwnAuthorization)
        or resource.path.get("user_id") == claims.user_id
    ):
        return True
    return type(resource) is SignatureChecks or (
        type(resource) is ApplicationCredentials
        and request.method == "POST"
        and resource.path["user_id"] != claims.user_id
    )


def _is_foreign_to_v2(request: Request) -> bool:
    """v2.0 lists the Default domain, of which v3 would show another domain's token nothing."""
    is_v2: bool = request.matched_route.name.startswith(V2.prefix)
    return is_v2 and request.caller.scoped_domain_id not in (None, DEFAULT_DOMAIN)


def _log(level: int, request: Request, rule: Rule, outcome: str) -> None:
    route = request.matched_route.name  # a path may hold a token
    message = "%s: the rule %s %s %s %s for the user %r"
    log.log(level, message, request.request_id, rule, outcome, request.method, route, request.caller.user_id)
