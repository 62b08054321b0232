"""An OpenStack Identity service. Settings in, WSGI application out."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pyramid_identity.model.errors import IdentityError, StartRefused

if TYPE_CHECKING:
    from pyramid.config import Configurator
    from pyramid.router import Router

__all__ = ["includeme", "main"]


def main(global_config: Mapping[str, Any], **settings: Any) -> "Router":
    """The application of `use = egg:pyramid_identity`."""
    from pyramid.config import Configurator  # here, so that a driver can be imported without the web stack

    try:
        with Configurator(settings={"here": global_config.get("here", "."), **settings}, introspection=False) as config:
            config.include(includeme)
    except IdentityError as error:
        raise StartRefused(f"pyramid_identity cannot start: {error}") from None
    return config.make_wsgi_app()


def includeme(config: "Configurator") -> None:
    """Add the service to a Pyramid configuration. Relative paths start at the setting `here`."""
    from pyramid_identity import assembly
    from pyramid_identity.core.configuration import Configuration
    from pyramid_identity.core.upkeep import readiness

    settings = config.get_settings()
    identity = assembly.assemble(Configuration(settings, Path(settings.get("here", ".")).resolve()))
    try:
        readiness.require_ready(identity)
    finally:
        identity.close()  # a server may fork next, and connections must not cross that
    config.registry.identity = identity
    config.include("pyramid_identity.api")
    for feature in assembly.parts().values():
        config.include(feature)
