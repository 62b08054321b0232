"""pyramid-identity explain"""

from pathlib import Path

import click

from pyramid_identity.assembly import opened, parts
from pyramid_identity.cli import INI
from pyramid_identity.cli._lookup import look_up
from pyramid_identity.core.upkeep import explanation, readiness
from pyramid_identity.model.projects import Project
from pyramid_identity.model.users import User


@click.command("explain")
@click.argument("ini", type=INI)
@click.argument("user")
@click.argument("project")
@click.option("--user-domain", help="The user's domain, where its name is not unique.")
@click.option("--project-domain", help="The project's domain, where its name is not unique.")
def command(ini: Path, user: str, project: str, user_domain: str | None, project_domain: str | None) -> None:
    """Show why USER has each role on PROJECT (names or ids; a domain will do), and why a login would fail.

    With a policy file, it also shows what each rule says to that user there.
    """
    with opened(ini) as identity:
        readiness.require_ready(identity)
        with identity.transaction() as unit:
            who, where = look_up(unit, User, user, user_domain), look_up(unit, Project, project, project_domain)
            click.echo(f"The user {who.name!r} ({who.id}) on {explanation.named(where)} ({where.id}):")
            for role, reasons in explanation.roles(unit, who, where).items():
                click.echo(f"  {role}")
                for reason in reasons:
                    click.echo(f"    {reason}")
            for part in parts("explanation").values():
                for line in part.lines(identity, unit, who, where):
                    click.echo(line)
            obstacles = list(explanation.obstacles(unit, who, where))
    for obstacle in obstacles:
        click.echo(f"A login would fail: {obstacle}.")
    if not obstacles:
        click.echo("A login with the right credentials would succeed.")
