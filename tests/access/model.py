"""A plain model of who holds what, and of which tokens are still good. It shares no code with the service."""

from dataclasses import dataclass, field


@dataclass(eq=False)
class Thing:
    """A domain, project, user, group, or the system. It stops counting when it, or what it is in, is deleted."""

    kind: str
    id: str = field(default="", repr=False)
    parent: "Thing | None" = field(default=None, repr=False)
    enabled: bool = True
    deleted: bool = False
    password: str = field(default="", repr=False)

    @property
    def above(self):
        return [self.parent, *self.parent.above] if self.parent else []

    @property
    def domain(self):
        return [self, *self.above][-1]

    @property
    def exists(self):
        return not self.deleted and not self.domain.deleted

    @property
    def is_open(self):
        return self.exists and self.enabled and self.domain.enabled


@dataclass(frozen=True)
class Grant:
    actor: Thing
    place: Thing
    role: str
    inherited: bool

    def reaches(self, place):
        return self.place in place.above if self.inherited else self.place is place


@dataclass(eq=False)
class Loan:
    """A trust if it has a trustee, and otherwise an application credential."""

    lender: Thing
    project: Thing
    roles: set
    trustee: Thing | None
    id: str = field(repr=False)
    deleted: bool = False

    @property
    def parties(self):
        return [each for each in (self.lender, self.trustee, self.project) if each]

    @property
    def exists(self):
        return not self.deleted and all(party.exists for party in self.parties)


@dataclass(eq=False)
class Token:
    user: Thing  # whose roles it carries
    place: Thing | None
    loan: Loan | None = None
    first: "Token | None" = None  # of the chain that it was exchanged along
    ended: bool = False
    text: str = field(default="", repr=False)

    @property
    def parties(self):
        return self.loan.parties if self.loan else [each for each in (self.user, self.place) if each]


class Model:
    def __init__(self):
        self.things, self.grants, self.memberships, self.loans, self.tokens = [Thing("system")], [], [], [], []
        self.implications = {("admin", "manager"), ("manager", "member"), ("member", "reader")}

    def all(self, *kinds):
        return [thing for thing in self.things if thing.kind in kinds and thing.exists]

    def with_implied(self, roles):
        more = {implied for prior, implied in self.implications if prior in roles} - roles
        return self.with_implied(roles | more) if more else roles

    def held(self, user, place):
        actors = [user, *(group for group, member in self.memberships if member is user)]
        return self.with_implied({each.role for each in self.grants if each.actor in actors and each.reaches(place)})

    def roles_in(self, token):
        """None if the token is not accepted."""
        if token.ended or not self._has_ground(token):
            return None
        held = self.held(token.user, token.place) if token.place else set()
        if token.loan is None:
            return held
        lent = self.with_implied(token.loan.roles)
        if token.loan.trustee:
            return lent if lent <= held else None
        return lent & held or None

    def _has_ground(self, token):
        is_open = all(party.is_open for party in token.parties) and (token.loan is None or token.loan.exists)
        return is_open and (token.place is None or bool(self.held(token.user, token.place)))

    def end_tokens(self, test):
        for token in self.tokens:
            token.ended = token.ended or test(token)

    def settle(self):
        """After each step. A token that has lost its ground stays ended, whatever comes back later."""
        self.grants = [grant for grant in self.grants if grant.actor.exists and grant.place.exists]
        self.memberships = [pair for pair in self.memberships if all(each.exists for each in pair)]
        self.loans = [loan for loan in self.loans if loan.exists]
        self.end_tokens(lambda token: not self._has_ground(token))
