"""pyramid-identity reset-password"""

import secrets
from pathlib import Path

import click

from pyramid_identity.assembly import opened
from pyramid_identity.cli import INI
from pyramid_identity.cli._lookup import look_up
from pyramid_identity.cli.init import given_password
from pyramid_identity.core.storage import facts
from pyramid_identity.core.tenancy import users
from pyramid_identity.core.upkeep import readiness
from pyramid_identity.model.projects import Project
from pyramid_identity.model.users import User


@click.command("reset-password")
@click.argument("ini", type=INI)
@click.argument("user", required=False)
@click.option("--user-domain", help="The user's domain, where its name is not unique.")
def command(ini: Path, user: str | None, user_domain: str | None) -> None:
    """Let an operator back in: give USER, by default the admin that init made, a new password.

    It is OS_BOOTSTRAP_PASSWORD, or else is generated and shown once. The user's tokens end. The user is
    unlocked and enabled, and so are its domain and, for that admin, the admin project.
    """
    given = given_password()
    password = given or secrets.token_hex(16)
    with opened(ini) as identity:
        readiness.require_ready(identity)
        with identity.transaction() as unit:
            admin_id = facts.get(unit, facts.ADMIN_USER)
            who = look_up(unit, User, user or admin_id or "admin", user_domain)
            users.update(unit, identity.hasher, who.id, {"password": password, "enabled": True})
            admin_project = facts.get(unit, facts.ADMIN_PROJECT) if who.id == admin_id else None
            for place in unit.find(Project, id={who.domain_id, admin_project or who.domain_id}, enabled=False):
                unit.replace(place, place.but(enabled=True))
    shown = f"The password of {who.name}, shown only now: {password}"
    click.echo(f"Set the password of {who.name}." if given else shown)
