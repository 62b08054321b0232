"""Where trust comes from, how it is kept fresh (security rule 27), and what `doctor` says of it."""

import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from pyramid_identity.features.federation import diagnosis
from tests.support.saml_messages import RIVAL, aggregate, at, entity, federation, keys_of, signed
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


@pytest.fixture
def doctor(store):
    def findings(site):
        identity = site.cloud.app.app.registry.identity
        with identity.transaction() as unit:
            return "\n".join(
                f"{'error' if bad else 'warning'}: {text}" for bad, text in diagnosis.examine(identity, unit)
            )

    return findings


@pytest.mark.slow
def test_it_is_fetched_at_the_first_login_and_once_for_all_who_use_it(publisher, site_with, deploy, saml_settings):
    site, other = site_with(metadata=publisher.url), deploy(saml_settings(metadata=publisher.url, sign_requests="on"))
    assert publisher.calls == 0
    assert site.accepts()
    site.cloud = other
    assert site.accepts()
    assert publisher.calls == 1


@pytest.mark.slow
def test_a_new_key_is_fetched_at_once_but_a_stranger_causes_few_fetches(publisher, site_with):
    site = site_with(metadata=publisher.url)
    assert site.accepts()
    publisher.text = entity(certificate=keys_of("next")[1])
    assert site.accepts(keys_of("next"))
    assert not any(site.accepts() for _ in range(15))
    assert publisher.calls <= 3


@pytest.mark.slow
def test_a_refresh_withdraws_a_key_and_delays_no_login(publisher, site_with, caplog):
    site = site_with(metadata=publisher.url, metadata_refresh=1, timeout=300)
    assert site.accepts()
    publisher.awake.clear()
    calls = publisher.calls
    eventually(lambda: site.accepts() and publisher.calls > calls)
    assert site.accepts()
    publisher.text = ""
    publisher.awake.set()
    eventually(lambda: "status 500" in caplog.text)
    assert site.accepts()
    publisher.text = entity(certificate=keys_of("next")[1])
    eventually(lambda: not site.accepts(), seconds=20)


@pytest.mark.slow
def test_a_publisher_that_never_answered_makes_its_logins_unavailable(publisher, site_with):
    publisher.awake.clear()
    site = site_with(metadata=publisher.url, timeout=1)
    assert site.answer().status_int == 503
    assert site.cloud.admin.accepts(site.cloud.admin)


def test_a_changed_file_counts_at_once(site, metadata):
    assert site.accepts()
    metadata.write_text(entity(certificate=keys_of("next")[1]))
    assert not site.accepts()
    assert site.accepts(keys_of("next"))


def test_metadata_that_expires_in_use_ends_the_logins(site, metadata, monkeypatch):
    metadata.write_text(aggregate(entity(), about=f'validUntil="{at(100)}"'))
    assert site.accepts()
    monkeypatch.setattr(time, "time", lambda real=time.time: real() + 101)
    assert "has expired" in site.reason(site.answer())


def test_without_remote_ids_only_a_lone_entity_is_trusted(site_with, metadata, doctor):
    site = site_with([])
    assert "has 2 providers" in doctor(site)
    assert not site.accepts()
    metadata.write_text(entity())
    assert site.accepts()


@pytest.mark.parametrize("count", [2, pytest.param(200, marks=pytest.mark.slow)], ids=["here", "in another process"])
def test_signed_metadata(site_with, metadata, signer, count, doctor):
    text = federation(count)
    good = signed(text, keys_of("federation"))
    site = site_with(metadata_certificate=signer)
    for bad, reason in [
        (text, "not signed"),
        (good.replace("/login", "/other"), "does not match"),
        (aggregate(good), "not signed"),
        (f"<!DOCTYPE a>{good}", "DTD"),
        (signed(text, keys_of("stranger")), "not trusted"),
    ][: 5 if count == 2 else 2]:
        metadata.write_text(bad)
        assert reason in doctor(site)
    assert site.answer().status_int == 503
    metadata.write_text(good)
    assert site.accepts()


def test_an_entity_hidden_in_the_signature_or_in_another_is_not_trusted(site_with, metadata, signer):
    hidden = entity(certificate=keys_of("stranger")[1])
    text = signed(aggregate(entity("https://rival.example", extensions=hidden), entity()), keys_of("federation"))
    metadata.write_text(text.replace("</ds:Signature>", f"<ds:Object>{hidden}</ds:Object></ds:Signature>"))
    site = site_with(metadata_certificate=signer)
    assert site.accepts()
    assert not site.accepts(keys_of("stranger"))


def test_what_doctor_finds(site, metadata, doctor):
    assert doctor(site) == ""
    for text, finding in [
        ("<html>", "error.*not well-formed"),
        ("<html/>", "error.*no SAML 2 identity provider"),
        (f"<!DOCTYPE a>{entity()}", "error.*DTD"),
        (aggregate(entity(), about=f'validUntil="{at(-5)}"'), "error.*has expired"),
        (entity(RIVAL), "error.*Correct the remote id"),
        (entity(use="encryption"), "error.*no signing certificate"),
        (entity(certificate=keys_of("expired", -5)[1]), "warning.*The certificate .* ends at"),
        (entity(about=f'validUntil="{at(600)}"'), "warning.*The metadata .* ends at"),
        (entity(login_url="javascript:alert(1)"), "warning.*must be an https"),
    ]:
        metadata.write_text(text)
        assert re.search(finding, doctor(site))


def test_an_expired_certificate_still_names_the_key(site, metadata):
    metadata.write_text(entity(certificate=keys_of("expired", -5)[1]))
    assert site.accepts(keys_of("expired", -5))


def test_doctor_minds_this_services_own_certificate(site, deploy, saml_settings, tmp_path, doctor):
    (file := tmp_path / "both.pem").write_text("".join(keys_of("expired", -5)))
    own = {f"identity.federation.service_{name}": str(file) for name in ("key", "certificate")}
    site.cloud = deploy(saml_settings() | own)
    assert "service_certificate ends" in doctor(site)
