"""The real Ceph Object Gateway, on one monitor and one disk in memory, with boto3."""

import subprocess
import uuid
from contextlib import ExitStack

import pytest
import requests

from tests.conformance.development import development_cloud, from_the_manual, object_store_user
from tests.conformance.object_stores import HOUR, VERSIONS, Gateway, ObjectStoreChecks
from tests.support.backends import go_without
from tests.support.processes import free_port, running
from tests.support.servers import Missing, program

pytestmark = pytest.mark.xdist_group("ceph")

CONFIG = """\
[global]
fsid = {fsid}
mon_host = v2:127.0.0.1:{monitor_port}
public_addr = 127.0.0.1
cluster_addr = 127.0.0.1
auth_cluster_required = none
auth_service_required = none
auth_client_required = none
ms_mon_client_mode = crc
run_dir = {home}
crash_dir = {home}
admin_socket =
log_file = {home}/$name.log
mon_cluster_log_file = {home}/cluster.log
mon_data = {home}/monitor
mon_data_avail_crit = 0
osd_data = {home}/disk
osd_objectstore = memstore
osd_pool_default_size = 1
osd_pool_default_pg_num = 1
osd_pool_default_pgp_num = 1
osd_crush_chooseleaf_type = 0
[mon]
public_addr = v2:127.0.0.1:{monitor_port}
[osd]
ms_bind_port_min = {disk_port}
ms_bind_port_max = 65535
[client]
rgw_data = {home}
rgw_frontends = beast endpoint=127.0.0.1:{port}
rgw_thread_pool_size = 8
"""


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    try:
        for name in ("ceph-mon", "ceph-osd", "radosgw"):
            program(name, "install ceph-mon, ceph-osd and radosgw")
    except Missing as missing:
        go_without(str(missing))
    home, disk_id = tmp_path_factory.mktemp("ceph"), str(uuid.uuid4())
    ports = {name: free_port() for name in ("monitor_port", "disk_port", "port")}
    config = home / "ceph.conf"
    (home / "disk").mkdir()

    def run(name, *arguments):
        done = subprocess.run([name, "-c", config, *arguments], capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr

    def start(port, name, *arguments):
        stack.enter_context(running([name, "-c", config, "-f", *arguments], ports[port]))

    with development_cloud(home) as cloud, ExitStack() as stack:
        user = object_store_user(cloud, "ceph")
        config.write_text(CONFIG.format(fsid=uuid.uuid4(), home=home, **ports) + from_the_manual("Ceph", "ini", cloud))
        run("ceph-mon", "-i", "a", "--mkfs")
        start("monitor_port", "ceph-mon", "-i", "a")
        run("ceph", "osd", "new", disk_id)
        run("ceph-osd", "-i", "0", "--mkfs", "--osd-uuid", disk_id)
        start("disk_port", "ceph-osd", "-i", "0")
        start("port", "radosgw")
        url = f"http://127.0.0.1:{ports['port']}"
        requests.get(url, timeout=120)
        yield Gateway(cloud, url, f"{url}/swift/v1", user)


class TestCeph(ObjectStoreChecks):
    @VERSIONS
    @pytest.mark.parametrize(("lifetime", "status"), [(HOUR, 204), (-HOUR, 403)])
    def test_a_form_uploads_for_as_long_as_its_policy_says(self, tenant, version, lifetime, status):
        form = tenant.s3(version).generate_presigned_post(**tenant.object, ExpiresIn=lifetime)
        answer = requests.post(form["url"], form["fields"], files={"file": b"new"})
        assert answer.status_code == status, answer.text
        assert tenant.s3().get_object(**tenant.object)["Body"].read() == (b"new" if status == 204 else b"hello")
