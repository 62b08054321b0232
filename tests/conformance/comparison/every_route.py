"""The same few calls on each declared route: by strangers, for what is missing, twice, and with sloppy URLs."""

import importlib
import pkgutil

from pyramid_identity.api import v3
from pyramid_identity.api.v3.discovery import NAMESPACE
from tests.conformance.comparison.entities import ENTITIES, FEDERATION
from tests.conformance.comparison.scene import CONFIG, KEYS, NO_BODY, PLACEHOLDER, Scene
from tests.support.client import PASSWORD
from tests.support.routes import V3_ROUTES

for _module in pkgutil.iter_modules(v3.__path__):
    importlib.import_module(f"{v3.__name__}.{_module.name}")


def _path(route):
    path = route.template.replace(f"{KEYS}/{{credential_id}}", f"{KEYS}/{{access}}")
    path = path.replace("{domain_id}/config/security_compliance", "default/config/security_compliance")
    return path.replace("security_compliance/{option}", "security_compliance/password_regex")


# Keystone serves these only behind a web server's module or with SAML's keys, or not at all. Other suites try them.
NOT_COMPARED = (
    *("identity_provider_protocol_auth", "websso", "identity_providers_websso", "oidc_callback"),
    *("sp_metadata", "sp_acs", "metadata", "saml2", "ecp"),
)
ROUTES = {
    _path(route): route
    for route in V3_ROUTES
    if route.relation not in (f"OS-FEDERATION/{name}" for name in NOT_COMPARED)
}
# A PUT with no body ties its entities together.
LINKS = [path for path, route in ROUTES.items() if "PUT" in route.operations and not route.operations["PUT"].body]
DOMAIN_CONFIG = "/v3/domains/{domain_id}/config"
OWN = ("/v3/auth/", "/v3/OS-FEDERATION/projects", "/v3/OS-FEDERATION/domains")
SUBJECT = {"X-Subject-Token": "{owner_token}"}
BODIES = {
    **{("POST", each.path): each.body(kind, each.least) for kind, each in ENTITIES.items()},
    **{
        ("PATCH", f"{each.path}/{{{kind}_id}}"): {kind: each.in_each_change or {"description": "New"}}
        for kind, each in ENTITIES.items()
    },
    **{(method, path): {kind: least} for kind, path, least in FEDERATION.values() for method in ("PUT", "PATCH")},
    ("PUT", "/v3/regions/{region_id}"): {"region": {}},
    ("PUT", "/v3/projects/{project_id}/tags"): {"tags": ["blue", "green"]},
    ("PUT", DOMAIN_CONFIG): CONFIG,
    ("PATCH", DOMAIN_CONFIG): CONFIG,
    ("PATCH", f"{DOMAIN_CONFIG}/{{group}}"): CONFIG,
    ("PATCH", f"{DOMAIN_CONFIG}/{{group}}/{{option}}"): {"config": {"url": "ldap://127.0.0.1:2"}},
    ("PUT", "/v3/OS-OAUTH1/authorize/{request_token_id}"): {"roles": [{"id": "{role_id}"}]},
    ("POST", KEYS): {"tenant_id": "{project_id}"},
    ("POST", "/v3/users/{user_id}/password"): {"user": {"original_password": PASSWORD, "password": "another-9"}},
}
CALLERS = {each.path: each.caller for each in ENTITIES.values()}
CALLERS["/v3/OS-OAUTH1/authorize/{request_token_id}"] = "lender"
CALLERS |= {path: "owner" for path in ROUTES if "/access_rules" in path}
# The first would make that id known. The second would delete the key on one side alone.
LEFT_OUT = (("PUT", "/v3/regions/{unknown}"), ("DELETE", "/v3/users/{unknown}/credentials/OS-EC2/{access}"))
LEFT_OUT += tuple(("PUT", path.replace(f"{{{name}}}", "{unknown}")) for name, (_, path, _) in FEDERATION.items())


def linked(server):
    """A scene with one of everything, tied together in every way."""
    scene = Scene(server)
    for path in sorted(LINKS, key=lambda path: "{group_id}/users" not in path):
        scene.do("PUT", path)
    scene.do("PUT", DOMAIN_CONFIG, CONFIG)
    for path in ROUTES:
        scene.fill(path)
    return scene


def _without_each(path):
    return [path.replace(f"{{{name}}}", "{unknown}") for name in PLACEHOLDER.findall(path)]


def reading(server):
    scene = linked(server)
    for path in (path for path, route in ROUTES.items() if "GET" in route.operations):
        options = {"headers": SUBJECT, "label": ""} if path == "/v3/auth/tokens" else {}
        options["caller"] = "owner" if path.startswith(OWN) or "/access_rules" in path else "admin"
        scene.ask("HEAD", path, **options)
        for spelling in (path, f"{path}/", *_without_each(path)):
            scene.ask("GET", spelling, **options)
        for caller in (None, "stranger"):
            scene.ask("GET", path, **options | {"caller": caller})


def _hrefs(home):
    """By relation."""
    return {
        relation.removeprefix(f"{NAMESPACE}/"): PLACEHOLDER.sub("{}", each.get("href") or each["href-template"])
        for relation, each in home["resources"].items()
        if relation.startswith(NAMESPACE)
    }


