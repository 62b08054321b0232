"""What every connector does: it checks a provider's word, and says what that word was. It reads and writes no store."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from pyramid_identity.features.federation.connectors.waiting_room import WaitingRoom
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.options import Option
from pyramid_identity.model.record import Json

Attributes = Mapping[str, Sequence[str]]


class Refused(Unauthorized):
    """The caller learns nothing. `reason` goes to the log, so it holds no secret."""

    def __init__(self, reason: str) -> None:
        super().__init__()
        self.reason = reason


class OneTimeProof(NamedTuple):
    id: str
    seconds: int  # for how long it would otherwise pass again


@dataclass(frozen=True, kw_only=True)
class Assertion:
    """A provider's word, once it has been checked."""

    attributes: Attributes = field(repr=False)  # what a mapping sees, under each name that it may use
    remote_id: str | None  # the issuer or entity id
    one_time_proof: OneTimeProof | None = None  # the login spends it, on all nodes


class Departure(NamedTuple):
    """The start of a browser's login."""

    url: str  # at the provider
    state: Json  # sealed into the browser's cookie, and handed back to `finish`


class Connector(ABC):
    """One provider of the .ini, for all the threads of a process. Making one contacts nobody.

    A method raises `Refused`, or `Unavailable` if the provider is away.
    """

    options: ClassVar[Sequence[Option]] = ()  # set as `identity.federation.<provider>.<option>`
    takes_browsers = True  # whether it is offered to a person who chooses a provider

    def __init__(self, provider_id: str, settings: Mapping[str, Any], room: WaitingRoom) -> None:
        """Raise `SetupError` for options that cannot work. Whoever waits for the provider does so in `room`."""
        self.provider_id, self.settings = provider_id, settings

    @abstractmethod
    def vouch(self, environ: Mapping[str, Any], remote_ids: Sequence[str]) -> Assertion:
        """From a request alone: its bearer token, or a proxy's word. `remote_ids` are those of the stored provider."""

    def begin(self, root_url: str, key: str, remote_ids: Sequence[str]) -> Departure | None:
        """Where to send a browser, or None if `vouch` can tell at once. The provider hands `key` back."""
        return None

    def finish(self, root_url: str, state: Json, answer: Mapping[str, str], remote_ids: Sequence[str]) -> Assertion:
        """From the query or form that the browser came back with."""
        raise Refused("This provider has no browser login.")

    def faults(self, remote_ids: Sequence[str]) -> Iterator[tuple[bool, str]]:
        """For `doctor`: whether each is an error, and what was found with its remedy."""
        return iter(())
