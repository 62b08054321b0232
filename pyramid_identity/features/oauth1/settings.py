from pyramid_identity.core.configuration import Configuration
from pyramid_identity.model.options import Option, integer, or_off

OPTIONS = (
    Option("request_token_lifetime", "Seconds that an OAuth request token lasts.", "28800", integer(1)),
    Option("access_token_lifetime", "Seconds that an OAuth access token lasts.", "86400", or_off(integer(0))),
)


def read(configuration: Configuration) -> dict[str, int]:
    return configuration.options("oauth1", OPTIONS)
