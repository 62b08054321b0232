"""Identity API v3. Each module declares the routes of one topic."""

from pyramid.config import Configurator

from pyramid_identity.api.routing.mounting import mount
from pyramid_identity.api.routing.routes import Api

V3 = Api("/v3")


def includeme(config: Configurator) -> None:
    config.scan()  # imports the modules, which declare the routes
    config.registry.token_additions = []  # functions by which a feature adds to a token's body
    config.registry.user_additions = []  # the same for one user's, after it is made, changed or read
    config.registry.user_filters = []  # each gives the ids that a list of users is narrowed to, or None
    # By RFC 8414's name: how an OAuth 2.0 client gets its token, or `Unauthorized`. They are tried in turn.
    config.registry.oauth2_clients = {"client_secret_basic": config.maybe_dotted(".oauth2.log_in_by_secret")}
    mount(config, V3)
