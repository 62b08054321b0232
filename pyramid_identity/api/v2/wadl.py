"""The WADL of an API, made from its route declarations."""

from operator import attrgetter
from xml.etree.ElementTree import Element, SubElement

from pyramid_identity.api.routing.routes import Api, Operation
from pyramid_identity.api.routing.shapes import JSON
from pyramid_identity.api.v2.exchange import XML

MEDIA_TYPE = "application/vnd.sun.wadl+xml"
_TYPES = {"string": "xsd:string", "integer": "xsd:int", "boolean": "xsd:boolean"}


def describe(api: Api, base: str) -> Element:
    namespaces = {"xmlns": "http://wadl.dev.java.net/2009/02", "xmlns:xsd": "http://www.w3.org/2001/XMLSchema"}
    application = Element("application", namespaces)
    resources = SubElement(application, "resources", base=base)
    for route in sorted(api.routes, key=attrgetter("path")):
        resource = SubElement(resources, "resource", path=route.path.removeprefix("/"))
        for name in route.variables:
            SubElement(resource, "param", name=name, style="template", type="xsd:string", required="true")
        for operation in route.operations.values():
            _describe_method(resource, operation, needs_token=not route.is_public(operation))
    return application


def _describe_method(resource: Element, operation: Operation, needs_token: bool) -> None:
    method = SubElement(resource, "method", name=operation.method)
    SubElement(method, "doc", title=operation.summary)
    request = SubElement(method, "request")
    if needs_token:
        SubElement(request, "param", name="X-Auth-Token", style="header", type="xsd:string", required="true")
    for parameter in operation.query.children if operation.query else ():
        SubElement(request, "param", name=parameter.name, style="query", type=_TYPES[parameter.typ.json_type])
    response = SubElement(method, "response", status=" ".join(map(str, operation.answers)))
    taken, given = [JSON] if operation.body else [], list(operation.answers[operation.status].content)
    for element, media_types in ((request, taken), (response, given)):
        for media_type in [*media_types, XML] if JSON in media_types else media_types:
            SubElement(element, "representation", mediaType=media_type)
