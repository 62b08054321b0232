"""pyramid-identity doctor"""

import re
from collections.abc import Iterator
from pathlib import Path

import click

from pyramid_identity.assembly import opened, parts
from pyramid_identity.cli import INI
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.upkeep import diagnosis
from pyramid_identity.core.upkeep.diagnosis import Finding
from pyramid_identity.ini import SCHEME, needs_this_loader, section, text_of
from pyramid_identity.model.errors import IdentityError

_SECRET = re.compile(r"^\s*identity\.\S*(password|metrics\.token)\s*=\s*\S|^[^#;\n]*://[^/\s]*:[^/\s]*@", re.MULTILINE)


@click.command("doctor")
@click.argument("ini", type=INI)
def command(ini: Path) -> None:
    """Check the settings, stores, directories, schema, keys, file modes and catalog. Errors give exit status 1."""
    findings: list[Finding] = []
    try:
        with opened(ini) as identity:
            findings += _examine_ini(ini, identity)
            findings += diagnosis.examine(identity, [part.examine for part in parts("diagnosis").values()])
    except IdentityError as error:
        findings.append(diagnosis.error(str(error)))
    for finding in findings:
        click.echo(f"{'Error' if finding.is_error else 'Warning'}: {finding.text}")
    errors = sum(finding.is_error for finding in findings)
    click.echo(f"Errors: {errors}. Warnings: {len(findings) - errors}." if findings else "All is well.")
    raise SystemExit(1 if errors else 0)


def _examine_ini(ini: Path, identity: Identity) -> Iterator[Finding]:
    if ini.stat().st_mode & 0o007 and _SECRET.search(text_of(ini)):
        yield diagnosis.warning(f"Anyone can read a secret in the .ini. Run: chmod o-rwx {ini}")
    if needs_this_loader(ini):
        yield diagnosis.warning(
            f"PasteDeploy cannot read the .ini's encoding, or a % in it. Serve it as {SCHEME}:{ini}"
        )
    threads = section(ini, "server:main").get("threads", "")
    settings, federation = identity.settings, identity.features["federation"]
    bounds = {"password": settings.password_concurrency + settings.password_waiting}
    bounds |= {"federation": federation.waiting} if federation.connectors else {}
    for area, taken in bounds.items():
        if threads.isdecimal() and int(threads) <= taken:
            yield diagnosis.warning(
                f"Logins can take all {threads} threads and hold up validation. "
                f"Raise threads above {taken}, or lower identity.{area}.waiting."
            )
