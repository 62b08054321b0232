"""Logins through a provider, and what federation and a policy file cost a validation."""

import time
from contextlib import ExitStack

from tests.bench import costs, loads, targets, wrk
from tests.bench.compare import measure
from tests.bench.report import Report
from tests.bench.targets import KEYSTONE, OURS
from tests.support.federated import BASE, log_in, register
from tests.support.scripted_issuer import new_key, scripted_issuer, sign

RULES = [
    {
        "local": [{"user": {"name": "{0}"}}, {"groups": "{1}", "domain": {"id": "default"}}],
        "remote": [{"type": "HTTP_OIDC_SUB"}, {"type": "HTTP_OIDC_GROUPS"}],
    }
]


def run(report: Report, rounds, seconds):
    with ExitStack() as stack:
        issuer = stack.enter_context(scripted_issuer())
        issuer.keys[:] = [new_key("RSA", 2048)]
        trust = {"identity.federation.uni.issuer": issuer.url, "identity.federation.uni.audiences": "cloud"}
        theirs = stack.enter_context(targets.started(KEYSTONE, config="[auth]\nmethods = password,token,openid\n"))
        ours = stack.enter_context(targets.started(OURS, trust))

        def bearer(name):
            claims = issuer.claims(sub=name, groups=[name], exp=int(time.time()) + 3600)
            return {"Authorization": f"Bearer {sign(claims, issuer.keys[0], alg='RS256')}"}

        _enrol(ours, bearer)
        _enrol(theirs, lambda name: {"OIDC-sub": name, "OIDC-groups": name})  # as if Apache had checked them
        report.table("Requests a second (p99 in ms)", KEYSTONE, OURS, "Ratio")
        found = measure([theirs, ours], LOADS.values(), rounds, seconds)
        for title, load in LOADS.items():
            cells = ("{:,.0f} ({:.1f})".format(*found[load][name]) for name in (KEYSTONE, OURS))
            report.row(title, *cells, f"{found[load][OURS][0] / found[load][KEYSTONE][0]:.1f}×")
        costs.run(report, ours, validate_federated, rounds)


def _enrol(target, word_for):
    """As many users again, each with a group that has a role on one project."""
    register(target.admin, "uni", RULES)
    target.words, target.federated = [], []
    for number, member in enumerate(target.members):
        group, project = target.admin.create("group", name=f"n{number}", domain_id="default"), member.body["project"]
        target.admin.grant(target.member, group=group, project=project)
        target.words.append(word_for(group["name"]))
        target.federated.append(target.cloud.rescope(log_in(target.cloud, "uni", target.words[-1]), project=project))


def log_in_again(target, seconds):
    path = f"{BASE}/identity_providers/uni/protocols/openid/auth"
    return wrk.run(target.url, [wrk.request(target.url, "POST", path, word) for word in target.words], seconds)


def validate_federated(target, seconds):
    return wrk.run(target.url, loads.validations(target, (each.token for each in target.federated)), seconds)


LOADS = {
    "Log in through a provider": log_in_again,
    "Validate 200 federated tokens in turn": validate_federated,
}
