"""Discovery, key roll-over, and keys from a file."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from pyramid_identity.model.errors import SetupError
from tests.support.scripted_issuer import DISCOVERY, new_key, sign
from tests.support.servers import eventually

CLUSTER = "https://127.0.0.1:1/cluster"


def test_nothing_is_fetched_before_a_login_and_then_once(issuer, party):
    assert not issuer.requests
    with ThreadPoolExecutor(6) as threads:
        assert set(threads.map(party.user, [issuer.token()] * 12)) == {"ann"}
    assert [request.path for request in issuer.requests] == [DISCOVERY, "/keys"]


@pytest.mark.parametrize("keeps_its_id", [False, True])
def test_a_new_key_counts_at_once_and_ends_the_one_it_replaces(issuer, party, keeps_its_id):
    party.user(old := issuer.token())
    issuer.keys = [new_key(kid=issuer.keys[0].kid) if keeps_its_id else new_key()]
    assert party.user(issuer.token()) == "ann"
    assert "keys fits" in party.refusal(old)


def test_a_key_that_is_withdrawn_stops_counting_within_five_minutes(issuer, party, wait):
    party.user(old := issuer.token())
    issuer.keys = [new_key()]
    wait(300)
    assert "keys fits" in party.refusal(old)


def test_unknown_key_ids_cause_one_fetch_in_five_seconds(issuer, party, wait):
    party.user(issuer.token())
    for fetches in (2, 3):
        with ThreadPoolExecutor(6) as threads:
            list(threads.map(party.refusal, [sign(issuer.claims(), new_key()) for _ in range(30)]))
        assert len(issuer.calls("/keys")) == fetches
        wait(5)


def test_known_keys_serve_for_a_day_while_the_provider_is_away(issuer, party, wait):
    party.user(issuer.token())
    working, issuer.answers = issuer.answers, {}
    wait(23 * 3600)
    assert [party.user(issuer.token()) for _ in range(5)] == ["ann"] * 5
    assert len(issuer.calls("/keys")) == 2
    assert "404" in party.outage(sign(issuer.claims(), new_key()))
    wait(3600)
    assert "404" in party.outage(issuer.token())
    issuer.answers = working
    wait(1)
    assert party.user(issuer.token()) == "ann"


def test_a_provider_that_fails_is_not_asked_by_every_login(issuer, party, wait):
    issuer.answers[DISCOVERY] = (500, b"")
    assert all("500" in party.outage(issuer.token()) for _ in range(10))
    assert len(issuer.requests) == 1


def test_a_slow_refresh_holds_up_one_login_alone(issuer, party, wait):
    party.user(issuer.token())
    issuer.answers["/keys"] = issuer.hang
    wait(300)
    with ThreadPoolExecutor() as threads:
        slow = threads.submit(party.user, issuer.token())
        eventually(lambda: len(issuer.calls("/keys")) == 2)
        assert party.user(issuer.token()) == "ann" and not slow.done()
        issuer.released.set()
        assert slow.result() == "ann"


@pytest.mark.filterwarnings("ignore:Key size")
def test_keys_that_must_not_sign_are_passed_over(issuer, party):
    weak, for_encryption, leaked = new_key("RSA", 1024), new_key(use="enc"), new_key()
    entries = [key.as_dict(private=False) for key in (weak, for_encryption, *issuer.keys)]
    junk = [leaked.as_dict(private=True), {"kty": "oct", "k": "YWJj"}, {"kty": "AKP"}, {"kty": "RSA", "n": 1}, {}, 5]
    issuer.answers["/keys"] = {"keys": junk + entries}
    assert party.user(issuer.token()) == "ann"
    for key, algorithm in ((weak, "RS256"), (leaked, "ES256"), (jwk_for_signing(for_encryption), "ES256")):
        assert "keys fits" in party.refusal(sign(issuer.claims(), key, alg=algorithm))


def jwk_for_signing(key):
    return type(key).import_key(key.as_dict(private=True) | {"use": "sig"})


@pytest.mark.parametrize(
    "changes, reason",
    [
        ({"issuer": "https://other.example"}, "They must be equal"),
        ({"jwks_uri": None}, "no jwks_uri"),
        ({"jwks_uri": "file:///keys.json"}, "must be an https:// URL"),
    ],
)
def test_a_description_that_cannot_be_used(issuer, party, changes, reason):
    issuer.description.update(changes)
    assert reason in party.outage(issuer.token())


def test_an_issuer_may_end_in_a_slash(issuer, trust):
    issuer.description["issuer"] = url = f"{issuer.url}/"
    assert trust(issuer=url).user(issuer.token(iss=url)) == "ann"


@pytest.mark.parametrize("form, encoding", [("JWK set", "utf-16"), ("PEM", "utf-8-sig")])
def test_a_cluster_that_cannot_be_reached_is_known_by_a_file(issuer, trust, tmp_path, form, encoding):
    def save(*keys):
        as_set = json.dumps({"keys": [key.as_dict(private=False) for key in keys]}).encode()
        as_pem = b"".join(key.as_pem(private=False) for key in keys).replace(b"\n", b"\r\n")
        (tmp_path / "keys").write_bytes((as_pem if form == "PEM" else as_set).decode().encode(encoding))

    save(new_key(), issuer.keys[0])
    party = trust(issuer=CLUSTER, client_id="", client_secret="", audiences="cloud", keys_file="keys")
    pod = {"kubernetes.io": {"namespace": "ci", "serviceaccount": {"name": "deployer"}}}
    assert party.attributes(issuer.token(iss=CLUSTER, **pod))["kubernetes.io.serviceaccount.name"] == ["deployer"]
    issuer.keys = [new_key()]
    save(*issuer.keys)
    assert party.user(issuer.token(iss=CLUSTER)) == "ann"


def test_settings_that_cannot_work_are_named(trust):
    for settings, message in [
        ({"issuer": "http://login.example"}, "issuer is wrong: must be an https:// URL"),
        ({"issuer": f"https://login.example{DISCOVERY}"}, "must be the issuer alone"),
        ({"client_id": "", "client_secret": ""}, "client_id must be set"),
        ({"keys_file": "missing"}, "keys_file is wrong: .* cannot be read"),
        ({"keys_file": __file__}, "holds no public signing key"),
        ({"ca_file": __file__}, "ca_file must be a PEM file"),
        ({"callback_path": "back"}, "must be a path"),
        ({"login_parameters": "state=1"}, "must leave state to the service"),
        ({"attributes": "email"}, "must be pairs"),
    ]:
        with pytest.raises(SetupError, match=message):
            trust(**settings)
