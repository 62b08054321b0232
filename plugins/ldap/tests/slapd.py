"""A real OpenLDAP server on loopback, with a certificate from an authority of its own."""

import base64
import ipaddress
import os
import shutil
import signal
import subprocess
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import ldap3
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.support.backends import go_without
from tests.support.processes import free_port, running

SUFFIX = "dc=example,dc=org"
READER, READER_PASSWORD = f"cn=reader,{SUFFIX}", " the reader's 100% secret "
ROOT, ROOT_PASSWORD = f"cn=root,{SUFFIX}", "root-secret"
SCHEMAS = Path("/etc/ldap/schema")

CONFIGURATION = """\
include {schemas}/core.schema
include {schemas}/cosine.schema
include {schemas}/inetorgperson.schema
include {schemas}/nis.schema
attributetype ( 1.2.840.113556.1.4.8 NAME 'userAccountControl' SYNTAX 1.3.6.1.4.1.1466.115.121.1.27 )
attributetype ( 1.2.840.113556.1.4.159 NAME 'accountExpires' SYNTAX 1.3.6.1.4.1.1466.115.121.1.27 )
attributetype ( 1.2.840.113556.1.4.2 NAME 'objectGUID' EQUALITY octetStringMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.40 )
attributetype ( 1.2.840.113556.1.4.146 NAME 'objectSid' EQUALITY octetStringMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.40 )
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload ppolicy
TLSCertificateFile "{folder}/server.pem"
TLSCertificateKeyFile "{folder}/server.key"
loglevel 0
sizelimit 500
# As Active Directory does, it takes a name with no password for an anonymous bind.
allow bind_anon_dn
database mdb
maxsize 100000000
dbnosync
suffix "{suffix}"
rootdn "{root}"
rootpw {root_password}
directory "{folder}"
index objectClass,member,memberUid eq
index uid,cn eq,subinitial
limits dn.exact="cn=pager,{suffix}" size=500 size.prtotal=unlimited
access to * by dn.one="{suffix}" read by anonymous {strangers}
# It keeps pwdChangedTime.
overlay ppolicy
ppolicy_default "cn=policy,{suffix}"
"""


def program(name):
    found = shutil.which(name, path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    return found if found and SCHEMAS.is_dir() else go_without("OpenLDAP is not installed (apt-get install slapd)")


def authority_name(key):
    """Of two authorities with one name, OpenSSL tries only the first."""
    return f"Test authority {key.public_key().public_numbers().x % 10**12}"


def certificate(name, key, signer, extension):
    def named(text):
        return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])

    today, day = datetime.now(UTC), timedelta(days=1)
    draft = x509.CertificateBuilder(
        named(authority_name(signer)),
        named(name),
        key.public_key(),
        x509.random_serial_number(),
        today - day,
        today + day,
    )
    return draft.add_extension(extension, True).sign(signer, hashes.SHA256()).public_bytes(serialization.Encoding.PEM)


def new_authority():
    key = ec.generate_private_key(ec.SECP256R1())
    return key, certificate(authority_name(key), key, key, x509.BasicConstraints(True, None))


def certify(folder):
    """Writes authority.pem, and server.pem with server.key, for 127.0.0.1."""
    (signer, authority), key = new_authority(), ec.generate_private_key(ec.SECP256R1())
    names = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    (folder / "authority.pem").write_bytes(authority)
    (folder / "server.pem").write_bytes(certificate("Test server", key, signer, names))
    (folder / "server.key").write_bytes(
        key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )


def ldif(entries):
    for dn, attributes in entries.items():
        for name, values in {"dn": dn, **attributes}.items():
            for value in [values] if isinstance(values, str | bytes) else values:
                yield f"{name}:: {base64.b64encode(value.encode() if isinstance(value, str) else value).decode()}\n"
        yield "\n"


class Slapd:
    """`entries` maps each DN to its attributes. The certificate is for 127.0.0.1, and for no name."""

    def __init__(self, folder, entries, strangers="auth"):
        self._ports = free_port(), free_port()
        self.url, self.ldaps_url = f"ldap://127.0.0.1:{self._ports[0]}", f"ldaps://127.0.0.1:{self._ports[1]}"
        self.authority, self._conf, self._stack = folder / "authority.pem", folder / "slapd.conf", ExitStack()
        certify(folder)
        self._conf.write_text(
            CONFIGURATION.format(
                schemas=SCHEMAS,
                strangers=strangers,
                folder=folder,
                suffix=SUFFIX,
                root=ROOT,
                root_password=ROOT_PASSWORD,
            )
        )
        above = {SUFFIX: {"objectClass": "domain", "dc": "example"}} | {
            f"cn={name},{SUFFIX}": {"objectClass": "person", "cn": name, "sn": name, "userPassword": READER_PASSWORD}
            for name in ("reader", "pager")
        }
        policy = {"objectClass": ["device", "pwdPolicy"], "cn": "policy", "pwdAttribute": "userPassword"}
        above[f"cn=policy,{SUFFIX}"] = policy | {"pwdMaxAge": "999999999"}
        text = "".join(ldif(above | entries))
        added = subprocess.run([program("slapadd"), "-q", "-f", self._conf], input=text, text=True, capture_output=True)
        assert added.returncode == 0, added.stderr

    def __enter__(self):
        command = [program("slapd"), "-d", "0", "-f", self._conf, "-h", f"{self.ldaps_url} {self.url}"]
        self._process = self._stack.enter_context(running(command, self._ports[0]))
        return self

    def __exit__(self, *error):
        self.stop()

    start = __enter__

    def stop(self):
        self._stack.close()

    @contextmanager
    def frozen(self):
        """It takes connections and answers nothing."""
        self._process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self._process.send_signal(signal.SIGCONT)

    def as_root(self):
        return ldap3.Connection(self.url, ROOT, ROOT_PASSWORD, raise_exceptions=True)

    def add(self, entries):
        with self.as_root() as connection:
            for dn, attributes in entries.items():
                connection.add(dn, attributes=attributes)

    def delete(self, dn):
        with self.as_root() as connection:
            connection.delete(dn)

    def change(self, dn, **attributes):
        with self.as_root() as connection:
            connection.modify(dn, {name: [(ldap3.MODIFY_REPLACE, values)] for name, values in attributes.items()})
