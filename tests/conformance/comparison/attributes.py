"""Each attribute of each entity: left out, null, empty, of another type, repeated, and sent back as it was shown."""

import json
import uuid

from tests.conformance.comparison.entities import CALL, ENTITIES, FUTURE
from tests.conformance.comparison.every_route import DOMAIN_CONFIG, ROUTES
from tests.conformance.comparison.scene import CONFIG, KEYS, Scene
from tests.support.client import PASSWORD

# What any creation or change may hold besides.
COMMON = {"id": "{new}", "added": "text", "extra": {"added": "text"}, "links": {"self": "http://a.example/"}}
ODD = {
    "name": [" {new} ", "{new}\u00e9", "{new}".ljust(58, "x"), "{new}".ljust(245, "x")],
    "description": ["x" * 256],
    "options": [{"immutable": None}, {"unknown": True}],
    "tags": [[""], [" a "], ["a", "A"], ["a,b"]],
    "interface": ["Public", "publicURL"],
    "url": ["a.example", "http://a.example/a b", "http://a.example/$(tenant_id)s", "http://a.example/$(port)s"],
    "filters": [{"region_id": None}, {"service_id": None}, {"interface": ""}, {"interface": "x"}, {"enabled": True}],
    "roles": [[{"name": "{role_name}"}], [{"id": "{unknown}"}], [{"id": "{admin_id}"}], ["{role_id}"], [{}]],
    "expires_at": [FUTURE[:19], FUTURE[:10], FUTURE[:16], f"{FUTURE[:19]}+02:00", "2001-01-01T00:00:00.000000Z", "x"],
    "access_rules": [
        [CALL | {"method": "get"}],
        [CALL | {"path": "servers"}],
        [CALL | {"x": 1}],
        [{"id": "{unknown}"}],
    ],
}


def odd_values(name, good):
    if isinstance(good, bool):
        return [None, "", "true", "False", 0, not good]
    if isinstance(good, int):
        return [None, "", "3", 0, -1, -2, 2.0, 2**31]
    if isinstance(good, list):
        return [None, "", [], good * 2, [None], *ODD.get(name, ())]
    if isinstance(good, dict):
        return [None, "", {}, *ODD.get(name, ())]
    if name == "region":  # a blank one would make a region, which other scenes would then find
        return [None, 7, "{new}"]
    return [None, "", " ", 7, *(["{unknown}"] if name.endswith("_id") else []), *ODD.get(name, ())]


def _cases(entity):
    for name, good in (entity.least | entity.optional).items():
        yield name, [good, *odd_values(name, good)]
    for name, good in COMMON.items():
        # Keystone would store a null `links`, and could then no longer list that kind.
        yield name, [good] if name == "links" else [good, None, ""]


def _label(name, value):
    text = json.dumps(value)
    return f"{name}={text if len(text) < 56 or name in ('access_rules',) else f'{len(text) - 2} characters'}"


def _attribute(kind, entity, name, batch):
    """Only the attribute in question is compared: the rest of the answer is, in the plain call."""

    def only(body):
        member = entity.made(kind, body) if batch else body[kind]
        return {name: member[name]} if name in member else {}

    return only


def creating(server):
    for kind, entity in ENTITIES.items():
        scene = Scene(server)

        def create(attributes, label, scene=scene, kind=kind, entity=entity, **options):
            body = entity.body(kind, attributes)
            return scene.ask("POST", entity.path, body, caller=entity.caller, label=label, **options)

        for name in entity.least:
            create({key: value for key, value in entity.least.items() if key != name}, f"without {name}")
        for name, values in _cases(entity):
            for value in values:
                create(entity.least | {name: value}, _label(name, value), only=_attribute(kind, entity, name, True))
        same = scene.fill(entity.least)
        create(same, "the same")
        create(same, "the same")


def changing(server):
    for kind, entity in ENTITIES.items():
        path, scene = f"{entity.path}/{{{kind}_id}}", Scene(server)
        if "PATCH" not in ROUTES[path].operations:
            continue
        for name, values in _cases(entity):
            scene.make(kind)
            for value in [f"{{{kind}_id}}", *values] if name == "id" else values:
                only = _attribute(kind, entity, name, False)
                scene.ask(
                    "PATCH", path, {kind: entity.in_each_change | {name: value}}, label=_label(name, value), only=only
                )
        if "name" in entity.least:
            scene.ask("PATCH", path, {kind: {"name": f"{{other_{kind}_name}}"}}, label="to a name in use", only=bool)


def sending_back(server):
    for kind, entity in ENTITIES.items():
        path, scene = f"{entity.path}/{{{kind}_id}}", Scene(server)
        if "PATCH" not in ROUTES[path].operations:
            continue
        change = next(iter(entity.in_each_change), "description" if kind.endswith(("limit", "group")) else "added")
        scene.ask("PATCH", path, scene.do("GET", path).body, label="with what GET gave")
        answer = scene.ask("PATCH", path, {kind: {change: "first"}}).body
        scene.ask("PATCH", path, {kind: answer[kind] | {change: "second"}}, label="with what PATCH gave")
        shown = scene.ask("GET", path, label="after that").body[kind]
        copy = {name: value for name, value in shown.items() if name != "id"} | entity.least
        scene.ask("POST", entity.path, entity.body(kind, copy), label="with a copy")


