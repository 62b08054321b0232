"""What the calls are about. In a path, header or body, `{user_id}` stands for the id of a user that is made on demand.

A prefix asks for another one, as in `{other_user_id}`. `{user_name}` is its name, and `{new}` a name not yet used.
"""

from dataclasses import dataclass, field

from tests.support.client import PASSWORD


@dataclass(frozen=True)
class Entity:
    path: str
    least: dict  # the attributes of a plain one
    optional: dict = field(default_factory=dict)  # a good value for each of the others
    caller: str = "admin"  # who makes it
    in_batches: bool = False
    in_each_change: dict = field(default_factory=dict)  # what Keystone wants in a PATCH

    def body(self, kind, attributes):
        return {f"{kind}s": [attributes]} if self.in_batches else {kind: attributes}

    def made(self, kind, answer):
        return answer[f"{kind}s"][0] if self.in_batches else answer[kind]


NAMED = {"name": "{new}"}
DESCRIBED = {"description": "Some words"}
PLACE = {**DESCRIBED, "enabled": False, "tags": ["blue"], "options": {"immutable": False}}
FUTURE = "2099-01-02T03:04:05.000000Z"
CALL = {"service": "compute", "method": "GET", "path": "/servers"}

ENTITIES = {
    "domain": Entity("/v3/domains", NAMED, PLACE),
    "project": Entity(
        "/v3/projects",
        {**NAMED, "domain_id": "{domain_id}"},
        {**PLACE, "parent_id": "{domain_id}", "is_domain": False},
    ),
    "user": Entity(
        "/v3/users",
        {**NAMED, "domain_id": "{domain_id}", "password": PASSWORD},
        {**DESCRIBED, "enabled": False, "default_project_id": "{project_id}", "options": {"lock_password": True}},
    ),
    "group": Entity("/v3/groups", {**NAMED, "domain_id": "{domain_id}"}, DESCRIBED),
    "role": Entity("/v3/roles", NAMED, {**DESCRIBED, "domain_id": "{domain_id}", "options": {"immutable": False}}),
    "region": Entity("/v3/regions", {}, {**DESCRIBED, "parent_region_id": "{other_region_id}"}),
    "service": Entity("/v3/services", {**NAMED, "type": "{new}"}, {**DESCRIBED, "enabled": False}),
    "endpoint": Entity(
        "/v3/endpoints",
        {"service_id": "{service_id}", "interface": "public", "url": "http://a.example/", "region_id": "{region_id}"},
        {"enabled": False, "region": "{region_id}", **NAMED, **DESCRIBED},
    ),
    "endpoint_group": Entity(
        "/v3/OS-EP-FILTER/endpoint_groups", {**NAMED, "filters": {"service_id": "{service_id}"}}, DESCRIBED
    ),
    "policy": Entity("/v3/policies", {"type": "{new}", "blob": "rules"}),
    "credential": Entity(
        "/v3/credentials",
        {"user_id": "{user_id}", "type": "cert", "blob": "text"},
        {"project_id": "{project_id}"},
        in_each_change={"blob": "text"},
    ),
    "consumer": Entity("/v3/OS-OAUTH1/consumers", {}, DESCRIBED),
    "registered_limit": Entity(
        "/v3/registered_limits",
        {"service_id": "{service_id}", "resource_name": "{new}", "default_limit": 10},
        {**DESCRIBED, "region_id": "{region_id}"},
        in_batches=True,
    ),
    "limit": Entity(
        "/v3/limits",
        {
            "service_id": "{service_id}",
            "resource_name": "{resource}",
            "project_id": "{project_id}",
            "resource_limit": 5,
        },
        {**DESCRIBED, "region_id": None},
        in_batches=True,
    ),
    "trust": Entity(
        "/v3/OS-TRUST/trusts",
        {
            "trustor_user_id": "{user_id}",
            "trustee_user_id": "{other_user_id}",
            "project_id": "{project_id}",
            "impersonation": False,
            "roles": [{"id": "{role_id}"}],
        },
        {"expires_at": FUTURE, "remaining_uses": 3, "allow_redelegation": True, "redelegation_count": 2},
        caller="owner",
    ),
    "application_credential": Entity(
        "/v3/users/{user_id}/application_credentials",
        {**NAMED, "secret": PASSWORD},
        {
            **DESCRIBED,
            "expires_at": FUTURE,
            "unrestricted": True,
            "roles": [{"id": "{role_id}"}],
            "access_rules": [CALL],
            "project_id": "{project_id}",
        },
        caller="owner",
    ),
}

PROVIDER = "/v3/OS-FEDERATION/identity_providers/{idp_id}"
PROTOCOL = f"{PROVIDER}/protocols/{{protocol_id}}"
RULES = [{"local": [{"user": {"name": "{}"}}], "remote": [{"type": "uid"}]}]
URLS = {"auth_url": "http://a.example/auth", "sp_url": "http://a.example/sp"}
# These are made by a PUT. By the variable of its id: the kind, the path, and the attributes of a plain one.
FEDERATION = {
    "idp_id": ("identity_provider", PROVIDER, {"description": "Plain"}),
    "protocol_id": ("protocol", PROTOCOL, {"mapping_id": "{mapping_id}"}),
    "mapping_id": ("mapping", "/v3/OS-FEDERATION/mappings/{mapping_id}", {"rules": RULES}),
    "service_provider_id": ("service_provider", "/v3/OS-FEDERATION/service_providers/{service_provider_id}", URLS),
}
