"""Where trust comes from, how it is kept fresh (security rule 27), and what `doctor` says of it."""

import re
import threading
import tracemalloc
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from pyramid_identity.features.federation.connectors.fetching import Away
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.model.errors import SetupError
from tests.federation.saml.site import Site
from tests.support.saml_messages import CAMPUS, aggregate, at, entity, federation, keys_of, signed
from tests.support.servers import eventually


@pytest.fixture
def publisher():
    """Serves its `text` at its `url`, counts `calls`, and answers only while `awake` is set."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.calls += 1
            server.awake.wait()
            self.send_response(200 if server.text else 500)
            self.end_headers()
            self.wfile.write(server.text.encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.text, server.calls, server.awake = entity(), 0, threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}/metadata"
        server.awake.set()
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.awake.set()
        server.shutdown()


@pytest.fixture
def signer(tmp_path):
    file = tmp_path / "federation.pem"
    file.write_text(keys_of("retired")[1] + keys_of("federation")[1])
    return file


def fault_of(site):
    ((is_error, text),) = site.connector.faults(site.remote_ids)
    return f"{'error' if is_error else 'warning'}: {text}"


def test_it_is_fetched_at_the_first_login_and_once_for_all_its_providers(publisher):
    sites = [Site(publisher.url), Site(publisher.url)]
    assert publisher.calls == 0
    assert [site.log_in().remote_id for site in sites] == [CAMPUS, CAMPUS]
    assert publisher.calls == 1


def test_a_new_key_is_fetched_at_once_but_a_stranger_causes_few_fetches(publisher):
    site = Site(publisher.url)
    site.log_in()
    publisher.text = entity(certificate=keys_of("next")[1])
    site.log_in(keys_of("next"))
    for _ in range(20):
        with pytest.raises(Refused):
            site.log_in()
    assert publisher.calls <= 3


def test_a_withdrawn_key_goes_with_the_refresh(publisher):
    site = Site(publisher.url, metadata_refresh=1)
    site.log_in()
    publisher.text = entity(certificate=keys_of("next")[1])
    with pytest.raises(Refused):
        eventually(lambda: not site.log_in(), seconds=20)


def test_a_changed_file_counts_at_once(site, metadata):
    site.log_in()
    metadata.write_text(entity(certificate=keys_of("next")[1]))
    with pytest.raises(Refused):
        site.log_in()
    site.log_in(keys_of("next"))


def test_logins_go_on_while_the_publisher_hangs_or_fails(publisher, caplog):
    site = Site(publisher.url, metadata_refresh=1, timeout=300)
    site.log_in()
    publisher.awake.clear()
    eventually(lambda: site.log_in() and publisher.calls == 2)
    site.log_in()
    publisher.text = ""
    publisher.awake.set()
    eventually(lambda: "status 500" in caplog.text)
    site.log_in()


def test_a_publisher_that_never_answered_makes_the_provider_unavailable(publisher):
    publisher.awake.clear()
    with pytest.raises(Away):
        Site(publisher.url, timeout=1).log_in()


def test_metadata_that_expires_in_use_ends_the_logins(metadata):
    metadata.write_text(aggregate(entity(), about=f'validUntil="{at(4)}"'))
    site = Site(metadata)
    site.log_in()
    with pytest.raises(Refused):
        eventually(lambda: not site.log_in(), seconds=20)


def test_without_remote_ids_only_a_lone_entity_is_trusted(metadata):
    site = Site(metadata, [])
    assert "error: The metadata has 2 providers" in fault_of(site)
    with pytest.raises(Refused):
        site.log_in()
    metadata.write_text(entity())
    assert site.log_in().remote_id == CAMPUS


@pytest.mark.parametrize("count", [2, 200], ids=["in this process", "in another"])
def test_signed_metadata(metadata, signer, count):
    text = federation(count)
    good = signed(text, keys_of("federation"))
    site = Site(metadata, metadata_certificate=signer)
    for bad, reason in [
        (text, "not signed"),
        (signed(text, keys_of("stranger")), "not trusted"),
        (good.replace("/login", "/other"), "does not match"),
        (aggregate(good), "not signed"),
        (f"<!DOCTYPE a>{good}", "DTD"),
    ]:
        metadata.write_text(bad)
        assert reason in fault_of(site)
    with pytest.raises(Away):
        site.log_in()
    metadata.write_text(good)
    assert site.log_in().remote_id == CAMPUS


def test_an_entity_hidden_in_the_signature_or_in_another_is_not_trusted(metadata, signer):
    hidden = entity(certificate=keys_of("stranger")[1])
    text = signed(aggregate(entity("https://rival.example", extensions=hidden), entity()), keys_of("federation"))
    metadata.write_text(text.replace("</ds:Signature>", f"<ds:Object>{hidden}</ds:Object></ds:Signature>"))
    site = Site(metadata, metadata_certificate=signer)
    site.log_in()
    with pytest.raises(Refused):
        site.log_in(keys_of("stranger"))


def test_an_aggregate_is_not_held_in_memory(publisher, signer):
    publisher.text = signed(federation(1000), keys_of("federation"))
    site = Site(publisher.url, metadata_certificate=signer, timeout=120)
    tracemalloc.start()
    try:
        site.log_in()
        assert tracemalloc.get_traced_memory()[0] < len(publisher.text) / 10
    finally:
        tracemalloc.stop()


def test_a_signer_that_cannot_be_read_stops_the_start(metadata):
    with pytest.raises(SetupError, match=r"campus\.metadata_certificate.*PEM"):
        Site(metadata, metadata_certificate=metadata)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (lambda: "<html>", "error: .*not well-formed"),
        (lambda: "<html/>", "error: .*no SAML 2 identity provider"),
        (lambda: f"<!DOCTYPE a>{entity()}", "error: .*DTD"),
        (lambda: aggregate(entity(), about=f'validUntil="{at(-5)}"'), "error: .*has expired"),
        (lambda: entity("https://other.example"), "error: .*Correct the remote id"),
        (lambda: entity(use="encryption"), "error: .*no signing certificate"),
        (lambda: entity(certificate=keys_of("old", 5)[1]), "warning: The certificate .* ends at"),
        (lambda: entity(about=f'validUntil="{at(600)}"'), "warning: The metadata .* ends at"),
        (lambda: entity(login_url="javascript:alert(1)"), "warning: .*must be an https"),
    ],
)
def test_faults(site, metadata, text, fault):
    assert not list(site.connector.faults([CAMPUS]))
    metadata.write_text(text())
    assert re.match(fault, fault_of(site))


def test_an_expired_certificate_still_names_the_key(metadata):
    metadata.write_text(entity(certificate=keys_of("expired", -5)[1]))
    assert Site(metadata).log_in(keys_of("expired", -5)).remote_id == CAMPUS
