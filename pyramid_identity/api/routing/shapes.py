"""How a route says what it answers. Every process holds these, so they are plain literals, not schema objects.

str, int, bool, None         a value of that type; `dict` is any object, and `object` any value
"stable", True               that very value
str | None, (shape, shape)   any of them
[shape]                      a list
{"id": shape, "url?": shape} an object. A key that ends in ? may be absent, and the key `str` stands for all others
a Colander node              whatever that schema accepts
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

Shape: TypeAlias = Any
JSON = "application/json"
FORM = "application/x-www-form-urlencoded"


@dataclass(frozen=True)
class Titled:
    """A shape that the OpenAPI document spells out once, under this title."""

    title: str
    shape: Shape


@dataclass(frozen=True)
class Formatted:
    """A string, in one of JSON Schema's formats."""

    format: str


@dataclass(frozen=True)
class ByDialect:
    """A shape for each of v2.0's dialects."""

    shapes: Mapping[str, Shape]


@dataclass(frozen=True)
class Message:
    """A request or an answer that is more, or less, than a JSON body."""

    content: Mapping[str, Shape] = field(default_factory=dict)  # by media type
    headers: Mapping[str, str] = field(default_factory=dict)  # what each means; as above, ? marks an optional one

    @classmethod
    def of(cls, answer: "Message | Shape") -> "Message":
        """A bare shape is that of a JSON body, and None stands for no body."""
        return answer if isinstance(answer, Message) else cls({} if answer is None else {JSON: answer})


TIME, URL = Formatted("date-time"), Formatted("uri")
ANY_OTHERS: Mapping[Any, Shape] = {str: object}  # the attributes that clients add
SELF = {"self": URL}
LINK = Titled("Link", {"rel": str, "href": URL, "type?": str})
FAULT = {"code": int, "title": str, "message": str}
ERROR = Titled("Error", {"error": FAULT})
