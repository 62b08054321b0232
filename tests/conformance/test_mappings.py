"""The mapping engine and its validation, beside Keystone's own on the same rules and attributes."""

import json
import random
import subprocess
from collections import Counter
from pathlib import Path

from pyramid_identity.features.federation import mapping
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.model.errors import Invalid
from tests.conformance.keystone import RELEASE
from tests.conformance.runner import installed

WORDS = [
    "staff",
    "Staff",
    "admins",
    "dev-1",
    "dev-22",
    "a b",
    "Zoë",
    "研究",
    "o'neil",
    'a"b',
    "x\\y",
    "{0}x",
    "%s",
    "7",
]
PATTERNS = [
    *(r"^dev-\d+$", "taf", "(?i)^STAFF$", "^(?!admins).*s", r"^\w+$", r"\s", "[^ -~]", r"(.)\1", "^$", ".*"),
    *(r"(?<=dev-)2{2}\Z", r"\bb\b", "^(?P<first>[a-d])|7", r"\\", r"\{0}"),
]
SINGLE, SEVERAL = ["uid", "mail", "org"], ["groups", "affiliation"]
JUNK = [None, True, 3, "", "x", [], {}, ["x"], [{}], {"x": "y"}, {"id": "x"}, {"name": "x"}]
KEYS = ["x", "id", "name", "domain", "type", "regex", "whitelist", "any_one_of", "projects_json", "roles", "user"]


