"""Taking over from a Keystone, and going back to it. All that knows Keystone's formats is here."""

from typing import Any


def includeme(config: Any) -> None:
    """It has no routes."""
