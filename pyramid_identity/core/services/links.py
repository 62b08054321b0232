"""What the links between an endpoint and other records share."""

from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.record import RECORDS, Record


def need_ends(unit: Unit, link: Record) -> None:
    """So that an error names the record that is missing, and not merely the link."""
    for field, kind in link.belongs_to.items():
        if id := getattr(link, field):
            unit.need(RECORDS[kind], id)
