"""The routes of OS-FEDERATION. Each module declares those of one topic, and may have an `includeme`."""

import importlib
import pkgutil

from pyramid.config import Configurator

from pyramid_identity.api.routing.mounting import mount
from pyramid_identity.api.routing.routes import Api

API = Api("/v3")
MODULES = [importlib.import_module(f"{__name__}.{each.name}") for each in pkgutil.iter_modules(__path__)]


def includeme(config: Configurator) -> None:
    mount(config, API)
    for module in MODULES:
        if hasattr(module, "includeme"):
            config.include(module)
