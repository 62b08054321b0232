"""Identity API v3. Each module declares the routes of one topic."""

import importlib
import pkgutil

from pyramid.config import Configurator

from pyramid_identity.api.routing.mounting import mount
from pyramid_identity.api.routing.routes import Api

V3 = Api("/v3")


def includeme(config: Configurator) -> None:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    config.registry.token_additions = []  # functions by which a feature adds to a token's body
    mount(config, V3)
