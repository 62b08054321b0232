"""The entries of a policy file, each with its line. JSON is read as the YAML that it also is."""

from pathlib import Path
from typing import NamedTuple

import yaml

from pyramid_identity.ini import text_of
from pyramid_identity.model.errors import SetupError, StartRefused

# A rule's text or, in the oldest form, alternatives that are each a list of checks.
Text = str | list[list[str]]
CURLY_QUOTES = ("\u201c", "\u201d", "\u201e", "\u2018", "\u2019")


class Entry(NamedTuple):
    name: str
    line: int
    text: Text


def fault(path: Path, line: int, cause: str) -> SetupError:
    return SetupError(f"{path}, line {line}: {cause}.")


def entries(path: Path) -> list[Entry]:
    root = _root(path)
    if root is None or (isinstance(root, yaml.ScalarNode) and not root.value):
        return []
    if not isinstance(root, yaml.MappingNode):
        raise fault(path, root.start_mark.line + 1, 'expected lines of the form "name": "rule"')
    found = []
    for key, value in root.value:
        line = key.start_mark.line + 1
        try:
            found.append(Entry(_scalar(key), line, _text(value)))
        except ValueError as error:
            raise fault(path, line, str(error)) from None
    return found


def _root(path: Path) -> yaml.Node | None:
    try:
        text = text_of(path).replace("\t", " ")  # YAML has no tabs, but JSON does, and so do editors
    except StartRefused as error:
        raise SetupError(f"identity.policy.file is wrong. {error}") from None
    try:
        root: yaml.Node | None = yaml.compose(text, yaml.SafeLoader)
        if isinstance(root, yaml.MappingNode):
            yaml.constructor.SafeConstructor().flatten_mapping(root)
    except yaml.MarkedYAMLError as error:
        at, begun = (mark.line + 1 if mark else None for mark in (error.problem_mark, error.context_mark))
        context = f", {error.context} from line {begun}" if begun and begun != at else ""
        raise fault(path, at or 1, f"this is neither YAML nor JSON: {error.problem}{context}") from None
    except yaml.reader.ReaderError as error:
        raise fault(path, text.count("\n", 0, error.position) + 1, "this holds a control character") from None
    return root


def _text(node: yaml.Node) -> Text:
    if not isinstance(node, yaml.SequenceNode):
        return _scalar(node)
    return [list(map(_scalar, each.value if isinstance(each, yaml.SequenceNode) else [each])) for each in node.value]


def _scalar(node: yaml.Node) -> str:
    if not isinstance(node, yaml.ScalarNode):
        raise ValueError("a rule must be text. Put it in quotes, and see that the next line is not indented")
    text: str = node.value
    # A bare ! is a tag to YAML, which leaves the empty rule: the one that allows everybody.
    if node.style is None and (not text or not node.tag.endswith(":str")):
        raise ValueError('put the rule in quotes: "!" for nobody, "@" for everybody')
    if text.startswith(CURLY_QUOTES):
        raise ValueError('use straight quotes (")')
    if "\ufffd" in text:
        raise ValueError("this is not UTF-8, and its encoding cannot be told. Save the file as UTF-8")
    return text
