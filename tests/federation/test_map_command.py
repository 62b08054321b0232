"""`pyramid-identity map`, and through it the mapping engine. A conformance suite compares that with Keystone's."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from pyramid_identity.features.federation.commands.map import command

DOMAIN = {"name": "Campus"}
USER = {"user": {"name": "{0}"}}
GROUPS = {"groups": "{1}", "domain": DOMAIN}


def rule(local, *remotes):
    remotes = [{"type": each} if isinstance(each, str) else each for each in remotes]
    return {"local": local if isinstance(local, list) else [local], "remote": remotes}


@pytest.fixture
def run(tmp_path):
    def run(rules, assertion, *flags):
        files = {"rules.json": rules if isinstance(rules, bytes) else json.dumps(rules), "assertion.txt": assertion}
        for name, content in files.items():
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return CliRunner().invoke(command, [*(str(tmp_path / name) for name in files), *flags])

    return run


@pytest.fixture
def mapped(run):
    def mapped(rules, assertion, version="1.0"):
        result = run({"rules": rules, "schema_version": version}, assertion)
        assert result.exit_code == 0, failure(result)
        return json.loads(result.stdout)

    return mapped


def failure(result):
    assert (result.exit_code, result.stdout) == (1, "")
    return result.stderr or str(result.exception)


def test_prints_keystones_json_and_why_other_rules_missed(run):
    rules = [
        rule({"group": {"id": "x"}}, "absent"),
        rule([USER, GROUPS], "uid", {"type": "groups", "blacklist": ["^adm"], "regex": True}),
        rule({"group": {"id": "y"}}, "uid", {"type": "groups", "any_one_of": ["Staff"]}),
        rule({"group": {"id": "z"}}, {"type": "groups", "not_any_of": ["admins"]}),
    ]
    result = run(rules, "uid: ada\ngroups: staff;admins;staff\n")
    assert json.loads(result.stdout) == {
        "user": {"name": "ada", "type": "ephemeral"},
        "group_ids": [],
        "group_names": [{"name": "staff", "domain": DOMAIN}],
        "projects": [],
    }
    assert result.stderr.splitlines() == [
        "rules.0.remote.0: there is no attribute 'absent'.",
        "rules.2.remote.1: no value of 'groups' is in any_one_of.",
        "rules.3.remote.0: a value of 'groups' is in not_any_of.",
    ]


def test_the_manuals_example(run):
    manual = (Path(__file__).parents[2] / "docs" / "mappings.md").read_text()
    rules, assertion = (manual.split(f"```{kind}")[1].split("```")[0] for kind in ("json", "text"))
    result = json.loads(run(rules.encode(), assertion).stdout)
    assert (result["user"]["id"], [group["name"] for group in result["group_names"]]) == ("7f3a", ["staff"])


def test_fails_if_no_rule_matches(run):
    said = failure(run([rule(USER, "uid")], "uid: ada\nOIDC-sub: 1", "--prefix", "OIDC-"))
    assert "no attribute 'uid'" in said and "The attributes are: 'OIDC-sub'." in said


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_are_read_however_they_were_saved(run, encoding, newline):
    rules = json.dumps({"mapping": {"rules": [rule(USER, "prénom")]}}, ensure_ascii=False, indent=1)
    assertion = "# from the log\n\n  prénom :\tZoë  \nissuer:https://idp\n"
    result = run(*(text.replace("\n", newline).encode(encoding) for text in (rules, assertion)))
    assert json.loads(result.stdout)["user"]["name"] == "Zoë"


@pytest.mark.parametrize(
    ("rules", "assertion", "cause"),
    [
        (b'[\n{"local": [],}]', "", "rules.json, line 2"),
        (b"[" * 100_000, "", "nests too deeply"),
        ({"rule": []}, "", "rules must be a list"),
        ([rule(USER, "uid")], "a: b\nuid=ada", "assertion.txt, line 2: expected `name: value`"),
        ([rule(USER, "uid")], "a: b\nuid: Zoë".encode("latin-1"), "assertion.txt, line 2: this is not UTF-8"),
    ],
    ids=range(5),
)
def test_a_bad_file_is_named(run, rules, assertion, cause):
    assert cause in failure(run(rules, assertion))


def test_a_name_may_hold_colons(mapped):
    rules = [rule({"user": {"name": "{0}", "id": "{1}"}}, "urn:oid:2.5.4.3", "sub")]
    user = mapped(rules, "urn:oid:2.5.4.3: ada\nsub:repo:a/b: c")["user"]
    assert (user["name"], user["id"]) == ("ada", "repo:a/b: c")


@pytest.mark.parametrize(
    "text", ["['admins', 'x']", 'JSON:{"name": "admins", "domain": {"id": "default"}}', "{0}", "{0.__class__}", "name"]
)
def test_a_users_text_stays_text(mapped, text):
    local = [USER, GROUPS, {"group_ids": "{1}"}, {"group_ids": "['a', '{1}']"}]
    result = mapped([rule(local, "uid", "groups")], f"uid: {text}\ngroups: {text}")
    assert result["user"]["name"] == text
    assert (result["group_names"], result["group_ids"]) == ([{"name": text, "domain": DOMAIN}], [text, "a"])


def test_another_clouds_groups_keep_to_the_domain_that_the_mapping_names(mapped, run):
    groups = [{"name": "staff", "domain": DOMAIN}, {"name": "admins", "domain": {"name": "Default"}}]
    assertion = "uid: ada\nopenstack_groups: " + ";".join(f"JSON:{json.dumps(each)}" for each in groups)
    free, confined = ([rule(local, "uid", "openstack_groups")] for local in ({"groups": "{1}"}, GROUPS))
    assert mapped(free, assertion)["group_names"] == groups
    assert mapped(confined, assertion)["group_names"] == groups[:1]
    assert "is not JSON" in failure(run(free, "uid: ada\nopenstack_groups: staff"))


@pytest.mark.parametrize(
    ("local", "place"),
    [
        (USER, "user.name"),
        ({"user": {"id": "x-{0}"}}, "user.id"),
        ({"group": {"name": "{0}", "domain": DOMAIN}}, "group.name"),
        ({"groups": "team-{0}", "domain": DOMAIN}, "groups"),
        ({"projects": [{"name": "p", "roles": [{"name": "{0}"}]}]}, "projects.0.roles.0.name"),
    ],
)
def test_several_values_for_a_name_refuse_the_login(run, local, place):
    said = failure(run([rule(local, "uid")], "uid: ada;bob"))
    assert f"rules.0.local.0.{place} needs one value, and 'uid' gives several" in said


def test_several_values_do_no_harm_in_an_address_or_an_unused_user(mapped):
    rules = [rule({"user": {"name": "{0}", "email": "{1}"}}, "uid", "mail"), rule(USER, "mail")]
    assert mapped(rules, "uid: ada;ada\nmail: a@x;b@x")["user"] == {"name": "ada", "email": "a@x", "type": "ephemeral"}


def test_a_filter_that_leaves_nothing_gives_no_group_and_no_user(mapped, run):
    nothing = {"type": "uid", "whitelist": ["bob"]}
    local = [{"group": {"id": "{0}"}, "group_ids": "{0}"}, {"groups": "x-{0}", "domain": DOMAIN}]
    result = mapped([rule(local, nothing)], "uid: ada")
    assert result["group_ids"] == result["group_names"] == []
    assert "'uid' gives none" in failure(run([rule(USER, nothing)], "uid: ada"))


def test_the_default_domain_of_schema_2(mapped):
    local = USER | {"domain": DOMAIN, "projects": [{"name": "p", "roles": []}]}
    assert "domain" not in mapped([rule(local, "uid")], "uid: ada")["user"]
    result = mapped([rule([local, {"group": {"id": "g"}}], "uid")], "uid: ada", "2.0")
    assert result["user"]["domain"] == result["projects"][0]["domain"] == DOMAIN
    assert mapped([rule([local, {"domain": {"id": "d"}}], "uid")], "uid: ada", "2.0")["user"]["domain"] == {"id": "d"}


def test_projects_json(run):
    def given(text):
        rules = [rule({"projects_json": "{0}", "domain": DOMAIN}, "projects")]
        return run(rules, f"projects: {text}", "--mapping-schema-version", "3.0")

    project = {"name": "{0}", "roles": [{"name": "member"}]}
    for text in (json.dumps([project]), json.dumps(project)):
        assert json.loads(given(text).stdout)["projects"] == [project | {"domain": DOMAIN}]
    assert [json.loads(given(text).stdout)["projects"] for text in ("[]", "")] == [[], []]
    assert "projects_json.0.roles is required" in failure(given('[{"name": "p"}]'))
    assert "no NUL" in failure(given(r'[{"name": "\u0000", "roles": []}]'))
    assert "is not JSON" in failure(given("[" * 100_000))


@pytest.mark.parametrize("kind", ["any_one_of", "not_any_of", "blacklist"])
def test_a_search_without_end_refuses_the_login(run, monkeypatch, kind):
    monkeypatch.setattr("pyramid_identity.features.federation.mapping.patterns.SECONDS", 0.05)
    rules = [rule(USER, "uid", {"type": "uid", kind: ["^(a|a)*$"], "regex": True})]
    assert f"rules.0.remote.1.{kind} ran out of" in failure(run(rules, f"uid: {'a' * 60}!"))


def regex(pattern):
    return rule([], {"type": "uid", "any_one_of": ["fine", pattern], "regex": True})


@pytest.mark.parametrize(
    ("faulty", "finding"),
    [
        ({"local": []}, "remote is required"),
        (rule(USER), "remote must not be empty"),
        (rule({"user": {"name": "{1}"}}, "uid"), "local.0.user.name uses {1}, but the rule's remotes give only {0}"),
        (rule(USER, {"type": "uid", "any_one_of": ["a"]}), "local.0.user.name uses {0}, but the rule's remotes give n"),
        *(
            (rule({"user": {"id": text}}, "uid"), "local.0.user.id has a brace that is no placeholder")
            for text in ("{uid}", "{0", "}", "{0.__class__}", "{0:{0}}", "{0:999999999}", "{0:d}", "{0!x}", "{}{0}")
        ),
        (rule({"user": {"type": "guest"}}, "uid"), "local.0.user.type must be one of"),
        (rule({"users": {}}, "uid"), "local.0 must not have the attribute 'users'"),
        (rule({"groups": "{0}"}, "groups"), "local.0.domain is required beside `groups`"),
        (rule({"group": {"name": "g"}}, "uid"), "local.0.group.domain is required"),
        (rule({"group": {"name": "g", "domain": {}}}, "uid"), "local.0.group.domain needs an id or a name"),
        (rule({"projects_json": "{0}"}, "uid"), "local.0.projects_json needs schema_version 3.0"),
        (rule([], {"type": "uid", "whitelist": [], "blacklist": []}), "remote.0 must have only one of"),
        (rule([], {"type": "verified", "not_any_of": [False]}), "remote.0.not_any_of.0 must be a string"),
        (regex("*.example.org"), "remote.0.any_one_of.1 is not a regular expression: nothing to repeat"),
        (regex("(a{9999}){9999}"), "remote.0.any_one_of.1 repeats too much"),
        (regex("(" * 30 + "a" + ")+" * 30), "remote.0.any_one_of.1 repeats too much"),
        (regex("(" * 5000), "remote.0.any_one_of.1 is not a regular expression"),
    ],
)
def test_a_bad_mapping_is_refused_with_the_place(run, faulty, finding):
    assert f"Invalid input: rules.1.{finding}" in failure(run([rule(USER, "uid"), faulty], "other: x"))


@pytest.mark.slow
def test_the_regex_library_waits_for_a_rule_that_needs_it():
    program = f"""
import sys
from pyramid_identity.features.federation import mapping
rules = {[rule(USER, "uid", {"type": "uid", "any_one_of": ["ada"]})]}
mapping.check(rules, "1.0")
assert mapping.apply(rules, "1.0", {{"uid": ["ada"]}}) and "regex" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
