"""Finding the user or project that an operator typed."""

from typing import TypeVar

import click

from pyramid_identity.core import hierarchy
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import name_key
from pyramid_identity.model.users import User

T = TypeVar("T", User, Project)


def look_up(unit: Unit, cls: type[T], text: str, domain: str | None) -> T:
    """By id, or by a name that is either unique or in `domain`, itself a name or an id."""
    noun = cls.kind.name
    if record := unit.get(cls, text):
        return record
    where = {"name_key": name_key(text)}
    if domain:
        found_domain = hierarchy.domain_from(unit, {"id": domain}) or hierarchy.domain_from(unit, {"name": domain})
        if found_domain is None:
            raise click.ClickException(f"No domain has the name or id {domain!r}.")
        where["domain_id"] = found_domain.id
    found = unit.find(cls, **where)
    # A domain is meant only where no project has the name.
    found = [record for record in found if record.domain_id] or found
    if not found:
        raise click.ClickException(f"No {noun} has the name or id {text!r}.")
    if len(found) > 1:
        choices = ", ".join(f"{each.id} in {unit.need(Project, each.domain_id).name!r}" for each in found)
        raise click.ClickException(f"Several {noun}s are named {text!r}: {choices}. Give an id, or --{noun}-domain.")
    return found[0]
