"""Giving a GET's answer again, while nothing that it was made from has changed.

Pyramid and the ACLs decide each answer once. It is then kept with what they read: of the request, in the stores, and
of the clock. Where access was decided without a look at the subject token, that decision serves for any other subject.
"""

import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from pyramid.events import BeforeTraversal, ContextFound, NewRequest, NewResponse
from pyramid.interfaces import ITweens
from pyramid.response import Response
from pyramid.router import Router
from zope.interface import implementedBy

from pyramid_identity.api.http.envelope import REQUEST_ID
from pyramid_identity.api.http.recording import MOMENT, SUBJECT, Environ, Recording
from pyramid_identity.api.http.request import Request, new_request_id
from pyramid_identity.api.monitoring import metrics
from pyramid_identity.core.storage.cache import Entry
from pyramid_identity.core.storage.unit import Moment, Storage, Unit
from pyramid_identity.model.errors import IdentityError, Unavailable

Headers = list[tuple[str, str]]
Key = tuple[str | None, ...]

# Answers are found by these. The subject comes last, so that a key without it finds a decision.
_KEY = ("REQUEST_METHOD", "PATH_INFO", "QUERY_STRING", "HTTP_X_AUTH_TOKEN", SUBJECT)
_OF_THE_SUBJECT = ("Content-Length", "X-Subject-Token")
_EVENTS = (NewRequest, BeforeTraversal, ContextFound, NewResponse)
_OUR_PACKAGES = ("pyramid_identity", "pyramid", "pyramid_tm", "pyramid_retry")
ANSWER_BYTES = 1200


class Kept(NamedTuple):
    route: str
    names: tuple[str, ...]  # the rest of what was read of the environment
    values: tuple[Any, ...]
    headers: Headers  # but the request's id
    body: bytes | Callable[[Request], bytes]


class Replay(NamedTuple):
    """A 200, which is also a WSGI application."""

    headers: Headers
    body: bytes

    def __call__(self, environ: Environ, start_response: Callable[..., Any]) -> Iterable[bytes]:
        start_response("200 OK", self.headers)
        return [self.body]


def is_ours(code: Any) -> bool:
    name = code if isinstance(code, str) else getattr(code, "__module__", "")
    return name.partition(".")[0] in _OUR_PACKAGES


def subscribers(registry: Any, events: Sequence[type]) -> list[Any]:
    return [each for event in events for each in registry.adapters.subscriptions([implementedBy(event)], None)]


def install(router: Router) -> None:
    """Unless an operator has added code that expects to see every request."""
    registry = router.registry
    tweens = registry.getUtility(ITweens)
    hooks = [name for name, _ in tweens.explicit or tweens.implicit()] + subscribers(registry, _EVENTS)
    if all(map(is_ours, [*hooks, router.execution_policy])):
        router.execution_policy = Replays(router)


class Replays:
    """Pyramid's execution policy, around the one that it had."""

    def __init__(self, router: Router) -> None:
        self._execute, self._registry = router.execution_policy, router.registry
        self.storage: Storage = router.registry.identity.storage
        self._shelf = self.storage.cache.answers

    def __call__(self, environ: Environ, router: Router) -> Any:
        if environ["REQUEST_METHOD"] not in ("GET", "HEAD"):
            return self._execute(environ, router)
        started = time.perf_counter()
        if key := self.candidate(environ):
            with suppress(Unavailable):  # the application words that
                environ[MOMENT] = moment = self.storage.catch_up()
                if replay := self.find(key, environ, moment, started):
                    return replay
        key = tuple(map(environ.get, _KEY))
        if not self._shelf.is_familiar(key[:-1]):
            return self._execute(environ, router)
        recording = Recording(environ)
        try:
            response = self._execute(recording, router)
            self._keep(key, recording, response)
        finally:
            recording.unit = None  # it leads back to the request
        return response

    def candidate(self, environ: Environ) -> Key | None:
        """The request's key, if an answer is kept that may be its own. Other requests need not wait for the stores."""
        key = tuple(map(environ.get, _KEY))
        return key if key in self._shelf or key[:-1] in self._shelf else None

    def find(self, key: Key, environ: Environ, moment: Moment, started: float) -> Replay | None:
        """`moment` must come from a read that began after the request arrived."""
        entry = self._shelf.get(key, moment.generation) or self._shelf.get(key[:-1], moment.generation)
        if entry is None:
            return None
        route, names, values, headers, body = entry.value
        if tuple(map(environ.get, names)) != values:
            return None
        if isinstance(body, bytes):
            metrics.note_hit()
        else:
            try:
                headers, body = self._for_another_subject(key, entry, moment)
            except IdentityError:
                return None
        request_id = new_request_id()
        metrics.note_replay(request_id, environ, route, time.perf_counter() - started)
        return Replay([*headers, (REQUEST_ID, request_id)], b"" if key[0] == "HEAD" else body)

    def _for_another_subject(self, key: Key, verdict: Entry, moment: Moment) -> tuple[Headers, bytes]:
        request, unit = Request({SUBJECT: key[-1]}), Unit(self.storage, _no_transaction, moment)
        request.__dict__.update(registry=self._registry, unit=unit)
        if is_worth_keeping := self._shelf.is_familiar(key):
            unit.trace()
            unit.depend_on_entry(verdict)
        body = verdict.value.body(request)
        headers = [*verdict.value.headers, ("Content-Length", str(len(body))), ("X-Subject-Token", key[-1] or "")]
        metrics.note_lookups(unit)
        if is_worth_keeping:
            self._put(key, unit, verdict.value._replace(headers=headers, body=body))
        return headers, body

    def _keep(self, key: Key, recording: Recording, response: Response) -> None:
        unit = recording.unit
        if unit is None or recording.route is None or response.status_int != 200:
            return
        read = {name: value for name, value in recording.what_was_read().items() if name not in _KEY}
        headers = [header for header in response.headerlist if header[0] != REQUEST_ID]
        kept = Kept(recording.route, tuple(read), tuple(read.values()), headers, response.body)
        self._put(key, unit, kept)
        if recording.verdict and recording.body_for and not unit.skips_cache:
            shared = [header for header in headers if header[0] not in _OF_THE_SUBJECT]
            recording.verdict.value = kept._replace(headers=shared, body=recording.body_for)
            recording.verdict.size = _size(key, kept)
            self._shelf.put(key[:-1], recording.verdict)

    def _put(self, key: Key, unit: Unit, kept: Kept) -> None:
        if not unit.skips_cache:
            self._shelf.put(key, unit.traced(kept, _size(key, kept)))


def _size(key: Key, kept: Kept) -> int:
    """A caller chooses how long its headers are."""
    return (
        ANSWER_BYTES + sys.getsizeof(kept.body) + sum(len(each) for each in (*key, *kept.values) if type(each) is str)
    )


def _no_transaction() -> Any:
    raise AssertionError("A GET has no transaction.")
