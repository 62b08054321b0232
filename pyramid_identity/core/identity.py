"""The service as one process holds it: settings, stores, cache and keys."""

from collections.abc import Iterator
from contextlib import contextmanager

from cryptography.hazmat.primitives.ciphers.aead import AESSIV
from transaction import TransactionManager

from pyramid_identity.core.accounts.hashing import Hasher
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.encryption.master_key import MasterKey
from pyramid_identity.core.logins import methods
from pyramid_identity.core.storage.cache import Cache
from pyramid_identity.core.storage.per_domain.directories import Directories
from pyramid_identity.core.storage.stores import Stores
from pyramid_identity.core.storage.unit import Unit


class Identity:
    def __init__(self, configuration: Configuration) -> None:
        """Check the settings. No store is touched yet."""
        self.configuration = configuration
        self.settings = settings = configuration.settings
        self.stores = Stores(configuration)
        self.methods = methods.load(configuration)
        self.cache = Cache(settings.cache_megabytes)
        self.directories = Directories(configuration, self.cache)
        configuration.refuse_unknown_keys()
        self.hasher = Hasher(settings)
        self.master_key = MasterKey(settings.master_key_file or settings.data_dir / "master.key")
        self.ciphers: dict[str, dict[bytes, AESSIV]] = {}  # the keys that this process has unwrapped, by purpose

    @contextmanager
    def transaction(self) -> Iterator[Unit]:
        """A unit of work of its own, which commits when the block ends without an error.

        Never write through it while another unit of this thread holds the lock.
        """
        manager = TransactionManager(explicit=True)
        with manager:
            yield Unit(self, lambda: manager)

    def close(self) -> None:
        self.directories.close()
        for store in self.stores:
            store.driver.close()
