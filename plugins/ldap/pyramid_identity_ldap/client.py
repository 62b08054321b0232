"""Searches and binds, on pooled connections to whichever server answers. Only this module touches ldap3."""

import logging
import ssl
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import ldap3
from ldap3.core.exceptions import LDAPException, LDAPInvalidDnError, LDAPInvalidFilterError

from pyramid_identity.drivers import Unavailable
from pyramid_identity_ldap.entries import Entry, Found
from pyramid_identity_ldap.servers import Server, awake

log = logging.getLogger(__name__)
T = TypeVar("T")

PAGED_RESULTS = "1.2.840.113556.1.4.319"
SCOPES: dict[str, Any] = {"base": ldap3.BASE, "one": ldap3.LEVEL, "sub": ldap3.SUBTREE}
ALIASES: dict[str, Any] = {"searching": ldap3.DEREF_SEARCH, "finding": ldap3.DEREF_BASE, "always": ldap3.DEREF_ALWAYS}
NOT_HERE = ("noSuchObject", "invalidDNSyntax", "referral")
# What a server says of the user, not of itself: a wrong password, or an account that is locked or has none.
REFUSALS = (
    *NOT_HERE,
    "invalidCredentials",
    "inappropriateAuthentication",
    "insufficientAccessRights",
    "constraintViolation",
    "unwillingToPerform",
)


class ServerFailed(Exception):
    """Another server, or another connection, may do better."""


class Link(NamedTuple):
    connection: ldap3.Connection
    server: Server
    opened_at: float


class Pool:
    """Idle connections. A deque needs no lock."""

    def __init__(self, size: int, lifetime: int) -> None:
        self._size, self._lifetime = size, lifetime
        self._idle: deque[Link] = deque()

    def take(self) -> Link | None:
        with suppress(IndexError):
            while True:
                link = self._idle.pop()
                if time.monotonic() < link.opened_at + self._lifetime and not link.server.rests_until:
                    return link
                _drop(link.connection)
        return None

    def give(self, link: Link) -> None:
        self._idle.append(link) if len(self._idle) < self._size else _drop(link.connection)

    def close(self) -> None:
        while link := self.take():
            _drop(link.connection)


class Tls(ldap3.Tls):
    """ldap3 would check the host name with code of its own. This leaves all of it to OpenSSL."""

    def __init__(self, context: ssl.SSLContext, host: str) -> None:
        super().__init__()
        self._context, self._host = context, host

    def wrap_socket(self, connection: Any, do_handshake: bool = False) -> None:
        connection.socket = self._context.wrap_socket(connection.socket, server_hostname=self._host)


