"""A policy file, once it is parsed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from pyramid_identity.features.policy.checks import Check, Test
from pyramid_identity.features.policy.credentials import Credentials
from pyramid_identity.model.options import words

PREFIX = "identity:"
# Keystone allows its other rules to the tokens of a project or the system.
FOR_PROJECTS_ALONE = words(
    "authorize_request_token get_access_token get_access_token_role list_access_tokens list_access_token_roles "
    "delete_access_token create_application_credential create_trust"
)
FOR_DOMAINS_TOO = words(
    "get_auth_catalog get_auth_projects get_auth_domains get_auth_system "
    "check_token validate_token revoke_token revoke_tokens_for_user s3tokens_validate ec2tokens_validate "
    "get_credential list_credentials create_credential update_credential delete_credential "
    "get_domain list_domains get_security_compliance_domain_config "
    "get_project list_projects list_user_projects create_project update_project delete_project "
    "list_project_tags get_project_tag update_project_tags create_project_tag delete_project_tags delete_project_tag "
    "get_user list_users create_user update_user delete_user "
    "get_group list_groups list_groups_for_user create_group update_group delete_group "
    "list_users_in_group remove_user_from_group check_user_in_group add_user_to_group "
    "get_role list_roles check_grant list_grants create_grant revoke_grant "
    "list_role_assignments list_role_assignments_for_tree "
    "get_region list_regions get_limit_model get_limit list_limits get_registered_limit list_registered_limits"
)


def scope_types(name: str) -> tuple[str, ...]:
    if name in FOR_PROJECTS_ALONE:
        return ("project",)
    return ("project", "domain", "system") if name in FOR_DOMAINS_TOO else ("project", "system")


@dataclass(frozen=True, eq=False)
class Rule:
    name: str  # as the file has it
    line: int
    check: Check  # with the rules that it refers to in their place
    references: Sequence[str]
    scope_types: Sequence[str] | None

    def __str__(self) -> str:
        return f"{self.name} (line {self.line})"

    def admits_scope(self, credentials: Credentials) -> bool:
        return self.scope_types is None or credentials.scope_type in self.scope_types

    def given(self, credentials: Credentials) -> Test:
        return self.admits_scope(credentials) and self.check.given(credentials)


@dataclass(frozen=True)
class Policy:
    path: Path
    rules: Mapping[str, Rule]
    overridden: Sequence[tuple[str, int]]  # the name and line of each rule that a later one replaces

    def of_operations(self) -> dict[str, Rule]:
        """By the names that operations declare."""
        return {name.removeprefix(PREFIX): rule for name, rule in self.rules.items() if name.startswith(PREFIX)}
