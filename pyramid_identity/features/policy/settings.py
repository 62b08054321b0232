from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import Option, boolean

if TYPE_CHECKING:
    from pyramid_identity.features.policy.rules import Policy

OPTIONS = (
    Option("file", "A [policy file](policy.md) of Keystone's, in YAML or JSON.", None, Path),
    Option("enforce_scope", "Whether its rules admit only the scopes that Keystone 30 allows each.", "true", boolean),
)


def read(configuration: Configuration) -> "Policy | None":
    own = configuration.options("policy", OPTIONS)
    if own["file"] is None:
        return None
    if not find_spec("oslo_policy"):
        raise SetupError(
            "identity.policy.file is set, but oslo.policy is not installed. In a clone, run: pip install '.[policy]'"
        )
    from pyramid_identity.features.policy import parsing

    return parsing.load(own["file"], own["enforce_scope"])
