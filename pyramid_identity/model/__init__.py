"""Frozen records and errors. Nothing here imports the rest of the project."""

import importlib
import pkgutil

# A kind registers itself on import, and a store's schema is made from all of them.
for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
