"""Who may call what. It is written apart from the ACLs, and every operation of every API must be in it."""

from tests.access.callers import (
    ADMINS,
    ANY_DOMAIN_ADMIN,
    ANY_DOMAIN_READER,
    ANY_PROJECT_ADMIN,
    ANY_STEWARD,
    ANYONE,
    CLOUD_ADMINS,
    CLOUD_READERS,
    DOMAIN_ADMIN,
    DOMAIN_READERS,
    NEIGHBOURS,
    ON_PROJECT,
    ONESELF,
    PROJECT_ADMIN,
    READERS,
    SERVICE,
    STEWARDS,
    SYSTEM_READERS,
    TRUSTEE,
    USERS,
    callers,
    if_confined,
)

TABLE = {}


def route(*paths, get=None, write=None, **by_method):
    """`write` stands for each of POST, PUT, PATCH and DELETE that the route has and that is not named."""
    for path in paths:
        assert path not in TABLE
        TABLE[path] = {"GET": get, "write": write, **{method.upper(): who for method, who in by_method.items()}}


def admitted(method, path):
    """None if the table does not say."""
    row = TABLE.get(path, {})
    return row.get(method, row.get("write"))


def of_the_cloud(*paths):
    route(*paths, get=CLOUD_READERS, write=CLOUD_ADMINS)


# Discovery, monitoring and logins
route("/", "/v3", "/openapi.json", "/health/live", "/health/ready", "/healthcheck", get=ANYONE)
route("/metrics", get=CLOUD_READERS)
# The subject token is oneself's. Holding it is enough to revoke it, if no other token is shown.
route("/v3/auth/tokens", post=ANYONE, get=READERS | SERVICE | ONESELF, delete=ADMINS | ONESELF | callers("stranger"))
route("/v3/auth/catalog", "/v3/auth/projects", "/v3/auth/domains", "/v3/auth/system", get=USERS)
route("/v3/ec2tokens", "/v3/s3tokens", post=ADMINS | SERVICE)
route("/v3/OS-OAUTH1/request_token", "/v3/OS-OAUTH1/access_token", "/v3/OS-OAUTH2/token", post=ANYONE)
route(
    "/v3/auth/OS-FEDERATION/websso/{protocol_id}",
    "/v3/auth/OS-FEDERATION/identity_providers/{idp_id}/protocols/{protocol_id}/websso",
    "/v3/auth/OS-FEDERATION/oidc/callback",
    get=ANYONE,
    post=ANYONE,
)

route("/v3/users/{user_id}/tokens", delete=ADMINS | STEWARDS | ONESELF)
route("/v3/OS-REVOKE/events", get=CLOUD_READERS | SERVICE)
route("/v3/auth/tokens/OS-PKI/revoked", "/v3/OS-SIMPLE-CERT/ca", "/v3/OS-SIMPLE-CERT/certificates", get=ANYONE)

# Domains and projects
route("/v3/domains", get=READERS | ANY_DOMAIN_READER | ANY_PROJECT_ADMIN, post=CLOUD_ADMINS)
route(
    "/v3/domains/{domain_id}",
    get=READERS | DOMAIN_READERS | ON_PROJECT | NEIGHBOURS,
    patch=CLOUD_ADMINS | if_confined(DOMAIN_ADMIN),  # of the description
    delete=CLOUD_ADMINS,
)
route(
    "/v3/projects",
    "/v3/users",
    "/v3/groups",
    get=READERS | ANY_DOMAIN_READER | ANY_PROJECT_ADMIN,
    post=ADMINS | STEWARDS,
)
route(
    "/v3/projects/{project_id}",
    get=READERS | DOMAIN_READERS | ON_PROJECT,
    patch=ADMINS | STEWARDS | PROJECT_ADMIN,
    delete=ADMINS | STEWARDS,
)
route(
    "/v3/projects/{project_id}/tags",
    "/v3/projects/{project_id}/tags/{value}",
    get=READERS | DOMAIN_READERS | ON_PROJECT,
    write=ADMINS | STEWARDS | PROJECT_ADMIN,
)
for part in ("", "/{group}", "/{group}/{option}"):
    of_the_cloud(f"/v3/domains/{{domain_id}}/config{part}", f"/v3/domains/config{part}/default")
