"""Application credentials: a secret that logs in as its user, with some of its roles on one project."""

import secrets

from pyramid_identity.core.access import assignments
from pyramid_identity.core.accounts.hashing import Hasher
from pyramid_identity.core.delegation import access_rules, delegating
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens.authorization import Authorization
from pyramid_identity.model.delegations import ApplicationCredential
from pyramid_identity.model.errors import Forbidden, Invalid
from pyramid_identity.model.record import Json

SECRET_BYTES = 64


def need(unit: Unit, user_id: str, id: str) -> ApplicationCredential:
    return delegating.need_owned(unit, ApplicationCredential, id, user_id=user_id)


def create(unit: Unit, hasher: Hasher, maker: Authorization, attributes: Json) -> tuple[ApplicationCredential, str]:
    """A credential that allows no more than its maker's token, and its secret, which is not kept."""
    if maker.project is None:
        raise Invalid("An application credential is made with a token that is scoped to its project.")
    if attributes.get("project_id") not in (None, maker.project.id):
        raise Invalid("project_id must be the project that the token is scoped to.")
    secret = attributes.get("secret") or secrets.token_urlsafe(SECRET_BYTES)
    secret_hash = hasher.hash(secret, is_random=not attributes.get("secret"))
    unit.lock()
    parent = maker.through if isinstance(maker.through, ApplicationCredential) else None
    credential = ApplicationCredential(
        name=attributes["name"],
        description=attributes.get("description"),
        user_id=maker.user.id,
        project_id=maker.project.id,
        role_ids=_role_ids(unit, maker, attributes),
        access_rule_ids=_access_rule_ids(unit, maker, attributes),
        expires_at=delegating.expiry(attributes.get("expires_at"), parent.expires_at if parent else None),
        unrestricted=bool(attributes.get("unrestricted")),
        secret_hash=secret_hash,
    )
    return records.create(unit, credential), secret


def _role_ids(unit: Unit, maker: Authorization, attributes: Json) -> list[str]:
    held = [role.id for role in maker.roles]
    asked = delegating.role_ids(unit, attributes.get("roles") or ())
    if maker.origin and maker.project:
        lasting = delegating.held_role_ids(unit, maker.user.id, maker.project.id)
        if not lasting.issuperset(set(held).intersection(asked or held)):
            raise Invalid(
                "Invalid application credential: the user holds a role only for this login. "
                "The provider needs an authorization_ttl."
            )
    if lacking := set(asked).difference(held):
        raise Invalid(f"roles names {min(lacking)}, which the token does not have.")
    return [role.id for role in assignments.token_roles(unit, asked)] if asked else held


def _access_rule_ids(unit: Unit, maker: Authorization, attributes: Json) -> list[str]:
    asked = access_rules.ids_for(unit, maker.user.id, attributes.get("access_rules") or ())
    if maker.access_rules is None:
        return asked
    own = [rule.id for rule in maker.access_rules]
    if not set(asked) <= set(own):
        raise Forbidden("access_rules must be among those of the token.")
    return asked or own


def delete(unit: Unit, user_id: str, id: str) -> None:
    unit.lock()
    records.delete(unit, need(unit, user_id, id))
