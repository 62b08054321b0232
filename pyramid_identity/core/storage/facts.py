"""Single values that describe a deployment."""

from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.bookkeeping import Fact

ADMIN_PROJECT, ADMIN_USER = "admin_project", "admin_user"
# The version of the records' meaning. A store of a later one is refused.
FORMAT, CURRENT_FORMAT = "format", 1
# Present while a command fills the stores, with that command's name. Such stores do not serve.
FILLING = "filling"


def get(unit: Unit, name: str) -> str | None:
    fact = unit.get(Fact, name)
    return fact.value if fact else None


def put(unit: Unit, name: str, value: str) -> None:
    unit.lock()
    if get(unit, name) != value:
        records.put(unit, Fact(id=name, value=value))
