"""Calls to a provider are bounded in time and size, and go only where they safely can."""

import io
import ssl
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from pyramid_identity.features.federation.connectors.fetching import MIB, Away, Fetcher, safe_url
from pyramid_identity.features.federation.connectors.waiting_room import WaitingRoom
from tests.support.deployments import command_here, write_ini
from tests.support.federated import BASE, log_in, register
from tests.support.processes import free_port
from tests.support.scripted_issuer import DISCOVERY, scripted_issuer
from tests.support.servers import eventually

pytestmark = pytest.mark.slow  # the kind of store makes no difference


def fetcher(room=None, **settings):
    return Fetcher("acme", {"timeout": 60, "waiting": 2, "ca_file": None} | settings, room or WaitingRoom(12))


def failure(call, *arguments, **options):
    with pytest.raises(Away) as caught:
        call(*arguments, **options)
    return caught.value.reason


@pytest.fixture
def peer():
    with scripted_issuer() as started:
        yield started


@pytest.fixture
def tls_peer(tmp_path):
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=peer -keyout key -out ca"
    subprocess.run([*make.split(), "-addext", "subjectAltName=IP:127.0.0.1"], cwd=tmp_path, check=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "ca", tmp_path / "key")
    with scripted_issuer(tls) as started:
        started.ca_file = tmp_path / "ca"
        yield started


@pytest.mark.parametrize(
    "url",
    [
        "http://login.example",
        "http://127.0.0.1.example",
        "http://localhost@x.example",
        "file:///x",
        "https://",
        "https://a/\n",
    ],
)
def test_only_https_or_loopback_will_do(url):
    with pytest.raises(ValueError, match="must be an https"):
        safe_url(url)


def test_a_certificate_needs_an_authority_and_the_right_name(tls_peer):
    url, trusting = f"{tls_peer.url}/keys", fetcher(ca_file=tls_peer.ca_file)
    assert trusting.fetch(url).status == 200
    assert "CERTIFICATE_VERIFY_FAILED" in failure(fetcher().fetch, url)
    assert "mismatch" in failure(trusting.fetch, url.replace("127.0.0.1", "localhost"))


def test_redirects_are_few_keep_to_tls_and_carry_no_secret(peer, tls_peer):
    peer.answers |= {"/moved": (302, b"", {"Location": "/keys"}), "/loop": (302, b"", {"Location": "/loop"})}
    tls_peer.answers["/down"] = (302, b"", {"Location": f"{peer.url}/keys"})
    assert "must be an https" in failure(fetcher(ca_file=tls_peer.ca_file).fetch, f"{tls_peer.url}/down")
    assert fetcher().fetch(f"{peer.url}/moved", headers={"Authorization": "Bearer x"}).status == 302
    assert fetcher().fetch(f"{peer.url}/moved", form={"code": "x"}).status == 302
    assert not peer.calls("/keys")
    assert fetcher().fetch(f"{peer.url}/moved").status == 200
    assert "more than 5 redirects" in failure(fetcher().fetch, f"{peer.url}/loop")


def test_an_answer_is_whole_and_within_its_limit(peer):
    peer.answers |= {"/large": b"x" * (MIB + 1), "/cut": (200, b"abc", {"Content-Length": 9})}
    assert "larger than" in failure(fetcher().fetch, f"{peer.url}/large")
    assert "broke off" in failure(fetcher().fetch, f"{peer.url}/cut")
    fetcher().download(f"{peer.url}/large", file := io.BytesIO(), limit=2 * MIB, seconds=60)
    assert file.tell() == MIB + 1
    assert "404" in failure(fetcher().download, f"{peer.url}/none", file, limit=MIB, seconds=60)
    assert "refused" in failure(fetcher().fetch, f"http://127.0.0.1:{free_port()}")


