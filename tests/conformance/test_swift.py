"""The real Swift, one node of it, with its S3 API and boto3."""

import subprocess
from contextlib import ExitStack

import pytest

from tests.conformance.development import development_cloud, from_the_manual, object_store_user
from tests.conformance.object_stores import Gateway, ObjectStoreChecks
from tests.conformance.runner import installed
from tests.conformance.suites import Release
from tests.support.processes import free_port, running
from tests.support.servers import program

pytestmark = pytest.mark.xdist_group("swift")

RELEASE = Release("swift", ("swift==2.38.3", "keystonemiddleware", "python-keystoneclient", "setuptools<80"))
STORES = ("account", "container", "object")
RINGS = """
import sys
from swift.common.ring import RingBuilder
for store, port in zip(sys.argv[1::2], sys.argv[2::2]):
    ring = RingBuilder(2, 1, 1)
    ring.add_dev({"region": 1, "zone": 1, "ip": "127.0.0.1", "port": int(port), "device": "disk", "weight": 1})
    ring.rebalance()
    ring.get_ring().save(f"{store}.ring.gz")
"""
COMMON = """\
[DEFAULT]
bind_ip = 127.0.0.1
bind_port = {port}
workers = 0
user = {user}
swift_dir = {home}
devices = {home}
mount_check = false
log_udp_host = 127.0.0.1
log_udp_port = {log_port}
"""
STORE = "[pipeline:main]\npipeline = {store}-server\n[app:{store}-server]\nuse = egg:swift#{store}\n"
PROXY = """\
[pipeline:main]
pipeline = catch_errors cache authtoken s3api s3token keystoneauth slo proxy-server
[app:proxy-server]
use = egg:swift#proxy
account_autocreate = true
node_timeout = 60
conn_timeout = 20
[filter:catch_errors]
use = egg:swift#catch_errors
[filter:slo]
use = egg:swift#slo
[filter:s3api]
use = egg:swift#s3api
[filter:cache]
use = egg:swift#memcache
memcache_servers = 127.0.0.1:{cache_port}
"""


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    home, tools = tmp_path_factory.mktemp("swift"), installed(RELEASE)
    ports = {name: free_port() for name in (*STORES, "proxy", "cache", "log")}
    (home / "disk").mkdir()
    (home / "swift.conf").write_text("[swift-hash]\nswift_hash_path_suffix = only-for-tests\n")
    rings = [str(each) for store in STORES for each in (store, ports[store])]
    subprocess.run([tools / "python", "-c", RINGS, *rings], cwd=home, check=True)
    with development_cloud(home) as cloud, ExitStack() as stack:
        user = object_store_user(cloud, "swift")
        memcached = [program("memcached", "install memcached"), "-u", "nobody", "-l", "127.0.0.1"]
        stack.enter_context(running([*memcached, "-p", str(ports["cache"])], ports["cache"]))
        sections = {store: STORE.format(store=store) for store in STORES}
        sections["proxy"] = PROXY.format(cache_port=ports["cache"]) + from_the_manual("Swift", "ini", cloud)
        for name, text in sections.items():
            config = home / f"{name}.conf"
            config.write_text(
                COMMON.format(port=ports[name], user=home.owner(), home=home, log_port=ports["log"]) + text
            )
            stack.enter_context(running([tools / f"swift-{name}-server", config, "-v"], ports[name], cwd=home))
        url = f"http://127.0.0.1:{ports['proxy']}"
        yield Gateway(cloud, url, f"{url}/v1/AUTH_{{}}", user)


class TestSwift(ObjectStoreChecks):
    """Swift's S3 API has no form uploads. Ceph's suite has them."""
