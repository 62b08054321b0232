"""Values that are not plain text: GUIDs, security identifiers and times."""

import re
import struct
import uuid
from contextlib import suppress
from datetime import UTC, datetime, timedelta

SID, GUID = "objectsid", "objectguid"
GUID_BYTES = 16
SECOND = 1_000_000
# Windows counts from 1601.
WINDOWS_EPOCH = -11_644_473_600 * SECOND
_EPOCH = datetime.fromtimestamp(0, UTC)
_GUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def as_text(attribute: str, raw: bytes) -> str | None:
    """As in Keystone, 16 bytes that are no text are a GUID. Keystone cannot read a SID, which gets its usual form."""
    if attribute == SID and len(raw) >= 8 and len(raw) == 8 + 4 * raw[1]:
        numbers = (raw[0], int.from_bytes(raw[2:8]), *struct.unpack(f"<{raw[1]}I", raw[8:]))
        return "-".join(["S", *map(str, numbers)])
    with suppress(UnicodeDecodeError):
        if b"\0" not in raw:
            return raw.decode()
    return str(uuid.UUID(bytes_le=raw)) if len(raw) == GUID_BYTES else None


def stored_forms(attribute: str, text: str) -> list[bytes]:
    """Each value that `as_text` would give this text for."""
    forms = [text.encode()]
    if _GUID.fullmatch(text):
        forms.append(uuid.UUID(text).bytes_le)
    if attribute == SID:
        forms = []
        with suppress(ValueError, OverflowError, struct.error):
            revision, authority, *rest = map(int, text.split("-")[1:])
            forms = [bytes([revision, len(rest)]) + authority.to_bytes(6) + struct.pack(f"<{len(rest)}I", *rest)]
    return [
        form for form in forms if as_text(attribute, form) == text and (attribute != GUID or len(form) == GUID_BYTES)
    ]


def as_time(text: str | None) -> int | None:
    """Microseconds since the epoch, from a GeneralizedTime or a Windows time. Windows writes 0 for none."""
    if text and re.fullmatch(r"[0-9]{1,19}", text):
        return int(text) // 10 + WINDOWS_EPOCH if int(text) else None
    with suppress(ValueError):
        if found := re.fullmatch(r"([0-9]{8})([0-9]{2}.*(?:Z|[+-][0-9]+))", text or ""):
            return (datetime.fromisoformat(f"{found[1]}T{found[2]}") - _EPOCH) // timedelta(microseconds=1)
    return None
