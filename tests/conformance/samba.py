"""A real Active Directory on loopback: Samba's LDAP service alone.

Samba's ports are fixed, so it runs in a network namespace of its own, and free ports of 127.0.0.1 lead there.
"""

import os
import shutil
import ssl
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import ldap3

from plugins.ldap.tests.slapd import certify
from tests.support.backends import go_without
from tests.support.client import PASSWORD
from tests.support.processes import free_port, running
from tests.support.servers import eventually

ROOT = "DC=corp,DC=example,DC=org"
ADMINISTRATOR, ADMINISTRATOR_PASSWORD = "Administrator@corp.example.org", "Correct-horse-9"
PACKAGES = "samba samba-ad-provision samba-dsdb-modules samba-vfs-modules socat iproute2"
ALONE = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
# Bits of userAccountControl
DISABLED, NORMAL, WORKSTATION = 2, 512, 4096


def unicode_pwd(password):
    return f'"{password}"'.encode("utf-16-le")


class Samba:
    """`url` takes a password only after StartTLS. `authority` signed the certificate of both URLs."""

    def __init__(self, url, ldaps_url, authority):
        self.url, self.ldaps_url, self.authority = url, ldaps_url, Path(authority)
        tls = ldap3.Tls(validate=ssl.CERT_REQUIRED, ca_certs_file=authority, valid_names=["Test server"])
        server = ldap3.Server(ldaps_url, tls=tls, get_info=ldap3.NONE)
        self.admin = ldap3.Connection(
            server, ADMINISTRATOR, ADMINISTRATOR_PASSWORD, auto_bind=True, raise_exceptions=True, check_names=False
        )

    def add_unit(self, name, above=ROOT):
        return self._add(f"OU={name},{above}", "organizationalUnit")

    def add_user(self, name, above, password=PASSWORD, of_class="user", **more):
        own = {"sAMAccountName": name, "userAccountControl": NORMAL, "unicodePwd": unicode_pwd(password)}
        return self._add(f"CN={name},{above}", of_class, **own | more)

    def add_group(self, name, above, *members, **more):
        own = {"sAMAccountName": name} | ({"member": members} if members else {})
        return self._add(f"CN={name},{above}", "group", **own | more)

    def change(self, dn, **attributes):
        self.admin.modify(dn, {name: [(ldap3.MODIFY_REPLACE, value)] for name, value in attributes.items()})

    def read(self, dn, attribute):
        self.admin.search(dn, "(objectClass=*)", ldap3.BASE, attributes=[attribute])
        return self.admin.response[0]["raw_attributes"][attribute][0]

    def _add(self, dn, of_class, **attributes):
        self.admin.add(dn, of_class, attributes)
        return dn


@contextmanager
def samba():
    if os.geteuid() or not all(map(shutil.which, ("samba", "samba-tool", "socat", "ip"))):
        go_without(f"Samba's Active Directory needs root, and: apt-get install {PACKAGES}")
    with tempfile.TemporaryDirectory(prefix="identity-ad-") as folder, ExitStack() as stack:
        home = Path(folder)
        options = _provision(home)
        serve = [*ALONE, "samba", "--foreground", "--model=single", f"--configfile={home}/etc/smb.conf", *options]
        server = subprocess.Popen(serve, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        stack.callback(server.wait)
        stack.callback(server.terminate)
        sockets = Path(f"/proc/{server.pid}/net/tcp")
        # 3269 is the last port that it opens.
        eventually(lambda: server.poll() is not None or f":{3269:04X} " in sockets.read_text(), [OSError])
        assert server.poll() is None, (home / "log").read_text()[-2000:]
        urls = []
        for scheme, inner in (("ldap", 389), ("ldaps", 636)):
            port, within = free_port(), rf"EXEC:nsenter -t {server.pid} -n socat - TCP\:127.0.0.1\:{inner}\,nodelay"
            stack.enter_context(running(["socat", f"TCP-LISTEN:{port},bind=127.0.0.1,fork,nodelay", within], port))
            urls.append(f"{scheme}://127.0.0.1:{port}")
        directory = Samba(*urls, home / "authority.pem")
        stack.callback(directory.admin.unbind)
        yield directory


def _provision(home):
    """Returns the options that the server needs too."""
    certify(home)
    (home / "server.key").chmod(0o600)
    (home / "empty.conf").touch()
    folders = ("pid directory", "ncalrpc dir", "winbindd socket directory", "ntp signd socket directory")
    settings = {
        "interfaces": "127.0.0.1",
        "bind interfaces only": "yes",
        "server services": "ldap",
        "log file": home / "log",
        "tls cafile": home / "authority.pem",
        "tls certfile": home / "server.pem",
        "tls keyfile": home / "server.key",
        **{name: home / name.split()[0] for name in folders},
    }
    options = [f"--option={name}={value}" for name, value in settings.items()]
    command = [*ALONE, "samba-tool", "domain", "provision", f"--configfile={home}/empty.conf", f"--targetdir={home}"]
    command += ["--realm=CORP.EXAMPLE.ORG", "--domain=CORP", "--host-name=dc1", "--host-ip=127.0.0.1"]
    command += ["--dns-backend=NONE", f"--adminpass={ADMINISTRATOR_PASSWORD}", *options]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    return options
