"""A v2.0 client that speaks JSON or XML, so that one test covers both. It shares no code with the service."""

import json
from xml.etree import ElementTree

from tests.support.client import PASSWORD, Client

IDENTITY = "http://docs.openstack.org/identity/api/v2.0"
KSADM = "http://docs.openstack.org/identity/api/ext/OS-KSADM/v1.0"
COMMON = "http://docs.openstack.org/common/api/v1.0"
ATOM = "http://www.w3.org/2005/Atom"
NAMESPACES = {"": IDENTITY, "atom": ATOM}


def tag(key):
    if key.startswith("OS-KSADM:"):
        return f"{{{KSADM}}}{key.removeprefix('OS-KSADM:')}"
    return f"{{{COMMON if key.startswith(('version', 'extension')) else IDENTITY}}}{key}"


def to_element(key, content):
    element = ElementTree.Element(tag(key))
    for name, value in content.items():
        if isinstance(value, dict):
            element.append(to_element(name, value))
        elif name == "description" and key in ("tenant", "group"):
            ElementTree.SubElement(element, tag(name)).text = value
        elif value is not None:
            element.set(tag(name) if ":" in name else name, value if isinstance(value, str) else json.dumps(value))
    return element


def from_element(element):
    """Its attributes and text children."""
    member = {name: {"true": True, "false": False}.get(text, text) for name, text in element.items()}
    return member | {child.tag.rpartition("}")[2]: child.text for child in element if child.text}


def comparable(member):
    """As XML would give it: without nulls, and with numbers as text."""
    return {name: str(value) if type(value) is int else value for name, value in member.items() if value is not None}


class Answer:
    def __init__(self, response, is_xml):
        self.response, self.is_xml = response, is_xml
        if response.body:
            assert response.content_type == ("application/xml" if is_xml else "application/json")

    def root(self, key):
        root = ElementTree.fromstring(self.response.body)
        assert root.tag == tag(key)
        return root

    def one(self, key, *path):
        """The scalars of the object under `key`, or of one further down."""
        if self.is_xml:
            return from_element(self.root(key).find("/".join((".", *path)), NAMESPACES))
        member = self.response.json[key]
        for name in path:
            member = member[name]
        return {name: value for name, value in comparable(member).items() if not isinstance(value, dict | list)}

    def page(self, key, envelope):
        """The members and the links by relation. In JSON they must come in this envelope."""
        if self.is_xml:
            root = self.root(key)
            members = [from_element(child) for child in root.iterfind(tag(key[:-1]))]
            return members, {link.get("rel"): link.get("href") for link in root.iterfind("atom:link", NAMESPACES)}
        body = self.response.json
        if envelope == "values":
            members, links = body[key]["values"], body[key]["links"]
        else:
            members, links = body[key], body.get(f"{key}_links")
            assert isinstance(members, list)
            assert links is not None if envelope == "flat" else links != []
        return list(map(comparable, members)), {link["rel"]: link["href"] for link in links or ()}

    def many(self, key, envelope):
        return self.page(key, envelope)[0]

    def ids(self, key, envelope):
        return [member["id"] for member in self.many(key, envelope)]

    @property
    def fault(self):
        """The name of the fault, which has its code and a message."""
        body = self.response.body
        name = ElementTree.fromstring(body).tag.rpartition("}")[2] if self.is_xml else next(iter(json.loads(body)))
        content = self.one(name)
        assert content["code"] == str(self.response.status_int)
        assert content["message"]
        return name


class Speaker:
    def __init__(self, app, format, token=None):
        self.app, self.format, self.token = app, format, token

    def using(self, holder):
        """`holder` is a token, or a client of either version."""
        return Speaker(self.app, self.format, getattr(holder, "token", holder))

    def __call__(self, line, body=None, status=200):
        """`line` is a method and a path below /v2.0, or a whole URL."""
        method, path = line.split(" ", 1)
        headers = {"Accept": f"application/{self.format}"}
        if body is not None and self.format == "xml":
            body = ElementTree.tostring(to_element(*next(iter(body.items()))))
            headers["Content-Type"] = "application/xml"
        path = path if path.startswith("http") else f"/v2.0{path}"
        response = Client(self.app, self.token).request(method, path, body, status=status, headers=headers)
        return Answer(response, self.format == "xml")

    def shipped_login(self, name, password=PASSWORD, status=200, **scope):
        credentials = {"username": name, "password": password}
        return self.using(None)("POST /tokens", {"auth": {"passwordCredentials": credentials, **scope}}, status)

    def draft_login(self, name, password=PASSWORD, status=200, **scope):
        credentials = {"username": name, "password": password, **scope}
        return self.using(None)("POST /tokens", {"passwordCredentials": credentials}, status)

    def in_draft(self, name="admin", **scope):
        """With a token that picks the draft dialect."""
        return self.using(self.draft_login(name, **scope).one("auth", "token")["id"])
