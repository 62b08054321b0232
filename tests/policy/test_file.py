"""The file as operators save it, and what the start and the commands say of it."""

import json
import random
import re
import subprocess
import sys

import pytest
from oslo_config import cfg
from oslo_policy import policy as oslo
from pyramid.paster import get_app
from webtest import TestApp

from pyramid_identity.features.policy import parsing
from pyramid_identity.features.policy.credentials import Credentials
from pyramid_identity.model.options import words
from tests.support.client import Cloud
from tests.support.deployments import command_here, write_ini

RULES = {"büro": "role:büro or role:admin", "identity:list_users": "rule:büro", "identity:list_groups": "!"}
YAML = "# Für alle\n" + "".join(f'"{name}": "{rule}"\n' for name, rule in RULES.items())
SAVED = {
    "UTF-8 with a BOM": YAML.encode("utf-8-sig"),
    "UTF-16 with CRLF": YAML.replace("\n", "\r\n").encode("utf-16"),
    "CR": YAML.replace("\n", "\r").encode(),
    "few quotes": "---\nb: role:büro or\n  role:admin\nidentity:list_users: rule:b\nidentity:list_groups: '!'".encode(),
    "JSON in one line": json.dumps(RULES, separators=(",", ":")).encode(),
    "JSON with tabs": json.dumps(RULES, indent="\t", ensure_ascii=False).encode(),
    "lists": json.dumps(RULES | {"büro": [["role:büro"], ["role:admin"]]}).encode(),
}


@pytest.fixture
def node(store, tmp_path):
    """`node(text)` gives an .ini, beside a policy file with that text."""

    def write(text, settings=None):
        (tmp_path / "policy.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
        given = {"identity.policy.file": "policy.yaml", **(settings or {})}
        return write_ini(tmp_path / "node.ini", store.settings | given)

    return write


def explained(ini):
    output = command_here("explain", ini, "admin", "admin").output
    return [line.strip() for line in output.splitlines() if line.startswith("  identity:")]


@pytest.mark.parametrize("form", SAVED)
def test_each_way_to_save_it_reads_alike(node, form):
    verdicts = [re.sub(r" \(line \d\)", "", line) for line in explained(node(SAVED[form]))]
    assert verdicts == ["identity:list_users allows", "identity:list_groups refuses"]


@pytest.mark.parametrize("text", ["", '# "identity:list_users": "!"\n', "{}", "---\n"])
def test_a_file_without_rules_changes_nothing_and_is_warned_of(node, text):
    assert explained(node(text)) == []
    assert "policy.yaml holds no rule" in command_here("doctor", node(text), check=False).output


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('"a": "role:x" "b"', "neither YAML nor JSON"),
        ('"a": "role:x and"', "'a' does not parse"),
        ('"a": "(role:x or role:y"', "'a' does not parse"),
        ('"a": "role:x role:y"', "'a' does not parse"),
        ('"a": "not admin"', "'a' does not parse"),
        ('"a": "role: admin"', "'a' does not parse"),
        ('"a": "role:"', "nothing after role:"),
        ('"a": "http://localhost/%(user_id)s"', "has an http: check"),
        ('"a": "role:x or not https://localhost"', "has an https: check"),
        ('"a": [["http://localhost"]]', "has an http: check"),
        ('"a": "user_id:%(user_id)d"', "has a %"),
        ('"a": "role:x or rule:a"', "refers to itself: a > a"),
        ('"a": !', "put the rule in quotes"),
        ('"a":', "put the rule in quotes"),
        ('"a": false', "put the rule in quotes"),
        ('"a": {"b": "c"}', "must be text"),
        ('"a": “role:x”', "straight quotes"),
        ('"a": "role:\0"', "control character"),
        ('"a": "role:büro"'.encode("cp1252"), "Save the file as UTF-8"),
    ],
)
def test_a_file_that_does_not_parse_stops_the_start_with_its_line(node, line, cause):
    ini = node(b'# Ours\n"b": "@"\n' + (line if isinstance(line, bytes) else line.encode()) + b"\n")
    with pytest.raises(SystemExit, match=rf"policy\.yaml, line 3: .*{re.escape(cause)}"):
        get_app(str(ini))


def test_doctor_names_a_file_that_is_missing_or_does_not_parse(node):
    for ini_of, message in (
        (lambda: node('"a": "or"'), "policy.yaml, line 1: "),
        (lambda: node("", {"identity.policy.file": "other.yaml"}), "other.yaml: No such file"),
    ):
        result = command_here("doctor", ini_of(), check=False)
        assert result.exit_code == 1 and message in result.output


