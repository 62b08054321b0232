"""Notifications: each change is stored with its transaction, and a plugin then carries it to the message bus."""

from typing import Any


def includeme(config: Any) -> None:
    if config.registry.identity.features["messaging"]:
        config.include(".serving")
