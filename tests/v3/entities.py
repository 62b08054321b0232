"""The collections of the v3.3 specification, for the rules that they all share."""

from tests.support.client import unique

NAMED = ("user", "group", "project", "domain", "role")
KINDS = (*NAMED, "credential", "region", "service", "endpoint", "policy")


def required(admin, kind):
    """The attributes without which an entity cannot be created."""
    match kind:
        case "credential":
            return {"user_id": admin.body["user"]["id"], "type": "cert", "blob": "secret"}
        case "endpoint":
            return {"service_id": admin.named("service", "keystone")["id"], "interface": "public", "url": "http://a/"}
        case "region":
            return {}
        case "service":
            return {"type": "compute"}
        case "policy":
            return {"type": "application/json", "blob": "{}"}
    return {"name": unique(kind)}


def listed(client, path, attribute="id"):
    """The sorted ids, or another attribute, of the members of a list."""
    (members,) = (value for value in client.get(path, status=200).json.values() if isinstance(value, list))
    return sorted(member[attribute] for member in members)


def ids(*entities):
    return sorted(entity["id"] for entity in entities)


def url(entity):
    return entity["links"]["self"]
