"""For `explain`: what each rule of the policy file says to a user on a project or domain."""

from collections.abc import Iterator

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens.authorization import authorize
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import Scope
from pyramid_identity.model.users import User


def lines(identity: Identity, unit: Unit, user: User, place: Project) -> Iterator[str]:
    policy, scope = identity.features["policy"], Scope("domain" if place.is_domain else "project", place.id)
    authorization = authorize(unit, user.id, scope, None) if policy else None
    if authorization is None:
        return
    from pyramid_identity.features.policy import credentials, review

    caller = credentials.of(authorization, identity.settings.admin_scope)
    yield f"By the rules of {policy.path}, in place of the ACLs:"
    for rule in review.deciding(policy):
        test = rule.given(caller)
        verdict = "depends on the request" if callable(test) else "allows" if test else "refuses"
        yield f"  {rule} {verdict}" + ("" if rule.admits_scope(caller) else f" any token of a {scope.type}")
