"""Finding drivers by name, and saying what is installed."""

import pytest

from tests.support.deployments import command_here, write_ini


@pytest.fixture
def install(tmp_path, monkeypatch):
    def install(package, entry_point):
        folder = tmp_path / f"{package}-2.0.dist-info"
        folder.mkdir()
        (folder / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 2.0\n")
        (folder / "entry_points.txt").write_text(f"[pyramid_identity.drivers]\n{entry_point}\n")
        monkeypatch.syspath_prepend(tmp_path)

    return install


def test_the_list_gives_areas_and_settings():
    output = command_here("drivers").output
    assert "Holds every area.\n  identity.sql.url: " in output
    assert "Holds catalog; read-only.\n  identity.templated.file: The catalog template. Required." in output


@pytest.mark.parametrize(
    ("entry_point", "problem"),
    [
        ("odd = no_such_module:Driver", "'odd' is installed but cannot be imported"),
        ("odd = json:NoSuchClass", "'odd' is installed but cannot be imported"),
        ("odd = json:JSONDecoder", "'odd' is not a subclass"),
        ("sql = json:JSONDecoder", "each have a driver 'sql'. Uninstall one."),
    ],
)
def test_a_faulty_package_is_named_and_the_list_goes_on(install, entry_point, problem):
    install("faulty", entry_point)
    output = command_here("drivers").output
    assert problem in output and "identity.templated.file" in output


def test_an_unknown_name_stops_the_start_with_those_installed(tmp_path):
    result = command_here("init", write_ini(tmp_path / "a.ini", {"identity.driver": "mongo"}), check=False)
    assert result.exit_code == 1
    assert all(part in result.output for part in ("No driver is named 'mongo'", "sql, templated", "pip install"))
