import pytest

pytest.importorskip("xmlsec", reason="pip install -e .[saml]")

from tests.federation.saml.site import Site
from tests.support import saml_messages as paper


@pytest.fixture
def metadata(tmp_path):
    """A federation of two universities."""
    file = tmp_path / "metadata.xml"
    file.write_text(paper.aggregate(paper.entity(), paper.entity("https://rival.example/idp")))
    return file


@pytest.fixture
def site(metadata):
    return Site(metadata)


@pytest.fixture(params=["browser_login", "ecp_login"])
def login(site, request):
    return getattr(site, request.param)()