for part in ("", "/{option}"):
    route(f"/v3/domains/{{domain_id}}/config/security_compliance{part}", get=USERS)

# Users and groups. Both hold a role on the project.
route("/v3/users/{user_id}", get=READERS | DOMAIN_READERS | PROJECT_ADMIN | ONESELF, write=ADMINS | STEWARDS)
route("/v3/users/{user_id}/password", post=ANYONE)
route(
    "/v3/users/{user_id}/projects", "/v3/users/{user_id}/groups", get=READERS | DOMAIN_READERS | PROJECT_ADMIN | ONESELF
)
route("/v3/groups/{group_id}", get=READERS | DOMAIN_READERS | PROJECT_ADMIN, write=ADMINS | STEWARDS)
route("/v3/groups/{group_id}/users", get=READERS | DOMAIN_READERS | PROJECT_ADMIN)
route(
    "/v3/groups/{group_id}/users/{user_id}",
    get=READERS | DOMAIN_READERS,
    write=ADMINS | STEWARDS,
)

# Roles, and grants of `member`
route("/v3/roles", get=READERS | ANY_PROJECT_ADMIN | ANY_STEWARD, post=CLOUD_ADMINS)
route("/v3/roles/{role_id}", get=READERS | ANY_PROJECT_ADMIN | ANY_DOMAIN_ADMIN, write=CLOUD_ADMINS)  # a custom one
of_the_cloud(
    "/v3/role_inferences", "/v3/roles/{prior_role_id}/implies", "/v3/roles/{prior_role_id}/implies/{implied_role_id}"
)
route("/v3/role_assignments", get=READERS | ANY_DOMAIN_READER | ANY_PROJECT_ADMIN)
for actor in ("users/{user_id}", "groups/{group_id}"):
    of_the_cloud(f"/v3/system/{actor}/roles", f"/v3/system/{actor}/roles/{{role_id}}")
    for place, its_admin in (("domains/{domain_id}", DOMAIN_ADMIN), ("projects/{project_id}", PROJECT_ADMIN)):
        roles = f"{place}/{actor}/roles"
        readers = READERS | DOMAIN_READERS | its_admin
        route(f"/v3/{roles}", f"/v3/{roles}/{{role_id}}", get=readers, write=ADMINS | STEWARDS | its_admin)
        # What is inherited from this domain would reach the admin project.
        route(
            f"/v3/OS-INHERIT/{roles}/inherited_to_projects",
            f"/v3/OS-INHERIT/{roles}/{{role_id}}/inherited_to_projects",
            get=readers,
            write=ADMINS if place.startswith("domains") else ADMINS | STEWARDS,
        )

