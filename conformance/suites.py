"""Which suites there are, where they come from, and how the server is set up for each."""

from dataclasses import dataclass
from typing import NamedTuple


class Release(NamedTuple):
    name: str
    requirements: tuple[str, ...]  # arguments of `uv pip install`


CURRENT = Release("tempest", ("tempest==47.0.0", "keystone-tempest-plugin==0.22.0"))
LAST_WITH_V2 = Release("tempest-v2", ("--exclude-newer", "2024-06-15", "tempest==39.0.0"))

FEDERATION = r"\.test_(identity_provider|mapping|protocol|service_provider)\."
# The values that Tempest's lockout and password history tests assume.
ACCOUNT_RULES = {"identity.lockout.attempts": 2, "identity.lockout.seconds": 5, "identity.password.history": 2}


@dataclass(frozen=True)
class Suite:
    release: Release
    tests: str  # a regular expression of test ids
    left_out: str | None = None
    v2: bool = False
    compliance: bool = False
    personas: bool = False

    @property
    def settings(self):
        # Every suite takes the admin of any project for an admin of the cloud.
        return {"identity.admin_scope": "global", **(ACCOUNT_RULES if self.compliance else {})}


SUITES = {
    "v3": Suite(CURRENT, r"^tempest\.api\.identity\.(admin\.)?v3", compliance=True),
    "v2": Suite(LAST_WITH_V2, r"^tempest\.api\.identity\.(admin\.)?v2", v2=True),
    "oauth1": Suite(CURRENT, r"^keystone_tempest_plugin\.tests\.api\.identity\.v3\.test_oauth1"),
    "rbac": Suite(CURRENT, r"^keystone_tempest_plugin\.tests\.rbac", left_out=FEDERATION, personas=True),
}
