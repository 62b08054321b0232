"""OAuth 1.0a (OS-OAUTH1)."""

from typing import Any


def includeme(config: Any) -> None:
    # Here, since commands import the feature too.
    from pyramid_identity.api.routing.mounting import mount
    from pyramid_identity.features.oauth1.routes import API

    mount(config, API)
