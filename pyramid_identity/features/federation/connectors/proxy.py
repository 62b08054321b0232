"""The word of a web server in front, such as Apache with mod_auth_openidc, mod_shib or mod_auth_mellon."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from pyramid_identity.core.logins import certificates
from pyramid_identity.core.logins.proxies import PROXIES, from_wsgi, header_key, is_trusted
from pyramid_identity.features.federation.connectors import renaming
from pyramid_identity.features.federation.connectors.interface import Assertion, Connector, Refused
from pyramid_identity.model.options import Option, words

_UNESCAPED_SEMICOLON = re.compile(r"(?<!\\);")


def _prefixes(text: str) -> tuple[str, ...]:
    return tuple(header_key(word.replace("_", "-")) for word in words(text))


class _Variables(dict[str, Sequence[str]]):
    """A mapping that was written for a server's variables finds the headers of the same names."""

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else super().get("HTTP_" + name.upper().replace("-", "_"), default)


class ProxyConnector(Connector):
    options = (
        PROXIES,
        Option(
            "header_prefixes",
            "The headers that count, by how they begin, such as `OIDC- Remote-User`. The proxy must drop a client's "
            "own. Default: the web server's variables alone.",
            "",
            _prefixes,
        ),
        Option(
            "certificate_header",
            "A header with a verified client certificate, as URL-encoded PEM, for Apache's `SSL_CLIENT_` variables.",
            parse=header_key,
        ),
        Option("remote_id_attribute", "What holds the issuer or entity id, unless the protocol says."),
        renaming.OPTION,
    )

    def vouch(self, environ: Mapping[str, Any], remote_ids: Sequence[str]) -> Assertion:
        if not is_trusted(environ, self.settings["trusted_proxies"]):
            raise Refused(f"The address {environ.get('REMOTE_ADDR')!r} is not among the provider's trusted_proxies.")
        told: dict[str, Sequence[str]] = {
            name: _values(value)
            for name, value in environ.items()
            if isinstance(value, str)
            and (not name.startswith("HTTP_") or name.startswith(self.settings["header_prefixes"]))
        }
        if header := self.settings["certificate_header"]:
            if (certificate := certificates.presented(environ, self.settings["trusted_proxies"], header)) is None:
                raise Refused("The request came with no client certificate.")
            told |= certificate.variables
        attributes = _Variables(renaming.renamed(told, self.settings[renaming.OPTION.name]))
        return Assertion(attributes=attributes, remote_id=None)


def _values(text: str) -> list[str]:
    """mod_shib writes a value's own semicolon after a backslash."""
    return [value.replace("\\;", ";") for value in _UNESCAPED_SEMICOLON.split(from_wsgi(text))]
