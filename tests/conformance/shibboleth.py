"""Apache with mod_shib in front of a Keystone, as a cloud runs it that takes another cloud's word."""

import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.support.processes import free_port, running
from tests.support.servers import Missing

MODULES = Path("/usr/lib/apache2/modules")
# Attributes reach Keystone as headers, so a mapping there says HTTP_OPENSTACK_USER.
ATTRIBUTES = ("user", "user_domain", "project", "project_domain", "roles", "groups")
KEYSTONE_CONFIG = """\
[auth]
methods = password,token,saml2,mapped
[federation]
remote_id_attribute = HTTP_SHIB_IDENTITY_PROVIDER
"""
SHIBBOLETH = """\
<SPConfig xmlns="urn:mace:shibboleth:3.0:native:sp:config" clockSkew="180">
  <TCPListener address="127.0.0.1" port="{daemon_port}"/>
  <ApplicationDefaults entityID="{url}/shibboleth">
    <Sessions relayState="ss:mem" handlerSSL="false" cookieProps="http" redirectLimit="exact">
      <SSO ECP="true">SAML2</SSO>
    </Sessions>
    <MetadataProvider type="XML" validate="true" path="{home}/provider.xml"/>
    <AttributeExtractor type="XML">
      <Attributes xmlns="urn:mace:shibboleth:2.0:attribute-map">{attributes}</Attributes>
    </AttributeExtractor>
  </ApplicationDefaults>
  <SecurityPolicyProvider type="XML" path="/etc/shibboleth/security-policy.xml"/>
  <ProtocolProvider type="XML" path="/etc/shibboleth/protocols.xml"/>
</SPConfig>
"""
APACHE = """\
{modules}
ServerName {url}
Listen 127.0.0.1:{port}
PidFile {home}/apache.pid
ErrorLog {home}/apache.log
User nobody
Group nogroup
ShibConfig {home}/shibboleth2.xml
ProxyPass /v3 {keystone_url}/v3
<Location /Shibboleth.sso>
  SetHandler shib
</Location>
<LocationMatch /v3/OS-FEDERATION/identity_providers/.*/protocols/.*/auth>
  AuthType shibboleth
  ShibRequestSetting requireSession 1
  ShibUseHeaders On
  Require shib-session
</LocationMatch>
"""


@contextmanager
def shibboleth(keystone_url, provider_metadata):
    """Yield Apache's URL."""
    with tempfile.TemporaryDirectory(prefix="identity-shibboleth-") as home:
        Path(home).chmod(0o755)  # Apache's children read it as nobody
        yield from _serve(Path(home), keystone_url, provider_metadata)


def _serve(home, keystone_url, provider_metadata):
    if not (MODULES / "mod_shib.so").exists():
        raise Missing("mod_shib was not found: apt-get install apache2-bin libapache2-mod-shib")
    port, daemon_port = free_port(), free_port()
    url = f"http://127.0.0.1:{port}"
    attributes = "".join(f'<Attribute name="openstack_{a}" id="openstack-{a.replace("_", "-")}"/>' for a in ATTRIBUTES)
    names = ("mpm_prefork", "authn_core", "authz_core", "proxy", "proxy_http")
    modules = "".join(f"LoadModule {name}_module {MODULES}/mod_{name}.so\n" for name in names)
    modules += f"LoadModule mod_shib {MODULES}/mod_shib.so"
    (home / "provider.xml").write_bytes(provider_metadata)
    (home / "shibboleth2.xml").write_text(
        SHIBBOLETH.format(daemon_port=daemon_port, url=url, home=home, attributes=attributes)
    )
    (home / "apache.conf").write_text(
        APACHE.format(modules=modules, url=url, port=port, home=home, keystone_url=keystone_url)
    )
    env = {**os.environ, "SHIBSP_LOGGING": "/etc/shibboleth/console.logger"}
    with (
        running(["/usr/sbin/shibd", "-F", "-c", home / "shibboleth2.xml"], daemon_port, env=env),
        running(["/usr/sbin/apache2", "-DFOREGROUND", "-d", home, "-f", home / "apache.conf"], port, env=env),
    ):
        yield url
