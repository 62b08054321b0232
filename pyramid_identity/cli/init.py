"""pyramid-identity init"""

import os
import secrets
from pathlib import Path

import click

from pyramid_identity.assembly import opened
from pyramid_identity.cli import INI
from pyramid_identity.cli._clouds import CloudsFile
from pyramid_identity.core.accounts.hashing import LONGEST_PASSWORD
from pyramid_identity.core.upkeep import bootstrap
from pyramid_identity.ini import section
from pyramid_identity.model.errors import SetupError

PASSWORD_VARIABLE = "OS_BOOTSTRAP_PASSWORD"
WAITRESS_PORT, GRANIAN_PORT = 8080, 5000  # when the .ini names none
LOOPBACK = {"": "127.0.0.1", "*": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


@click.command("init")
@click.argument("ini", type=INI)
@click.option(
    "--clouds-yaml",
    type=click.Path(dir_okay=False, path_type=Path),
    help="When the admin user is created, add its login to this file, as a cloud named identity.",
)
def command(ini: Path, clouds_yaml: Path | None) -> None:
    """Create or upgrade the schema and keys, and whatever is missing for a first login. Safe to repeat.

    The admin's password is OS_BOOTSTRAP_PASSWORD, or else is generated and shown once.
    """
    given = given_password()
    password = given or secrets.token_hex(16)
    clouds = CloudsFile(clouds_yaml) if clouds_yaml else None
    with opened(ini) as identity:
        public_url = identity.settings.public_url or _served_url(ini)
        outcome = bootstrap.initialise(identity, password, public_url, identity.settings.admin_url or public_url)
    for thing in outcome.created:
        click.echo(f"Created {thing}.")
    for warning in outcome.warnings:
        click.echo(f"Warning: {warning}", err=True)
    if outcome.password_was_set and not given:
        click.echo(f"The password of admin, shown only now: {password}")
    elif given and not outcome.password_was_set:
        click.echo("The user admin keeps its password. To change it, run: pyramid-identity reset-password")
    if clouds and (outcome.password_was_set or (given and not clouds.has_login)):
        clouds.write_login(public_url, password)
        click.echo(f"Wrote {clouds_yaml}.")
    elif clouds and not clouds.has_login:
        click.echo(f"Warning: to write {clouds_yaml}, set {PASSWORD_VARIABLE} to the password of admin.", err=True)
    click.echo("Ready.")


def given_password() -> str:
    password = os.environ.get(PASSWORD_VARIABLE, "")
    if len(password) > LONGEST_PASSWORD or password != password.encode(errors="replace").decode():
        raise SetupError(f"{PASSWORD_VARIABLE} must be UTF-8, of at most {LONGEST_PASSWORD} characters.")
    return password


def _served_url(ini: Path) -> str:
    """Where the .ini's own server listens."""
    waitress = section(ini, "server:main")
    server = waitress or section(ini, "server:granian")
    host, port = server.get("host", ""), server.get("port", WAITRESS_PORT if waitress else GRANIAN_PORT)
    if listen := server.get("listen", "").split():
        host, port = listen[0], WAITRESS_PORT
        if ":" in host and not host.endswith("]"):
            host, _, port = host.rpartition(":")
    host = LOOPBACK.get(host.strip("[]"), host.strip("[]"))
    prefix = f"/{server.get('url_prefix', '').strip('/')}".rstrip("/")
    return f"http://{f'[{host}]' if ':' in host else host}:{port}{prefix}"
