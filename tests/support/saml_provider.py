"""A real SAML identity provider on loopback: Debian's SimpleSAMLphp, for browsers and ECP."""

import json
import os
import secrets
import tempfile
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.support.browser import USERS
from tests.support.client import PASSWORD
from tests.support.processes import free_port, running
from tests.support.servers import Missing, program

WWW = Path("/usr/share/simplesamlphp/www")
REMEDY = "apt-get install simplesamlphp php-cli php-xml php-mbstring"


def key_and_certificate(days=365, key=None):
    """New ones, in PEM."""
    key, now = key or rsa.generate_private_key(65537, 2048), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "test")])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(999), now + timedelta(days))
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return private.decode(), builder.sign(key, hashes.SHA256()).public_bytes(pem).decode()


class SamlProvider:
    """It reads its files at each request, so a test may change them. Attributes are `uid` and the keys of USERS."""

    def __init__(self, home, url):
        self.home, self.entity_id = home, f"{url}/idp"
        self.metadata_url = f"{url}/saml2/idp/metadata.php"
        self.login_url = f"{url}/saml2/idp/SSOService.php"  # for browsers, and for ECP with HTTP Basic
        folders = ["certdir", "loggingdir", "datadir", "tempdir", "metadatadir", "session.phpsession.savepath"]
        config = {
            **dict.fromkeys(folders, f"{home}/"),
            "baseurlpath": f"{url}/",
            "secretsalt": secrets.token_hex(),
            "timezone": "UTC",
            "logging.handler": "stderr",
            "admin.checkforupdates": False,
            "errorreporting": False,
            "enable.saml20-idp": True,
            "module.enable": {"exampleauth": True, "core": True, "saml": True},
            "metadata.sources": [{"type": "flatfile"}, {"type": "xml", "file": f"{home}/sp.xml"}],
        }
        self._write("config", "config", config)
        self.trust(b'<EntitiesDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata"/>')
        self.know(USERS)
        self.change_key()
        self.configure()

    def trust(self, metadata):
        (self.home / "sp.xml").write_bytes(metadata)

    def know(self, users):
        accounts = {
            f"{name}:{PASSWORD}": {"uid": name, **{key: value for key, value in claims.items() if value}}
            for name, claims in users.items()
        }
        self._write("authsources", "config", {"users": {"0": "exampleauth:UserPass", **accounts}})

    def change_key(self):
        self.key, self.certificate = key_and_certificate()
        (self.home / "idp.key").write_text(self.key)
        (self.home / "idp.crt").write_text(self.certificate)

    def configure(self, options=None):
        """With SimpleSAMLphp's own options, such as {"assertion.encryption": True}."""
        hosted = {"host": "__DEFAULT__", "privatekey": "idp.key", "certificate": "idp.crt", "auth": "users"}
        self._write(
            "saml20-idp-hosted", "metadata", {self.entity_id: {**hosted, "saml20.ecp": True, **(options or {})}}
        )

    def _write(self, name, variable, value):
        file = self.home / f"{name}.json"
        file.write_text(json.dumps(value))
        file.with_suffix(".php").write_text(f"<?php ${variable} = json_decode(file_get_contents('{file}'), true);")


@contextmanager
def saml_provider():
    if not WWW.exists():
        raise Missing(f"SimpleSAMLphp was not found: {REMEDY}")
    port = free_port()
    command = [program("php", REMEDY), "-d", "display_errors=0", "-S", f"127.0.0.1:{port}", "-t", WWW]
    with tempfile.TemporaryDirectory(prefix="identity-saml-") as home:
        provider = SamlProvider(Path(home), f"http://127.0.0.1:{port}")
        with running(command, port, env={**os.environ, "SIMPLESAMLPHP_CONFIG_DIR": home}) as provider.process:
            yield provider
