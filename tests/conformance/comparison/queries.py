"""Query strings: filters and flags that are empty, repeated or oddly spelled, and pages."""

from tests.conformance.comparison.every_route import SUBJECT, linked

FLAGS = ("", "=", "=1", "=0", "=True", "=false", "=FALSE", "=no", "=off", "=n", "=f", "=None", "=x")
# The filters that Keystone has, each with a value that matches.
FILTERS = {
    "/v3/domains": {"name": "{domain_name}"},
    "/v3/projects": {"name": "{project_name}", "domain_id": "{domain_id}", "parent_id": "{domain_id}", "tags": "blue"},
    "/v3/users": {"name": "{user_name}", "domain_id": "{domain_id}"},
    "/v3/groups": {"name": "{group_name}", "domain_id": "{domain_id}"},
    "/v3/roles": {"name": "{role_name}", "domain_id": "{domain_id}"},
    "/v3/regions": {"parent_region_id": "{region_id}"},
    "/v3/services": {"name": "{service_name}", "type": "{service_type}"},
    "/v3/endpoints": {"service_id": "{service_id}", "region_id": "{region_id}", "interface": "public"},
    "/v3/policies": {"type": "{policy_type}"},
    "/v3/credentials": {"user_id": "{user_id}", "type": "cert"},
    "/v3/registered_limits": {"service_id": "{service_id}", "region_id": "{region_id}", "resource_name": "x"},
    "/v3/limits": {"service_id": "{service_id}", "project_id": "{project_id}", "domain_id": "{domain_id}"},
    "/v3/OS-TRUST/trusts": {"trustor_user_id": "{user_id}", "trustee_user_id": "{other_user_id}"},
    "/v3/OS-EP-FILTER/endpoint_groups": {"name": "{endpoint_group_name}"},
    "/v3/users/{user_id}/application_credentials": {"name": "{application_credential_name}"},
    "/v3/users/{user_id}/access_rules": {"service": "compute"},
    "/v3/users/{user_id}/projects": {"name": "{project_name}", "domain_id": "{domain_id}"},
    "/v3/users/{user_id}/groups": {"name": "{group_name}"},
    "/v3/groups/{group_id}/users": {"name": "{user_name}"},
    "/v3/role_assignments": {
        "user.id": "{user_id}",
        "group.id": "{group_id}",
        "role.id": "{role_id}",
        "scope.project.id": "{project_id}",
        "scope.domain.id": "{domain_id}",
        "scope.system": "all",
        "scope.OS-INHERIT:inherited_to": "projects",
    },
}


def _members(body):
    """Which entries a list has. How each is shown is compared once, on the plain list."""
    kept = ("id", "user", "group", "role", "scope")
    (entries,) = (value for value in body.values() if isinstance(value, list))
    return {"links": {"next": None}, "entries": [{key: each[key] for key in kept if key in each} for each in entries]}


def _has_catalog(body):
    return "catalog" in body["token"]


def _page(body):
    (entries,) = (value for value in body.values() if isinstance(value, list))
    return {"size": min(len(entries), 3), "truncated": body.get("truncated"), "has_next": bool(body["links"]["next"])}


