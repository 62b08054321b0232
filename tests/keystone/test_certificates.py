"""The import's lines for a Keystone that takes client certificates. The `certificates` suite has a real one."""

from hashlib import sha256

from tests.certificates.pki import ISSUER, OAUTH2_RULES, PROVIDER, TOKENLESS_RULES
from tests.keystone.test_command import keystone, run, section, settings  # noqa: F401
from tests.keystone.test_federation import provider
from tests.support.deployments import command_here, write_ini

# ruff: noqa: F811


def lines_of(report, title):
    return section(report, title).splitlines()[1:]


def test_the_reports_lines_are_all_that_is_needed(keystone, run, settings, tmp_path):
    other = "CN=100%,O=Zoë"
    keystone.configure(f"[tokenless_auth]\ntrusted_issuer = {ISSUER}\ntrusted_issuer = {other}\nprotocol = tls")
    keystone.configure("[oauth2]\noauth2_authn_methods = tls_client_auth\noauth2_cert_dn_mapping_id = " + PROVIDER)
    for id in (PROVIDER, sha256(other.encode()).hexdigest()):
        provider(keystone, id, "tls", TOKENLESS_RULES)

    report = run()

    lines = lines_of(report, "To behave") + lines_of(report, "For logins")
    assert [line.removeprefix("  ").removeprefix("identity.certificates.") for line in lines] == [
        "oauth2_methods = tls_client_auth",
        f"oauth2_mapping = {PROVIDER}",
        "tokenless_protocol = tls",
        "tokenless_issuers =",
        f"    {ISSUER}",
        "    CN=100%%,O=Zoë",
        "trusted_proxies = <the address of the proxy that verifies client certificates>",
        "header = ClientCertificate",
    ]
    assert "[oauth2]" not in report and "[tokenless_auth]" not in report
    ini, pasted = write_ini(tmp_path / "pasted.ini", settings), "\n".join(line[2:] for line in lines)
    pasted = pasted.replace(lines[-2].partition("= ")[2], "127.0.0.1")
    ini.write_text(ini.read_text().replace("[app:main]", f"[app:main]\n{pasted}"))
    findings = command_here("doctor", ini, check=False).output
    assert "Warnings:" in findings and "certificate" not in findings and "Provider" not in findings
    assert "identity.certificates" not in command_here("import-keystone", "--replace", keystone.conf, ini).output


def test_oauth2_clients_show_in_their_mapping_and_a_login_by_certificate_in_the_methods(keystone, run):
    assert "certificate" not in run()
    provider(keystone, "oauth2_mapping", "x509", OAUTH2_RULES)
    assert "identity.certificates.trusted_proxies = <" in run("--replace")
    keystone.configure(f"[auth]\nmethods = password,x509\n[tokenless_auth]\ntrusted_issuer = {ISSUER}")
    keystone.configure("issuer_attribute = HTTP_X_ISSUER")
    provider(keystone, PROVIDER, "x509", TOKENLESS_RULES)
    report = run("--replace")
    assert f"identity.federation.{PROVIDER}.certificate_header = ClientCertificate" in report
    assert "issuer_attribute must be SSL_CLIENT_I_DN" in section(report, "Without effect")
