"""A plugin that subscribes to audit events. Deploy with `SUBSCRIBED`."""

import json

import pytest
from pycadf import cadftaxonomy

from pyramid_identity.events import AuditEvent
from tests.support.client import PASSWORD

SUBSCRIBED = {"pyramid.includes": __name__}
SUBSCRIBERS = []


def includeme(config):
    config.add_subscriber(lambda event: [subscriber(event) for subscriber in SUBSCRIBERS], AuditEvent)


@pytest.fixture
def events(cloud):
    seen = []
    SUBSCRIBERS[:] = [seen.append]
    yield seen
    SUBSCRIBERS.clear()
    for event in seen:
        assert cadftaxonomy.is_valid_action(event.payload["action"])
        assert cadftaxonomy.is_valid_outcome(event.payload["outcome"])
        for party in ("initiator", "target", "observer"):
            assert cadftaxonomy.is_valid_resource(event.payload[party]["typeURI"])
        assert PASSWORD not in json.dumps(event.payload)
