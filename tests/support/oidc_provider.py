"""A real OpenID provider on loopback: npm's oidc-provider. Each start makes a new signing key.

`python -m tests.support.oidc_provider [PORT]` serves one to try federation with. Its clients are fixed.
All but `public` have PASSWORD as their secret, and all may use every grant that fits them.

    cloud     the relying party: opaque access tokens, and the only client that may introspect
    jwt       JWT access tokens (RFC 9068) for the audience `cloud`
    public    the same, with no secret; must use PKCE
    stranger  JWT access tokens for the audience `elsewhere`, which a relying party must refuse
"""

import fcntl
import json
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import requests

from tests.support.browser import USERS
from tests.support.client import PASSWORD
from tests.support.processes import free_port, running
from tests.support.servers import CONDA, Missing, program

VERSION = "9.16.1"


class OpenIdProvider:
    def __init__(self, issuer, process):
        self.issuer, self.process = issuer, process
        self.discovery = f"{issuer}/.well-known/openid-configuration"
        self.settings = {"issuer": issuer, "client_id": "cloud", "client_secret": PASSWORD}

    def post(self, path, client, **form):
        answer = requests.post(self.issuer + path, form, auth=(client, PASSWORD), timeout=60)
        assert answer.ok, answer.text
        return answer

    def tokens(self, user, client="cloud", scope="openid profile email"):
        form = {"grant_type": "password", "username": user, "password": PASSWORD, "scope": scope}
        return self.post("/token", client, **form).json()

    def calls(self, request):
        """How often it has had a request such as "GET /jwks"."""
        return self.process.output().splitlines().count(request)


def installed():
    """The folder that holds the package."""
    home, npm = CONDA / f"oidc-provider-{VERSION}", program("npm", "apt-get install npm")
    home.mkdir(parents=True, exist_ok=True)
    with (home / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (home / "package-lock.json").exists():
            install = [npm, "install", "--no-audit", "--ignore-scripts", "--prefix", home, f"oidc-provider@{VERSION}"]
            if (done := subprocess.run(install, capture_output=True, text=True)).returncode:
                raise Missing(f"npm could not install oidc-provider: {done.stderr[-300:]}")
    return home


@contextmanager
def oidc_provider(redirect_uris, users=USERS, seconds=600, port=0, host="127.0.0.1"):
    """`users` maps each subject to its claims, and tokens last `seconds`. `host` is a name of loopback."""
    port = port or free_port()
    issuer, script = f"http://{host}:{port}", Path(__file__).with_suffix(".mjs").read_text()
    given = {"issuer": issuer, "port": port, "users": users, "password": PASSWORD, "seconds": seconds}
    command = ["node", "--input-type=module", "-e", script, json.dumps(given | {"redirects": list(redirect_uris)})]
    with running(command, port, cwd=installed()) as process:
        yield OpenIdProvider(issuer, process)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    callback = "http://127.0.0.1:5000/v3/auth/OS-FEDERATION/oidc/callback"
    try:
        with suppress(KeyboardInterrupt), oidc_provider([callback], port=int([*sys.argv, 9000][1])) as started:
            print(f"{started.issuer} knows {', '.join(USERS)}, with the password {PASSWORD}.", flush=True)
            started.process.wait()
    except Missing as reason:
        sys.exit(str(reason))
