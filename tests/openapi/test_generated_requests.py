"""Schemathesis makes up good and bad requests from the document, and sends them to a real server.

By default a sample of the operations gets a few. With OPENAPI_EXAMPLES=100, every operation gets that many.
OPENAPI_SEED picks other ones.
"""

import json
import os
import random
from contextlib import closing

import hypothesis
import pytest
import requests
import schemathesis
from hypothesis import strategies
from schemathesis import GenerationMode
from schemathesis.specs.openapi import checks
from webtest import TestApp

from tests.access.examples import body_for
from tests.access.table import admitted
from tests.access.world import World
from tests.support.client import Cloud
from tests.support.deployments import serving
from tests.support.fixtures import SharedStore

pytestmark = pytest.mark.slow

EXAMPLES = int(os.environ.get("OPENAPI_EXAMPLES", "0"))
SEED = int(os.environ.get("OPENAPI_SEED", "1"))
QUICK_OPERATIONS, QUICK_EXAMPLES = 60, 5
# Most made-up requests would end at a 404 or a 400, so some get ids that exist, or also the fields of a good body.
AS_MADE, WITH_REAL_IDS, MENDED = "as made", "with real ids", "mended"
CHECKS = [
    schemathesis.checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


class Target(SharedStore):
    """A server's store, which `reset` puts back to one record of every kind."""

    def populate(self, url):
        self.world = World(Cloud(TestApp(url)), self)
        self._pristine = self.contents()
        self.session = requests.Session()
        self.session.trust_env = False  # no proxy

    def send(self, case, way):
        method, path, callers = case.operation.method.upper(), case.path, self.world.callers
        caller = "system admin" if ("system admin", "confined") in admitted(method, path) else "oneself"
        headers = {"X-Auth-Token": callers[caller].token}
        if way != AS_MADE:
            case.path_parameters = self.world.ids_for(method, path)
            case.body = self._with_real_ids(case.body)
            headers["X-Subject-Token"] = callers["oneself"].token
        if way == MENDED and (good := method != "GET" and body_for(self.world.bodies, method, path)):
            case.body = overlaid(case.body, json.loads(good))
        # Without this option a domain has no directory, so no configuration makes the server connect anywhere.
        hypothesis.assume("driver" not in f"{case.path_parameters} {case.body!r}".lower())
        response = case.call(session=self.session, headers=headers, allow_redirects=False)
        case.validate_response(response, checks=CHECKS)
        assert "needs a valid X-Auth-Token" not in response.text, "the caller is locked out, so nothing is tested"
        if method != "GET" and response.status_code < 300 and (method == "DELETE" or not self._is_in(callers[caller])):
            self.reset()
        return response.status_code

    def _is_in(self, caller):
        return caller.get("/v3/auth/projects?limit=1", status="*").status_int == 200

    def _with_real_ids(self, value):
        if isinstance(value, list):
            return [self._with_real_ids(item) for item in value]
        if not isinstance(value, dict):
            return value
        return {
            key: self.world.ids.get(key, item) if isinstance(item, str) else self._with_real_ids(item)
            for key, item in value.items()
        }


def overlaid(made, good):
    if isinstance(made, dict) and isinstance(good, dict):
        return made | {key: overlaid(made.get(key), value) for key, value in good.items()}
    return good


def statuses_from(target, operation):
    statuses = []
    modes = GenerationMode if operation.body or operation.query else [GenerationMode.POSITIVE]
    cases = strategies.one_of(operation.as_strategy(generation_mode=mode) for mode in modes)

    @hypothesis.seed(SEED)
    @hypothesis.settings(
        max_examples=EXAMPLES or QUICK_EXAMPLES,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(cases, strategies.sampled_from([MENDED, WITH_REAL_IDS, AS_MADE]))
    def send(case, way):
        statuses.append(target.send(case, way))

    send()
    if operation.method != "get":
        target.reset()
    return statuses


def test_no_request_gets_a_500_or_an_answer_outside_the_document(new_store, tmp_path):
    settings = new_store()
    with (
        closing(Target(settings)) as target,
        serving(tmp_path, settings | {"identity.token.lifetime": 86400}, init=False) as server,
    ):
        target.populate(server.url)
        api = schemathesis.openapi.from_url(f"{server.url}/openapi.json")
        api.config.generation.update(with_security_parameters=False)
        operations = [each.ok() for each in api.get_all_operations()]
        chosen = operations if EXAMPLES else random.Random(SEED).sample(operations, QUICK_OPERATIONS)
        succeeded = sum(min(statuses_from(target, operation)) < 400 for operation in chosen)
    assert succeeded > 0.8 * len(chosen)
