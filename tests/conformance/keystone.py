"""The real Keystone 30 on loopback: gunicorn with 2 workers, memcached, and its cheapest password hash."""

import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import requests
import sqlalchemy as sa

from tests.conformance.runner import installed
from tests.conformance.suites import Release
from tests.support.backends import go_without
from tests.support.client import PASSWORD
from tests.support.processes import free_port, running
from tests.support.servers import database, program

BESIDE = ("gunicorn", "pymemcache", "psycopg2-binary", "PyMySQL")
RELEASE = Release("keystone", ("keystone==30.0.0", *BESIDE))
# The oldest that the import accepts, and one between, with the libraries of their day.
ZED, CARACAL = (
    Release(f"keystone-{name}", ("--exclude-newer", day, f"keystone=={version}", "setuptools", *BESIDE), python="3.10")
    for name, version, day in (("zed", "22.0.0", "2022-10-06"), ("caracal", "25.0.0", "2024-04-04"))
)
WITH_LDAP = Release("keystone-ldap", (*RELEASE.requirements, "python-ldap", "ldappool"))
DBAPIS = {"postgresql": "postgresql+psycopg2", "mysql": "mysql+pymysql"}
APPLICATION = """\
import sys
del sys.argv[1:]  # Keystone would read gunicorn's arguments as its own
from keystone.server.wsgi import initialize_public_application
application = initialize_public_application()
"""
CONFIG = """\
[DEFAULT]
log_file = {home}/keystone.log
[database]
connection = {database}
[cache]
enabled = true
backend = dogpile.cache.pymemcache
memcache_servers = 127.0.0.1:{cache_port}
[fernet_tokens]
key_repository = {home}/fernet-keys
[fernet_receipts]
key_repository = {home}/fernet-keys
[credential]
key_repository = {home}/credential-keys
[identity]
password_hash_rounds = 4
"""
# Keystone takes a client's certificate only from the variable that Apache sets.
FRONT = """\
from urllib.parse import unquote
import peer
def application(environ, start):
    if "HTTP_CLIENTCERTIFICATE" in environ:
        environ["SSL_CLIENT_CERT"] = unquote(environ["HTTP_CLIENTCERTIFICATE"])
    return peer.application(environ, start)
"""


@contextmanager
def keystone(home, database_url, more_config="", release=RELEASE, fill=None, port=None):
    """Set Keystone up in an empty database, and serve it. Its process has `url` and `config`.

    `fill` is called with the path of keystone.conf, in place of Keystone's bootstrap.
    """
    tools, port, cache_port = installed(release), port or free_port(), free_port()
    url, config = f"http://127.0.0.1:{port}", home / "keystone.conf"
    database = sa.make_url(database_url)
    database = database.set(drivername=DBAPIS[database.get_backend_name()]).render_as_string(hide_password=False)
    config.write_text(CONFIG.format(home=home, database=database, cache_port=cache_port) + more_config)
    owner = [f"--keystone-user={os.getuid()}", f"--keystone-group={os.getgid()}"]
    urls = [f"--bootstrap-{interface}-url={url}/v3" for interface in ("public", "internal", "admin")]
    bootstrap = ["bootstrap", f"--bootstrap-password={PASSWORD}", "--bootstrap-region-id=RegionOne", *urls]
    (home / "peer.py").write_text(APPLICATION)
    memcached = [program("memcached", "install memcached"), "-u", "nobody", "-l", "127.0.0.1", "-p", str(cache_port)]
    memcached += ["-m", "1024"]  # so that it forgets nothing in the benchmark
    gunicorn = [
        tools / "gunicorn",
        "--chdir",
        home,
        "-w",
        "2",
        "-t",
        "120",
        "-b",
        f"127.0.0.1:{port}",
        "front:application",
    ]
    (home / "front.py").write_text(FRONT)
    with running(memcached, cache_port):
        for step in (["db_sync"], ["fernet_setup", *owner], ["credential_setup", *owner], bootstrap):
            if fill and step is bootstrap:
                fill(config)
                continue
            done = subprocess.run([tools / "keystone-manage", "--config-file", config, *step], capture_output=True)
            assert done.returncode == 0, done.stderr.decode()
        with running(gunicorn, port, env={**os.environ, "OS_KEYSTONE_CONFIG_FILES": str(config)}) as process:
            requests.get(f"{url}/v3", timeout=120).raise_for_status()
            process.url, process.config = url, config
            yield process


@contextmanager
def keystone_with_ldap(home, server_url, fill=None):
    """One whose domains get their directories through the API."""
    if not all(Path("/usr/include", header).exists() for header in ("ldap.h", "sasl/sasl.h")):
        go_without("Keystone's LDAP driver is built from source: apt-get install gcc libldap-dev libsasl2-dev")
    config = "[identity]\ndomain_specific_drivers_enabled = true\ndomain_configurations_from_database = true\n"
    with database(server_url) as source, keystone(home, source["identity.sql.url"], config, WITH_LDAP, fill) as process:
        yield process
