"""Identity API v2.0: a second rendering of the core's calls, in the shipped and the draft dialect."""

import importlib
import pkgutil

from pyramid.config import Configurator

from pyramid_identity.api.routing.mounting import mount
from pyramid_identity.api.routing.routes import Api
from pyramid_identity.api.v2 import exchange

V2 = Api(
    exchange.PREFIX,
    exchange.read,
    exchange.write,
    statuses={"POST": 200, "PUT": 200},
    error=exchange.FAULT,
    body_errors=(415,),
)


def includeme(config: Configurator) -> None:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    config.include(f"{__name__}.entrance")
    mount(config, V2)
