"""pyramid-identity export-keystone"""

from pathlib import Path

import click

from pyramid_identity.assembly import opened
from pyramid_identity.cli import INI
from pyramid_identity.cli._filling import failing_with, show_progress, show_report
from pyramid_identity.core.upkeep import readiness


@click.command("export-keystone")
@click.argument("ini", type=INI)
@click.argument("keystone_conf", metavar="KEYSTONE.CONF", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--dry-run", is_flag=True, help="Give the report alone.")
@click.option("--accept-losses", is_flag=True, help="Go on although Keystone cannot hold some things as they are.")
def command(ini: Path, keystone_conf: Path, dry_run: bool, accept_losses: bool) -> None:
    """Fill a Keystone's database, fresh from `keystone-manage db_sync`, from the stores of INI.

    The stores are only read, and nodes may keep running. Hold their writes, or later changes are missed.
    """
    from pyramid_identity.features.keystone.exporting import reading, tables, writing  # --help loads every command
    from pyramid_identity.features.keystone.importing import database
    from pyramid_identity.features.keystone.importing.conf import Conf

    conf = Conf.of_service(keystone_conf)
    url = database.url_in(conf)
    with opened(ini) as source:
        readiness.require_ready(source)
        with failing_with("Nothing was exported."), tables.opened(url) as target:
            plan, in_directories = reading.read(source)
            entries = writing.entries(plan, in_directories, conf, source, target)
            show_progress("Exporting", writing.write(plan, entries, target), len(entries))
            show_report(
                {
                    "Notes": plan.notes,
                    "Confined here, but admins of the whole cloud in Keystone": plan.confined_admins,
                    "Keystone cannot hold as it is": plan.losses,
                }
            )
            if dry_run:
                click.echo("Nothing was written." + (" The export will need --accept-losses." if plan.losses else ""))
                return
            if plan.losses and not accept_losses:
                raise click.ClickException(
                    "Keystone cannot hold some things as they are, so nothing was written. "
                    "Mend them here, or give --accept-losses."
                )
            writing.finish(target)
    click.echo("Exported. Empty Keystone's cache before it serves. No earlier token is valid there.")
