"""pyramid-identity copy"""

import os
from pathlib import Path

import click

from pyramid_identity.assembly import opened
from pyramid_identity.cli import INI
from pyramid_identity.cli._filling import show_progress, under_way
from pyramid_identity.core.upkeep.copying import Copy


@click.command("copy")
@click.argument("old", type=INI)
@click.argument("new", type=INI)
def command(old: Path, new: Path) -> None:
    """Copy everything from the stores of OLD into the empty stores of NEW, in place of init.

    Stop the nodes first. Passwords, credentials, live tokens and revocations all survive.

    A variable such as IDENTITY_SQL_URL overrides both files; OLD_IDENTITY_SQL_URL and NEW_IDENTITY_SQL_URL one each.
    """
    if shared := sorted(name for name, value in os.environ.items() if name.startswith("IDENTITY_") and value):
        click.echo(f"Both files are overridden by {', '.join(shared)}. Put OLD_ or NEW_ in front for one.", err=True)
    with opened(old, _environment("OLD_")) as source, opened(new, _environment("NEW_")) as target:
        copy = Copy(source, target)
        for note in copy.notes:
            click.echo(note, err=True)
        total = sum(tally.count for tally in copy.expected.values())
        with under_way(copy.filling, target):
            show_progress("Copying", copy.rows(), total)
            show_progress("Verifying", copy.filling.verify(), total)
            copy.finish()
    click.echo(f"Copied and verified {total} records. Serve {new} from now on.")


def _environment(side: str) -> dict[str, str]:
    own = {name.removeprefix(side): value for name, value in os.environ.items() if name.startswith(f"{side}IDENTITY_")}
    return {**os.environ, **own}
