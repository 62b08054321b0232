"""Run by Keystone's own Python: what its validator and its engine make of each case on standard input."""

import json
import logging
import runpy
import sys
from pathlib import Path

from keystone import conf, exception
from keystone.federation import utils


def answer(rules, version, assertion):
    mapping = {"id": "tried", "rules": rules, "schema_version": version}
    try:
        utils.validate_mapping_structure(mapping)
    except exception.ValidationError:
        return "invalid"
    try:
        return utils.create_attribute_mapping_rules_processor(mapping).process(assertion)
    except Exception as error:
        return "unmatched" if "Could not map any" in str(error) else "failed"


def own_cases():
    """Each mapping of Keystone's unit tests with each of their assertions."""
    names = runpy.run_path(Path(exception.__file__).parent / "tests/unit/mapping_fixtures.py")
    fixtures = [each for name, each in names.items() if name.isupper() and isinstance(each, dict)]
    assertions = [each for each in fixtures if all(isinstance(value, str) for value in each.values())]
    return [
        [each["rules"], each.get("schema_version", "1.0"), assertion]
        for each in fixtures
        if "rules" in each
        for assertion in assertions
    ]


conf.configure()
logging.disable()
cases = json.load(sys.stdin) or own_cases()
json.dump([[*case, answer(*case)] for case in cases], sys.stdout)
