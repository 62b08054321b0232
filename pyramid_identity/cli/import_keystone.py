"""pyramid-identity import-keystone"""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pyramid_identity.assembly import opened
from pyramid_identity.cli import INI
from pyramid_identity.cli._filling import failing_with, progress_bar, show_progress, show_report, under_way
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.upkeep import readiness
from pyramid_identity.core.upkeep.filling import Filling
from pyramid_identity.core.upkeep.refilling import refilling

if TYPE_CHECKING:
    from pyramid_identity.features.keystone.importing.plan import Plan


@click.command("import-keystone")
@click.argument("keystone_conf", metavar="KEYSTONE.CONF", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("ini", type=INI)
@click.option("--dry-run", is_flag=True, help="Give the report alone.")
@click.option("--accept-losses", is_flag=True, help="Go on although some things cannot come over as they are.")
@click.option("--replace", is_flag=True, help="Put this import in the place of an earlier one. Nodes may keep running.")
@click.option("--yes", is_flag=True, help="With --replace: do not ask, even if the stores have been changed since.")
def command(keystone_conf: Path, ini: Path, dry_run: bool, accept_losses: bool, replace: bool, yes: bool) -> None:
    """Fill the empty stores of INI from a Keystone, in place of init. Every id and password is kept.

    Keystone's database and key folders are only read.
    """
    from pyramid_identity.features.keystone.importing import planning, replacing  # --help loads every command

    with opened(ini) as target:
        plan = planning.read(keystone_conf, target, partial(progress_bar, "Reading", unit="rows"))
        _report(plan, ini)
        if dry_run:
            click.echo("Nothing was written." + (" The import will need --accept-losses." if plan.losses else ""))
            return
        if plan.losses and not accept_losses:
            raise click.ClickException(
                "Some things cannot come over as they are, so nothing was written. "
                "Mend them in Keystone, or give --accept-losses."
            )
        if not replacing.is_imported(target):
            _fill(plan, target)
        elif not replace:
            raise click.ClickException("The target already holds data, from an earlier import. Give --replace.")
        else:
            readiness.require_ready(target)
            if changed := _replace(plan, target, despite_changes=yes):
                _confirm(changed)
                _replace(plan, target, despite_changes=True)
    click.echo(f"Imported and verified {len(plan)} records.")


def _fill(plan: "Plan", target: Identity) -> None:
    from pyramid_identity.features.keystone.importing import writing

    filling = Filling(target, "import-keystone", [store for store in target.stores if not store.driver.read_only])
    with under_way(filling, target):
        show_progress("Importing", writing.write(plan, filling, target), len(plan))
        show_progress("Verifying", filling.verify(), filling.count)
        filling.finish()


def _replace(plan: "Plan", target: Identity, despite_changes: bool) -> list[str]:
    """Returns the changed kinds that held it back, so that the question is not asked under the write lock."""
    from pyramid_identity.features.keystone.importing import replacing

    with failing_with("The earlier import stays in place. Run the same command again."), refilling(target) as refill:
        show_progress("Comparing", replacing.compare(plan, refill, target), len(plan))
        if not despite_changes and (changed := replacing.changed_since(refill)):
            return changed
        show_progress("Replacing", refill.write(), refill.steps)
    return []


def _confirm(changed: list[str]) -> None:
    click.echo(f"Records of these kinds have been changed here since the last import: {', '.join(changed)}.")
    with suppress(click.Abort):  # as when a script gives no input
        if click.confirm("Replace them, and lose those changes?"):
            return
    raise click.ClickException("Nothing was replaced. To replace without being asked, give --yes.")


def _report(plan: "Plan", ini: Path) -> None:
    counts = {cls.kind.name.replace("_", " "): len(records) for cls, records in plan.records.items() if records}
    sections = {
        "Records": [f"{count:>7}  {name}" for name, count in counts.items() if name != "fact"],
        "Notes": plan.notes,
        "Admins of the cloud in Keystone, but not under identity.admin_scope = confined": plan.confined_admins,
        f"To behave as Keystone did, add to {ini.name}": plan.settings,
        f"For logins through providers, fill in from Apache's files and add to {ini.name}": plan.to_fill_in,
        "Without effect here": plan.without_effect,
        "Cannot come over as it is": plan.losses,
    }
    show_report(sections)
