"""Noting all that a request's answer depends on, so that it can be given again."""

from collections.abc import Callable, Iterator, MutableMapping
from typing import Any

from pyramid_identity.core.storage.cache import Entry
from pyramid_identity.core.storage.unit import Unit

Environ = dict[str, Any]

SUBJECT = "HTTP_X_SUBJECT_TOKEN"
# Holds a `Moment`, where the server has caught up with the stores on the request's behalf.
MOMENT = "pyramid_identity.moment"


class Recording(MutableMapping[str, Any]):
    """Stands in for a WSGI environment. It is no dict, so nothing can read it unnoticed."""

    def __init__(self, environ: Environ) -> None:
        self.unnoticed = environ  # for what has no bearing on the answer
        self._original = dict(environ)
        self._read: set[str] = set()
        self.unit: Unit | None = None  # which notes what is read from the stores
        self.route: str | None = None  # set by a view whose answer may be replayed
        # What access was decided on, if the subject token had no part in it; and how to answer for another subject.
        self.verdict: Entry | None = None
        self.body_for: Callable[[Any], bytes] | None = None

    def has_read(self, name: str) -> bool:
        return name in self._read

    def what_was_read(self) -> Environ:
        """As the request arrived. None stands for a name that it lacked."""
        return {name: self._original.get(name) for name in self._read - {MOMENT}}

    def __getitem__(self, name: str) -> Any:
        self._read.add(name)
        return self.unnoticed[name]

    def __setitem__(self, name: str, value: Any) -> None:
        self.unnoticed[name] = value

    def __delitem__(self, name: str) -> None:
        del self.unnoticed[name]

    def __iter__(self) -> Iterator[str]:
        """Whoever looks at every name depends on the absent ones too. No other request has the same input stream."""
        self._read.update(self._original, ("wsgi.input",))
        return iter(self.unnoticed)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def copy(self) -> Environ:
        return dict(self)
