from pyramid_identity.core.configuration import Configuration
from pyramid_identity.model.options import Option, boolean

OPTIONS = (
    Option(
        "way_back",
        "Keep passwords and secrets in a hash that Keystone can check, so that `export-keystone` can carry them back.",
        "false",
        boolean,
    ),
)


def read(configuration: Configuration) -> dict[str, bool]:
    return configuration.options("keystone", OPTIONS)
