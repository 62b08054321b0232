"""A whole directory: the servers of the option `url`, and those to which they refer for its other parts.

A password goes only to a server that the options name, since an entry may refer to any host.
"""

import re
import threading
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from pyramid_identity_ldap.client import NOT_HERE, SCOPES, Client
from pyramid_identity_ldap.entries import Entry, Found, Referral
from pyramid_identity_ldap.faults import Fault, Notices
from pyramid_identity_ldap.servers import Server, listed_servers, read_servers, server_at, tls_context
from pyramid_identity_ldap.syntax import Name, normal

MOST_HOPS = 5  # as in OpenLDAP's client, and so in Keystone
MOST_PLACES = 100  # both searches for one answer, and hosts that the options do not name
# A search from the top of an Active Directory always refers to these, which hold no people.
OWN_PARTITIONS = re.compile(r"/(CN=Schema,)?(CN=Configuration|DC=(Domain|Forest)DnsZones),", re.IGNORECASE)
# How servers turn away an anonymous search. The first is Active Directory's.
NO_STRANGERS = ("operationsError", "unwillingToPerform", "insufficientAccessRights", "strongerAuthRequired")


class Search(NamedTuple):
    base: str
    scope: str
    filter: str
    attributes: Sequence[str]


Seen = set[tuple[Client, Name, str]]


class Directory:
    def __init__(self, options: Mapping[str, Any]) -> None:
        """Connects nowhere."""
        self._options, self.notices = options, Notices()
        servers, others = read_servers(options), listed_servers(options, "referral_urls")
        uses_tls = options["use_tls"] or any(server.is_ldaps for server in servers)
        self._context = tls_context(options) if uses_tls or options["chase_referrals"] else None
        self._main = Client(options, servers, self._context, self.notices)
        # A referral must not lead from TLS to plain text.
        self._onward = {**options, "use_tls": uses_tls}
        self._named: dict[tuple[str, int | None], Client] = {}
        for server in others:
            client = Client(self._onward, [server], self._context, self.notices)
            # Active Directory always refers to ldap://, whichever port one should use.
            self._named = {(server.host, None): client, **self._named, (server.host, server.port): client}
        self._named |= {(server.host, server.port): self._main for server in servers}
        self._unnamed: dict[tuple[str, int, bool], Client] = {}
        self._lock = threading.Lock()

    def search(
        self, base: str, scope: str, filter: str, attributes: Sequence[str], holder: Client | None = None
    ) -> Found | None:
        """None if no server has `base`, or shows it."""
        return self._search(holder or self._main, Search(base, scope, filter, attributes), set(), 0)

    def read(self, dn: str, filter: str, attributes: Sequence[str], holder: Client | None = None) -> Entry | None:
        """One entry, if it exists and matches."""
        found = self.search(dn, "base", filter, attributes, holder)
        if found and not found.is_whole:
            raise Fault(f"The server's size limit does not let {dn!r} be read.")
        return next(iter(found.entries), None) if found else None

    def accepts(self, dn: str, password: str, holder: Client | None) -> bool:
        """For an entry on another host, the first server is asked, as Keystone asks it. It may pass the bind on."""
        return (holder if holder and self._is_named(holder) else self._main).accepts(dn, password)

    def close(self) -> None:
        for client in (*self._named.values(), *self._unnamed.values()):
            client.close()

    def _is_named(self, client: Client) -> bool:
        return client in self._named.values()

    def _search(self, client: Client, search: Search, seen: Seen, hops: int) -> Found | None:
        if (place := (client, normal(search.base), search.scope)) in seen:
            return Found([], is_whole=True)
        if hops > MOST_HOPS or len(seen) >= MOST_PLACES:
            raise Fault(f"Too many referrals lead to {search.base!r}.")
        seen.add(place)
        found, referrals = client.search(*search)
        if found and client is not self._main:
            found = found._replace(entries=[entry._replace(holder=client) for entry in found.entries])
        parts = [found, *(self._follow(referral, search, seen, hops + 1) for referral in dict.fromkeys(referrals))]
        if not (answers := [part for part in parts if part]):
            return None
        entries = {entry.dn: entry for part in reversed(answers) for entry in part.entries}
        return Found(list(entries.values()), all(part.is_whole for part in answers))

    def _follow(self, referral: Referral, search: Search, seen: Seen, hops: int) -> Found | None:
        """A server that is away fails the search: its users must not count as gone."""
        urls = [url for url in referral.urls if not OWN_PARTITIONS.search(url)]
        fault = None
        for url in urls:
            if not self._options["chase_referrals"]:
                self.notices.add("Without chase_referrals, what these hold is left out", url)
            elif not (server := server_at(url)):
                self.notices.add("These referrals name no LDAP server, so what they hold is left out", url)
            else:
                try:
                    return self._search_at(server, url, referral, search, seen, hops)
                except Fault as error:
                    fault = error
        if fault:
            raise fault
        return None

    def _search_at(
        self, server: Server, url: str, referral: Referral, search: Search, seen: Seen, hops: int
    ) -> Found | None:
        client, before = self._client_for(server), set(seen)
        try:
            found = self._search(client, _continued(search, url, referral), seen, hops)
        except Fault:
            seen.intersection_update(before)  # another URL may lead to the same places
            raise
        if not self._is_named(client):
            text = "These are searched anonymously, and check no password, since referral_urls lacks them"
            self.notices.add(text, str(server))
        elif found is None and not referral.is_of_base:
            raise Fault(f"The referral to {url!r} leads to nothing that the reader may see.")
        return found

    def _client_for(self, server: Server) -> Client:
        if named := self._named.get((server.host, server.port)) or self._named.get((server.host, None)):
            return named
        with self._lock:
            if (key := (server.host, server.port, server.is_ldaps)) not in self._unnamed:
                if len(self._unnamed) >= MOST_PLACES:
                    raise Fault(f"Referrals lead to too many servers, such as {server}.")
                options = {**self._onward, "user": None, "password": None}
                self._unnamed[key] = Client(options, [server], self._context, self.notices, NOT_HERE + NO_STRANGERS)
            return self._unnamed[key]


def _continued(search: Search, url: str, referral: Referral) -> Search:
    """RFC 4511, 4.1.10 and 4.5.3. The URL's own filter can only narrow the search."""
    parts = urlsplit(url, allow_fragments=False)
    _, scope, filter, *_ = *map(unquote, parts.query.split("?")), "", ""
    usual = "base" if search.scope == "one" and not referral.is_of_base else search.scope
    return search._replace(
        base=unquote(parts.path.removeprefix("/")) or search.base,
        scope=scope.lower() if scope.lower() in SCOPES else usual,
        filter=f"(&{search.filter}{filter})" if filter else search.filter,
    )
