"""Calls to a provider are bounded in time and size, and go only where they safely can."""

import io
import ssl
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from pyramid_identity.features.federation.connectors.fetching import MIB, Away, Fetcher, safe_url
from tests.support.processes import free_port
from tests.support.scripted_issuer import scripted_issuer
from tests.support.servers import eventually

pytestmark = pytest.mark.slow  # no store is involved


def fetcher(**settings):
    return Fetcher("acme", {"timeout": 60, "waiting": 2, "ca_file": None} | settings)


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


def test_a_proxy_of_the_environment_is_asked_for_all_but_loopback(peer, monkeypatch):
    for name in ("https_proxy", "http_proxy"):
        monkeypatch.setenv(name, peer.url)
    monkeypatch.setenv("no_proxy", "")
    assert fetcher().fetch(f"{peer.url}/keys").status == 200
    # The peer knows no CONNECT, and the name is never looked up.
    assert "Tunnel connection failed: 501" in failure(fetcher().fetch, "https://provider.invalid/keys")
