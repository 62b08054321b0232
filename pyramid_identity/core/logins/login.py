"""A login: from methods and a requested scope to a token."""

from collections.abc import Mapping
from typing import Any

from pyramid_identity.core import hierarchy, tokens
from pyramid_identity.core.access import assignments
from pyramid_identity.core.accounts import inactivity
from pyramid_identity.core.delegation import trusts
from pyramid_identity.core.logins import multi_factor
from pyramid_identity.core.logins.methods import Methods
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens.authorization import authorize
from pyramid_identity.model.delegations import Loan
from pyramid_identity.model.errors import Challenge, Unauthorized
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import RECORDS, Json
from pyramid_identity.model.roles import SYSTEM, Scope
from pyramid_identity.model.tokens import Origin, Proof
from pyramid_identity.model.users import User

TRUST = "OS-TRUST:trust"
UNSCOPED: Json = {"unscoped": {}}


class Unfinished(Unauthorized):
    """Tells the client which methods to use next, with their challenges."""

    def __init__(self, message: str, methods: list[str], challenges: Json) -> None:
        super().__init__(message)
        self.identity = {**challenges, "methods": methods}


def log_in(
    unit: Unit,
    offered: Methods,
    payloads: Mapping[str, Json],
    scope: Json | None,
    environ: Mapping[str, Any],
    receipt: str | None = None,
) -> tokens.Token:
    """`payloads` holds each method's data by its name. With no `scope`, the default project is tried."""
    proof = prove(unit, offered, payloads, environ, receipt)
    if scope and TRUST in scope:
        return trusts.issue_token(unit, proof, scope[TRUST]["id"])
    return tokens.issue(unit, proof, choose_scope(unit, proof, scope))


def prove(
    unit: Unit, offered: Methods, payloads: Mapping[str, Json], environ: Mapping[str, Any], receipt: str | None = None
) -> Proof:
    """Run every method. All must succeed and name the same user, and the restrictions of each hold.

    A `receipt` adds the methods that earlier requests passed. With no method, the web server may name the user.
    """
    if not payloads and "external" in offered:
        payloads = {"external": {}}
    if not payloads.keys() <= offered.keys():
        payloads = {_meant(unit, offered, name, payload): payload for name, payload in payloads.items()}
    unit.journal.login_methods = tuple(payloads)
    if not payloads or not payloads.keys() <= offered.keys():
        raise Unfinished("Log in with one or more of the supported methods.", list(offered), {})
    _ = unit.revision  # the token carries this, so it is read before any secret is checked
    earlier = multi_factor.read_receipt(unit, receipt) if receipt else None
    proofs, challenges = [earlier.proof] if earlier else [], {}
    for name, payload in payloads.items():
        try:
            proofs.append(offered.authenticate(unit, name, payload, environ))
        except Challenge as challenge:
            challenges[name] = challenge.data
    if challenges:
        raise Unfinished("The login needs further steps.", list(challenges), challenges)
    proof = _combined(tuple(payloads), proofs)
    multi_factor.check(unit, proof, earlier)
    inactivity.admit(unit, proof.user_id)
    return proof


def _meant(unit: Unit, offered: Methods, name: str, payload: Json) -> str:
    """Older clients exchange a provider's token under the name of its protocol, or of one of Keystone's plugins."""
    if name in offered or not isinstance(text := payload.get("id"), str):
        return name
    token = tokens.validate(unit, text)
    origin = token.authorization.origin if token else None
    return "token" if origin and name in (origin.protocol_id, "mapped", "openid", "saml2") else name


def _combined(names: tuple[str, ...], proofs: list[Proof]) -> Proof:
    def agreed(attribute: str) -> Any:
        if len(proofs) == 1:
            return getattr(proofs[0], attribute)
        values = {getattr(proof, attribute) for proof in proofs} - {None}
        if len(values) > 1:
            raise Unauthorized
        return next(iter(values), None)

    notes = {name: value for proof in proofs for name, value in proof.notes.items()}
    if any(notes[name] != value for proof in proofs for name, value in proof.notes.items()):
        raise Unauthorized  # a token cannot be bound anew
    return Proof(
        agreed("user_id"),
        scope=agreed("scope"),
        delegation=agreed("delegation"),
        chain_id=agreed("chain_id"),
        expires_at=min((proof.expires_at for proof in proofs if proof.expires_at), default=None),
        methods=tuple(dict.fromkeys([*names, *(method for proof in proofs for method in proof.methods)])),
        notes=notes,
    )


def choose_scope(unit: Unit, proof: Proof, asked: Json | None) -> Scope | None:
    if proof.scope:
        through = RECORDS[proof.delegation.type] if proof.delegation else None
        if asked and not (through and issubclass(through, Loan) and through.ignores_asked_scope):
            raise Unauthorized("This credential is bound to one scope, so the login must not ask for any.")
        return proof.scope
    if not asked:
        return _default_scope(unit, proof)
    if "unscoped" in asked:
        return None
    if "system" in asked:
        return SYSTEM
    if "domain" in asked:
        scope_type, place = "domain", hierarchy.domain_from(unit, asked["domain"])
    else:
        scope_type, place = "project", hierarchy.record_from(unit, Project, asked["project"])
    # A missing id matches nothing, so an unknown scope is refused like one without a role.
    return Scope(scope_type, place.id if place else "")


def _default_scope(unit: Unit, proof: Proof) -> Scope | None:
    user = unit.get(User, proof.user_id)
    if user is None or not user.default_project_id:
        return None
    scope = Scope("project", user.default_project_id)
    return scope if authorize(unit, user.id, scope, None, Origin.of(proof.notes)) else None


def open_scope_ids(unit: Unit, token: tokens.Token, scope_type: str) -> set[str]:
    """The projects or domains that a token's user can log in to: it has a role there, and they are enabled."""
    claims = token.claims
    if claims.delegation:
        return {claims.scope.id} if claims.scope and claims.scope.type == scope_type else set()
    held = assignments.scope_ids(unit, claims.user_id, scope_type, token.authorization.origin)
    places = unit.find(Project, id=held, enabled=True)
    closed = {domain.id for domain in unit.find(Project, id={place.domain_id for place in places}, enabled=False)}
    return {place.id for place in places if place.domain_id not in closed}
