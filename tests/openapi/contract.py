"""Holds an application to its OpenAPI document."""

import json
from functools import cache
from urllib.parse import parse_qsl

import jsonschema_rs
from pyramid.interfaces import INewResponse

from pyramid_identity.api.openapi.document import describe

JSON = "application/json"


def closed(schema):
    """The document lets a later release add attributes. Today's answers must have none that it does not name."""
    if isinstance(schema, list):
        return [closed(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    default = {"additionalProperties": False} if schema.get("type") and "properties" in schema else {}
    return default | {name: closed(each) for name, each in schema.items()}


class Contract:
    def __init__(self, apis):
        self.document = json.loads(describe(apis))
        self.templates = {route.pattern: route.template for api in apis for route in api.routes}
        self.components = closed(self.document["components"])
        self.validators = {}

    def check(self, request, response):
        """Of a request that reached an operation: the answer, and the body if it was accepted."""
        template = self.templates.get(request.matched_route.name) if request.matched_route else None
        operation = self.document["paths"].get(template, {}).get(request.method.lower())
        if operation is None or response.status_int == 500:
            return
        where = f"{request.method} {template} gave {response.status_int}"
        answer = operation["responses"].get(str(response.status_int))
        assert answer, f"{where}, which the document does not have"
        answer = self.document["components"]["responses"].get(answer.get("$ref", "").rpartition("/")[2], answer)
        for name, header in answer.get("headers", {}).items():
            assert name in response.headers or not header["required"], f"{where} without {name}"
        if response.content_type != "application/xml" and not response.content_encoding:
            self._check_body(answer.get("content", {}), response, where)
        taken = operation.get("requestBody", {}).get("content", {}).get(JSON)
        # A body in another format, coding or charset is left to the service's own reader.
        if taken and response.status_int < 300 and request.body.startswith(b'{"') and request.body.isascii():
            self._validate(json.loads(request.body), taken["schema"], f"{where} to a body", close=False)

    def _check_body(self, content, response, where):
        assert response.content_type in (content or [None]), f"{where} as {response.content_type}"
        if not content:
            assert not response.body, f"{where} with a body"
        elif "json" in response.content_type:
            self._validate(json.loads(response.body), content[response.content_type]["schema"], f"{where}, a body")
        elif "form" in response.content_type:
            form = dict(parse_qsl(response.body.decode()))
            self._validate(form, content[response.content_type]["schema"], f"{where}, a form")

    def _validate(self, value, schema, what, close=True):
        if id(schema) not in self.validators:
            whole = (closed(schema) if close else schema) | {"components": self.components}
            self.validators[id(schema)] = jsonschema_rs.Draft202012Validator(whole, validate_formats=True)
        faults = [str(fault) for fault in self.validators[id(schema)].iter_errors(value)]
        assert not faults, f"{what} that the document does not allow: {faults[0]}"


@cache
def contract_of(*apis):
    return Contract(apis)


def check_answer(event):
    contract_of(*event.request.registry.identity_apis).check(event.request, event.response)


def watched(app):
    """From now on, an answer outside the document fails the test that gets it."""
    app.registry.registerHandler(check_answer, [INewResponse])
    return app
