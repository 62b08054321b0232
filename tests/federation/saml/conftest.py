import pytest

from tests.federation.saml.site import DASHBOARD, Site
from tests.support import saml_messages as paper


@pytest.fixture(scope="session")
def saml_folder(tmp_path_factory):
    """One for all tests, which can then share an application."""
    folder = tmp_path_factory.mktemp("saml")
    for name, pem in zip(("key.pem", "certificate.pem"), paper.keys_of("cloud"), strict=True):
        (folder / name).write_text(pem)
    return folder


@pytest.fixture
def metadata(saml_folder):
    """A federation of two universities."""
    file = saml_folder / "metadata.xml"
    file.write_text(paper.aggregate(paper.entity(), paper.entity(paper.RIVAL)))
    return file


@pytest.fixture
def saml_settings(saml_folder, metadata):
    """Its arguments are further options of the provider `campus`."""
    own = {"service_key": saml_folder / "key.pem", "service_certificate": saml_folder / "certificate.pem"}

    def settings(**options):
        of_campus = {f"campus.{name}": value for name, value in {"metadata": metadata, **options}.items()}
        every = {"dashboards": DASHBOARD, **own, **of_campus}
        return {f"identity.federation.{name}": str(value) for name, value in every.items()}

    return settings


@pytest.fixture
def site_with(deploy, saml_settings, caplog):
    return lambda remote_ids=(paper.CAMPUS,), **options: Site(deploy(saml_settings(**options)), caplog, remote_ids)


@pytest.fixture
def site(site_with):
    return site_with()


@pytest.fixture
def login(site):
    return site.ecp_login()


@pytest.fixture(params=["browser_login", "ecp_login"])
def either_login(site, request):
    return getattr(site, request.param)()
