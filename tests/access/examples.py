"""A good body for every operation that takes one."""

import json
import re

from tests.support.client import PASSWORD, login_body
from tests.support.federated import BASE, BY_SUBJECT

PROTOCOL = f"{BASE}/identity_providers/{{idp_id}}/protocols/{{protocol_id}}"

# The other requests succeed for all who are admitted. These may still fail, for the reason given.
MAY_FAIL = {
    ("GET", "/v3/auth/catalog"): "an unscoped token has none",
    ("GET", "/v3/auth/tokens/OS-PKI/revoked"): "there are no such tokens",
    ("GET", "/v3/OS-SIMPLE-CERT/ca"): "it is gone",
    ("GET", "/v3/OS-SIMPLE-CERT/certificates"): "it is gone",
    ("DELETE", "/v3/domains/{domain_id}"): "it is enabled",
    ("POST", "/v3/ec2tokens"): "nothing is signed",
    ("POST", "/v3/s3tokens"): "nothing is signed",
    ("POST", "/v3/OS-OAUTH1/request_token"): "nothing is signed",
    ("POST", "/v3/OS-OAUTH1/access_token"): "nothing is signed",
    ("POST", "/v3/OS-OAUTH2/token"): "it names no client",
    ("GET", "/v3/auth/OS-FEDERATION/oidc/callback"): "no login has begun",
    **{
        (method, f"/v3/auth/OS-FEDERATION/{path}"): "it names no dashboard"
        for method in ("GET", "POST")
        for path in ("websso/{protocol_id}", "identity_providers/{idp_id}/protocols/{protocol_id}/websso")
    },
    ("PUT", "/v3/OS-OAUTH1/authorize/{request_token_id}"): "the caller may lack the role",
    ("POST", f"{BASE}/sp/acs"): "no provider vouches",
    ("POST", "/v3/auth/OS-FEDERATION/saml2"): "it holds no token",
    ("POST", "/v3/auth/OS-FEDERATION/saml2/ecp"): "it holds no token",
    ("GET", f"{PROTOCOL}/auth"): "no provider vouches",
    ("POST", f"{PROTOCOL}/auth"): "no provider vouches",
}


def body_for(known, method, path):
    """`known` is from `bodies`. A PATCH that it lacks changes a description."""
    body = known.get(path)
    if method == "PATCH" and body is None:
        body = {re.findall(r"{(\w+)_id}", path)[-1]: {"description": "changed"}}
    return b"" if body is None else json.dumps(body).encode()


def bodies(ids):
    """By path. Those that name a record which `ids` does not have yet are of no use yet."""
    return _of_v3(ids.get) | {f"/v2.0{path}": body for path, body in _of_v2(ids.get).items()}


def new_application(name, **attributes):
    return {"application_credential": {"name": name, **attributes}}


PASSWORDS = {"user": {"original_password": PASSWORD, "password": "another-one-7"}}


