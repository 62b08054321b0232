"""pyramid-identity keys"""

from pathlib import Path

import click

from pyramid_identity.assembly import opened
from pyramid_identity.cli import INI
from pyramid_identity.core.upkeep import readiness, rotation


@click.group("keys")
def command() -> None:
    """Replace keys while the nodes serve."""


@command.command()
@click.argument("ini", type=INI)
@click.option("--token", is_flag=True, help="The key that seals tokens.")
@click.option("--credential", is_flag=True, help="The key that seals stored secrets, which are all sealed anew.")
@click.option("--master", is_flag=True, help="The key that wraps the others. With several nodes, stage it first.")
@click.option("--end-tokens", is_flag=True, help="After a leak: drop the earlier token keys, which ends every token.")
def rotate(ini: Path, token: bool, credential: bool, master: bool, end_tokens: bool) -> None:
    """Replace the chosen keys; by default, the token and credential keys. Run it on any one node."""
    if not (token or credential or master):
        token = credential = True
    with opened(ini) as identity:
        readiness.require_ready(identity)
        # The master key goes first, so that the old one never wraps a new key.
        if master:
            is_new = rotation.rotate_master_key(identity)
            click.echo("Rotated the master key.")
            if is_new:
                click.echo(f"Copy {identity.master_key.path} now to your backups and to every other node.")
        if token or end_tokens:
            rotation.rotate_token_key(identity, end_tokens)
            click.echo(
                f"Rotated the token key. {'Every token has ended.' if end_tokens else 'Live tokens stay valid.'}"
            )
        if credential:
            click.echo(f"Rotated the credential key. Records sealed anew: {rotation.rotate_credential_key(identity)}.")


@command.command()
@click.argument("ini", type=INI)
def stage(ini: Path) -> None:
    """Add the next master key to its file, to be copied to every node before `rotate --master` uses it."""
    with opened(ini) as identity:
        readiness.require_ready(identity)
        with identity.transaction() as unit:
            rotation.stage_master_key(unit)
    click.echo(f"Copy {identity.master_key.path} to every node, then run: pyramid-identity keys rotate --master INI")
