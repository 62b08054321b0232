"""Which suites there are, where they come from, and how the server is set up for each."""

from dataclasses import dataclass, replace
from typing import NamedTuple


class Release(NamedTuple):
    name: str
    requirements: tuple[str, ...]  # arguments of `uv pip install`
    python: str = ""  # a version from conda-forge, if ours may be too new


CURRENT = Release("tempest", ("tempest==47.0.0", "keystone-tempest-plugin==0.22.0"))
LAST_WITH_V2 = Release("tempest-v2", ("--exclude-newer", "2024-06-15", "tempest==39.0.0"))

TEMPEST, PLUGIN = "tempest/api/identity", "keystone_tempest_plugin/tests"
# The values that Tempest's lockout and password history tests assume.
ACCOUNT_RULES = {"identity.lockout.attempts": 2, "identity.lockout.seconds": 5, "identity.password.history": 2}


@dataclass(frozen=True)
class Suite:
    release: Release
    package: str  # the folder in which tests are looked for
    tests: str  # a regular expression of test ids
    passes: int  # so that a test which is skipped or not found does not go unnoticed
    v2: bool = False
    compliance: bool = False
    personas: bool = False
    with_policy_file: bool = False  # the whole of Keystone's

    def settings(self, url):
        # Every suite takes the admin of any project for an admin of the cloud.
        settings = {"identity.admin_scope": "global", **(ACCOUNT_RULES if self.compliance else {})}
        # A member may list its tenants on the public URL, and must be refused on the admin one.
        return settings | ({"identity.admin_url": f"{url}/admin"} if self.v2 else {})


SUITES = {
    "v3": Suite(CURRENT, TEMPEST, r"^tempest\.api\.identity\.(admin\.)?v3", 138, compliance=True),
    "v2": Suite(LAST_WITH_V2, TEMPEST, r"^tempest\.api\.identity\.(admin\.)?v2", 97, v2=True),
    "oauth1": Suite(CURRENT, PLUGIN, r"^keystone_tempest_plugin\.tests\.api\.identity\.v3\.test_oauth1", 11),
    "federation-api": Suite(
        CURRENT, PLUGIN, r"^keystone_tempest_plugin\.tests\.api\.identity\.v3\.test_(identity_p|mapping|service_p)", 27
    ),
    "rbac": Suite(CURRENT, PLUGIN, r"^keystone_tempest_plugin\.tests\.rbac", 1928, personas=True),
}
SUITES["rbac-policy"] = replace(SUITES["rbac"], with_policy_file=True)
