"""deploy/nginx-move.conf on loopback, steered by the runbook's commands."""

import re
import subprocess
from pathlib import Path

from tests.certificates.pki import AUTHORITY, LOOPBACK
from tests.support.nginx import replaced, serving_site
from tests.support.processes import free_port

ROOT = Path(__file__).parents[2]
RUNBOOK = (ROOT / "docs/move-from-keystone.md").read_text()


class Proxy:
    def __init__(self, folder):
        self.folder, self.port, self.keystone_port, self.our_port = folder, free_port(), free_port(), free_port()
        self.url, self.drained_url = f"https://127.0.0.1:{self.port}", f"http://127.0.0.1:{free_port()}/drained"
        self.authority, self.flags = str(folder / "authority.pem"), folder / "identity-move"
        Path(self.authority).write_text(AUTHORITY.pem)
        self.flags.mkdir()

    def serving(self, more_sites=""):
        certificate, key = AUTHORITY.issue("CN=proxy", LOOPBACK).files(self.folder)
        changes = {
            "listen 5000 ": f"listen 127.0.0.1:{self.port} ",
            "127.0.0.1:5001;": f"127.0.0.1:{self.keystone_port};",
            "127.0.0.1:5002;": f"127.0.0.1:{self.our_port};",
            "127.0.0.1:5099;": f"{self.drained_url.split('/')[2]};",
            "/etc/ssl/identity.example.pem": certificate,
            "/etc/ssl/private/identity.example.key": key,
            "/etc/nginx/identity-move": self.flags,
        }
        site = replaced((ROOT / "deploy/nginx-move.conf").read_text(), changes)
        return serving_site(self.folder, self.port, site + more_sites)

    def run(self, *lines):
        for line in lines:
            assert re.search(rf"^{re.escape(line)}( +#.*)?$", RUNBOOK, re.MULTILINE), f"The runbook lacks: {line}"
            words = line.replace("http://127.0.0.1:5099/drained", self.drained_url).split()
            subprocess.run(words, cwd=self.flags, check=True, capture_output=True)

    def hold(self):
        self.run("touch hold", "curl -fsS --retry 90 --retry-delay 1 http://127.0.0.1:5099/drained")