def _of_v3(id):
    here = {"name": "new", "domain_id": id("domain_id")}
    signed = {"credentials": {"access": "unknown", "signature": "", "token": ""}}
    config, service = {"identity": {"list_limit": 1000}}, {"service_id": id("service_id")}
    limit = {**service, "resource_name": "disks", "project_id": id("project_id"), "resource_limit": 1}
    return {
        "/v3/auth/tokens": login_body({"password": {"user": {"id": id("user_id"), "password": PASSWORD}}}),
        "/v3/domains": {"domain": {"name": "new"}},
        "/v3/domains/{domain_id}/config": {"config": config},
        "/v3/domains/{domain_id}/config/{group}": {"config": config},
        "/v3/domains/{domain_id}/config/{group}/{option}": {"config": config["identity"]},
        "/v3/projects": {"project": here},
        "/v3/projects/{project_id}/tags": {"tags": ["green"]},
        "/v3/users": {"user": here},
        "/v3/users/{user_id}/password": PASSWORDS,
        "/v3/groups": {"group": here},
        "/v3/roles": {"role": {"name": "new"}},
        "/v3/regions": {"region": {}},
        "/v3/regions/{region_id}": {"region": {"description": "changed"}},
        "/v3/services": {"service": {"type": "compute"}},
        "/v3/endpoints": {"endpoint": {**service, "interface": "public", "url": "http://localhost"}},
        "/v3/policies": {"policy": {"type": "text/plain", "blob": "rules"}},
        "/v3/registered_limits": {"registered_limits": [{**service, "resource_name": "new", "default_limit": 1}]},
        "/v3/limits": {"limits": [limit]},
        "/v3/OS-EP-FILTER/endpoint_groups": {"endpoint_group": {"name": "new", "filters": {"interface": "admin"}}},
        "/v3/credentials": {"credential": {"user_id": id("user_id"), "type": "cert", "blob": "secret"}},
        "/v3/users/{user_id}/credentials/OS-EC2": {"tenant_id": id("project_id")},
        "/v3/users/{user_id}/application_credentials": new_application("new"),
        "/v3/ec2tokens": signed,
        "/v3/s3tokens": signed,
        "/v3/OS-OAUTH1/consumers": {"consumer": {}},
        "/v3/OS-OAUTH1/authorize/{request_token_id}": {"roles": [{"id": id("role_id")}]},
        f"{BASE}/identity_providers/{{idp_id}}": {"identity_provider": {"description": "changed"}},
        PROTOCOL: {"protocol": {"mapping_id": id("mapping_id")}},
        f"{BASE}/mappings/{{mapping_id}}": {"mapping": {"rules": BY_SUBJECT}},
        f"{BASE}/service_providers/{{service_provider_id}}": {
            "service_provider": {"auth_url": "http://localhost/auth", "sp_url": "http://localhost/sp", "enabled": True}
        },
        "/v3/OS-TRUST/trusts": {
            "trust": {
                "trustor_user_id": id("user_id"),
                "trustee_user_id": id("trustee_id"),
                "project_id": id("project_id"),
                "roles": [{"id": id("role_id")}],
                "impersonation": False,
            }
        },
    }


def _of_v2(id):
    def named(kind, *paths):
        return {path: {kind: {"name": "new"}} for each in paths for path in (each, f"{each}/{{{kind}_id}}")}

    parts = {"password": {"password": "another-one-7"}, "enabled": {"enabled": True}, "tenant": {"tenantId": None}}
    endpoint = {"service_id": id("service_id"), "region": id("region_id"), "publicurl": "http://localhost"}
    return {
        **named("tenant", "/tenants"),
        **named("user", "/users"),
        **named("group", "/groups", "/tenants/{tenant_id}/groups"),
        **named("role", "/OS-KSADM/roles"),
        **{f"/users/{{user_id}}{way}/{part}": {"user": parts[part]} for way in ("", "/OS-KSADM") for part in parts},
        "/tokens": {"auth": {"passwordCredentials": {"userId": id("user_id"), "password": PASSWORD}}},
        "/OS-KSCRUD/users/{user_id}": PASSWORDS,
        "/OS-KSADM/services": {"OS-KSADM:service": {"type": "compute"}},
        "/endpoints": {"endpoint": endpoint},
        "/tenant/{tenant_id}/baseURLRefs": {"baseURL": {"id": id("other_base_url_id")}},
        "/tenants/{tenant_id}/baseURLRefs": {"baseURL": {"id": id("other_base_url_id")}},
        "/users/{user_id}/roleRefs": {"roleRef": {"roleId": "reader", "tenantId": id("project_id")}},
        "/users/{user_id}/credentials/OS-EC2": {"tenant_id": id("project_id")},
        "/users/{user_id}/OS-KSADM/credentials": {"certCredentials": {"key": "secret"}},
        "/users/{user_id}/OS-KSADM/credentials/{type_and_id}": {"certCredentials": {"key": "secret"}},
    }
