"""The records of OS-FEDERATION, whose ids the client chooses, and a user's `federated`."""

from tests.conformance.comparison.attributes import odd_values
from tests.conformance.comparison.entities import FEDERATION, NAMED, PROTOCOL, PROVIDER
from tests.conformance.comparison.scene import Scene, new_id

OPTIONAL = {
    "identity_provider": {
        "enabled": True,
        "description": "Some words",
        "domain_id": "{domain_id}",
        "remote_ids": ["{new}"],
        "authorization_ttl": 5,
    },
    "protocol": {"remote_id_attribute": "Shib-Identity-Provider"},
    "mapping": {"schema_version": "2.0"},
    "service_provider": {"enabled": True, "description": "Some words", "relay_state_prefix": "ss:"},
}


def federation_records(server):
    for variable, (kind, path, least) in FEDERATION.items():
        scene = Scene(server)

        def put(attributes, label, scene=scene, variable=variable, kind=kind, path=path):
            scene.values[variable] = new_id()
            scene.ask("PUT", path, {kind: attributes}, label=label)

        put(least, "anew")
        for name in least:
            put({key: value for key, value in least.items() if key != name}, f"without {name}")
        for name, good in (least | OPTIONAL[kind] | {"added": "text"}).items():
            for value in [good] if name == "added" else [good, *odd_values(name, good)]:
                label = f"{name}={value!r}"[:60]
                put(least | {name: value}, label)
                scene.values[variable] = scene.register(variable)
                scene.ask("PATCH", path, {kind: least | {name: value}}, label=label)
        scene.ask("PATCH", path, {kind: {}})
        scene.ask("PATCH", path, scene.do("GET", path).body, label="with what GET gave")
        for query in ("enabled=true", "enabled=false", f"id={{{variable}}}") if "enabled" in OPTIONAL[kind] else ():
            scene.ask("GET", f"{path.rpartition('/')[0]}?{query}")


def federation_ties(server):
    scene, mapping = Scene(server), FEDERATION["mapping_id"][1]
    scene.ask("PATCH", PROVIDER, {"identity_provider": {"remote_ids": ["{idp_id}"]}})
    scene.ask("PUT", PROVIDER.replace("{idp_id}", "{new}"), {"identity_provider": {"remote_ids": ["{idp_id}"]}})
    scene.ask("PATCH", mapping, {"mapping": FEDERATION["mapping_id"][2] | {"schema_version": "2.0"}}, label="to 2.0")
    scene.ask("PATCH", mapping, {"mapping": FEDERATION["mapping_id"][2]}, label="without schema_version")
    unfilled = [{"local": [{"user": {"name": "{} {}"}}], "remote": [{"type": "uid"}]}]
    scene.ask("PATCH", mapping, {"mapping": {"rules": unfilled}}, label="with a placeholder too many")

    def linked(unique_id, **changes):
        return [
            {"idp_id": "{idp_id}", "protocols": [{"protocol_id": "{protocol_id}", "unique_id": unique_id}], **changes}
        ]

    user = "/v3/users/{user_id}"
    for federated in (linked("a"), linked("b"), [], None, linked("c", idp_id="{unknown}"), linked("d", protocols=[{}])):
        scene.ask("PATCH", user, {"user": {"federated": federated}})
        scene.ask("GET", user, label=f"after federated={federated}")
    for unique_id in ("b", "e"):
        body = {"user": {**NAMED, "domain_id": "{domain_id}", "federated": linked(unique_id)}}
        scene.ask("POST", "/v3/users", body, label=f"linked to {unique_id}")
    for query in ("idp_id={idp_id}", "protocol_id={protocol_id}&unique_id=b", "idp_id={idp_id}&unique_id=a"):
        scene.ask("GET", f"/v3/users?{query}")
    scene.ask("DELETE", mapping, label="in use")
    scene.ask("GET", PROTOCOL, label="once its mapping is deleted")
    scene.ask("DELETE", PROVIDER, label="with a protocol")
    for path in (PROTOCOL, "/v3/users?idp_id={idp_id}"):
        scene.ask("GET", path, label="once its provider is deleted")


SCENARIOS = (federation_records, federation_ties)