def other_bodies(server):
    scene = Scene(server)
    for tags in odd_values("tags", ["blue"]):
        scene.ask("PUT", "/v3/projects/{project_id}/tags", {"tags": tags})
    for value in odd_values("tenant_id", ""):
        scene.ask("POST", KEYS, {"tenant_id": value})
    for roles in odd_values("roles", [{"id": "{role_id}"}]):
        path = "/v3/OS-OAUTH1/authorize/{request_token_id}"
        scene.ask("PUT", path, {"roles": roles}, caller="lender")
    planned = Scene(server)
    planned.values["region_id"] = uuid.uuid4().hex
    planned.ask("PUT", "/v3/regions/{region_id}", {"region": {"id": "{region_id}"}})
    for value in (None, "", "{new}", "0" * 31):
        scene.ask("PUT", "/v3/regions/{new}", {"region": {"id": value}})
        scene.ask("POST", "/v3/domains", {"domain": {"name": "{new}", "explicit_domain_id": value}})
    for options in ({"multi_factor_auth_rules": each} for each in (None, [], [[]], [["a"], ["a"]], [["a", "a"]])):
        scene.ask("PATCH", "/v3/users/{other_user_id}", {"user": {"options": options}})
    for blob in ("text", "{}", '{"access": "{new}"}', '{"access": "{new}", "secret": "s"}', {"access": "{new}"}):
        key = {"user_id": "{user_id}", "project_id": "{project_id}", "type": "ec2", "blob": blob}
        scene.ask("POST", "/v3/credentials", {"credential": key}, label=f"of type ec2, blob={json.dumps(blob)}")
    scene.ask("POST", "/v3/policies", {"policy": {"type": "t", "blob": {"a": 1}}})
    for kind in ("registered_limit", "limit"):
        entity = ENTITIES[kind]
        scene.ask("POST", entity.path, {f"{kind}s": [scene.fill(entity.least)] * 2}, label="with a repeated member")
        scene.ask("POST", entity.path, {f"{kind}s": []})
    scene.ask("PUT", DOMAIN_CONFIG, CONFIG, label="at first")
    for config in (None, {}, {"ldap": None}, {"ldap": {}}, {"x": {"y": 1}}, {"ldap": {"x": 1}}):
        for method in ("PUT", "PATCH"):
            scene.do("PUT", DOMAIN_CONFIG, CONFIG)
            scene.ask(method, DOMAIN_CONFIG, {"config": config})
    for option in ({"suffix": None}, {"suffix": ""}, {"page_size": "5"}, {"page_size": 5}, {"use_tls": "True"}):
        scene.ask("PUT", DOMAIN_CONFIG, {"config": {"ldap": option}})
    passwords = {"original_password": PASSWORD, "password": "another-9"}
    for name in passwords:
        for value in (None, "", 7, PASSWORD if name == "password" else "wrong"):
            body, label = {"user": passwords | {name: value}}, _label(name, value)
            Scene(server).ask("POST", "/v3/users/{user_id}/password", body, caller=None, label=label)


def rules_between_entities(server):
    scene = Scene(server)
    scene.make("project", "child_project", parent_id="{project_id}")
    scene.make("region", "child_region", parent_region_id="{region_id}")
    scene.make("role", "domain_role", domain_id="{domain_id}")
    scene.make("role", "fixed_role", options={"immutable": True})
    scene.fill("{endpoint_id}{limit_id}")
    project, region = "/v3/projects/{project_id}", "/v3/regions/{region_id}"
    for changes in ({"enabled": False}, {"parent_id": "{other_project_id}"}, {"domain_id": "default"}):
        scene.ask("PATCH", project, {"project": changes})
    scene.ask("POST", "/v3/projects", {"project": {"name": "{new}", "is_domain": True}})
    scene.ask("POST", "/v3/projects", {"project": {"name": "{new}", "parent_id": "{project_id}"}})
    scene.ask("GET", "/v3/projects/{domain_id}")
    scene.ask("GET", "/v3/domains/{project_id}")
    for parent in ("{region_id}", "{child_region_id}"):
        scene.ask("PATCH", region, {"region": {"parent_region_id": parent}})
    scene.ask("PATCH", "/v3/roles/{fixed_role_id}", {"role": {"description": "New"}})
    for prior, implied in (("role", "role"), ("role", "admin"), ("role", "domain_role"), ("domain_role", "role")):
        scene.ask("PUT", f"/v3/roles/{{{prior}_id}}/implies/{{{implied}_id}}")
    for place in ("system", "domains/default", "projects/{project_id}", "projects/{domain_id}", "domains/{project_id}"):
        scene.ask("PUT", f"/v3/{place}/users/{{user_id}}/roles/{{domain_role_id}}")
    for path in (project, region, "/v3/roles/{fixed_role_id}", "/v3/services/{service_id}"):
        scene.ask("DELETE", path, label="while in use")
    scene.ask("GET", "/v3/limits/{limit_id}", label="once its service is deleted", only=bool)
    scene.make("region", "upper_region")
    scene.make("region", "lower_region", parent_region_id="{upper_region_id}")
    scene.ask("DELETE", "/v3/regions/{upper_region_id}")
    scene.ask("PATCH", "/v3/domains/{domain_id}", {"domain": {"enabled": False}})
    scene.ask("DELETE", "/v3/domains/{domain_id}", label="once disabled")
    scene.ask("GET", project, label="once its domain is deleted")


SCENARIOS = (creating, changing, sending_back, other_bodies, rules_between_entities)
