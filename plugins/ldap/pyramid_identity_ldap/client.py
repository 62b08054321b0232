"""Searches and binds, on pooled connections to whichever server answers. Only this module touches ldap3."""

import logging
import re
import ssl
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import ldap3
from ldap3.core.exceptions import LDAPException, LDAPInvalidDnError, LDAPInvalidFilterError

from pyramid_identity.drivers import Unavailable
from pyramid_identity_ldap.entries import Entry, Found, Referral
from pyramid_identity_ldap.faults import Fault, Notices
from pyramid_identity_ldap.servers import Server, awake

log = logging.getLogger(__name__)
T = TypeVar("T")
Raw = dict[str, list[bytes]]

PAGED_RESULTS = "1.2.840.113556.1.4.319"
SCOPES: dict[str, Any] = {"base": ldap3.BASE, "one": ldap3.LEVEL, "sub": ldap3.SUBTREE}
ALIASES: dict[str, Any] = {"searching": ldap3.DEREF_SEARCH, "finding": ldap3.DEREF_BASE, "always": ldap3.DEREF_ALWAYS}
NOT_HERE = ("noSuchObject", "invalidDNSyntax", "referral")
RANGE = re.compile(r"(?P<attribute>.+);range=(?P<low>[0-9]+)-(?P<high>[0-9]+|\*)")
# What a server says of the user, not of itself: a wrong password, or an account that is locked or has none.
REFUSALS = (
    "noSuchObject",
    "invalidDNSyntax",
    "invalidCredentials",
    "inappropriateAuthentication",
    "insufficientAccessRights",
    "constraintViolation",
    "unwillingToPerform",
    "referral",
)


class ServerFailed(Exception):
    """Another server, or another connection, may do better."""


class Link(NamedTuple):
    connection: ldap3.Connection
    server: Server
    opened_at: float