# Credentials and delegations, all oneself's
route("/v3/credentials", get=USERS, post=ADMINS | DOMAIN_ADMIN | ONESELF)
route("/v3/credentials/{credential_id}", get=READERS | DOMAIN_ADMIN | ONESELF, write=ADMINS | DOMAIN_ADMIN | ONESELF)
route(
    "/v3/users/{user_id}/credentials/OS-EC2",
    "/v3/users/{user_id}/credentials/OS-EC2/{credential_id}",
    "/v3/users/{user_id}/application_credentials/{application_credential_id}",
    "/v3/users/{user_id}/OS-OAUTH1/access_tokens",
    "/v3/users/{user_id}/OS-OAUTH1/access_tokens/{access_token_id}",
    "/v3/users/{user_id}/OS-OAUTH1/access_tokens/{access_token_id}/roles",
    "/v3/users/{user_id}/OS-OAUTH1/access_tokens/{access_token_id}/roles/{role_id}",
    get=CLOUD_READERS | ONESELF,
    write=CLOUD_ADMINS | ONESELF,
)
route("/v3/users/{user_id}/application_credentials", get=CLOUD_READERS | ONESELF, post=ONESELF)
route(
    "/v3/users/{user_id}/access_rules",
    "/v3/users/{user_id}/access_rules/{access_rule_id}",
    get=SYSTEM_READERS | if_confined(CLOUD_ADMINS) | ONESELF,
    delete=callers("system admin") | if_confined(CLOUD_ADMINS) | ONESELF,
)
route("/v3/OS-TRUST/trusts", get=CLOUD_READERS, post=ONESELF)
route(
    "/v3/OS-TRUST/trusts/{trust_id}",
    "/v3/OS-TRUST/trusts/{trust_id}/roles",
    "/v3/OS-TRUST/trusts/{trust_id}/roles/{role_id}",
    get=CLOUD_READERS | ONESELF | TRUSTEE,
    delete=CLOUD_ADMINS | ONESELF,
)
of_the_cloud("/v3/OS-OAUTH1/consumers", "/v3/OS-OAUTH1/consumers/{consumer_id}")
route("/v3/OS-OAUTH1/authorize/{request_token_id}", put=USERS)

# Federation
of_the_cloud(
    "/v3/OS-FEDERATION/identity_providers",
    "/v3/OS-FEDERATION/identity_providers/{idp_id}",
    "/v3/OS-FEDERATION/identity_providers/{idp_id}/protocols",
    "/v3/OS-FEDERATION/identity_providers/{idp_id}/protocols/{protocol_id}",
    "/v3/OS-FEDERATION/mappings",
    "/v3/OS-FEDERATION/mappings/{mapping_id}",
    "/v3/OS-FEDERATION/service_providers",
    "/v3/OS-FEDERATION/service_providers/{service_provider_id}",
)
route("/v3/OS-FEDERATION/sp/metadata", "/v3/OS-FEDERATION/saml2/metadata", get=ANYONE)
route("/v3/OS-FEDERATION/sp/acs", "/v3/auth/OS-FEDERATION/saml2", "/v3/auth/OS-FEDERATION/saml2/ecp", post=ANYONE)
route("/v3/OS-FEDERATION/projects", "/v3/OS-FEDERATION/domains", get=USERS)
route("/v3/OS-FEDERATION/identity_providers/{idp_id}/protocols/{protocol_id}/auth", get=ANYONE, post=ANYONE)

# The catalog, limits and policies
route(
    "/v3/registered_limits",
    "/v3/registered_limits/{registered_limit_id}",
    "/v3/limits",
    "/v3/limits/model",
    get=USERS,
    write=CLOUD_ADMINS,
)
route("/v3/limits/{limit_id}", get=READERS | DOMAIN_READERS | ON_PROJECT | SERVICE, write=CLOUD_ADMINS)
route("/v3/regions", "/v3/regions/{region_id}", get=USERS, write=CLOUD_ADMINS)
of_the_cloud(
    "/v3/services",
    "/v3/services/{service_id}",
    "/v3/endpoints",
    "/v3/endpoints/{endpoint_id}",
    "/v3/endpoints/{endpoint_id}/OS-ENDPOINT-POLICY/policy",
    "/v3/policies",
    "/v3/policies/{policy_id}",
    "/v3/policies/{policy_id}/OS-ENDPOINT-POLICY/endpoints",
    "/v3/policies/{policy_id}/OS-ENDPOINT-POLICY/endpoints/{endpoint_id}",
    "/v3/policies/{policy_id}/OS-ENDPOINT-POLICY/services/{service_id}",
    "/v3/policies/{policy_id}/OS-ENDPOINT-POLICY/services/{service_id}/regions/{region_id}",
    "/v3/OS-EP-FILTER/endpoint_groups",
    "/v3/OS-EP-FILTER/endpoint_groups/{endpoint_group_id}",
    "/v3/OS-EP-FILTER/endpoint_groups/{endpoint_group_id}/endpoints",
    "/v3/OS-EP-FILTER/endpoint_groups/{endpoint_group_id}/projects",
    "/v3/OS-EP-FILTER/endpoint_groups/{endpoint_group_id}/projects/{project_id}",
    "/v3/OS-EP-FILTER/endpoints/{endpoint_id}/projects",
    "/v3/OS-EP-FILTER/projects/{project_id}/endpoint_groups",
    "/v3/OS-EP-FILTER/projects/{project_id}/endpoints",
    "/v3/OS-EP-FILTER/projects/{project_id}/endpoints/{endpoint_id}",
)

