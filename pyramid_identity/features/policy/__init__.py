"""Keystone's policy files: a rule in the file decides its operation, in place of the ACL."""

from typing import Any


def includeme(config: Any) -> None:
    if config.registry.identity.features["policy"]:
        config.include(".enforcing")
