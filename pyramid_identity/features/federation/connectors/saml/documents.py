"""SAML's vocabulary, and the reading and writing of its XML."""

import re
import secrets
from datetime import UTC, datetime
from xml.parsers import expat

from lxml import etree

Element = etree._Element

SAML = "urn:oasis:names:tc:SAML:2.0"
NAMESPACES = {
    "saml": f"{SAML}:assertion",
    "samlp": f"{SAML}:protocol",
    "md": f"{SAML}:metadata",
    "ecp": f"{SAML}:profiles:SSO:ecp",
    "paos": "urn:liberty:paos:2003-08",
    "soap": "http://schemas.xmlsoap.org/soap/envelope/",
    "ds": "http://www.w3.org/2000/09/xmldsig#",
    "xenc": "http://www.w3.org/2001/04/xmlenc#",
    "shibmd": "urn:mace:shibboleth:metadata:1.0",
}
REDIRECT, POST, PAOS = (f"{SAML}:bindings:{name}" for name in ("HTTP-Redirect", "HTTP-POST", "PAOS"))
BEARER, SUCCESS = f"{SAML}:cm:bearer", f"{SAML}:status:Success"
FOR_THE_CLIENT = {"soap:mustUnderstand": "1", "soap:actor": "http://schemas.xmlsoap.org/soap/actor/next"}

# Canonicalizing costs the product of these, and a stranger chooses the message.
MOST_DEPTH, MOST_ELEMENTS, MOST_ATTRIBUTES, MOST_NAMESPACES = 32, 10_000, 32, 20
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Flaw(Exception):
    """What is wrong with a document. It goes to the log, so the document's own words are `quoted`."""


def quoted(text: str | None) -> str:
    return repr(text and text[:200])


def tag(name: str) -> str:
    """lxml's spelling of `prefix:name`."""
    prefix, _, local = name.rpartition(":")
    return f"{{{NAMESPACES[prefix]}}}{local}" if prefix else local


def parse(data: bytes) -> Element:
    """A message. Comments are dropped, since no signature covers them."""
    _check_bounds(data)
    try:
        return etree.fromstring(data, etree.XMLParser(resolve_entities=False, remove_comments=True))
    except etree.XMLSyntaxError as error:
        raise Flaw(f"The XML is not well-formed: {quoted(error.msg)}.") from None


def _check_bounds(data: bytes) -> None:
    elements, in_scope = 0, [0]  # at each depth, how many namespaces have been declared

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal elements
        elements += 1
        declared = [value for key, value in attributes.items() if key.startswith("xmlns")]
        in_scope.append(in_scope[-1] + len(declared))
        if len(in_scope) > MOST_DEPTH + 1 or elements > MOST_ELEMENTS or len(attributes) > MOST_ATTRIBUTES:
            raise Flaw("The XML is nested too deeply, or has too many elements or attributes.")
        prefixes = attributes.get("PrefixList", "").split()
        if max(in_scope[-1], len(prefixes)) > MOST_NAMESPACES or any(len(uri) > 256 for uri in declared):
            raise Flaw("The XML has too many namespaces, or one that is too long.")

    def doctype(*_: object) -> None:
        raise Flaw("The XML has a DTD.")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, doctype
    parser.EndElementHandler = lambda name: in_scope.pop()
    try:
        parser.Parse(data, True)
    except (expat.ExpatError, LookupError, ValueError) as error:  # the last two are for encodings
        raise Flaw(f"The XML is not well-formed: {quoted(str(error))}.") from None


def every(parent: Element, path: str) -> list[Element]:
    return parent.findall(path, NAMESPACES)


def only(parent: Element, path: str) -> Element:
    if len(found := every(parent, path)) != 1:
        raise Flaw(f"There must be one {path}, and there are {len(found)}.")
    return found[0]


def text_of(element: Element) -> str:
    return "".join(element.itertext()).strip(" \t\r\n")


def moment(element: Element, attribute: str) -> float | None:
    """In seconds since 1970. A time without a zone is in UTC."""
    if (text := element.get(attribute)) is None:
        return None
    try:
        found = datetime.fromisoformat(text.strip())
    except ValueError:
        raise Flaw(f"{attribute} is not a time: {quoted(text)}.") from None
    return found.replace(tzinfo=found.tzinfo or UTC).timestamp()


def instant(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def new_id() -> str:
    return f"_{secrets.token_hex(20)}"  # an XML id cannot begin with a digit


def make(name: str, *content: Element | str, **attributes: str) -> Element:
    """An element with children, or with a text."""
    prefix = name.partition(":")[0]
    made = etree.Element(tag(name), nsmap={prefix: NAMESPACES[prefix]})
    if any(_UNWRITABLE.search(each) for each in (*content, *attributes.values()) if isinstance(each, str)):
        raise Flaw(f"XML cannot hold the control character in the {name}.")
    for key, value in attributes.items():
        made.set(tag(key), value)
    for part in content:
        if isinstance(part, str):
            made.text = part
        else:
            made.append(part)
    return made


def envelope(headers: list[Element], body: Element) -> Element:
    return make("soap:Envelope", make("soap:Header", *headers), make("soap:Body", body))


def written(element: Element) -> bytes:
    return etree.tostring(element, encoding="UTF-8", xml_declaration=False, with_tail=False)
