"""Login methods. Each is an entry point that answers one question: which user is this?"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import entry_points
from typing import Any, ClassVar

from pyramid_identity.core import hierarchy
from pyramid_identity.core.accounts import guesses
from pyramid_identity.core.accounts.hashing import Hasher
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.encryption import sealed
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import credentials
from pyramid_identity.model import waiting
from pyramid_identity.model.errors import Invalid, SetupError, Unauthorized
from pyramid_identity.model.options import Option
from pyramid_identity.model.record import SECOND, Json, now
from pyramid_identity.model.tokens import Proof
from pyramid_identity.model.users import Credential, User
from pyramid_identity.model.waiting import Wait

GROUP = "pyramid_identity.methods"


@dataclass(frozen=True)
class Attempt:
    """One method's part of a login. `unit` and `hasher` are for the built-in methods; the rest is public."""

    unit: Unit
    method: str  # the name of its entry point
    payload: Json = field(repr=False)  # what the client sent under that name
    environ: Mapping[str, Any] = field(default_factory=dict, repr=False)  # the request's WSGI environment
    hasher: Hasher = field(kw_only=True, repr=False)

    def find_user(self, reference: Any) -> User | None:
        """The user that `{"id"}` or `{"name", "domain"}` refers to. Anything else raises `Invalid`."""
        if not (_has(reference, "id", "name") and (reference.get("id") or _has(reference.get("domain"), "id", "name"))):
            raise Invalid(f"The user of {self.method} needs an id, or a name and a domain.")
        user = hierarchy.record_from(self.unit, User, reference)
        self.unit.journal.claimed_user_id = user.id if user else None
        if user is None:
            self.unit.journal.unknown_user = {key: reference.get(key) for key in ("id", "name", "domain")}
        return user

    def secrets_of(self, user: User | None, type: str) -> list[str]:
        """The blobs of the user's credentials of this type."""
        found = self.unit.find(Credential, user_id=user.id, type=type) if user else ()
        return [credentials.blob_of(self.unit, credential) for credential in found]

    def seal(self, state: Json, seconds: int) -> str:
        """A text that carries `state` to a later step, on any node. The client can neither read nor change it."""
        return sealed.write(self.unit, state, now() + seconds * SECOND, f"method {self.method}")

    def unseal(self, text: Any) -> Json:
        """The state that this method sealed, or `Unauthorized`."""
        state = sealed.read(self.unit, text, f"method {self.method}") if isinstance(text, str) else None
        if state is None:
            raise Unauthorized("This step of the login is unknown or expired. Begin again.")
        return state

    def spend(self, code: str, seconds: int) -> bool:
        """Whether this is the method's first use of `code` in that many seconds, on any node."""
        return guesses.spend(self.unit, f"{self.method} {code}", seconds)

    def judge(self, user: User | None, right: bool, attempts: int, seconds: int) -> User:
        """The user if the guess was right, or `Unauthorized`. Wrong `attempts` in a row lock it for `seconds`."""
        return guesses.judge(self.unit, user, right, guesses.Lockout(self.method, attempts, seconds))


def _has(reference: Any, *names: str) -> bool:
    """Whether the first of these attributes that is given is a text."""
    values = (reference.get(name) for name in names) if isinstance(reference, dict) else ()
    return isinstance(next(filter(None, values), None), str)


class Method(ABC):
    """One instance serves all the threads of a process."""

    options: ClassVar[Sequence[Option]] = ()  # set as `identity.<method>.<option>`

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.settings = options

    @abstractmethod
    def authenticate(self, attempt: Attempt) -> Proof:
        """Raise `Unauthorized` to refuse, or `Challenge` to ask the client for another step."""


class QuickMethod(Method):
    """One that waits only through the unit and the hasher, and can be begun anew until then."""


class Methods(dict[str, Method]):
    """Those that are offered, by name."""

    def __init__(self, configuration: Configuration, hasher: Hasher) -> None:
        self._hasher = hasher
        installed = {point.name: point for point in entry_points(group=GROUP)}
        for name in configuration.settings.methods:
            if name not in installed:
                raise SetupError(
                    f"identity.auth.methods names {name!r}, which is not installed. "
                    f"Installed: {', '.join(sorted(installed))}."
                )
            method: type[Method] = installed[name].load()
            self[name] = method(configuration.options(name, method.options))

    def authenticate(self, unit: Unit, name: str, payload: Json, environ: Mapping[str, Any]) -> Proof:
        if not isinstance(self[name], QuickMethod):
            waiting.before(Wait.ANYTHING)
        return self[name].authenticate(Attempt(unit, name, payload, environ, hasher=self._hasher))
