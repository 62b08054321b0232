import pytest
from webtest import TestApp

from tests.support.client import Cloud
from tests.support.deployments import command_here, write_ini
from tests.support.processes import BIN, free_port, running


@pytest.fixture(scope="session")
def real_cloud(new_store, tmp_path_factory):
    """One real server for all clients, with the `clouds_yaml` that init wrote for it."""
    folder, port = tmp_path_factory.mktemp("clients"), free_port()
    ini, url = write_ini(folder / "service.ini", new_store(), port), f"http://127.0.0.1:{port}"
    command_here("init", ini, "--clouds-yaml", folder / "clouds.yaml")
    with running([BIN / "pserve", ini], port):
        cloud = Cloud(TestApp(url))
        cloud.url, cloud.clouds_yaml = url, folder / "clouds.yaml"
        yield cloud