def other_methods(server):
    scene = Scene(server)
    scene.ask("GET", "/v3", headers={"Accept": "application/json-home"}, label="as JSON Home", only=_hrefs)
    for path, route in ROUTES.items():
        nowhere = PLACEHOLDER.sub("x", path)
        scene.ask("OPTIONS", nowhere, caller=None)
        for method in {"GET", "POST", "PUT", "PATCH", "DELETE"}.difference(route.operations):
            scene.ask(method, nowhere, NO_BODY if method in ("GET", "DELETE") else {}, label="")


def writing(server):
    for path, route in ROUTES.items():
        scene = Scene(server)
        if path.startswith(DOMAIN_CONFIG) and path != DOMAIN_CONFIG and "PATCH" in route.operations:
            scene.do("PUT", DOMAIN_CONFIG, CONFIG)
        for method in (each for each in ("POST", "PUT", "PATCH", "DELETE") if each in route.operations):
            body = BODIES.get((method, path), {} if route.operations[method].body else NO_BODY)
            options = {"caller": CALLERS.get(path, "admin"), "label": ""}
            if (method, path) == ("DELETE", "/v3/auth/tokens"):
                options["headers"] = SUBJECT
                scene.ask(
                    method,
                    path,
                    caller=None,
                    headers={"X-Subject-Token": Scene(server).fill("{owner_token}")},
                    label="",
                )
            for caller in ("stranger",) if "headers" in options else (None, "stranger"):
                scene.ask(method, path, body, **options | {"caller": caller})
            for spelling in (*_without_each(path), path, f"{path}/"):
                if (method, spelling) not in LEFT_OUT:
                    scene.ask(method, spelling, body, **options)
        if "DELETE" in route.operations and "GET" in route.operations:
            scene.ask("GET", path, caller=CALLERS.get(path, "admin"), label="after its deletion")


def sloppy_urls(server):
    scene = Scene(server)
    user, project = "/v3/users/{user_id}", "/v3/projects/{project_id}"
    for path in ("/", "//", "/v3//", "/V3", "/v3/nothing", "/v3/Users", f"{user}//", f"{user}?", f"{user}?&&=&x"):
        scene.ask("GET", path)
    for path in ("//v3", "/v3//users/{user_id}", "/v3/users//{user_id}", f"{user}//groups", "/v3/users//groups"):
        scene.ask("GET", path)
    for path in ("/v3/%75sers/{user_id}", "/v3%2Fusers%2F{user_id}", f"{user}%2F", f"{user}%20", f"{user}.json"):
        scene.ask("GET", path)
    for path in (f"{user}/.", f"{user}/../{{user_id}}", f"{user};x", "/v3/users/%", "/v3/users/%ff", "/v3/users/%00"):
        scene.ask("GET", path)
    for path in ("/v3/users/" + "x" * 300, "/v3/domains/Default", "/v3/domains/d%65fault", "/v3/os-trust/trusts"):
        scene.ask("GET", path)
    scene.ask("POST", "/v3//groups", {"group": {"name": "{new}"}})
    scene.ask("GET", "/v3//groups?name={group_name}")
    scene.ask("OPTIONS", "/", caller=None)
    scene.ask("OPTIONS", "/v3/nothing", caller=None)
    for tag in ("a%20b", "a+b", "%C3%A9", "a%2Cb", "a%2Fb", "a%25b", "%20", "x" * 256):
        scene.ask("PUT", f"{project}/tags/{tag}")
        scene.ask("GET", f"{project}/tags/{tag}")
    for region in ("{new}%20b", "{new}%C3%A9", "{new}%2Fb", "{new}+b"):
        scene.ask("PUT", f"/v3/regions/{region}", {"region": {}})


def sloppy_bodies(server):
    scene = Scene(server)
    for kind, entity in ENTITIES.items():
        bare, inner, member = (NO_BODY, b"", None, [], {}), (None, {}, [], ""), f"{entity.path}/{{{kind}_id}}"
        for body in (*bare, *(entity.body(kind, each) for each in inner)):
            scene.ask("POST", entity.path, body, caller=entity.caller)
        for body in (*bare, *({kind: each} for each in inner)) if "PATCH" in ROUTES[member].operations else ():
            scene.ask("PATCH", member, body, only=bool)
        scene.ask(
            "POST", entity.path, entity.body(kind, entity.least) | {"x": 1}, caller=entity.caller, label="beside x"
        )
    group = {"group": {"name": "{new}"}}
    for media_type in ("", "text/plain", "application/x-www-form-urlencoded", "Application/JSON; charset=UTF-8"):
        scene.ask("POST", "/v3/groups", group, headers={"Content-Type": media_type})
    for body in (b"{", b'{"region": {}, "region": {"description": "b"}}', b'\xef\xbb\xbf{"region": {}}'):
        scene.ask("POST", "/v3/regions", body)
    for accepted in ("*/*", "text/html", "application/xml", "nonsense"):
        scene.ask("GET", "/v3/groups/{group_id}", headers={"Accept": accepted})
    for method, body in (("GET", {}), ("PUT", {}), ("PUT", None), ("PUT", b""), ("PUT", b"{"), ("DELETE", {})):
        scene.ask(method, "/v3/groups/{group_id}/users/{user_id}", body)


SCENARIOS = (reading, other_methods, writing, sloppy_urls, sloppy_bodies)
