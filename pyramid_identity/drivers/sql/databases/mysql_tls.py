"""The TLS options of a MySQL URL.

Left to SQLAlchemy and PyMySQL, some cancel others, "false" counts as true, and versions differ in which.
"""

import ssl
from collections.abc import Mapping
from typing import Any

import pymysql
from pymysql.constants import CLIENT

from pyramid_identity.drivers import SetupError

# With the key that each has in PyMySQL's `ssl` argument.
_TEXTS = {
    "ssl_ca": "ca",
    "ssl_capath": "capath",
    "ssl_cert": "cert",
    "ssl_key": "key",
    "ssl_key_password": "password",
    "ssl_cipher": "cipher",
}
_SWITCHES = ("ssl", "ssl_disabled", "ssl_verify_cert", "ssl_verify_identity", "ssl_check_hostname")
_TRUTH = {
    **dict.fromkeys(("true", "yes", "on", "y", "t", "1", "required", "optional"), True),
    **dict.fromkeys(("false", "no", "off", "n", "f", "0", "none"), False),
}
OPTIONS = (*_TEXTS, *_SWITCHES)


class Connection(pymysql.connections.Connection):
    def _create_ssl_ctx(self, options: dict[str, Any]) -> ssl.SSLContext:
        context: ssl.SSLContext = super()._create_ssl_ctx(options)  # type: ignore[misc]
        # PyMySQL skips the name when the system's authorities are used.
        context.check_hostname |= options.get("check_hostname", False)
        # MySQL's own certificates fail the strictness that Python 3.13 turned on.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        return context

    def _request_authentication(self) -> None:
        # Before 1.2, PyMySQL would log in without TLS.
        offered = self.server_capabilities & CLIENT.SSL  # type: ignore[attr-defined]
        if self.ssl and getattr(self, "_ssl_required", True) and not offered:
            raise pymysql.OperationalError(2026, "TLS is asked for, and the server does not offer it")
        super()._request_authentication()  # type: ignore[misc]


def arguments(query: Mapping[str, str | tuple[str, ...]]) -> dict[str, Any]:
    """What `Connection` takes for the TLS options of a URL's query."""
    given = {name: _value(name, query[name]) for name in OPTIONS if name in query}
    if given.pop("ssl_disabled", False) or given.get("ssl") is False:
        if wanted := [name for name, value in given.items() if value]:
            raise _refusal(f"turns TLS off, so {wanted[0]} would have no effect")
        return {"ssl_disabled": True}
    if not given:
        return {}
    if "ssl_key" in given and "ssl_cert" not in given:
        raise _refusal("has ssl_key without ssl_cert")

    # With no password at all, OpenSSL would ask the terminal for one.
    options: dict[str, Any] = {"password": ""} | {key: given[name] for name, key in _TEXTS.items() if name in given}
    of_name = {given[name] for name in ("ssl_verify_identity", "ssl_check_hostname") if name in given}
    of_certificate = given.get("ssl_verify_cert")
    if True in of_name:
        if False in of_name or of_certificate is False:
            raise _refusal("both asks for the server's name to be checked, and turns that check off")
        options |= {"check_hostname": True, "verify_mode": True}
    elif of_name or of_certificate is False:
        options["check_hostname"] = False
    if of_certificate is not None:
        options["verify_mode"] = of_certificate
    return {"ssl": options}


def _value(name: str, text: str | tuple[str, ...]) -> str | bool:
    if not isinstance(text, str):
        raise _refusal(f"has {name} more than once")
    if name in _TEXTS:
        return text
    if text.lower() not in _TRUTH:
        raise _refusal(f"must have {name}=true or {name}=false")
    return _TRUTH[text.lower()]


def _refusal(complaint: str) -> SetupError:
    return SetupError(f"identity.sql.url {complaint}.")
