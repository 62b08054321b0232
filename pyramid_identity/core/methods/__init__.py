"""Login methods. Each is an entry point that answers one question: which user is this?"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import entry_points
from typing import Any, ClassVar

from pyramid_identity.core import hierarchy
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import Option
from pyramid_identity.model.record import Json
from pyramid_identity.model.tokens import Proof
from pyramid_identity.model.users import User

GROUP = "pyramid_identity.methods"


@dataclass(frozen=True)
class Attempt:
    unit: Unit
    payload: Json = field(repr=False)  # what the client sent under the method's name
    environ: Mapping[str, Any] = field(default_factory=dict, repr=False)  # the request's WSGI environment

    def find_user(self, reference: Json) -> User | None:
        """The user that `{"id"}` or `{"name", "domain"}` refers to."""
        user = hierarchy.record_from(self.unit, User, reference)
        self.unit.journal.claimed_user_id = user.id if user else None
        return user


class Method(ABC):
    """One instance serves all the threads of a process."""

    options: ClassVar[Sequence[Option]] = ()  # set as `identity.<method>.<option>`

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.settings = options

    @abstractmethod
    def authenticate(self, attempt: Attempt) -> Proof:
        """Raise `Unauthorized` to refuse, or `Challenge` to ask the client for another step."""


def load(configuration: Configuration) -> dict[str, Method]:
    installed = {point.name: point for point in entry_points(group=GROUP)}
    loaded = {}
    for name in configuration.settings.methods:
        if name not in installed:
            raise SetupError(
                f"identity.auth.methods names {name!r}, which is not installed. "
                f"Installed: {', '.join(sorted(installed))}."
            )
        method: type[Method] = installed[name].load()
        loaded[name] = method(configuration.options(name, method.options))
    return loaded