# v2.0
for path in (
    "",
    "/application.wadl",
    "/extensions",
    "/extensions/{alias}",
    "/certificates/ca",
    "/certificates/signing",
):
    route(f"/v2.0{path}", get=ANYONE)
route("/v2.0/tokens", post=ANYONE)
route("/v2.0/tokens/revoked", get=CLOUD_ADMINS | SERVICE)
route("/v2.0/tokens/{token_id}", get=CLOUD_ADMINS | SERVICE | ONESELF, delete=CLOUD_ADMINS | ONESELF)
route("/v2.0/tenants", get=USERS, write=CLOUD_ADMINS)
route("/v2.0/OS-KSCRUD/users/{user_id}", patch=ONESELF)
for path in ("/v2.0/users/{user_id}/credentials/OS-EC2", "/v2.0/users/{user_id}/credentials/OS-EC2/{access}"):
    route(path, get=CLOUD_ADMINS | ONESELF, write=CLOUD_ADMINS | ONESELF)
route(
    "/v2.0/users/{user_id}/roleRefs",
    "/v2.0/users/{user_id}/roleRefs/{role_ref_id}",
    get=READERS | ANY_DOMAIN_READER | ANY_PROJECT_ADMIN,
    write=ADMINS | STEWARDS | PROJECT_ADMIN,
)
for path in (
    "/OS-KSADM/roles",
    "/OS-KSADM/roles/{role_id}",
    "/OS-KSADM/services",
    "/OS-KSADM/services/{service_id}",
    "/baseURLs",
    "/baseURLs/enabled",
    "/baseURLs/{base_url_id}",
    "/endpoints",
    "/endpoints/{endpoint_id}",
    "/roles",
    "/roles/{role_id}",
    "/tenants/{tenant_id}",
    "/tenants/{tenant_id}/OS-KSADM/roles",
    "/tenants/{tenant_id}/OS-KSADM/users",
    "/tenants/{tenant_id}/users",
    "/tenants/{tenant_id}/users/{user_id}/roles",
    "/tenants/{tenant_id}/users/{user_id}/roles/OS-KSADM/{role_id}",
    "/tokens/{token_id}/endpoints",
    "/users",
    "/users/{user_id}",
    "/users/{user_id}/OS-KSADM/credentials",
    "/users/{user_id}/OS-KSADM/credentials/{type_and_id}",
    "/users/{user_id}/OS-KSADM/roles",
    "/users/{user_id}/OS-KSADM/roles/{role_id}",
    "/users/{user_id}/roles",
    "/users/{user_id}/roles/OS-KSADM/{role_id}",
    *(f"/users/{{user_id}}{middle}/{end}" for middle in ("", "/OS-KSADM") for end in ("password", "enabled", "tenant")),
    *(f"/{word}/{{tenant_id}}/baseURLRefs{end}" for word in ("tenant", "tenants") for end in ("", "/{base_url_id}")),
    *(
        f"{owner}/groups{end}"
        for owner in ("", "/tenants/{tenant_id}")
        for end in ("", "/{group_id}", "/{group_id}/users", "/{group_id}/users/{user_id}")
    ),
):
    route(f"/v2.0{path}", get=CLOUD_ADMINS, write=CLOUD_ADMINS)
