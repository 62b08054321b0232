"""pyramid-identity map"""

import json
import re
from collections.abc import Collection
from typing import Any, BinaryIO

import click

from pyramid_identity.features.federation import mapping
from pyramid_identity.features.federation.connectors.interface import Attributes, Refused
from pyramid_identity.model.errors import Invalid


@click.command("map")
@click.argument("rules_file", metavar="RULES.JSON", type=click.File("rb"))
@click.argument("assertion_file", metavar="ASSERTION.TXT", type=click.File("rb"))
@click.option("--prefix", default="", help="Use only the attributes whose names begin with this.")
@click.option(
    "--mapping-schema-version",
    type=click.Choice(mapping.SCHEMA_VERSIONS),
    help="In place of the file's schema_version, or of 1.0.",
)
def command(rules_file: BinaryIO, assertion_file: BinaryIO, prefix: str, mapping_schema_version: str | None) -> None:
    """Try a mapping on a user's attributes, and say why each other rule does not match. Exits 1 if none does.

    RULES.JSON holds a list of rules, or a mapping as the API takes or shows it. ASSERTION.TXT has a line
    `name: value` for each attribute, with `;` between several values. Either may be `-`, for standard input.
    """
    document = _document(rules_file)
    rules, version = document.get("rules"), mapping_schema_version or document.get("schema_version") or "1.0"
    try:
        mapping.check(rules, version)
    except Invalid as error:
        raise Invalid(f"{rules_file.name}: {error}") from None
    wanted = {remote["type"] for rule in document["rules"] for remote in rule["remote"]}
    attributes = {name: each for name, each in _attributes(assertion_file, wanted).items() if name.startswith(prefix)}
    try:
        mapped = mapping.apply(document["rules"], version, attributes)
    except Refused as refusal:
        raise click.ClickException(f"The login would be refused. {refusal.reason}") from None
    for why in mapping.misses(document["rules"], attributes):
        click.echo(why, err=True)
    if mapped is None:
        names = ", ".join(map(repr, attributes)) or "none"
        raise click.ClickException(f"No rule maps this user. The attributes are: {names}.")
    click.echo(mapped.to_json())


def _document(file: BinaryIO) -> dict[str, Any]:
    try:
        document = json.loads(_text(file))
    except json.JSONDecodeError as error:
        raise Invalid(f"{file.name}, line {error.lineno}, column {error.colno}: not JSON: {error.msg}.") from None
    except (ValueError, RecursionError):
        raise Invalid(f"{file.name} nests too deeply, or holds a number that is too long.") from None
    if isinstance(document, dict) and "rules" not in document:
        document = document.get("mapping", document)
    return document if isinstance(document, dict) else {"rules": document}


def _attributes(file: BinaryIO, wanted: Collection[str]) -> Attributes:
    attributes = {}
    for number, line in enumerate(map(str.strip, _text(file).split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        if ":" not in line:
            raise Invalid(f"{file.name}, line {number}: expected `name: value`.")
        # A name ends at the first colon, unless the rules ask for a longer one, such as urn:oid:2.5.4.3.
        colons = [at for at, character in enumerate(line) if character == ":"]
        end = next((at for at in reversed(colons) if line[:at].rstrip() in wanted), colons[0])
        attributes[line[:end].rstrip()] = line[end + 1 :].lstrip().split(";")
    return attributes


def _text(file: BinaryIO) -> str:
    """In UTF-8, -16 or -32, whatever the locale."""
    raw = file.read()
    try:
        return re.sub(r"\r*\n|\r", "\n", raw.decode(json.detect_encoding(raw))).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise Invalid(f"{file.name}, line {line}: this is not UTF-8. Save the file as UTF-8.") from None
