"""Tags name what a write changed and what a read depends on. A read is stale once they share one."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from pyramid_identity.drivers import Kind, OneOf, Row


def of_store(name: str) -> str:
    """Everything in one store."""
    return f"@{name}"


def of_write(kind: Kind, row: Row) -> list[str]:
    return [kind.name, *(of_value(kind, name, row[name]) for name in _searched_by(kind))]


def of_read(kind: Kind, where: Mapping[str, Any]) -> list[str]:
    """The first condition on an indexed field decides, so callers put the most selective first."""
    for name, condition in where.items():
        if name in _searched_by(kind) and isinstance(condition, str | OneOf):
            values = condition.values if isinstance(condition, OneOf) else (condition,)
            return [of_value(kind, name, value) for value in values]
    return [kind.name]


@cache
def _searched_by(kind: Kind) -> frozenset[str]:
    return frozenset({"id", *(key[0] for key in (*kind.unique, *kind.indexes))})


def of_value(kind: Kind, name: str, value: Any) -> str:
    return f"{kind.name}.{name}={value}"
