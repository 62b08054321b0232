"""Apache with mod_ssl in front of a Keystone, as a cloud runs it that takes client certificates."""

import os
from contextlib import contextmanager
from pathlib import Path

from tests.conformance.keystone import RELEASE
from tests.conformance.runner import installed
from tests.conformance.shibboleth import MODULES
from tests.support.processes import free_port, running
from tests.support.servers import Missing

APACHE = """\
{modules}
ServerName 127.0.0.1
Listen 127.0.0.1:{site.port}
PidFile {site.folder}/apache.pid
ErrorLog {site.folder}/apache.log
User nobody
Group nogroup
SSLEngine on
SSLCertificateFile {site.own_files[0]}
SSLCertificateKeyFile {site.own_files[1]}
SSLCACertificateFile {site.authorities}
SSLVerifyClient optional
ProxyPass / scgi://127.0.0.1:{port}/
<Directory />
  CGIPassAuth On
</Directory>
<Location />
  SSLOptions +StdEnvVars +ExportCertData
</Location>
"""


@contextmanager
def behind_apache(site, keystone_config):
    """Serves the Keystone of this keystone.conf at `site`."""
    if not (MODULES / "mod_ssl.so").exists():
        raise Missing("mod_ssl was not found: apt-get install apache2-bin")
    names, port = ("mpm_prefork", "authz_core", "proxy", "proxy_scgi", "ssl"), free_port()
    modules = "\n".join(f"LoadModule {name}_module {MODULES}/mod_{name}.so" for name in names)
    (config := site.folder / "apache.conf").write_text(APACHE.format(modules=modules, site=site, port=port))
    keystone = [installed(RELEASE) / "python", "-P", Path(__file__).with_name("keystone_scgi.py"), str(port)]
    with (
        running(keystone, port, env={**os.environ, "OS_KEYSTONE_CONFIG_FILES": str(keystone_config)}),
        running(["/usr/sbin/apache2", "-DFOREGROUND", "-d", site.folder, "-f", config], site.port),
    ):
        yield
