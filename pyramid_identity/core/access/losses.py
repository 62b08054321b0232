"""Ending the tokens that a change leaves with no role, so that granting the role again revives none."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from itertools import product

from pyramid_identity.core.access import assignments, loans
from pyramid_identity.core.access.assignments import Holding
from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.delegations import Loan
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Record
from pyramid_identity.model.roles import Grant, Implication, Role, Scope
from pyramid_identity.model.users import AssertedMembership, Membership, Sponsor, User


class Losses:
    """Tell it of records before they are erased, and call `settle` before the transaction ends."""

    def __init__(self, unit: Unit, closed_ids: Iterable[str] = ()) -> None:
        """No token works on the projects of `closed_ids` any more."""
        self._unit = unit
        self._holdings: set[Holding] = set()  # those that may be left with fewer roles
        self._voids_any_loan = False
        self._marks: set[str] = set()  # to be written
        self._under_way: set[str] = set()  # to be written again at each step
        self._closed = set(map(marks.of_project, closed_ids))

    @contextmanager
    def closing(self, doomed: Sequence[Record]) -> Iterator[None]:
        """Around the deletion of users, projects or sponsors. Their tokens end, even if a later one has their id."""
        own = {marks.of_user(each.id) for each in doomed if isinstance(each, User)}
        own |= {marks.of_project(each.id) for each in doomed if isinstance(each, Project)}
        own |= {marks.of_sponsor(each.id) for each in doomed if isinstance(each, Sponsor)}
        self._closed |= own
        self._under_way |= own
        yield
        self._under_way -= own
        self._marks |= own

    def expect(self, doomed: Sequence[Record]) -> None:
        self._void([each for each in doomed if isinstance(each, Grant)])
        if rules := [each for each in doomed if isinstance(each, Implication)]:
            self._void(
                self._unit.find(Grant, role_id=self._domain_roles_above({each.implied_role_id for each in rules}))
            )
            self._voids_any_loan = True
        if links := [each for each in doomed if isinstance(each, Membership | AssertedMembership)]:
            for grant in self._unit.find(Grant, group_id={link.group_id for link in links}):
                self._void([grant], [link.user_id for link in links if link.group_id == grant.group_id])

    def _void(self, grants: Sequence[Grant], user_ids: Sequence[str] = ()) -> None:
        for grant in grants:
            if marks.of_project(grant.scope_id) not in self._closed:
                if grant.group_id and not user_ids:
                    self._marks.add(marks.of_group(grant.group_id))
                holders = user_ids or assignments.users_of(self._unit, grant, "all")
                if holders := [id for id in holders if marks.of_user(id) not in self._closed]:
                    self._holdings.update(product(holders, assignments.scopes_of(self._unit, grant)))

    def _domain_roles_above(self, level: set[str]) -> set[str]:
        """The domain roles that lead to these. Their holders may be left with no role that a token shows."""
        found: set[str] = set()
        while level := {rule.prior_role_id for rule in self._unit.find(Implication, implied_role_id=level)} - found:
            found |= level
        return {role.id for role in self._unit.find(Role, id=found) if role.domain_id}

    def settle(self) -> None:
        holdings = self._holdings
        lent = list(self._loans_at_stake(holdings))
        held = assignments.role_ids_of_many(self._unit, holdings, "all")
        asserted = self._resting_on_providers({holding for holding in holdings if held[holding]})
        lasting = assignments.role_ids_of_many(self._unit, asserted | {holding for _, holding in lent})
        named = cache(partial(assignments.token_roles, self._unit))
        self._marks.update(marks.of_user_on(*holding) for holding in holdings if not held[holding])
        self._marks.update(marks.of_lapse_on(*holding) for holding in asserted if not lasting[holding])
        for loan, holding in lent:
            if not loans.still_lent(loan, named(frozenset(loan.role_ids)), lasting[holding]):
                self._marks.add(marks.of_loan(loan))
        marks.write(self._unit, self._marks | self._under_way)
        self._holdings, self._marks, self._voids_any_loan = set(), set(), False

    def _resting_on_providers(self, holdings: set[Holding]) -> set[Holding]:
        found = self._unit.find(AssertedMembership, user_id={user_id for user_id, _ in holdings})
        user_ids = {each.user_id for each in found}
        return {holding for holding in holdings if holding[0] in user_ids}

    def _loans_at_stake(self, holdings: set[Holding]) -> Iterator[tuple[Loan, Holding]]:
        where = {} if self._voids_any_loan else {"project_id": {scope.id for _, scope in holdings}}
        for loan in (each for cls in loans.kinds() for each in self._unit.find(cls, **where) if each.project_id):
            holding = (loans.lender_id(self._unit, loan) or "", Scope("project", loan.project_id or ""))
            if self._voids_any_loan or holding in holdings:
                yield loan, holding
