"""The pyramid-identity command. Each public module here, or in a feature's `commands`, holds one as `command`."""

import importlib
import pkgutil
import sys
from pathlib import Path
from typing import Any

import click

from pyramid_identity import assembly
from pyramid_identity.model.errors import IdentityError

INI = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)


def _modules() -> dict[str, str]:
    """By the name of its command."""
    packages = (sys.modules[__name__], *assembly.parts("commands").values())
    found = ((package.__name__, each.name) for package in packages for each in pkgutil.iter_modules(package.__path__))
    return {name.replace("_", "-"): f"{package}.{name}" for package, name in found if not name.startswith("_")}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_modules())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        module = _modules().get(cmd_name)
        return importlib.import_module(module).command if module else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except IdentityError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(package_name="pyramid_identity")
def main() -> None:
    """Operate a pyramid_identity service."""
