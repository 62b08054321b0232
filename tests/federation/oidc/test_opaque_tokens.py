"""An opaque token counts only if introspection shows that it is active and was meant for us."""

from base64 import b64decode

from tests.support.scripted_issuer import new_key, sign

ACTIVE = {"active": True, "client_id": "cloud", "sub": "ann"}


def test_it_is_for_us_by_its_audience_or_else_its_client(issuer, party):
    for changes in [{}, {"aud": []}, {"aud": ["cloud", "other"], "client_id": "cli"}]:
        issuer.answers["/introspection"] = ACTIVE | changes
        assert party.user("opaque") == "ann"
        assert issuer.calls("/introspection")[0].form["token"] == "opaque"


def test_answers_that_refuse(issuer, party):
    for changes, reason in [
        ({"active": False}, "not active"),
        ({"active": "false"}, "not active"),
        ({"client_id": "other"}, "meant for 'other'"),
        ({"client_id": None}, "meant for None"),
        ({"aud": "another-api"}, "meant for 'another-api'"),
        ({"iss": "https://other.example"}, "The issuer is"),
        ({"exp": 1}, "expired"),
        ({"token_type": "refresh_token"}, "refresh token"),
        ({"cnf": {"x5t#S256": "abc"}}, "bound to a key"),
    ]:
        issuer.answers["/introspection"] = ACTIVE | changes
        assert reason in party.refusal("opaque")


def test_a_broken_provider_is_away(issuer, party):
    for answer in [(500, b""), (200, b"<html>"), (200, [True]), (200, b'{"a":' * 500 + b"1" + b"}" * 500)]:
        issuer.answers["/introspection"] = answer
        assert "/introspection" in party.outage("opaque")


def test_userinfo_alone_proves_nothing(issuer, trust):
    issuer.answers["/userinfo"] = {"sub": "ann"}
    assert "client_secret" in trust(client_secret="").refusal("opaque")
    del issuer.description["introspection_endpoint"]
    assert "no introspection_endpoint" in trust().refusal("opaque")


def test_an_endpoint_that_is_not_published_can_be_set(issuer, trust):
    del issuer.description["introspection_endpoint"]
    issuer.answers["/hidden"] = ACTIVE
    assert trust(introspection_endpoint=f"{issuer.url}/hidden").user("opaque") == "ann"


def test_the_secret_is_sent_as_the_provider_takes_it(issuer, trust):
    issuer.answers["/introspection"] = ACTIVE
    trust(client_secret="a:b+ü").user("opaque")
    issuer.description["token_endpoint_auth_methods_supported"] = ["client_secret_post"]
    trust(client_secret="a:b+ü").user("opaque")
    basic, posted = issuer.calls("/introspection")
    assert b64decode(basic.headers["Authorization"].removeprefix("Basic ")) == b"cloud:a%3Ab%2B%C3%BC"
    assert (posted.form["client_secret"], posted.headers["Authorization"]) == ("a:b+ü", None)


def test_userinfo_adds_claims_and_changes_none(issuer, party):
    issuer.answers["/introspection"] = ACTIVE | {"email": None}
    issuer.answers["/userinfo"] = {"sub": "ann", "email": "ann@example.org", "client_id": "other"}
    attributes = party.attributes("opaque")
    assert (attributes["email"], attributes["client_id"]) == (["ann@example.org"], ["cloud"])
    issuer.answers["/userinfo"] = {"sub": "bob"}
    assert "another subject" in party.refusal("opaque")
    issuer.answers["/userinfo"] = (503, b"")
    assert "503" in party.outage("opaque")


def test_signed_userinfo_is_checked(issuer, party):
    issuer.answers["/introspection"] = ACTIVE
    issuer.answers["/userinfo"] = issuer.token(email="ann@example.org").encode()
    assert party.attributes("opaque")["email"] == ["ann@example.org"]
    issuer.answers["/userinfo"] = sign(issuer.claims(), new_key()).encode()
    assert "keys fits" in party.refusal("opaque")


def test_when_userinfo_is_asked(issuer, trust):
    for setting, asked in [("auto", [False, True]), ("always", [True, True]), ("never", [False, False])]:
        issuer.answers |= {"/introspection": ACTIVE, "/userinfo": {"sub": "ann", "email": "ann@example.org"}}
        party = trust(userinfo=setting)
        assert ["email" in party.attributes(token) for token in (issuer.token(), "opaque")] == asked


def test_a_persons_token_is_never_taken_for_the_clients_own(issuer, party):
    issuer.answers["/introspection"] = own = {"active": True, "client_id": "cloud"}
    assert party.user("opaque") == "cloud"
    issuer.answers["/introspection"] = own | {"username": "ann"}
    assert "REMOTE_USER" not in party.attributes("opaque")
    issuer.answers |= {"/introspection": own, "/userinfo": {"sub": "ann"}}
    assert party.user("opaque") == "ann"
