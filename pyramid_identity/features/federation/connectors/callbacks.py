"""Where a provider sends its answers, which may be a place that it knows from the time of Apache."""

import re

from pyramid_identity.features.federation.connectors.fetching import safe_url


def path_or_url(text: str) -> str:
    """A whole URL is for a path outside the service's, which a proxy must then lead to the usual one."""
    if "://" in text:
        return safe_url(text)
    if not re.fullmatch(r"(/[\w.~-]+)+/?", text, re.ASCII):
        raise ValueError("must be a path under the service's URL, such as /redirect_uri, or a URL")
    return text


def url(root_url: str, place: str) -> str:
    return place if "://" in place else root_url + place