def test_an_answer_that_drips_is_cut_off(peer):
    hung_up = threading.Event()

    def drip(request):
        try:
            request.wfile.write(b"HTTP/1.1 200 OK\r\nX: ")
            while not peer.released.wait(0.05):
                request.wfile.write(b"x")
        finally:
            hung_up.set()

    peer.answers["/drip"] = drip
    assert "within 1 s" in failure(fetcher(timeout=1).fetch, f"{peer.url}/drip")
    assert hung_up.wait(60)


def test_only_so_many_wait_for_one_provider(peer):
    peer.answers["/slow"], one = peer.hang, fetcher()
    with ThreadPoolExecutor() as threads:
        for _ in range(2):
            threads.submit(one.fetch, f"{peer.url}/slow")
        eventually(lambda: len(peer.calls("/slow")) == 2)
        assert "Too many" in failure(one.fetch, f"{peer.url}/keys")
        assert fetcher().fetch(f"{peer.url}/keys").status == 200
        peer.released.set()
    assert one.fetch(f"{peer.url}/keys").status == 200


def test_providers_that_hang_leave_places_to_the_others(peer):
    peer.answers["/slow"], room, url = peer.hang, WaitingRoom(6), f"{peer.url}/slow"
    greedy, *known = fetcher(room, waiting=6), *(fetcher(room, timeout=1) for _ in range(2))
    with ThreadPoolExecutor(8) as threads:
        assert not any("Too many" in reason for reason in threads.map(lambda each: failure(each.fetch, url), known))
        calls = [threads.submit(greedy.fetch, url) for _ in range(6)]
        eventually(lambda: sum(each.done() for each in calls) == 3)
        assert all("Too many" in failure(each.fetch, url) for each in known)
        assert fetcher(room).fetch(f"{peer.url}/keys").status == 200
        peer.released.set()
    assert known[0].fetch(f"{peer.url}/keys").status == 200


def test_many_providers_that_hang_do_not_take_all_of_the_servers_threads(serve, store, peer, tmp_path):
    """Their own limits add up to 40, and the server has 8 threads."""
    names = [f"p{number}" for number in range(10)]
    own = {"issuer": peer.url, "client_id": "cloud", "client_secret": "secret", "timeout": "100"}
    settings = {f"identity.federation.{name}.{option}": own[option] for name in names for option in own}
    cloud = serve(settings | {"identity.federation.waiting": "4"})
    for name in names:
        register(cloud.admin, name, domain_id="default")
    peer.answers[DISCOVERY], bearer = peer.hang, {"Authorization": f"Bearer {peer.token()}"}
    urls = [f"{cloud.url}{BASE}/identity_providers/{name}/protocols/openid/auth" for name in names] * 4
    with ThreadPoolExecutor(len(urls)) as threads:
        logins = [threads.submit(requests.post, url, headers=bearer) for url in urls]
        try:
            eventually(lambda: sum(each.done() for each in logins) >= len(urls) - 4)
            assert cloud.admin.accepts(cloud.admin) and sum(each.done() for each in logins) == len(urls) - 4
            assert len(peer.calls(DISCOVERY)) <= 4
        finally:
            peer.answers[DISCOVERY] = peer.description
            peer.released.set()
    assert {each.result().status_code for each in logins} <= {201, 503}
    eventually(lambda: log_in(cloud, "p0", bearer, status=[201, 503]).status_int == 201)
    too_many = write_ini(tmp_path / "node.ini", store.settings | settings)
    assert "lower identity.federation.waiting" in command_here("doctor", too_many, check=False).output


def test_a_proxy_of_the_environment_is_asked_for_all_but_loopback(peer, monkeypatch):
    for name in ("https_proxy", "http_proxy"):
        monkeypatch.setenv(name, peer.url)
    monkeypatch.setenv("no_proxy", "")
    assert fetcher().fetch(f"{peer.url}/keys").status == 200
    # The peer knows no CONNECT, and the name is never looked up.
    assert "Tunnel connection failed: 501" in failure(fetcher().fetch, "https://provider.invalid/keys")
