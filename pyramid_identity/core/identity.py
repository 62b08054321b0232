"""The service as one process holds it: settings, stores, cache and keys."""

from collections.abc import Mapping, Sequence
from typing import Any

from pyramid_identity.core.accounts.hashing import Hasher, Scheme
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.directories.registry import Directories
from pyramid_identity.core.logins import methods
from pyramid_identity.core.master_key import MasterKey
from pyramid_identity.core.storage.cache import Cache
from pyramid_identity.core.storage.stores import Stores
from pyramid_identity.core.storage.unit import Storage


class Identity:
    def __init__(self, configuration: Configuration, features: Mapping[str, Any], schemes: Sequence[Scheme]) -> None:
        """Check the settings. No store is touched yet. `features` holds what each made of its own settings."""
        self.configuration, self.features = configuration, features
        self.settings = settings = configuration.settings
        self.stores = Stores(configuration)
        self.hasher = Hasher(settings, schemes)
        self.methods = methods.Methods(configuration, self.hasher)
        self.cache = Cache(settings.cache_megabytes)
        self.directories = Directories(configuration, self.cache, self.stores.by_area["users"])
        configuration.refuse_unknown_keys()
        self.master_key = MasterKey(settings.master_key_file or settings.data_dir / "master.key")
        self.storage = Storage(settings, self.stores, self.cache, self.directories, self.master_key, [])
        self.transaction = self.storage.transaction

    def close(self) -> None:
        self.directories.close()
        for store in self.stores:
            store.driver.close()
