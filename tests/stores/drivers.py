from pathlib import Path

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.storage.stores import Stores


def driver_of(settings, here=None):
    """The main driver that these settings choose."""
    return Stores(Configuration(settings, here or Path.cwd())).main.driver
