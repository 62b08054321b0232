"""Every declared route of v3, the features' too."""

import importlib
import pkgutil

from pyramid_identity import assembly
from pyramid_identity.api import v3

for module in pkgutil.iter_modules(v3.__path__):
    importlib.import_module(f"{v3.__name__}.{module.name}")

V3_ROUTES = [
    route for api in (v3.V3, *(part.API for part in assembly.parts("routes").values())) for route in api.routes
]