def filtering(server):
    scene = linked(server)
    scene.make("region", "child_region", parent_region_id="{region_id}")
    scene.make("role", "domain_role", domain_id="{domain_id}")
    for path, filters in FILTERS.items():
        caller = "owner" if path.endswith("/access_rules") else "admin"
        for name, value in filters.items():
            one, other = f"{name}={value}", f"{name}=nothing"
            for query in (one, other, f"{name}=", f"{one}&{one}", f"{one}&{other}", f"{other}&{one}"):
                scene.ask("GET", f"{path}?{query}", caller=caller, only=_members)
        scene.ask("GET", f"{path}?unknown=1", caller=caller, only=_members)
    for query in ("name__contains=EW-", "name__icontains=EW-", "name__startswith=", "name__x=y", "name__contains=%25"):
        scene.ask("GET", f"/v3/groups?domain_id={{domain_id}}&{query}", only=_members)
    for query in ("NAME=x", "n%61me=x", "name=%ff", "name=" + "x" * 300, "name={project_name}+", "domain_id=None"):
        scene.ask("GET", f"/v3/projects?{query}", only=_members)
    scene.ask("GET", "/v3/groups?description=x", only=_members)
    scene.ask("GET", "/v3/roles?domain_id=None", only=_members)
    for name in ("tags", "tags-any", "not-tags", "not-tags-any"):
        for value in ("", "blue,blue", "blue,", "blue,red", "BLUE", "blue%2Cred"):
            scene.ask("GET", f"/v3/projects?domain_id={{domain_id}}&{name}={value}", only=_members)
    for value in ("", "x", "lt:", "lt:2099-01-01T00:00:00Z", "LT:2099-01-01T00:00:00Z", "2099-01-01T00:00:00Z"):
        scene.ask("GET", f"/v3/users?domain_id={{domain_id}}&password_expires_at={value}", only=_members)
    for value in ("", "x", "2099-01-01", "2099-01-01T00:00:00Z", "2099-01-01T00:00:00%2B01:00"):
        scene.ask("GET", f"/v3/OS-REVOKE/events?since={value}", only=sorted)


def flags(server):
    scene = linked(server)
    scene.make("project", "child_project", parent_id="{project_id}", enabled=False)
    scene.make("user", "idle_user", enabled=False)
    assignments = "/v3/role_assignments?user.id={user_id}"
    for value in FLAGS:
        for path in ("/v3/users?domain_id={domain_id}&", "/v3/projects?domain_id={domain_id}&"):
            scene.ask("GET", f"{path}enabled{value}", only=_members)
        scene.ask("GET", f"/v3/users/{{user_id}}/projects?enabled{value}", only=_members)
        scene.ask("GET", f"/v3/projects?name={{domain_name}}&is_domain{value}", only=_members)
        scene.ask("GET", f"{assignments}&scope.domain.id={{domain_id}}&effective{value}", only=_members)
        scene.ask("GET", f"{assignments}&scope.domain.id={{domain_id}}&include_names{value}", only=_members)
        scene.ask("GET", f"{assignments}&include_subtree{value}", only=bool)
        scene.ask("GET", f"/v3/projects/{{project_id}}?subtree_as_ids{value}")
        for flag in ("nocatalog", "allow_expired"):
            scene.ask("GET", f"/v3/auth/tokens?{flag}{value}", headers=SUBJECT, label="", only=_has_catalog)
    for query in (
        "effective&include_names&scope.project.id={project_id}",
        "include_subtree&scope.project.id={project_id}",
        "group.id={group_id}",
        "scope.project.id={project_id}&scope.domain.id={domain_id}",
        "scope.project.id={project_id}&scope.system=all",
        "group.id=&scope.domain.id=&scope.project.id={project_id}",
        "effective&scope.domain.id={domain_id}&scope.OS-INHERIT:inherited_to=projects",
    ):
        scene.ask("GET", f"{assignments}&{query}")
    scene.ask("GET", "/v3/role_assignments?group.id={group_id}&effective")
    for query in ("parents_as_ids", "parents_as_list", "subtree_as_list", "parents_as_ids&parents_as_list"):
        for project in ("project", "child_project"):
            scene.ask("GET", f"/v3/projects/{{{project}_id}}?{query}")


def paging(server):
    scene = linked(server)
    for number in range(3):
        for kind in ("project", "user", "group", "role", "domain", "service", "region", "endpoint"):
            scene.make(kind, f"{kind}{number}")
    for path in ("projects", "users", "groups", "roles", "domains", "services", "regions", "endpoints"):
        scene.ask("GET", f"/v3/{path}?limit=2", only=_page)
    scene.ask("GET", "/v3/role_assignments?limit=2", only=_page)
    for query in ("", "=", "=0", "=-1", "=x", "=1.0", "=%2B1", "=01", "=1&limit=2", "=4", "=99999999999", "=1&marker="):
        scene.ask("GET", f"/v3/groups?domain_id={{domain_id}}&limit{query}", only=_page)
    scene.ask("GET", "/v3/groups?marker={unknown}", only=bool)


SCENARIOS = (filtering, flags, paging)
