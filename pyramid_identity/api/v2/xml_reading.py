"""From a request's XML to what the same request would be in JSON."""

import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from pyramid_identity.api.http import bodies
from pyramid_identity.api.v2 import xml_mapping as mapping
from pyramid_identity.model.errors import Invalid

# The parser spells a namespace out in each name that has it, so a small body could fill all memory.
MOST_NAMES, LONGEST_NAMESPACE = 10_000, 255
_LONG_NAMESPACE = re.compile(rf"""\sxmlns[^\s=]*+\s*+=\s*+(["'])(?:(?!\1).){{{LONGEST_NAMESPACE + 1}}}""", re.DOTALL)
_ATTRIBUTE = re.compile(r"""=\s*+["']""")

_DECLARATION = re.compile(r"""\s*<\?xml\s[^>]{0,100}?encoding\s*=\s*["']([A-Za-z][\w.-]{0,40})["']""")
_EBCDIC_START = "<?xm".encode("cp037")
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_ALIAS_OF = {namespace: alias for alias, namespace in mapping.ALIASES.items()}

Path = tuple[str | int, ...]


def parse(body: bytes, charset: str) -> dict[str, Any]:
    # Decoded here, since the parser knows no multi-byte encoding but UTF-8 and UTF-16.
    text = bodies.decode(body, _declared_encoding(body) or charset)
    root = _tree(text.lstrip("\ufeff \t\r\n"))
    namespace, name = _split(root.tag)
    own = {"", mapping.IDENTITY, namespace} if name.endswith(mapping.CREDENTIALS) else {"", mapping.IDENTITY}
    key = _key(root.tag, own)
    if key is None:
        raise Invalid(f"The root element must be in the namespace {mapping.IDENTITY}, or that of its extension.")
    content = _value(root, {*own, namespace}, (key,))
    return {key: {} if isinstance(content, str) and not content.strip() else content}


class _BoundedBuilder(TreeBuilder):
    """Stops the parser at the first element too many or too deep."""

    depth = count = 0

    def start(self, tag: str, attributes: dict[str, str]) -> Element:
        self.depth, self.count = self.depth + 1, self.count + 1
        if self.depth >= bodies.DEEPEST_NESTING:  # in JSON, the envelope is a level too
            raise Invalid(f"The body nests deeper than {bodies.DEEPEST_NESTING} levels.")
        if self.count > MOST_NAMES:
            raise Invalid(f"The body has more than {MOST_NAMES} elements.")
        return super().start(tag, attributes)

    def end(self, tag: str) -> Element:
        self.depth -= 1
        return super().end(tag)


def _tree(text: str) -> Element:
    # These two come first, since the parser expands all the attributes of an element before it reports any.
    if _LONG_NAMESPACE.search(text):
        raise Invalid(f"The body declares a namespace of more than {LONGEST_NAMESPACE} characters.")
    if len(_ATTRIBUTE.findall(text)) > MOST_NAMES:
        raise Invalid(f"The body has more than {MOST_NAMES} attributes.")
    parser = DefusedXMLParser(target=_BoundedBuilder(), forbid_dtd=True)
    try:
        parser.feed(text)
        root: Element = parser.close()
    except DefusedXmlException:
        raise Invalid("The body must not have a DTD or declare entities.") from None
    except (ParseError, ValueError) as error:
        cause = error if isinstance(error, ParseError) else "it holds a lone surrogate"
        raise Invalid(f"The body is not well-formed XML: {cause}.") from None
    return root


def _declared_encoding(body: bytes) -> str | None:
    match = _DECLARATION.match(body[:256].decode("cp037" if body.startswith(_EBCDIC_START) else "latin-1"))
    # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    return match[1] if match and not re.match(r"(?i)utf-?(16|32)", match[1]) else None


def _split(tag: str) -> tuple[str, str]:
    namespace, _, name = tag.rpartition("}")
    return namespace[1:], name


def _key(tag: str, own: set[str]) -> str | None:
    """None for a name of an extension that is not served, which is ignored."""
    namespace, name = _split(tag)
    if namespace in own:
        return name
    return f"{_ALIAS_OF[namespace]}:{name}" if namespace in _ALIAS_OF else None


def _value(element: Element, own: set[str], path: Path) -> Any:
    pairs = [(key, text) for tag, text in element.items() if (key := _key(tag, own))]
    if not pairs and len(element) == 0:
        return element.text or ""
    children = [(_key(child.tag, own), child) for child in element]
    values = [(key, _value(child, own, (*path, key or _split(child.tag)[1]))) for key, child in children]
    if not pairs and {key for key, _ in values} == {mapping.singular(str(path[-1]))}:
        return [value for _, value in values]
    content: dict[str, Any] = {}
    for key, value in (*pairs, *values):
        if key in content:
            raise bodies.invalid_field((*path, key), "must be given once")
        if key in mapping.BOOLEANS and isinstance(value, str):
            content[key] = _TRUTH.get(value.strip().lower(), value)
        elif key:
            content[key] = value
    return content
