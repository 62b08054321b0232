"""From an answer, as JSON would have it, to XML."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, ParseError, SubElement, tostring

from defusedxml.ElementTree import fromstring

from pyramid_identity.api.v2 import xml_mapping as mapping

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_PLAIN_NAME = re.compile(r"(?!xml)[A-Za-z_][A-Za-z0-9_.-]*")
_NOT_IN_NAMES = re.compile(r"^[^A-Za-z_]|^x(?=ml)|[^A-Za-z0-9_.-]")


def document(answer: Mapping[str, Any]) -> bytes:
    """The first key of `answer` is its envelope."""
    key, content = next(iter(answer.items()))
    alias, _, name = key.partition(":")
    if alias not in mapping.ALIASES:
        name = key
    root = Element(_name(name), xmlns=mapping.ALIASES.get(alias) or mapping.ROOT_NAMESPACES.get(key, mapping.IDENTITY))
    _fill(root, content, mapping.FAULT_CHILDREN if mapping.is_fault(key, content) else ())
    _add_links(root, answer.get(f"{key}_links", ()))
    if any(element.tag == "atom:link" for element in root.iter()):
        root.set("xmlns:atom", mapping.ATOM)
    return serialised(root)


def serialised(root: Element) -> bytes:
    """XML cannot hold most control characters in any spelling, and a parser would turn a bare CR into LF."""
    text = _NOT_IN_XML.sub("\ufffd", tostring(root, encoding="unicode")).replace("\r", "&#13;")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}'.encode()


def _fill(element: Element, content: Any, text_children: Collection[str] = ()) -> None:
    if isinstance(content, Mapping):
        if content.keys() in ({"values"}, {"values", "links"}) and _is_list(content["values"]):
            _fill(element, content["values"])
            content = {"links": content.get("links")}
        for key, value in content.items():
            _add(element, key, value, text_children or mapping.TEXT_CHILDREN.get(element.tag, ()))
    elif _is_list(content):
        for item in content:
            key, value = _wrapped_credential(item) or (mapping.singular(element.tag), item)
            _fill(SubElement(element, _name(key)), value)
    elif content is not None:
        element.text = _text(content)


def _add(parent: Element, key: str, value: Any, text_children: Collection[str]) -> None:
    if value is None:
        return
    if (key == "links" or key.endswith("_links")) and _are_links(value):
        _add_links(parent, value)
    elif (parent.tag, key) in mapping.UNWRAPPED and _is_list(value):
        for item in value:
            _fill(SubElement(parent, mapping.UNWRAPPED[parent.tag, key]), item)
    elif key in mapping.KEYED_BY_NAME and isinstance(value, Mapping):
        _fill(SubElement(parent, key), [{"name": name, mapping.KEYED_BY_NAME[key]: value[name]} for name in value])
    elif key in text_children or isinstance(value, Mapping) or _is_list(value):
        _fill(SubElement(parent, _name(key)), value)
    else:
        parent.set(_name(key), _text(value))


def _wrapped_credential(item: Any) -> tuple[str, Any] | None:
    if isinstance(item, Mapping) and len(item) == 1:
        return next(((key, value) for key, value in item.items() if key.endswith(mapping.CREDENTIALS)), None)
    return None


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


def _are_links(value: Any) -> bool:
    return _is_list(value) and all(isinstance(link, Mapping) and "href" in link for link in value)


def _add_links(element: Element, links: Sequence[Mapping[str, Any]]) -> None:
    for link in links:
        _fill(SubElement(element, "atom:link"), link)


def _text(scalar: Any) -> str:
    return str(scalar).lower() if isinstance(scalar, bool) else str(scalar)


def _name(key: str) -> str:
    """Clients add attributes under any key. What a name cannot hold is spelled `_xHHHH_`, as in SQL/XML."""
    if _PLAIN_NAME.fullmatch(key) or _is_foreign_name(key):
        return key
    return _NOT_IN_NAMES.sub(lambda match: f"_x{ord(match[0]):04X}_", key) or "_"


def _is_foreign_name(key: str) -> bool:
    """Whether a name with letters beyond ASCII is one that parsers take."""
    if key.isascii() or not re.fullmatch(r"[\w.-]+", key):
        return False
    try:
        fromstring(f"<{key}/>")
    except ParseError:
        return False
    return True
