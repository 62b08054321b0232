"""The settings of a SAML provider. They can be read without SAML's libraries."""

from pathlib import Path

from pyramid_identity.features.federation.connectors import fetching, renaming
from pyramid_identity.features.federation.connectors.callbacks import path_or_url
from pyramid_identity.model.options import Option, boolean, integer

METADATA_PATH, CONSUMER_PATH = "/v3/OS-FEDERATION/sp/metadata", "/v3/OS-FEDERATION/sp/acs"
SHIBBOLETH_ECP_PATH = "/Shibboleth.sso/SAML2/ECP"  # what other clouds have on record for a Keystone


def _url_or_file(text: str) -> str | Path:
    return fetching.safe_url(text) if "://" in text else Path(text)


def _uri(text: str) -> str:
    if not (text.isprintable() and len(text) <= 1024):
        raise ValueError("must be a URI")
    return text


OPTIONS = (
    Option("metadata", "The provider's SAML metadata: a URL or a file.", None, _url_or_file, required=True),
    Option("metadata_certificate", "A PEM file. The metadata must be signed by a certificate in it.", None, Path),
    Option("metadata_refresh", "Seconds after which the metadata is read again.", "3600", integer(1)),
    Option("entity_id", "This service's entity id, if the provider knows it by Apache's.", None, _uri),
    Option(
        "callback_path",
        "Where browsers post the answer, if the provider knows Apache's path.",
        CONSUMER_PATH,
        path_or_url,
    ),
    Option("ecp_path", "The same for ECP clients and other clouds.", CONSUMER_PATH, path_or_url),
    Option("name_id_format", "The format of subject to ask for.", None, _uri),
    Option("sign_requests", "Sign requests even if the metadata does not ask for it.", "false", boolean),
    renaming.OPTION,
    *fetching.OPTIONS,
)
