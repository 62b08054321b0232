"""Identity API v2.0: a second rendering of the core's calls, in the shipped and the draft dialect."""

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
    config.scan()  # imports the modules, which declare the routes
    config.include(f"{__name__}.entrance")
    mount(config, V2)
