"""Versions, in JSON, XML and Atom; extensions; and the WADL."""

from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.shapes import JSON, LINK, TIME, Message, Titled
from pyramid_identity.api.v2 import V2, exchange, lists, members, wadl, xml_mapping, xml_writing
from pyramid_identity.api.v2.exchange import ATOM, VENDOR_TYPE, XML
from pyramid_identity.api.v3 import discovery as v3
from pyramid_identity.model.errors import NotFound
from pyramid_identity.model.record import KEY_LENGTH

UPDATED = "2014-04-17T00:00:00Z"
MANUAL = {"rel": "describedby", "type": "text/html", "href": "https://docs.openstack.org/"}
EXTENSIONS = {
    "OS-KSADM": ("OpenStack Keystone Admin", "Administration of users, tenants, roles, services and credentials."),
    "OS-KSCRUD": ("OpenStack Keystone User CRUD", "Lets users change their own passwords."),
    "OS-EC2": ("OpenStack EC2 API", "Access keys and secrets for EC2 and S3 clients."),
    "RAX-GRP": ("Rackspace Groups", "Global groups and tenant groups of users."),
}
EXTENSION = Titled(
    "v2.Extension",
    {**dict.fromkeys(("name", "alias", "namespace", "description"), str), "updated": TIME, "links": [LINK]},
)


def version(request: Request) -> Member:
    return {
        "id": "v2.0",
        "status": "CURRENT" if exchange.is_draft(request) else "stable",
        "updated": UPDATED,
        "media-types": [{"base": JSON, "type": f"{VENDOR_TYPE}+json"}, {"base": XML, "type": f"{VENDOR_TYPE}+xml"}],
        "links": [
            {"rel": "self", "href": f"{members.url(request)}/"},
            MANUAL,
            {"rel": "describedby", "type": wadl.MEDIA_TYPE, "href": members.url(request, "application.wadl")},
        ],
    }


def _newest_first(request: Request) -> list[Member]:
    return [v3.version(request), version(request)]


def list_versions(request: Request) -> Response:
    if exchange.of(request).media_type == ATOM:
        return _feed("Available API Versions", f"{request.root_url}/", _newest_first(request))
    status = 200 if exchange.is_draft(request) else 300
    return exchange.respond(request, {"versions": {"values": _newest_first(request)}}, status)


def list_choices(request: Request) -> Response:
    choices = [
        {**{name: each[name] for name in ("id", "status", "links")}, "media-types": {"values": each["media-types"]}}
        for each in _newest_first(request)
    ]
    return exchange.respond(request, {"choices": {"values": choices}}, 300)


@V2.route("", Public).on("GET", answer=Message({JSON: {"version": v3.VERSION}, ATOM: str}))
def show_version(request: Request) -> Any:
    if exchange.of(request).media_type == ATOM:
        return _feed("About This Version", f"{members.url(request)}/", [version(request)])
    return {"version": version(request)}


def _feed(title: str, url: str, versions: Sequence[Member]) -> Response:
    def describe(element: Element, id: str, title: str, updated: str, links: Sequence[Member]) -> None:
        SubElement(element, "id").text = id
        SubElement(element, "title", type="text").text = title
        SubElement(element, "updated").text = updated
        for link in links:
            SubElement(element, "link", link)

    feed = Element("feed", xmlns=xml_mapping.ATOM)
    describe(feed, url, title, versions[0]["updated"], [{"rel": "self", "href": url}])
    SubElement(SubElement(feed, "author"), "name").text = "OpenStack"
    for each in versions:
        entry, name = SubElement(feed, "entry"), f"Version {each['id']}"
        describe(entry, each["links"][0]["href"], name, each["updated"], each["links"])
        SubElement(entry, "content", type="text").text = f"{name} {each['status']} ({each['updated']})"
    return Response(xml_writing.serialised(feed), 200, [("Content-Type", ATOM)])


@V2.route("/application.wadl", Public).on("GET", answer=Message({wadl.MEDIA_TYPE: str}))
def show_wadl(request: Request) -> Response:
    document = xml_writing.serialised(wadl.describe(V2, f"{members.url(request)}/"))
    return Response(document, 200, [("Content-Type", wadl.MEDIA_TYPE)])


def _extension(alias: str) -> Member:
    name, description = EXTENSIONS[alias]
    return {
        "name": name,
        "alias": alias,
        "namespace": xml_mapping.KSADM.replace("OS-KSADM", alias),
        "updated": UPDATED,
        "description": description,
        "links": [MANUAL],
    }


@V2.route("/extensions", Public).on("GET", answer=lists.of_values("extensions", EXTENSION))
def list_extensions(request: Request) -> Member:
    return lists.values("extensions", [_extension(alias) for alias in EXTENSIONS])


@V2.route("/extensions/{alias}", Public).on("GET", answer={"extension": EXTENSION})
def show_extension(request: Request) -> Member:
    alias = request.matchdict["alias"]
    if alias not in EXTENSIONS:
        raise NotFound(f"Could not find extension: {alias[:KEY_LENGTH]}.")
    return {"extension": _extension(alias)}
