"""The checks that rules are made of, with oslo.policy's meaning, in two steps.

`given` settles all that the caller's authorization decides. What is left, often nothing, is asked of each request.
oslo.policy's own evaluation would take longer than a whole validation does.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from pyramid_identity.features.policy.credentials import Credentials


class Facts(Protocol):
    """What differs between two requests under one authorization."""

    def __getitem__(self, key: str) -> Any:
        """The value of a `%(key)s`."""

    def of_token(self, path: Sequence[str]) -> Collection[str]: ...


Test = bool | Callable[[Facts], bool]


class Check:
    def given(self, credentials: Credentials) -> Test:
        raise NotImplementedError

    def leaves(self) -> Iterator["Check"]:
        yield self


@dataclass(frozen=True)
class Fixed(Check):
    value: bool

    def given(self, credentials: Credentials) -> Test:
        return self.value


@dataclass(frozen=True)
class Not(Check):
    part: Check

    def given(self, credentials: Credentials) -> Test:
        test = self.part.given(credentials)
        return not test if isinstance(test, bool) else lambda facts: not test(facts)

    def leaves(self) -> Iterator[Check]:
        return self.part.leaves()


@dataclass(frozen=True)
class Joined(Check):
    parts: Sequence[Check]
    decisive: bool  # the value of one part that settles the whole: true for `or`, false for `and`

    def given(self, credentials: Credentials) -> Test:
        tests = []
        for part in self.parts:
            test = part.given(credentials)
            if test is self.decisive:
                return test
            if callable(test):
                tests.append(test)
        if len(tests) < 2:
            return tests[0] if tests else not self.decisive
        join = any if self.decisive else all
        return lambda facts: join(test(facts) for test in tests)

    def leaves(self) -> Iterator[Check]:
        return (leaf for part in self.parts for leaf in part.leaves())


@dataclass(frozen=True)
class Match(Check):
    """`left:template`. On the left is a literal, `role`, or the path of a credential."""

    path: Sequence[str]
    literal: str | None
    template: str
    keys: Sequence[str]  # those that the template names

    def given(self, credentials: Credentials) -> Test:
        if self.path == ("role",):
            return self._among(credentials.role_names, str.lower)
        values = credentials.at(self.path) if self.literal is None else (self.literal,)
        if values is None:
            return lambda facts: self._filled(facts, str) in facts.of_token(self.path)
        return self._among(values, str)

    def _among(self, values: Collection[str], prepare: Callable[[str], str]) -> Test:
        if values and self.keys:
            return lambda facts: self._filled(facts, prepare) in values
        return self._filled({}, prepare) in values

    def _filled(self, facts: Facts | Mapping[str, Any], prepare: Callable[[str], str]) -> str | None:
        try:
            return prepare(self.template % facts)
        except KeyError:
            return None
