"""Finding the line of an .ini that pserve would stumble over or ignore.

No message repeats the line: it may hold a password.
"""

import codecs
import configparser
import re
from pathlib import Path

from pyramid_identity.model.errors import SetupError

_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_PERCENT = re.compile(r"%%|%\((\w+)\)s|%")


def check(ini: Path) -> None:
    if fault := _fault(ini.read_bytes()):
        raise SetupError(f"{ini}, line {fault[0]}: {fault[1]}")


def _fault(raw: bytes) -> tuple[int | None, str] | None:
    if raw.startswith(_BYTE_ORDER_MARKS) or b"\0" in raw:
        return 1, "pserve cannot read a byte-order mark or UTF-16. Save the file as plain UTF-8."
    parser = configparser.RawConfigParser()
    try:
        text = raw.decode().replace("\r\n", "\n").replace("\r", "\n")
        parser.read_string(text)
    except UnicodeDecodeError as error:
        return raw.count(b"\n", 0, error.start) + 1, "this is not UTF-8. Save the file as UTF-8."
    except configparser.MissingSectionHeaderError as error:
        return error.lineno, "a setting must come after a section, such as [app:main]."
    except configparser.ParsingError as error:
        return error.errors[0][0], "expected `name = value`, a [section] or a # comment."
    except (configparser.DuplicateOptionError, configparser.DuplicateSectionError) as error:
        return error.lineno, f"{getattr(error, 'option', error.section)} is given a second time."
    return _faulty_setting(text, parser)


def _faulty_setting(text: str, parser: configparser.RawConfigParser) -> tuple[int, str] | None:
    section = ""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if header := parser.SECTCRE.match(line):
            section = header["header"]
        elif line.lower().startswith("identity.") and not section.startswith("app:"):
            return number, f"this setting counts for nothing in [{section}]. Move it to [app:main]."
        elif section.startswith(("app:", "server:", "DEFAULT")) and not line.startswith(("#", ";")):
            known = {"here", "__file__", *parser[section]}
            if any(match[0] != "%%" and (match[1] or "").lower() not in known for match in _PERCENT.finditer(line)):
                return number, "a % must be written as %%, in a password too. Or set the value in the environment."
    return None
