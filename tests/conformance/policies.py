"""Policy files, made at test time from the one that Keystone 30 prints."""

import subprocess
from functools import cache

import yaml

from tests.conformance.keystone import RELEASE
from tests.conformance.runner import installed


def _at_home(*keys):
    return [f"user_domain_id:%({key})s" for key in keys]


# Each is true of some requests alone, and only if the rule sees what it names. The checks of one seldom meet.
PROBES = {
    "own": [
        f"user_id:%(target.{key})s"
        for key in ("user.id", "credential.user_id", "trust.trustor_user_id", "token.user_id", "user_id")
    ],
    "places": _at_home("target.project.domain_id", "target.domain.id", "target.limit.project.domain_id"),
    "actors": _at_home("target.user.domain_id", "target.group.domain_id", "target.token.user.domain.id"),
    "roles": [
        *(f"None:%(target.{key}.domain_id)s" for key in ("role", "implied_role")),
        *_at_home("target.role.domain_id", "target.domain_id"),
        "'cert':%(target.credential.type)s",
        "False:%(target.trust.impersonation)s",
        "5:%(target.limit.resource_limit)s",
    ],
    "path": [
        "project_id:%(project_id)s",
        "'blue':%(value)s",
        "'ldap':%(group)s",
        *_at_home("domain_id"),
        "None:%(target.prior_role.domain_id)s",
        # Keystone gives no rule these.
        *(f"True:%(target.{kind}.enabled)s" for kind in ("service", "endpoint")),
        "10:%(target.registered_limit.default_limit)s",
    ],
    "sent": [
        *_at_home("filter_attr.domain_id", "filter_attr.scope.domain.id"),
        *_at_home(*(f"request_body.{kind}.domain_id" for kind in ("user", "group", "project", "role"))),
        *(f"'New':%(request_body.{kind}.description)s" for kind in ("user", "project", "domain", "region", "service")),
        "'public':%(request_body.endpoint.interface)s",
        "'x':%(filter_attr.name)s",
    ],
}
# Who gains where a probe is true, and who loses. These try the credentials.
GAINERS = {
    "own": "role:MEMBER and token.methods:password",
    "places": "role:reader and not role:member and token.project.domain.id:%(target.project.domain_id)s"
    " or roles:service",
    "actors": "role:Member and not domain_id:None",
    "roles": "system_scope:all and role:member or token.domain.id:%(target.domain_id)s",
    "path": "token.roles.name:reader and is_admin_project:True and not system:all",
    "sent": "not role:reader and not role:service",
}
LOSERS = {
    "own": "not role:admin and not role:manager",
    "places": "role:admin and not project_id:None",
    "actors": "role:manager and is_admin_project:False",
    "roles": "role:admin and token.system.all:True",
    "path": "system_scope:all and not role:admin",
    "sent": "role:ADMIN and project_domain_id:None",
}
# No rule gives these to more callers here. The owner of a scene must be able to do the rest.
NOT_LOOSENED = ("ec2tokens_validate", "s3tokens_validate")
NOT_TIGHTENED_FOR_OWNERS = (
    *("create_trust", "create_application_credential", "delete_application_credential"),
    *("ec2_create_credential", "authorize_request_token"),
)


@cache
def whole_text():
    generator = installed(RELEASE) / "oslopolicy-policy-generator"
    return subprocess.run([generator, "--namespace", "keystone"], capture_output=True, text=True, check=True).stdout


def whole():
    return yaml.safe_load(whole_text())


def _probing(whom):
    return " or ".join(f"({who}) and ({' or '.join(PROBES[name])})" for name, who in whom.items())


def _changed(change):
    return {
        name: change(name.partition(":")[2], f"({text or '@'})") if name.startswith("identity:") else text
        for name, text in whole().items()
    }


def looser():
    rules = _changed(lambda name, text: text if name in NOT_LOOSENED else f"{text} or rule:gains")
    # As the files of old releases have them.
    empty = {f"identity:{name}": "" for name in ("list_roles_for_trust", "get_role_for_trust", "list_domains")}
    return rules | empty | {"gains": _probing(GAINERS)}


def stricter():
    def tightened(name, text):
        spared = " or not role:manager" if name in NOT_TIGHTENED_FOR_OWNERS else ""
        return f"{text} and (token.user.name:admin{spared} or not rule:loses)"

    return _changed(tightened) | {"loses": _probing(LOSERS), "identity:get_limit_model": "token.user.name:admin or !"}
