"""What carries notifications to a broker."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

GROUP = "pyramid_identity.publishers"


class Publisher(ABC):
    """One thread uses it at a time. The text of any error that it raises is logged, so it must hold no password.

    Register the class in the entry point group `pyramid_identity.publishers`, under the scheme of its URLs.
    """

    def __init__(self, *, url: str, exchange: str, topics: Sequence[str]) -> None:
        """Raise ValueError for a URL that cannot work. Do not connect yet: the process may fork."""
        self.url, self.exchange, self.topics = url, exchange, topics

    @abstractmethod
    def connect(self) -> None:
        """Raise unless there is a connection now. It is called before each batch."""

    @abstractmethod
    def publish(self, message: Mapping[str, Any]) -> None:
        """Return once the broker has confirmed it for every topic, or raise. It has oslo.messaging's fields."""

    @abstractmethod
    def close(self) -> None:
        """Drop the connection. It is called after each error."""

    def diagnose(self) -> Iterable[tuple[bool, str]]:
        """For `doctor`: each fault in the settings, as whether it is an error, and what to tell."""
        return ()
