"""The Guide's base URLs, and the references to them that decide a tenant's catalog."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.routing.shapes import URL, Titled
from pyramid_identity.api.v2 import V2, lists, members
from pyramid_identity.api.v2.acls import ForAdmins
from pyramid_identity.api.v2.exchange import DRAFT
from pyramid_identity.core.v2 import base_urls
from pyramid_identity.core.v2.base_urls import BaseUrl

BY_NUMBER = attrgetter("number")
URLS = {"publicURL": str, "internalURL?": str, "adminURL?": str}
SHAPE = Titled("v2.BaseUrl", {"id": int, "region?": str, "serviceName?": str, **URLS, "enabled": bool, "default": bool})
MANY = lists.of("baseURLs", SHAPE, bare=True)
REF = {"id": int, "href": URL}


def urls_of(base_url: BaseUrl) -> Member:
    return {f"{interface}URL": url for interface, url in base_url.urls.items()}


def render(request: Request, base_url: BaseUrl) -> Member:
    public = base_url.public
    member = {"id": base_url.number, "region": public.region_id, "serviceName": base_url.service.name or None}
    return members.without_nulls({**member, **urls_of(base_url), "enabled": public.enabled, "default": public.enabled})


def _answer(request: Request, found: Iterable[BaseUrl]) -> Member:
    name = request.query.get("serviceName")
    source = lists.Derived((each for each in found if not name or each.service.name == name), BY_NUMBER)
    return lists.answer(request, "baseURLs", source, render, bare=True)


@V2.route("/baseURLs", ForAdmins).on(
    "GET", rule="list_endpoints", query=lists.query("serviceName"), dialect=DRAFT, answer=MANY
)
def list_base_urls(request: Request) -> Member:
    return _answer(request, base_urls.stored(request.unit))


@V2.route("/baseURLs/enabled", ForAdmins).on(
    "GET", rule="list_endpoints", query=lists.query("serviceName"), dialect=DRAFT, answer=MANY
)
def list_enabled_base_urls(request: Request) -> Member:
    return _answer(request, (each for each in base_urls.stored(request.unit) if each.public.enabled))


@V2.route("/baseURLs/{base_url_id}", ForAdmins).on("GET", rule="get_endpoint", dialect=DRAFT, answer={"baseURL": SHAPE})
def show_base_url(request: Request) -> Member:
    return {"baseURL": render(request, base_urls.need_numbered(request.unit, request.matchdict["base_url_id"]))}


class _Number(schemas.Strict):
    """XML has no numbers, so the digits of one are taken too."""

    def deserialize(self, node: Node, value: Any) -> Any:
        is_digits = isinstance(value, str) and value.isascii() and value.isdecimal() and len(value) < 20
        return super().deserialize(node, int(value) if is_digits else value)


BASE_URL = schemas.wrapped("baseURL", schemas.obj({"id": Node(_Number(json_type="integer", also=(str,)))}, ["id"]))


def render_ref(request: Request, base_url: BaseUrl) -> Member:
    return {"id": base_url.number, "href": members.url(request, "baseURLs", str(base_url.number))}


def list_base_url_refs(request: Request) -> Member:
    source = lists.Derived(base_urls.refs_of(request.unit, request.matchdict["tenant_id"]), BY_NUMBER)
    return lists.answer(request, "baseURLRefs", source, render_ref, bare=True)


def add_base_url_ref(request: Request) -> Member:
    base_url = base_urls.add_ref(request.unit, request.matchdict["tenant_id"], str(request.validated["baseURL"]["id"]))
    return {"baseURLRef": render_ref(request, base_url)}


def remove_base_url_ref(request: Request) -> None:
    base_urls.remove_ref(request.unit, request.matchdict["tenant_id"], request.matchdict["base_url_id"])


for _tenants in ("tenants", "tenant"):  # the Guide has both
    _refs = V2.route(f"/{_tenants}/{{tenant_id}}/baseURLRefs", ForAdmins)
    _refs.on(
        "GET",
        rule="list_endpoints_for_project",
        query=lists.query(),
        dialect=DRAFT,
        answer=lists.of("baseURLRefs", REF, bare=True),
    )(list_base_url_refs)
    _refs.on(
        "POST", rule="add_endpoint_to_project", body=BASE_URL, status=201, dialect=DRAFT, answer={"baseURLRef": REF}
    )(add_base_url_ref)
    V2.route(f"{_refs.path}/{{base_url_id}}", ForAdmins).on(
        "DELETE", rule="remove_endpoint_from_project", dialect=DRAFT
    )(remove_base_url_ref)
