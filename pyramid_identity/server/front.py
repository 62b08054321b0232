"""What granian calls, on its event loop. It does there what cannot wait for anything, and hands the rest to threads."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from pyramid_identity.api import replays
from pyramid_identity.api.http.recording import MOMENT, Environ
from pyramid_identity.core.upkeep.audit import AuditEvent
from pyramid_identity.model import waiting
from pyramid_identity.model.waiting import Wait, WouldWait
from pyramid_identity.server import environs, tuning
from pyramid_identity.server.environs import Answer
from pyramid_identity.server.moments import Moments

TOKENS, V2_TOKEN = "/v3/auth/tokens", "/v2.0/tokens/"
LARGEST_LOGIN_ON_LOOP = 8192
READING_THREADS = 4
TIDYING_SECONDS = 1
CROWD, REFUSAL_SECONDS = 4, 0.5


class Front:
    """A request about tokens starts on the loop, or in a thread that waits only for a store's reads.

    If it meets something slower, it is run anew in a thread that may wait for that. So a flood of passwords, or a
    directory that hangs, holds up no validation. Behind a WSGI filter, each request goes through that, in a thread.
    """

    def __init__(self, app: Callable[..., Any], threads: int) -> None:
        self._app, self._thread_counts = app, {Wait.READ: READING_THREADS, Wait.ANYTHING: threads}
        policy = getattr(app, "execution_policy", None)
        self._replays = policy if isinstance(policy, replays.Replays) else None
        # Another's subscriber may wait for anything.
        self._logins_are_quick = self._replays is not None and all(
            map(replays.is_ours, replays.subscribers(app.registry, [AuditEvent]))  # type: ignore[attr-defined]
        )

    def __rsgi_init__(self, loop: asyncio.AbstractEventLoop) -> None:
        """In each worker."""
        self._loop, self._under_way, self._will_tidy = loop, 0, False
        self._threads = {
            wait: ThreadPoolExecutor(count, wait.name.lower(), waiting.limit, (wait,))
            for wait, count in self._thread_counts.items()
        }
        if self._replays:
            self._moments = Moments(self._replays.storage, loop)
        waiting.limit(Wait.NOTHING)

    async def __rsgi__(self, scope: Any, protocol: Any) -> None:
        started, environ = time.perf_counter(), environs.of(scope)
        method, path, wait = environ["REQUEST_METHOD"], environ["PATH_INFO"], Wait.ANYTHING
        has_body = "CONTENT_LENGTH" in environ or "HTTP_TRANSFER_ENCODING" in environ
        body = await environs.body_of(environ, protocol) if has_body else b""
        try:
            if self._replays and method in ("GET", "HEAD"):
                key = self._replays.candidate(environ)
                moment = key and await self._moments.next()
                if key and moment and (replay := self._replays.find(key, environ, moment, started)):
                    protocol.response_bytes(200, *replay)
                    return
                if path.endswith(TOKENS) or V2_TOKEN in path:
                    wait = Wait.READ
            elif self._is_quick_login(method, path, body) and (moment := await self._moments.next()):
                protocol.response_bytes(*environs.run(self._app, {**environ, MOMENT: moment}, body))
                return
        except WouldWait as needed:
            wait = needed.wait
        protocol.response_bytes(*await self._off_the_loop(wait, environ, body))

    def _is_quick_login(self, method: str, path: str, body: bytes) -> bool:
        is_login = method == "POST" and path.endswith(TOKENS)
        # The word is only a hint, which spares most password logins a vain try.
        return is_login and self._logins_are_quick and len(body) <= LARGEST_LOGIN_ON_LOOP and b'"password"' not in body

    async def _off_the_loop(self, wait: Wait, environ: Environ, body: bytes) -> Answer:
        self._under_way += 1
        try:
            answer = await self._in_thread(wait, environ, body)
            # A crowd that is refused at once comes back at once, and its threads then starve the loop.
            if answer[0] == 503 and self._under_way > CROWD:
                await asyncio.sleep(REFUSAL_SECONDS)
            return answer
        finally:
            self._under_way -= 1
            if not self._will_tidy:
                self._will_tidy = True
                self._loop.call_later(TIDYING_SECONDS, self._tidy)

    async def _in_thread(self, wait: Wait, environ: Environ, body: bytes) -> Answer:
        try:
            return await self._loop.run_in_executor(self._threads[wait], environs.run, self._app, environ, body)
        except WouldWait as needed:
            return await self._in_thread(needed.wait, environ, body)

    def _tidy(self) -> None:
        self._will_tidy = False
        tuning.give_memory_back()
