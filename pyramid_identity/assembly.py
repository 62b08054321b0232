"""Putting the service together from its core and its features, which are found by their folders."""

import importlib
import os
import pkgutil
from collections.abc import Mapping
from contextlib import AbstractContextManager, closing
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from pyramid_identity import ini
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.identity import Identity
from pyramid_identity.model.errors import SetupError

FEATURES = "pyramid_identity.features"


def parts(module: str = "") -> dict[str, ModuleType]:
    """By feature: its module of this name, if it has one, or else with no name its package."""
    folders = pkgutil.iter_modules(importlib.import_module(FEATURES).__path__)
    names = {each.name: f"{FEATURES}.{each.name}.{module}".rstrip(".") for each in folders}
    return {feature: importlib.import_module(name) for feature, name in names.items() if find_spec(name)}


def assemble(configuration: Configuration) -> Identity:
    parts("records")  # a kind declares itself on import
    features = {name: part.read(configuration) for name, part in parts("settings").items()}
    identity = Identity(configuration, features, [part.Scheme(configuration) for part in parts("hashes").values()])
    for part in parts("commits").values():
        if hook := part.before_commit(identity):
            identity.storage.before_commit.append(hook)
    return identity


def opened(path: Path, environ: Mapping[str, str] = os.environ) -> AbstractContextManager[Identity]:
    """The service that an .ini describes."""
    settings = ini.section(path, "app:main")
    if not settings:
        raise SetupError(f"{path} has no [app:main] section.")
    return closing(assemble(Configuration(settings, path.parent, environ)))
