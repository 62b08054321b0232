"""pyramid-identity init"""

import json
import os
import secrets
from pathlib import Path

import click

from pyramid_identity.cli._ini import INI, opened, section
from pyramid_identity.core import bootstrap
from pyramid_identity.core.hashing import LONGEST_PASSWORD
from pyramid_identity.model.errors import SetupError

PASSWORD_VARIABLE = "OS_BOOTSTRAP_PASSWORD"


@click.command("init")
@click.argument("ini", type=INI)
@click.option(
    "--clouds-yaml",
    type=click.Path(dir_okay=False, path_type=Path),
    help="When the admin user is created, write its login to this file, as a cloud named identity.",
)
def command(ini: Path, clouds_yaml: Path | None) -> None:
    """Create or upgrade the schema and keys, and whatever is missing for a first login. Safe to repeat.

    The admin's password is OS_BOOTSTRAP_PASSWORD, or else is generated and shown once.
    """
    given = given_password()
    password = given or secrets.token_hex(16)
    with opened(ini) as identity:
        public_url = identity.settings.public_url or _served_url(ini)
        outcome = bootstrap.initialise(identity, password, public_url, identity.settings.admin_url or public_url)
    for thing in outcome.created:
        click.echo(f"Created {thing}.")
    for warning in outcome.warnings:
        click.echo(f"Warning: {warning}", err=True)
    if outcome.password_was_set and not given:
        click.echo(f"The password of admin, shown only now: {password}")
    if clouds_yaml and (outcome.password_was_set or (given and not clouds_yaml.exists())):
        _write_clouds(clouds_yaml, public_url, password)
        click.echo(f"Wrote {clouds_yaml}.")
    click.echo("Ready.")


def given_password() -> str:
    password = os.environ.get(PASSWORD_VARIABLE, "")
    if len(password) > LONGEST_PASSWORD or password != password.encode(errors="replace").decode():
        raise SetupError(f"{PASSWORD_VARIABLE} must be UTF-8, of at most {LONGEST_PASSWORD} characters.")
    return password


def _served_url(ini: Path) -> str:
    """Where the .ini's own server listens."""
    server = section(ini, "server:main") or section(ini, "server:granian")
    listen = server.get("listen", "").split() or [f"{server.get('host', '127.0.0.1')}:{server.get('port', 5000)}"]
    host, _, port = listen[0].rpartition(":")
    return f"http://{'127.0.0.1' if host in ('*', '0.0.0.0', '[::]', '') else host}:{port}"


def _write_clouds(path: Path, url: str, password: str) -> None:
    # A JSON string is a YAML string, whatever it holds.
    text = f"""\
clouds:
  identity:
    auth:
      auth_url: {json.dumps(f"{url}/v3")}
      username: admin
      password: {json.dumps(password, ensure_ascii=False)}
      project_name: admin
      user_domain_id: default
      project_domain_id: default
    region_name: {bootstrap.REGION}
    identity_api_version: 3
"""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
        path.chmod(0o600)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise SetupError(f"Cannot write {path}: {error.strerror}.") from None
