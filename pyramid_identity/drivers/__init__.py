"""The public driver interface: everything that a driver may import."""

from pyramid_identity.drivers.interface import AccountState, Driver, DriverConfig, Reader, Writer
from pyramid_identity.drivers.query import Below, OneOf, Query
from pyramid_identity.model.errors import Contention, Duplicate, Invalid, SetupError, Unavailable
from pyramid_identity.model.options import Option, boolean, choice, integer, words
from pyramid_identity.model.record import AREAS, KEY_LENGTH, Field, FieldType, Kind, Row, compound_id, name_key

__all__ = [
    "AREAS",
    "KEY_LENGTH",
    "AccountState",
    "Below",
    "Contention",
    "Driver",
    "DriverConfig",
    "Duplicate",
    "Field",
    "FieldType",
    "Invalid",
    "Kind",
    "OneOf",
    "Option",
    "Query",
    "Reader",
    "Row",
    "SetupError",
    "Unavailable",
    "Writer",
    "boolean",
    "choice",
    "compound_id",
    "integer",
    "name_key",
    "words",
]
