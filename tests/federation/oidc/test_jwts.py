"""A JWT counts only with the provider's own key, an asymmetric algorithm, its issuer, our audience and a good time."""

import hmac
import json
import time
from base64 import urlsafe_b64encode

import pytest

from tests.support.client import PASSWORD
from tests.support.scripted_issuer import new_key, sign

pytestmark = pytest.mark.filterwarnings("ignore::joserfc.errors.SecurityWarning")


def part(value):
    return urlsafe_b64encode(value if isinstance(value, bytes) else json.dumps(value).encode()).decode().rstrip("=")


@pytest.mark.parametrize(
    "algorithm, kind, size",
    [
        ("RS256", "RSA", 2048),
        ("PS512", "RSA", 2048),
        ("ES384", "EC", "P-384"),
        ("EdDSA", "OKP", "Ed25519"),
        ("Ed25519", "OKP", "Ed25519"),
    ],
)
def test_asymmetric_algorithms_count(issuer, party, algorithm, kind, size):
    issuer.keys.append(key := new_key(kind, size))
    assert party.user(sign(issuer.claims(), key, alg=algorithm)) == "ann"


def test_the_headers_of_real_providers_pass(issuer, party):
    for header in [{"kid": None}, {"typ": "at+jwt", "ver": 1}, {"x5c": ["A" * 3000]}]:
        issuer.keys.append(new_key())
        assert party.user(sign(issuer.claims(), issuer.keys[1], **header)) == "ann"


def test_claims_that_refuse(issuer, party):
    for changes, reason in [
        ({"iss": "https://other.example"}, "The issuer is 'https://other.example'"),
        ({"iss": None}, "The issuer is None"),
        ({"aud": "elsewhere"}, "meant for 'elsewhere'"),
        ({"aud": "cloudy"}, "meant for 'cloudy'"),
        ({"aud": {"cloud": 1}}, "meant for {"),
        ({"aud": []}, "meant for []"),
        ({"aud": None, "azp": "cloud", "client_id": "cloud"}, "meant for None"),
        ({"exp": None}, "exp is None"),
        ({"exp": "9999999999"}, "no time"),
        ({"exp": int(time.time()) - 1}, "expired"),
        ({"nbf": int(time.time()) + 86400}, "nbf is"),
        ({"iat": int(time.time()) + 86400}, "Check the clocks"),
        ({"events": {"http://schemas.openid.net/event/backchannel-logout": {}}}, "logout"),
        ({"cnf": {"jkt": "abc"}}, "bound to a key"),
        ({"typ": "Refresh"}, "refresh token"),
    ]:
        assert reason in party.refusal(issuer.token(**changes))
        assert not issuer.calls("/introspection")


def test_one_of_several_audiences_will_do_and_a_clock_may_be_a_little_ahead(issuer, trust):
    party = trust(audiences="first second")
    assert party.user(issuer.token(aud=["other", "second"], nbf=time.time() + 30)) == "ann"
    assert "meant for 'cloud'" in party.refusal(issuer.token())


def test_no_other_key_counts_wherever_the_token_says_it_is(issuer, party):
    own, other = issuer.keys[0], new_key()
    issuer.answers["/other"] = {"keys": [other.as_dict(private=False)]}
    hints = {"jwk": other.as_dict(private=False), "jku": f"{issuer.url}/other", "x5u": f"{issuer.url}/other"}
    for header in ({"kid": own.kid}, {"kid": None}, hints):
        assert "None of the provider's keys" in party.refusal(sign(issuer.claims(), other, **header))
    assert not issuer.calls("/other")


def test_changed_claims_do_not_count(issuer, party):
    header, _, signature = issuer.token().split(".")
    assert "keys fits" in party.refusal(f"{header}.{part(issuer.claims(sub='root'))}.{signature}")


def test_no_symmetric_algorithm_counts_nor_none(issuer, party):
    text = f"{part({'alg': 'HS256', 'kid': issuer.keys[0].kid})}.{part(issuer.claims())}"
    for secret in (issuer.keys[0].as_pem(private=False), PASSWORD.encode()):
        assert "'HS256'" in party.refusal(f"{text}.{part(hmac.digest(secret, text.encode(), 'sha256'))}")
    assert "'none'" in party.refusal(f"{part({'alg': 'none'})}.{part(issuer.claims())}.")


def test_a_malformed_header_is_refused(issuer, party):
    for header in [
        ["alg"],
        "alg",
        {"alg": ["ES256"]},
        {"alg": "ES256", "kid": {}},
        {"alg": "ES256", "crit": 1},
        {"alg": "ES256", "crit": ["new"], "new": 1},
        {"alg": "ES256", "b64": False},
        b"[" * 5000,
        b"\xff",
    ]:
        issuer.answers["/introspection"] = {"active": False}
        assert party.refusal(".".join([part(header), *issuer.token().split(".")[1:]]))


def test_what_is_no_token_goes_to_no_provider(issuer, party):
    for token in ["", "two words", "caf\xe9", "a" * 140_000]:
        assert "no bearer token" in party.refusal(token)
        assert not issuer.requests


def test_a_strangers_text_stays_on_one_short_line_of_the_log(issuer, party):
    reason = party.refusal(issuer.token(iss="x\nERROR " * 1000))
    assert "\n" not in reason and len(reason) < 400