def keystones(cases):
    """Each case, with Keystone's answer after it."""
    command = [installed(RELEASE) / "python", "-I", Path(__file__).with_name("keystone_mapper.py")]
    done = subprocess.run(command, input=json.dumps(cases), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def ours(rules, version, assertion):
    try:
        mapped = mapping.apply(rules, version, {name: text.split(";") for name, text in assertion.items()})
    except Refused:
        return "failed"
    return json.loads(mapped.to_json()) if mapped else "unmatched"


def comparable(answer):
    """Keystone gives groups in the order of a set, and some of them twice."""
    if isinstance(answer, str):
        return answer
    groups = {key: {json.dumps(each, sort_keys=True) for each in answer[key]} for key in ("group_ids", "group_names")}
    return answer | groups


class Author(random.Random):
    """Writes mappings that work on Keystone, and users for them."""

    def case(self):
        version = self.choice(mapping.SCHEMA_VERSIONS)
        return [self.several(lambda: self.rule(version), 1, 4), version, self.assertion()]

    def several(self, make, least, most):
        return [make() for _ in range(self.randint(least, most))]

    def some(self, makers, chance):
        return {key: make() for key, make in makers.items() if self.random() < chance}

    def assertion(self):
        def word():
            return self.choice(WORDS)

        def group():
            return "JSON:" + json.dumps({"name": word(), "domain": {"name": word()}})

        def project():
            return {"name": word(), "roles": [{"name": word()}], **self.some({"domain": lambda: {"id": word()}}, 0.5)}

        return self.some(
            dict.fromkeys(SINGLE, word)
            | dict.fromkeys(SEVERAL, lambda: ";".join(self.several(word, 0, 5)))
            | {"openstack_groups": lambda: ";".join(self.several(group, 1, 3))}
            | {"projects": lambda: json.dumps(self.several(project, 0, 2))},
            0.93,
        )

    def remote(self, kinds, names):
        remote = {"type": self.choice(names), **self.some({"regex": lambda: self.random() < 0.7}, 0.6)}
        entries = self.sample(PATTERNS, self.randint(0, 3)) if remote.get("regex") else self.sample(WORDS, 5)
        return remote | {self.choice(kinds): entries}

    def rule(self, version):
        remotes = [{"type": name} for name in self.sample([*SINGLE, *SEVERAL, "openstack_groups", "projects"], 3)]
        remotes += self.several(lambda: self.remote(["whitelist", "blacklist"], SEVERAL), 0, 2)
        self.shuffle(remotes)
        sources = [remote["type"] for remote in remotes]
        for remote in self.several(lambda: self.remote(["any_one_of", "not_any_of"], SINGLE + SEVERAL), 0, 2):
            remotes.insert(self.randint(0, len(remotes)), remote)
        return {"remote": remotes, "local": self.several(lambda: self.local(sources, version), 0, 3)}

    def local(self, sources, version):
        def slots(names):
            return [position for position, name in enumerate(sources) if name in names]

        def text():
            forms = ["{#}", "{#}", "{#}@idp", "{{{#}}}", "{#:.3}", "{#[0]}.{#}", "{#!s:_>6}"]
            made = [self.choice(forms).replace("#", str(slot)) for slot in slots(SINGLE)]
            return self.choice([*made, *made, "fixed", "other", "{}" if sources[0] in SINGLE else "third"])

        def many():
            whole = [f"{{{slot}}}" for slot in slots(SINGLE + SEVERAL)]
            return self.choice([*whole, *whole, text(), "['one', \"two\"]", "[]"])

        def domain():
            return {self.choice(["id", "name"]): text()}

        def project():
            own_domain = self.some({"domain": domain}, 0.4 * (version != "1.0"))
            return {"name": text(), "roles": self.several(lambda: {"name": text()}, 0, 2), **own_domain}

        user = {"id": text, "name": text, "email": text, "domain": domain}
        makers = {
            "user": lambda: self.some(user | {"type": lambda: self.choice(["local", "ephemeral"])}, 0.5),
            "group": lambda: self.choice([{"id": text()}, {"name": text(), "domain": domain()}]),
            "groups": many,
            "group_ids": many,
            "domain": domain,
            "projects": lambda: self.several(project, 0, 2),
        }
        if version == "3.0" and "projects" in sources:
            makers["projects_json"] = lambda: self.choice(["{%d}", "%d"]) % sources.index("projects")
        local = self.some(makers, 0.4)
        if "groups" in local:
            local["domain"] = domain()
        elif "openstack_groups" in sources and "domain" not in local and self.random() < 0.5:
            local["groups"] = f"{{{sources.index('openstack_groups')}}}"
        return local

    def damaged(self):
        rules, version, assertion = self.case()
        parts = [rules]
        for part in parts:
            parts += [
                each for each in (part.values() if isinstance(part, dict) else part) if type(each) in (dict, list)
            ]
        part = self.choice([each for each in parts if each])
        key = self.choice(list(part) if isinstance(part, dict) else range(len(part)))
        if self.random() < 0.3:
            del part[key]
        else:
            part[self.choice([key, self.choice(KEYS)]) if isinstance(part, dict) else key] = self.choice(JUNK)
        return [rules, self.choice([version, version, "1.0"]), assertion]


def test_generated_mappings_give_the_same(record_property):
    author, seen = Author(1), Counter()
    for *case, theirs in keystones([author.case() for _ in range(5000)]):
        mapping.check(*case[:2])
        answer = ours(*case)
        if isinstance(theirs, dict) and theirs["user"].get("domain", "") is None and answer["user"]["domain"]:
            # Keystone's login fails on a user without a domain. Here the one beside the user counts.
            answer["user"]["domain"] = None
            seen["with the domain beside the user"] += 1
        assert comparable(answer) == comparable(theirs), case
        seen.update([theirs] if isinstance(theirs, str) else ["mapped", *(key for key in theirs if theirs[key])])
    record_property("summary", f"mappings, generated: {dict(seen)}")
    assert min(seen[key] for key in ("unmatched", "group_ids", "group_names", "projects")) > 500


def test_damaged_mappings_are_refused_as_keystone_refuses_them(record_property):
    author, seen = Author(2), Counter()
    # What Keystone stores, although it can never match or fails the login.
    stricter = ("remotes give", "needs an id or a name", "is required beside", "one placeholder", "_of.", "list.")
    for rules, version, assertion, theirs in keystones([author.damaged() for _ in range(3000)]):
        try:
            mapping.check(rules, version)
        except Invalid as error:
            assert theirs == "invalid" or any(cause in str(error) for cause in stricter), (rules, error)
            seen["refused by both" if theirs == "invalid" else "refused here alone"] += 1
        else:
            assert theirs != "invalid", rules
            seen["accepted by both"] += 1
        if theirs != "invalid":
            ours(rules, version, assertion)  # as after an import: it may refuse, but not crash
    record_property("summary", f"mappings, damaged: {dict(seen)}")
    assert min(seen["refused by both"], seen["accepted by both"]) > 100


def test_keystones_own_examples_give_the_same(record_property):
    seen = Counter()
    for *case, theirs in keystones([]):
        if theirs == "invalid":
            continue
        answer = ours(*case)
        if "['" in json.dumps(theirs):  # Keystone has made one name of several values
            assert answer == "failed", case
            seen["several values for a name"] += 1
        else:
            assert comparable(answer) == comparable(theirs), case
            seen[theirs if isinstance(theirs, str) else "mapped"] += 1
    record_property("summary", f"mappings, Keystone's own: {dict(seen)}")
    assert seen["mapped"] > 100