class Page(NamedTuple):
    entries: list[tuple[str, Raw]]
    referrals: list[Referral]
    outcome: str
    cookie: bytes | None  # of the next page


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
    """For servers that hold the same entries."""

    def __init__(
        self,
        options: Mapping[str, Any],
        servers: list[Server],
        context: ssl.SSLContext | None,
        notices: Notices,
        not_here: Sequence[str] = NOT_HERE,
    ) -> None:
        self._options, self._servers, self._context = options, servers, context
        self._notices, self._not_here = notices, not_here
        # As in Keystone, the pool's options count only with use_pool.
        pool_timeout = options["pool_connection_timeout"] if options["use_pool"] else None
        self._connect_timeout = pool_timeout or options["connection_timeout"]
        self._timeout = max(self._connect_timeout, options["connection_timeout"])
        self._last_failure = "none was tried"
        self._searches = Pool(options["use_pool"] * options["pool_size"], options["pool_connection_lifetime"])
        self._logins = Pool(
            options["use_pool"] * options["use_auth_pool"] * options["auth_pool_size"],
            options["auth_pool_connection_lifetime"],
        )

    def search(
        self, base: str, scope: str, filter: str, attributes: Sequence[str]
    ) -> tuple[Found | None, list[Referral]]:
        """Finds None if the server does not have `base`, or hides it."""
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
                    self._failed(link.server, error, self._timeout)
        servers = awake(self._servers, self._timeout)
        for tries_left in reversed(range(self._options["pool_retry_max"] or 1)):
            tried = []
            for server in servers:
                began = time.monotonic()
                try:
                    return _use(pool, self._connect(server, bind=pool is self._searches), work)
                except (LDAPException, OSError, ServerFailed) as error:
                    self._failed(server, error, time.monotonic() - began)
                    # To bind again with a wrong password could lock the account.
                    tried += [] if isinstance(error, ServerFailed) else [server]
            if not (tried and tries_left) or time.monotonic() >= deadline:
                break
            time.sleep(self._options["pool_retry_delay"])
            servers = iter(tried)
        raise Fault(f"No server answers: {self._last_failure}.", "The LDAP directory does not answer.")

    def _failed(self, server: Server, error: Exception, seconds_lost: float) -> None:
        log.warning("The LDAP server at %s failed: %s", server, error)
        self._last_failure = f"{server}: {error}"
        server.rest(seconds_lost)

    def _connect(self, server: Server, bind: bool) -> Link:
        options = self._options
        connection = ldap3.Connection(
            ldap3.Server(
                server.host,
                server.port,
                use_ssl=server.is_ldaps,
                tls=Tls(self._context, server.host) if self._context else None,
                get_info=ldap3.NONE,
                connect_timeout=self._connect_timeout,
            ),
            receive_timeout=self._timeout,
            read_only=True,
            auto_referrals=False,
            auto_escape=False,
            auto_range=False,
            return_empty_attributes=False,
            check_names=False,
        )
        try:
            connection.open(read_server_info=False)
            if options["use_tls"] and not server.is_ldaps and not connection.start_tls(read_server_info=False):
                raise ServerFailed("StartTLS was refused")
            user, password = options["user"], options["password"]
            if bind and user and not password:
                self._notices.add("The option password is not set, so searches are anonymous, and not made as", user)
            elif bind and user and not _bind(connection, user, password):
                raise ServerFailed("it refuses the options user and password")
        except BaseException:
            _drop(connection)
            raise
        return Link(connection, server, time.monotonic())

    def _search(
        self, connection: ldap3.Connection, base: str, scope: str, filter: str, attributes: Sequence[str]
    ) -> tuple[Found | None, list[Referral]]:
        found: list[tuple[str, Raw]] = []
        referrals: list[Referral] = []
        cookie = None
        while True:
            page = self._ask(connection, base, scope, filter, attributes, cookie)
            referrals += page.referrals
            if page.outcome in self._not_here and not (cookie or page.entries):
                return None, referrals
            if page.outcome not in ("success", "sizeLimitExceeded"):
                raise _fault("search", base, page.outcome)
            found += page.entries
            cookie = page.cookie
            if page.outcome != "success" or not cookie:
                entries = [Entry.read(dn, self._with_all_ranges(connection, dn, raw)) for dn, raw in found]
                return Found(entries, is_whole=page.outcome == "success"), referrals

    def _with_all_ranges(self, connection: ldap3.Connection, dn: str, raw: Raw) -> Raw:
        """Active Directory gives 1,500 values at a time. ldap3 would take a failure for the end of them."""
        for first in [found for name in raw if (found := RANGE.fullmatch(name))]:
            attribute, answer = first["attribute"], raw
            part: re.Match[str] | None = first
            values: list[bytes] = []
            while part and int(part["low"]) == len(values) and (answer[part[0]] or part["high"] == "*"):
                values += answer.pop(part[0])
                if part["high"] == "*":
                    raw[attribute] = values
                    break
                wanted = f"{attribute};range={len(values)}-*"
                page = self._ask(connection, dn, "base", "(objectClass=*)", [wanted])
                if page.outcome != "success":
                    raise _fault(f"search for {wanted}", dn, page.outcome)
                answer = page.entries[0][1] if page.entries else {}
                part = next((found for name in answer if (found := RANGE.fullmatch(name))), None)
            else:
                raise Fault(f"The values of {attribute} in {dn!r} break off after {len(values)}.")
        return raw

    def _ask(
        self,
        connection: ldap3.Connection,
        base: str,
        scope: str,
        filter: str,
        attributes: Sequence[str],
        cookie: bytes | None = None,
    ) -> Page:
        try:
            connection.search(
                base,
                filter,
                SCOPES[scope],
                ALIASES.get(self._options["alias_dereferencing"], ldap3.DEREF_NEVER),
                attributes=list(attributes),
                paged_size=(scope != "base" and self._options["page_size"]) or None,
                paged_cookie=cookie,
            )
        except (LDAPInvalidFilterError, LDAPInvalidDnError):
            raise Fault(f"The DN {base!r}, or a filter in the options, is not valid.") from None
        result, response, connection.response = connection.result, connection.response or (), None
        referrals = [Referral(tuple(each["uri"]), is_of_base=False) for each in response if each.get("uri")]
        referrals += [Referral(tuple(result["referrals"]), is_of_base=True)] if result["referrals"] else []
        entries = [
            (each["dn"], {name.lower(): list(held or ()) for name, held in each["raw_attributes"].items()})
            for each in response
            if each["type"] == "searchResEntry"
        ]
        paging = result.get("controls", {}).get(PAGED_RESULTS, {})
        return Page(entries, referrals, result["description"], paging.get("value", {}).get("cookie"))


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
        raise _fault("bind", dn, outcome)
    return bool(outcome == "success")


def _fault(operation: str, dn: str, outcome: str) -> Exception:
    """What one request can cause must not put the server to rest for all the others."""
    if outcome in ("busy", "unavailable"):
        return ServerFailed(f"it is {outcome}")
    return Fault(f"A {operation} at {dn!r} gave {outcome}.", f"The LDAP directory refuses a request: {outcome}.")


def _drop(connection: ldap3.Connection) -> None:
    if connection.socket:
        connection.socket.close()