def test_the_start_and_doctor_name_what_is_undefined_or_without_effect(node, caplog):
    ini = node(
        "admin_required: role:boss\n"
        "identity:list_user: '@'\n"
        "identity:list_groups: '@'\n"
        "identity:list_groups: rule:cloud_admin\n"
        "identity:create_user: domain_id:%(user.domain_id)s or tenant:x\n"
        "identity:update_user: role:admin\n"
    )
    app = get_app(str(ini))
    result = command_here("doctor", ini, check=False)
    for part in (
        "'cloud_admin' is undefined, and admits nobody in identity:list_groups (line 4)",
        "no operation's rule uses them: admin_required (line 1).",
        "oslopolicy-policy-generator --namespace keystone",
        "identity:list_user (line 2) is without effect: no operation has that name. The nearest is identity:list_users",
        "identity:list_groups (line 3) is without effect, since identity:list_groups (line 4) replaces it",
        "no request has %(user.domain_id)s",
        "no request has the credential 'tenant'",
        "can rise to run the cloud by identity:update_user (line 6)",
    ):
        assert part in caplog.text and part in result.output
    assert result.exit_code == 1
    Cloud(TestApp(app)).admin.get("/v3/groups", status=403)
    app.registry.identity.close()
    assert "policy.yaml" not in command_here("doctor", node(YAML), check=False).output


def test_explain_names_each_rule_with_its_line_and_its_answer(node):
    ini = node(
        "identity:get_user: user_id:%(target.user.id)s\nidentity:list_users: role:member\nidentity:get_role: role:x"
    )
    assert explained(ini) == [
        "identity:get_user (line 1) depends on the request",
        "identity:list_users (line 2) allows",
        "identity:get_role (line 3) refuses",
    ]


def test_without_a_file_nothing_of_it_is_imported(store, tmp_path):
    ini = write_ini(tmp_path / "node.ini", store.settings)
    code = "import sys, pyramid.paster; pyramid.paster.get_app(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code, ini], text=True).split()
    ours = "pyramid_identity.features.policy"
    assert {name for name in modules if name.startswith(("oslo_policy", ours))} == {ours, f"{ours}.settings"}


CHECKS = words(
    "@ ! role:ADMIN role:nobody role:%(role)s roles:Admin roles:admin user_id:u user_id:%(me)s user_id:%(other)s "
    "user_id:%(missing)s domain_id:None domain_id:%(nothing)s None:%(nothing)s 'u':%(me)s True:%(flag)s 1:%(flag)s "
    "is_admin:1 token.roles.name:%(role)s token.user.x:u token.user.id:%(me)s project_id:%(me)s-%(other)s rule:base"
)


def some_rule(chance, depth):
    if depth == 0 or chance.random() < 0.2:
        return chance.choice(CHECKS)
    left, right = some_rule(chance, depth - 1), some_rule(chance, depth - 1)
    return chance.choice(
        (f"not {left}", f"({left})", f"{left} and {right}", f"{left} or {right}", f"({left} OR {right})")
    )


def test_a_rule_means_what_it_means_to_oslo_policy(tmp_path):
    """The service evaluates rules itself, for speed."""
    chance, file = random.Random(1), tmp_path / "policy.json"
    rules = {"base": "role:admin and not user_id:%(other)s", **{f"r{n}": some_rule(chance, 3) for n in range(400)}}
    file.write_text(json.dumps(rules))
    token = {"user": {"id": "u"}, "roles": [{"name": "Admin"}, {"name": "reader"}]}
    caller = {"user_id": "u", "project_id": "u-v", "domain_id": None, "system_scope": None, "token": token}
    caller["roles"] = ["Admin", "reader"]
    target = {"me": "u", "other": "v", "nothing": None, "flag": True, "role": "reader"}
    theirs = oslo.Enforcer(cfg.ConfigOpts(), rules=oslo.Rules.from_dict(rules), use_conf=False)
    expected = {name: bool(theirs.enforce(name, target, caller)) for name in rules}
    tests = {name: rule.given(Credentials(caller)) for name, rule in parsing.load(file, False).rules.items()}
    assert {name: test(target) if callable(test) else test for name, test in tests.items()} == expected
    assert 100 < sum(expected.values()) < 300
