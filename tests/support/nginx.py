"""The nginx of deploy/, on loopback."""

import shutil
from pathlib import Path

from tests.support.backends import go_without
from tests.support.processes import running

SITE = Path(__file__).parents[2] / "deploy/nginx.conf"


def replaced(text, replacements):
    for old, new in replacements.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


def nginx(folder, port, node_ports, certificate, key, more_changes=None):
    changes = {
        "listen 443": f"listen 127.0.0.1:{port}",
        "127.0.0.1:5000;": f"127.0.0.1:{node_ports[0]};",
        "127.0.0.1:5001;": f"127.0.0.1:{node_ports[-1]};",
        "/etc/ssl/identity.example.pem": certificate,
        "/etc/ssl/private/identity.example.key": key,
    }
    return serving_site(folder, port, replaced(SITE.read_text(), changes | (more_changes or {})))


def serving_site(folder, port, site):
    program = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    if not program:
        go_without("nginx was not found: apt-get install nginx-light")
    spools = "".join(f"{name}_temp_path {name};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    main = f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {spools}\n{site} }}"
    (folder / "nginx.conf").write_text(main)
    return running([program, "-e", "stderr", "-p", folder, "-c", "nginx.conf"], port)


def asking_for_certificates(authorities):
    """The changes that the file's comment suggests."""
    return {"# ssl_": "ssl_", "/etc/ssl/identity-clients.pem": authorities}
