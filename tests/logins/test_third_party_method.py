"""The example of docs/write-a-login-method.md, installed and configured as that page says."""

import hmac
import re
import tomllib
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "write-a-login-method.md"
METHOD = "challenge-response"


@pytest.fixture
def cloud(deploy, tmp_path, monkeypatch):
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL))
    (tmp_path / "challenge_login.py").write_text(blocks["python"])
    ((group, points),) = tomllib.loads(blocks["toml"])["project"]["entry-points"].items()
    metadata = tmp_path / "challenge_login-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: challenge-login\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(f"[{group}]\n{METHOD} = {points[METHOD]}\n")
    monkeypatch.syspath_prepend(tmp_path)
    return deploy(dict(line.split(" = ") for line in blocks["ini"].splitlines()))


@pytest.fixture
def user(admin):
    user = admin.create("user")
    admin.create("credential", user_id=user["id"], type="signing-key", blob="the key")
    return user


def answer(cloud, user, key=b"the key"):
    steps = cloud.authenticate({METHOD: {"user": {"id": user["id"]}}}, status=401).json["error"]["identity"]
    assert steps["methods"] == [METHOD]
    response = hmac.new(key, steps[METHOD]["challenge"].encode(), "sha256").hexdigest()
    return {METHOD: {"session_id": steps[METHOD]["session_id"], "response": response}}


def test_a_challenge_is_answered_once(cloud, admin, user):
    second_step = answer(cloud, user)
    token = admin.validate(cloud.authenticate(second_step)).json["token"]
    assert (token["user"]["id"], token["methods"]) == (user["id"], [METHOD])
    cloud.authenticate(second_step, status=401)


def test_a_wrong_or_late_answer_is_refused(cloud, user, wait):
    cloud.authenticate(answer(cloud, user, b"another key"), status=401)
    cloud.authenticate(answer(cloud, {"id": "unknown"}), status=401)
    cloud.authenticate({METHOD: {"session_id": cloud.admin.token, "response": ""}}, status=401)
    late = answer(cloud, user)
    wait(seconds=31)
    cloud.authenticate(late, status=401)


def test_a_malformed_user_is_bad_input(cloud):
    for user in (None, [], {"id": 7}, {"name": "ann"}, {"name": "ann", "domain": {"id": ["x"], "name": "Default"}}):
        cloud.authenticate({METHOD: {"user": user}}, status=400)
