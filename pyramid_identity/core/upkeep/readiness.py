"""Making stores fit to serve, and refusing those that are not."""

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage import facts
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.bookkeeping import Fact, Key
from pyramid_identity.model.errors import IdentityError, SetupError

# While a file of this name is in the data folder, the node serves but reports that it is not ready.
DRAIN_FILE = "drain"


def require_ready(identity: Identity) -> None:
    _refuse_newer_format(identity)
    for store in identity.stores:
        store.driver.check(store.kinds)
    with identity.transaction() as unit:
        refuse_unusable(unit)
        if facts.get(unit, facts.FORMAT) is None:
            raise SetupError("The store is empty. Run: pyramid-identity init INI")
        for purpose in keys.PURPOSES:
            keys.keyring(unit, purpose)


def _refuse_newer_format(identity: Identity) -> None:
    """This comes before the schema is looked at, since a later release may have dropped parts of it."""
    driver = identity.stores.main.driver
    try:
        driver.check([Fact.kind])
    except SetupError:
        return  # it is empty, old or away, which the next step tells
    fact = driver.get(Fact.kind, facts.FORMAT)
    if fact and int(fact["value"]) > facts.CURRENT_FORMAT:
        raise SetupError("The store was written by a newer release. Install that release.")


def refuse_unusable(unit: Unit) -> None:
    if command := facts.get(unit, facts.FILLING):
        raise SetupError(f"`pyramid-identity {command}` did not finish filling this store. Run it again.")


def migrate(identity: Identity) -> None:
    """Create or upgrade the schema of every store."""
    _refuse_newer_format(identity)
    try:
        identity.settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SetupError(f"Cannot create identity.data_dir, {error.filename}: {error.strerror}.") from None
    for store in identity.stores:
        if not store.driver.read_only:
            store.driver.migrate(store.kinds)


def ensure_keys(unit: Unit) -> None:
    """Add the keys that are missing. A new master key is made only for a store that has none."""
    unit.lock()
    if unit.first(Key) is None:
        unit.master_key.create_if_missing()
    # Every existing key is opened first, so that none is added under a wrong master key.
    for purpose in [purpose for purpose in keys.PURPOSES if not keys.keyring(unit, purpose).ciphers]:
        keys.add(unit, purpose)
    facts.put(unit, facts.FORMAT, str(facts.CURRENT_FORMAT))


def faults(identity: Identity) -> list[str]:
    """Why a running node should be sent no requests. Anyone may read these, so they name no host."""
    if (identity.settings.data_dir / DRAIN_FILE).exists():
        return ["DISABLED BY FILE"]
    found = []
    for store in identity.stores:
        try:
            store.driver.ping()
        except IdentityError:
            found.append(f"The {store.name} store does not answer.")
    return found
