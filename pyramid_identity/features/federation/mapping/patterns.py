"""A mapping's regular expressions: Python's syntax, in bounded time and memory."""

import functools
import re
import time
from re import _parser  # type: ignore[attr-defined]
from typing import Any

SECONDS = 1.0  # of CPU time, for all the searches of one login
LARGEST = 10_000  # parts, once the repeats are written out, as `regex` does

_BRIEFLY = 0.002


@functools.lru_cache(maxsize=1024)
def compiled(pattern: str) -> Any:
    """Raises `ValueError` with the cause."""
    import regex  # unlike `re`, it can be stopped

    try:
        if _size(_parser.parse(pattern)) > LARGEST:
            raise ValueError(f"repeats too much: written out, it has more than {LARGEST} parts")
        return regex.compile(pattern, regex.VERSION0, cache_pattern=False)
    except (re.error, regex.error, OverflowError, RecursionError) as error:
        raise ValueError(f"is not a regular expression: {error}") from None


def _size(part: Any) -> int:
    match part:
        case (_parser.MAX_REPEAT | _parser.MIN_REPEAT | _parser.POSSESSIVE_REPEAT as kind, (least, _, body)) if (
            type(kind) is not int
        ):
            return (int(least) + 1) * _size(body)
        case _parser.SubPattern() | list() | tuple():
            return max(1, sum(_size(each) for each in part))
    return 0


class Searches:
    """Those of one login. Waiting for other threads does not count against them."""

    def __init__(self) -> None:
        self._deadline = time.thread_time() + SECONDS

    def finds(self, pattern: str, text: str) -> bool:
        """Raises `TimeoutError` once the time is spent."""
        search = compiled(pattern).search
        left = self._deadline - time.thread_time()
        if left <= 0:
            raise TimeoutError
        # Getting the interpreter's lock back can take far longer than a search, so only a slow one gives it up.
        try:
            return search(text, timeout=_BRIEFLY, concurrent=False) is not None
        except TimeoutError:
            return search(text, timeout=left, concurrent=True) is not None