class Client:
    def __init__(self, options: Mapping[str, Any], servers: list[Server], context: ssl.SSLContext | None) -> None:
        self._options, self._servers, self._context = options, servers, context
        self._timeout = options["connection_timeout"]
        self._searches = Pool(options["use_pool"] * options["pool_size"], options["pool_connection_lifetime"])
        self._logins = Pool(
            options["use_auth_pool"] * options["auth_pool_size"], options["auth_pool_connection_lifetime"]
        )

    def search(self, base: str, scope: str, filter: str, attributes: Sequence[str]) -> Found:
        return self._run(self._searches, lambda connection: self._search(connection, base, scope, filter, attributes))

    def accepts(self, dn: str, password: str) -> bool:
        # To a server, a bind with no password is an anonymous one, and succeeds.
        return bool(dn and password) and self._run(self._logins, lambda connection: _bind(connection, dn, password))

    def close(self) -> None:
        self._searches.close()
        self._logins.close()

    def _run(self, pool: Pool, work: Callable[[ldap3.Connection], T]) -> T:
        deadline = time.monotonic() + self._timeout
        if link := pool.take():
            try:
                return _use(pool, link, work)
            except (LDAPException, OSError, ServerFailed) as error:
                # A server may have closed an idle connection, which says nothing against it. Silence does.
                if time.monotonic() >= deadline:
                    _failed(link.server, error, self._timeout)
        servers = awake(self._servers, self._timeout)
        for tries_left in reversed(range(self._options["pool_retry_max"])):
            tried = []
            for server in servers:
                began = time.monotonic()
                try:
                    return _use(pool, self._connect(server, bind=pool is self._searches), work)
                except (LDAPException, OSError, ServerFailed) as error:
                    _failed(server, error, time.monotonic() - began)
                    # To bind again with a wrong password could lock the account.
                    tried += [] if isinstance(error, ServerFailed) else [server]
            if not (tried and tries_left) or time.monotonic() >= deadline:
                break
            time.sleep(self._options["pool_retry_delay"])
            servers = iter(tried)
        raise Unavailable("The LDAP directory does not answer. The log has the cause.")

    def _connect(self, server: Server, bind: bool) -> Link:
        options = self._options
        connection = ldap3.Connection(
            ldap3.Server(
                server.host,
                server.port,
                use_ssl=server.is_ldaps,
                tls=Tls(self._context, server.host) if self._context else None,
                get_info=ldap3.NONE,
                connect_timeout=options["pool_connection_timeout"] or self._timeout,
            ),
            receive_timeout=self._timeout,
            read_only=True,
            auto_referrals=False,
            auto_escape=False,
            check_names=False,
        )
        try:
            connection.open(read_server_info=False)
            if options["use_tls"] and not server.is_ldaps and not connection.start_tls(read_server_info=False):
                raise ServerFailed("StartTLS was refused")
            if bind and options["user"] and not _bind(connection, options["user"], options["password"]):
                raise ServerFailed("it refuses the options user and password")
        except BaseException:
            _drop(connection)
            raise
        return Link(connection, server, time.monotonic())

    def _search(
        self, connection: ldap3.Connection, base: str, scope: str, filter: str, attributes: Sequence[str]
    ) -> Found:
        entries: list[Entry] = []
        cookie = None
        while True:
            try:
                connection.search(
                    base,
                    filter,
                    SCOPES[scope],
                    ALIASES.get(self._options["alias_dereferencing"], ldap3.DEREF_NEVER),
                    attributes=list(attributes),
                    paged_size=self._options["page_size"] or None,
                    paged_cookie=cookie,
                )
            except (LDAPInvalidFilterError, LDAPInvalidDnError):
                raise Unavailable("The LDAP options hold a filter or a DN that is not valid.") from None
            result = connection.result
            entries += (
                Entry.read(each["dn"], each["raw_attributes"])
                for each in connection.response or ()
                if each["type"] == "searchResEntry"
            )
            connection.response = None
            outcome = result["description"]
            if outcome not in ("success", "sizeLimitExceeded", *NOT_HERE):
                raise _fault("search", outcome)
            cookie = result.get("controls", {}).get(PAGED_RESULTS, {}).get("value", {}).get("cookie")
            if outcome != "success" or not cookie:
                return Found(entries, is_whole=outcome != "sizeLimitExceeded")


def _use(pool: Pool, link: Link, work: Callable[[ldap3.Connection], T]) -> T:
    try:
        result = work(link.connection)
    except BaseException as error:
        if isinstance(error, Unavailable):  # the request is at fault, not the server
            link.server.rests_until = 0
        _drop(link.connection)
        raise
    link.server.rests_until = 0
    pool.give(link)
    return result


def _bind(connection: ldap3.Connection, dn: str, password: str) -> bool:
    # As bytes, since ldap3 would normalise text, and every byte of a password counts.
    connection.authentication, connection.user, connection.password = ldap3.SIMPLE, dn, password.encode()
    try:
        connection.bind(read_server_info=False)
    finally:
        connection.password = connection.request = None
    outcome = connection.result["description"]
    if outcome not in ("success", *REFUSALS):
        raise _fault("bind", outcome)
    return bool(outcome == "success")


def _fault(operation: str, outcome: str) -> Exception:
    """What one request can cause must not put the server to rest for all the others."""
    if outcome in ("busy", "unavailable"):
        return ServerFailed(f"it is {outcome}")
    log.warning("An LDAP %s gave %s.", operation, outcome)
    return Unavailable(f"The LDAP directory refuses a {operation}: {outcome}.")


def _failed(server: Server, error: Exception, seconds_lost: float) -> None:
    log.warning("The LDAP server at %s failed: %s", server, error)
    server.rest(seconds_lost)


def _drop(connection: ldap3.Connection) -> None:
    if connection.socket:
        connection.socket.close()
