"""Opening the service that an .ini describes."""

import os
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import click
import plaster

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.identity import Identity
from pyramid_identity.ini import SCHEME, Loader
from pyramid_identity.model.errors import SetupError

INI = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)


def section(ini: Path, name: str) -> dict[str, Any]:
    """A section, or nothing."""
    return dict(Loader(plaster.PlasterURL(SCHEME, str(ini))).get_settings(name))


@contextmanager
def opened(ini: Path, environ: Mapping[str, str] = os.environ) -> Iterator[Identity]:
    settings = section(ini, "app:main")
    if not settings:
        raise SetupError(f"{ini} has no [app:main] section.")
    with closing(Identity(Configuration(settings, ini.parent, environ))) as identity:
        yield identity
