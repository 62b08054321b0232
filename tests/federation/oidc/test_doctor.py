"""What doctor says of providers."""

from tests.support.deployments import command_here, write_ini
from tests.support.federated import BASE, register
from tests.support.processes import free_port


def test_each_fault_is_named_with_its_remedy(issuer, party, usual, store, tmp_path):
    def findings(providers, dashboards="https://dashboard.example/auth/websso/"):
        lines = {f"identity.federation.{id}.{name}": each[name] for id, each in providers.items() for name in each}
        ini = write_ini(tmp_path / "a.ini", store.settings | lines | {"identity.federation.dashboards": dashboards})
        ini.chmod(0o600)
        output = command_here("doctor", ini, check=False).output
        return "\n".join(line for line in output.splitlines() if "rovider" in line or "dashboards" in line)

    issuer.answers["/introspection"] = {"active": False}
    assert findings({"acme": usual}) == ""

    admin = party.cloud.admin
    issuer.answers["/introspection"] = (401, {"error": "invalid_client"})
    register(admin, "untrusted")
    register(admin, "off", enabled=False)
    register(admin, "away", remote_ids=["https://other.example"])
    admin.put(f"{BASE}/identity_providers/bare", {"identity_provider": {"enabled": True}})
    away = usual | {"issuer": f"http://127.0.0.1:{free_port()}"}
    found = findings({"acme": usual, "away": away, "bare": usual, "typo": usual}, "http://dashboard.example")
    for expected in (
        "'invalid_client'. Check client_id and client_secret.",
        "Error: Provider 'untrusted' has a protocol, but no trust settings",
        "Error: Provider 'away': Its remote ids lack the issuer",
        "Check identity.federation.away.issuer",
        "Warning: Provider 'bare' has no protocol",
        "Warning: The .ini trusts 'typo', which is no provider",
        "would travel in the clear",
        "which has no path",
    ):
        assert expected in found
    assert "'off'" not in found
