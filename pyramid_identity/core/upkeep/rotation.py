"""Replacing keys while nodes serve. Each step commits on its own, so an interrupted run loses nothing."""

from itertools import pairwise

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.revocation import predecessor
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.drivers import Query
from pyramid_identity.model.bookkeeping import Key
from pyramid_identity.model.record import RECORDS, Record, now
from pyramid_identity.model.tokens import LONGEST_GRACE, LONGEST_LIFETIME

# Records resealed in one transaction, during which other writers wait.
BATCH = 100


def rotate_token_key(identity: Identity, end_tokens: bool = False) -> None:
    """An earlier key stays for as long as a token may need it, unless all tokens are to end."""
    with identity.transaction() as unit:
        keys.add(unit, keys.TOKEN)
        useless_before = now() - LONGEST_LIFETIME - LONGEST_GRACE
        for successor, key in pairwise(keys.newest_first(unit, keys.TOKEN)):
            if end_tokens or successor.created_at < useless_before:
                unit.erase(key)
        if end_tokens:
            predecessor.drop(unit)


def rotate_credential_key(identity: Identity) -> int:
    """Seal every stored secret with a new key. Returns how many records hold one."""
    with identity.transaction() as unit:
        keys.add(unit, keys.CREDENTIAL)
        # The key before it stays until the next rotation, for the requests that are under way.
        obsolete = {key.id for key in keys.newest_first(unit, keys.CREDENTIAL)[2:]}
    count = sum(_reseal_all(identity, cls) for cls in RECORDS.values() if keys.sealed_fields(cls))
    with identity.transaction() as unit:
        unit.lock()
        unit.erase(*unit.find(Key, id=obsolete))
    return count


def _reseal_all(identity: Identity, cls: type[Record]) -> int:
    count, after = 0, None
    while True:
        with identity.transaction() as unit:
            unit.lock()
            batch = unit.query(cls, Query(after=after, limit=BATCH)) if unit.is_writable(cls) else ()
            # All are sealed before the first write, after which the keyring would be read anew for each.
            for old, new in [(record, _resealed(unit, record)) for record in batch]:
                unit.replace(old, new)
        if not batch:
            return count
        count, after = count + len(batch), batch[-1].id


def _resealed(unit: Unit, record: Record) -> Record:
    sealed = {name: value for name in keys.sealed_fields(type(record)) if (value := getattr(record, name))}
    secrets = {name: keys.open_secret(unit, value, record.id) for name, value in sealed.items()}
    return record.but(**{name: keys.seal_secret(unit, secret, record.id) for name, secret in secrets.items()})


def stage_master_key(unit: Unit) -> bool:
    """Add the next master key to the file, unless one is waiting there. Nothing uses it yet."""
    unit.lock()
    return unit.master_key.stage(unit.find(Key)[0].wrapped)


def rotate_master_key(identity: Identity) -> bool:
    """Wrap every key with the staged master key. Returns whether that had to be made first."""
    master = identity.master_key
    with identity.transaction() as unit:
        is_new = stage_master_key(unit)
        for key in unit.find(Key):
            unit.replace(key, key.but(wrapped=master.wrap(master.unwrap(key.wrapped))))
    return is_new
