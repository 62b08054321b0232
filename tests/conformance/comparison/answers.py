"""What of an answer is compared, and how two answers differ."""

import json
import re

HEADERS = ("Allow", "Content-Type", "Location", "WWW-Authenticate", "X-Subject-Token", "Openstack-Auth-Receipt")
# The parts of Keystone's messages that scripts and clients look for.
PHRASES = re.compile(
    r"^The request you have made requires authentication\."
    r"|^You are not authorized to perform the requested action"
    r"|^Could not find (?:domain|project|user|group|role|region|service|endpoint|policy|credential|trust): "
    r"|^Conflict occurred attempting to store \w+"
    r"|Duplicate entry"
    r"|^The password is expired and needs to be changed for user: "
)
RANDOM = ("secret", "oauth_verifier", "access_token", "X-Subject-Token", "Openstack-Auth-Receipt", "expires_in")
FOREIGN = "{id}"
ABSENT = "absent"


def noted(reply, values, only=None):
    """The answer, with each id, name and time that the server chose replaced by what it stands for."""
    names = {value: f"{{{name}}}" for name, value in values.items() if len(value) > 15 and not value.startswith("new-")}
    headers = {name: reply.headers[name] for name in HEADERS if name in reply.headers}
    if "Allow" in headers:
        headers["Allow"] = " ".join(sorted(headers["Allow"].replace(",", " ").split()))
    if headers.pop("Content-Type", None) and reply.body:
        headers["Content-Type"] = reply.headers.get_content_type()
    body, message = reply.body, ""
    if isinstance(body, dict) and isinstance(body.get("error"), dict):
        message = body["error"]["message"]
        body = body | {"error": body["error"] | {"message": "text" if message else ""}}
    elif only and reply.status < 300:
        body = only(body)
    note = _neutral({"status": reply.status, "headers": headers, "body": body}, names, values["root"])
    return note | {"message": message}


def _neutral(value, names, root, key=""):
    if key in RANDOM and value:
        return "{random}"
    if isinstance(value, dict):
        neutral = {_neutral(name, names, root): _neutral(each, names, root, name) for name, each in value.items()}
        if "next" in (neutral.get("links") or ()) or {"catalog", "role_inferences"} & neutral.keys():
            return {name: _of_the_scene(each) for name, each in neutral.items()}
        return neutral
    if isinstance(value, list):
        items = ["{random}" if key == "audit_ids" else _neutral(each, names, root) for each in value]
        return sorted(items, key=_order)
    if not isinstance(value, str):
        return value
    if key in ("audit_id", "audit_chain_id"):
        return names.get(value, FOREIGN)
    value = re.sub(r"[0-9a-f]{32,64}", lambda match: names.get(match[0], FOREIGN), value.replace(root, "{root}"))
    value = re.sub(r"(?i)new-[0-9a-f]{12}", "{new}", value)
    return re.sub(r"\d", "0", value) if re.match(r"20[2-8]\d-\d\d-\d\dT", value) else value


def _of_the_scene(value):
    if not isinstance(value, list):
        return value
    return [each for each in value if not (isinstance(each, dict) and _is_foreign(each))]


def _is_foreign(member):
    if "id" in member:
        return member["id"] in (FOREIGN, "{new}") or not re.fullmatch(r"\{\w+\}", member["id"])
    return FOREIGN in json.dumps({name: value for name, value in member.items() if name != "links"})


def _order(item):
    if isinstance(item, dict):
        ids = re.findall(r'"id": "([^"]*)"', json.dumps(item, sort_keys=True))
        return json.dumps([item.get("id"), ids, item], sort_keys=True)
    return json.dumps(item)


def differences(theirs, ours):
    """Each as `where: Keystone's | ours`. Of answers with two statuses, nothing else is compared."""
    if theirs["status"] != ours["status"]:
        return [f"status: {theirs['status']} | {ours['status']}"]
    found = (each for part in ("headers", "body") for each in _between(theirs[part], ours[part], part))
    lacking = [
        phrase for phrase in PHRASES.findall(theirs["message"]) if phrase not in PHRASES.findall(ours["message"])
    ]
    return [*dict.fromkeys(found), *(f"message: {phrase.strip()} | {ABSENT}" for phrase in lacking)]


def _between(theirs, ours, where):
    if isinstance(theirs, dict) and isinstance(ours, dict):
        for name in sorted({*theirs, *ours}):
            yield from _between(theirs.get(name, ABSENT), ours.get(name, ABSENT), f"{where}.{name}")
    elif isinstance(theirs, list) and isinstance(ours, list) and len(theirs) == len(ours):
        for pair in zip(theirs, ours, strict=True):
            yield from _between(*pair, f"{where}[]")
    elif theirs != ours or isinstance(theirs, bool) != isinstance(ours, bool):
        yield f"{where}: {_brief(theirs)} | {_brief(ours)}"


def _brief(value):
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return f"{len(value)} entries"
    return value if value is ABSENT else json.dumps(value, sort_keys=True)[:200]
