"""Whether a node should be sent requests."""

from pyramid_identity.core.identity import Identity
from pyramid_identity.model.errors import IdentityError

# While a file of this name is in the data folder, the node serves but reports that it is not ready.
DRAIN_FILE = "drain"


def faults(identity: Identity) -> list[str]:
    """Anyone may read these, so they name no host."""
    if (identity.settings.data_dir / DRAIN_FILE).exists():
        return ["DISABLED BY FILE"]
    found = []
    for store in identity.stores:
        try:
            store.driver.ping()
        except IdentityError:
            found.append(f"The {store.name} store does not answer.")
    return found
