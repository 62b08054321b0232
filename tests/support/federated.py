"""Setting a provider up through the API, and logging in through it."""

from tests.support.client import Client

BASE = "/v3/OS-FEDERATION"
BY_SUBJECT = [{"local": [{"user": {"name": "{0}"}}], "remote": [{"type": "REMOTE_USER"}]}]


def register(admin, id, rules=BY_SUBJECT, protocol="openid", schema_version="1.0", **attributes):
    """An enabled provider with one protocol, whose mapping has the provider's id."""
    path = f"{BASE}/identity_providers/{id}"
    provider = admin.put(path, {"identity_provider": {"enabled": True, **attributes}}).json["identity_provider"]
    version = {"schema_version": schema_version} if schema_version else {}
    admin.put(f"{BASE}/mappings/{id}", {"mapping": {"rules": rules, **version}})
    admin.put(f"{path}/protocols/{protocol}", {"protocol": {"mapping_id": id}})
    return provider


def log_in(cloud, id, headers, protocol="openid", status=201):
    """A client with the new token; or, when another status is expected, the response."""
    path = f"{BASE}/identity_providers/{id}/protocols/{protocol}/auth"
    response = cloud.anonymous.post(path, headers=headers, status=status)
    return Client(cloud.app, response.headers["X-Subject-Token"], response.json["token"]) if status == 201 else response
