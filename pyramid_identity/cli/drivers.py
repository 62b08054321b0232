"""pyramid-identity drivers"""

import click

from pyramid_identity.drivers import AREAS, discovery
from pyramid_identity.model.errors import SetupError


@click.command("drivers")
def command() -> None:
    """List the installed drivers, with what each can hold and its settings."""
    for name, point in discovery.installed().items():
        click.echo(f"{name}  ({discovery.origin(point)})")
        try:
            driver = discovery.load(name)
        except SetupError as error:
            click.echo(f"  {error}")
            continue
        areas = "every area" if set(driver.areas) == set(AREAS) else ", ".join(driver.areas)
        click.echo(f"  Holds {areas}{'; read-only' if driver.read_only else ''}.")
        for option in driver.options:
            note = " Required." if option.required else f" Default: {option.default}." if option.default else ""
            click.echo(f"  identity.{name}.{option.name}: {option.doc}{note}")
