"""Projects, and the domains that own them."""

from collections.abc import Sequence
from dataclasses import field

from pyramid_identity.model.record import Extensible, Json, Named, Text, stored

DEFAULT_DOMAIN = "default"
# The `domain_id` of a domain or a global role. It is not None, since stores disagree on nulls in unique keys.
NO_DOMAIN = ""
LONGEST_PROJECT_NAME = 64


@stored(
    "project",
    unique=("name_key domain_id",),
    indexes=("is_domain",),
    belongs_to={"domain_id": "project", "parent_id": "project"},
    audit="project",
)
class Project(Named, Extensible):
    """A project, or with `is_domain` a domain: the root of a tree of projects."""

    domain_id: str = NO_DOMAIN
    parent_id: str | None = None
    is_domain: bool = False
    description: Text | None = ""
    enabled: bool = True
    tags: Sequence[str] = field(default_factory=list)
    options: Json = field(default_factory=dict)
