"""What an entry tells of its account's life: which entry it is, when it changed, and when it ends."""

import hashlib
import struct
import time
from collections.abc import Iterator

from pyramid_identity.drivers import AccountState
from pyramid_identity_ldap.entries import Entry
from pyramid_identity_ldap.values import GUID, SECOND, WINDOWS_EPOCH, as_time

# The server gives each entry one of these, and never gives the value again.
ENTRY_IDS = (GUID, "entryuuid", "ipauniqueid", "nsuniqueid", "guid")
ENDS = ("accountexpires", "pwdendtime", "krbprincipalexpiration")
# When the entry was made, and when it got its password.
TIMES = ("whencreated", "createtimestamp", "pwdlastset", "pwdchangedtime", "pwdupdatetime", "krblastpwdchange")
# Active Directory counts the changes to each attribute, so it tells of one that has been undone.
HISTORY = "replpropertymetadata"
WATCHED = {0x90008: "userAccountControl", 0x9005A: "unicodePwd", 0x9009F: "accountExpires"}
ATTRIBUTES = (*ENTRY_IDS, *TIMES, HISTORY, "whenchanged")

_HEADER, _RECORD = struct.Struct("<I12x"), struct.Struct("<IIQ32x")


def has_expired(entry: Entry) -> bool:
    ends = (as_time(entry.first(attribute)) for attribute in ENDS)
    return any(end is not None and end <= time.time() * SECOND for end in ends)


def state_of(entry: Entry, enabled: bool, rule: object, with_entry_id: bool) -> AccountState:
    history, told = list(_history(entry)), [entry.first(attribute) for attribute in TIMES]
    times = [*map(as_time, told), *(at for _, _, at in history)]
    if entry.first("pwdlastset") == "0" and not history:  # an admin set it, and the user must choose another
        times.append(as_time(entry.first("whenchanged")))
    entry_id = next(filter(None, map(entry.first, ENTRY_IDS)), None)
    return AccountState(
        enabled=enabled,
        entry_id=_digest(entry_id) if entry_id and with_entry_id else None,
        stamp=_digest((told, history)),
        changed_at=max([0, *filter(None, times)]),
        rule=_digest(rule),
    )


def _history(entry: Entry) -> Iterator[tuple[int, int, int]]:
    """Each watched attribute's number, how often it has changed, and when last."""
    for raw in entry.raw.get(HISTORY, ()):
        if len(raw) % _RECORD.size == _HEADER.size and _HEADER.unpack_from(raw) == (1,):
            for number, version, seconds in sorted(_RECORD.iter_unpack(raw[_HEADER.size :])):
                if number in WATCHED:
                    yield number, version, seconds * SECOND + WINDOWS_EPOCH


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:32]
