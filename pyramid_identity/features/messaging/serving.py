"""Notifications in a server: who caused a change, which logins there were, the threads and the metrics."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from prometheus_client.core import GaugeMetricFamily
from pyramid.config import Configurator
from pyramid.response import Response
from pyramid.tweens import INGRESS
from pyramid_retry import is_error_retryable

from pyramid_identity.api.http.request import Handler, Request
from pyramid_identity.core.identity import Identity
from pyramid_identity.features.messaging import backlog, logins
from pyramid_identity.features.messaging.changes import CAUSE, CREATED, DELETED, Cause
from pyramid_identity.features.messaging.messages import account, named, shortened
from pyramid_identity.features.messaging.settings import Messaging
from pyramid_identity.features.messaging.threads import Threads
from pyramid_identity.model.errors import Unavailable
from pyramid_identity.model.record import Json, now

_REQUEST_ID = re.compile(r"req-[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def includeme(config: Configurator) -> None:
    identity = config.registry.identity
    config.registry.notifier = notifier = Notifier(identity, identity.features["messaging"])
    config.registry.metric_collectors.append(notifier)
    config.add_tween(f"{__name__}.notifying", under=INGRESS, over="pyramid_tm.tm_tween_factory")


class Notifier:
    """Keeps the threads in the process that serves. Many servers load the application, and then fork their workers."""

    def __init__(self, identity: Identity, messaging: Messaging) -> None:
        self.identity, self.messaging = identity, messaging
        self._is_stopped = False
        self._start_anew()
        os.register_at_fork(before=self._leave_to_the_workers, after_in_child=self._start_in_worker)

    def _start_anew(self) -> None:
        self._lock = threading.Lock()
        self._threads: Threads | None = Threads(self.identity, self.messaging)

    def _leave_to_the_workers(self) -> None:
        if self._threads and not self._threads.has_served:
            self._threads.stop()
            self._threads = None
            self.identity.close()  # connections must not cross a fork

    def _start_in_worker(self) -> None:
        if self._threads is None and not self._is_stopped:
            self._start_anew()

    def threads(self) -> Threads:
        """For a request. Not every server runs the hooks of a fork."""
        with self._lock:
            if self._threads is None or self._threads.pid != os.getpid():
                self._threads = Threads(self.identity, self.messaging)
            self._threads.has_served = True
            return self._threads

    def stop(self) -> None:
        self._is_stopped = True
        if self._threads:
            self._threads.stop()

    def collect(self) -> Iterator[GaugeMetricFamily]:
        yield GaugeMetricFamily("identity_notifications_limit", "The backlog's limit", self.messaging.backlog_limit)
        with suppress(Unavailable):
            found = backlog.extent(self.identity.stores.main.driver)
            yield GaugeMetricFamily("identity_notifications_waiting", "Notifications in the backlog", found.size)
            yield GaugeMetricFamily("identity_notifications_oldest_seconds", "The age of the oldest", found.seconds)


def notifying(handler: Handler, registry: Any) -> Handler:
    notifier: Notifier = registry.notifier

    def notify(request: Request) -> Response:
        threads, began_at = notifier.threads(), now()
        earlier = CAUSE.set(partial(_cause, request))
        try:
            response = handler(request)
        finally:
            CAUSE.reset(earlier)
        journal = request.unit.journal
        if journal.writes:
            threads.wake()
        if logins.is_wanted(notifier.messaging, journal) and not is_error_retryable(request, request.exception):
            threads.note(logins.Login(journal, _initiator(request), began_at))
        return response

    return notify


def _cause(request: Request) -> Cause:
    tag = None
    if request.matched_route and request.matched_route.pattern.endswith("/tags/{value}"):
        tag = DELETED if request.method == "DELETE" else CREATED, request.matchdict["value"]
    return Cause(_initiator(request), request.unit.journal.login_methods is not None, tag)


def _initiator(request: Request) -> Json:
    environ = request.environ
    host = {"address": environ.get("REMOTE_ADDR", ""), "agent": shortened(environ.get("HTTP_USER_AGENT", ""))}
    fields = {"host": host, "request_id": request.request_id}
    if _REQUEST_ID.fullmatch(passed_on := environ.get("HTTP_X_OPENSTACK_REQUEST_ID", "")):
        fields["global_request_id"] = passed_on
    caller = request.__dict__.get("caller")  # as access was decided; the request may have ended its token since
    if caller and caller.is_known:
        fields |= named(caller.token.authorization.user)
        if caller.scope and caller.scope.id:
            fields[f"{caller.scope.type}_id"] = caller.scope.id
    return account(**fields)
