import json
import re

import pytest

HOME = {"Accept": "application/json-home"}
RELATION = "http://docs.openstack.org/api/openstack-identity/3/rel/"
# Every relation of the v3.3 specification.
PATHS = {
    **{f"auth_{name}": f"/auth/{name}" for name in ("tokens", "catalog", "projects", "domains")},
    **{
        relation: path
        for kind in ("region", "service", "endpoint", "domain", "project", "user", "group", "credential", "role")
        for relation, path in ((f"{kind}s", f"/{kind}s"), (kind, f"/{kind}s/{{{kind}_id}}"))
    },
    **{
        f"{scope}_{actor}_{name}": f"/{scope}s/{{{scope}_id}}/{actor}s/{{{actor}_id}}/roles{end}"
        for scope in ("domain", "project")
        for actor in ("user", "group")
        for name, end in (("roles", ""), ("role", "/{role_id}"))
    },
    "policies": "/policies",
    "policy": "/policies/{policy_id}",
    "user_projects": "/users/{user_id}/projects",
    "user_groups": "/users/{user_id}/groups",
    "user_change_password": "/users/{user_id}/password",
    "group_users": "/groups/{group_id}/users",
    "group_user": "/groups/{group_id}/users/{user_id}",
    "role_assignments": "/role_assignments",
}


@pytest.mark.parametrize("path", ["/v3", "/v3/"])
def test_anyone_may_read_the_version(cloud, path):
    assert cloud.anonymous.get(path, status=200).json["version"] == {
        "id": "v3.14",
        "status": "stable",
        "updated": "2020-04-07T00:00:00Z",
        "links": [{"rel": "self", "href": "http://localhost/v3/"}],
        "media-types": [{"base": "application/json", "type": "application/vnd.openstack.identity-v3+json"}],
    }


def test_the_root_offers_a_choice_of_versions(cloud):
    versions = cloud.anonymous.get("/", status=300).json["versions"]["values"]
    assert cloud.anonymous.get("/v3").json["version"] in versions


def test_json_home_has_every_relation_of_the_specification(cloud):
    response = cloud.anonymous.get("/v3", headers=HOME, status=200)
    assert response.content_type == "application/json-home"
    for name, path in PATHS.items():
        for relation in (RELATION + name, RELATION.replace("http:", "https:") + name):
            resource = json.loads(response.body)["resources"][relation]
            if variables := re.findall(r"{(\w+)}", path):
                assert (resource["href-template"], list(resource["href-vars"])) == (path, variables)
            else:
                assert resource == {"href": path}


def test_json_home_lists_extensions_and_at_the_root_begins_with_the_version(cloud):
    resources = json.loads(cloud.anonymous.get("/", headers=HOME, status=200).body)["resources"]
    assert resources[RELATION + "users"] == {"href": "/v3/users"}
    inherited = RELATION.replace("rel/", "ext/OS-INHERIT/1.0/rel/domain_user_roles_inherited_to_projects")
    assert resources[inherited]["href-template"].startswith("/v3/OS-INHERIT/domains/{domain_id}/users/")


def test_json_home_leaves_out_the_logins_that_are_off(cloud, deploy):
    def paths(cloud):
        resources = json.loads(cloud.anonymous.get("/v3", headers=HOME).body)["resources"]
        return {resource.get("href") for resource in resources.values()}

    assert paths(cloud) - paths(deploy({"identity.auth.methods": "password"})) == {
        *("/ec2tokens", "/s3tokens", "/OS-OAUTH1/request_token", "/OS-OAUTH1/access_token", "/OS-OAUTH2/token")
    }


@pytest.mark.parametrize(
    ("accept", "answer"),
    [
        ("*/*", "application/json"),
        ("application/json-home;q=0.5, application/json", "application/json"),
        ("application/json-home, application/json;q=0.5", "application/json-home"),
        ("not a media type;;", "application/json"),
    ],
)
def test_the_accept_header_chooses_the_document(cloud, accept, answer):
    assert cloud.anonymous.get("/v3", headers={"Accept": accept}).content_type == answer


def test_links_follow_the_host_of_the_request(admin):
    links = admin.get("/v3/domains/default", headers={"Host": "identity:35357"}).json["domain"]["links"]
    assert links == {"self": "http://identity:35357/v3/domains/default"}
