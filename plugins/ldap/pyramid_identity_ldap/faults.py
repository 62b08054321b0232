"""Nothing that a directory fails to give passes in silence: it is refused, or the operator is told."""

import logging
import threading

from pyramid_identity.drivers import Unavailable

log = logging.getLogger(__name__)

# Of one kind, so that a tree full of unfit entries does not fill the log.
MOST_EXAMPLES = 5


class Fault(Unavailable):
    """Anybody may see its message. `cause` names hosts and entries, and is for the log and `doctor`."""

    def __init__(self, cause: str, message: str = "The LDAP directory does not give a whole answer.") -> None:
        super().__init__(f"{message} The log has the cause.")
        self.cause = cause
        log.error("LDAP: %s", cause)


class Notices:
    """What was passed over in answers that are otherwise good. Each is logged once."""

    def __init__(self) -> None:
        self._examples: dict[str, list[str]] = {}
        self._lock = threading.Lock()

    def add(self, text: str, example: str) -> None:
        with self._lock:
            examples = self._examples.setdefault(text, [])
            if example not in examples and len(examples) < MOST_EXAMPLES:
                examples.append(example)
                log.warning("LDAP: %s: %r.", text, example)

    def texts(self) -> list[str]:
        with self._lock:
            return [f"{text}: {', '.join(map(repr, examples))}." for text, examples in self._examples.items()]
