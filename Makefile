PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PLUGINS := $(dir $(wildcard plugins/*/setup.py))
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python

.PHONY: run test conformance faults fuzz bench docs lint

run: $(VENV)/installed
	$(BIN)/pyramid-identity init development.ini --clouds-yaml var/clouds.yaml
	$(BIN)/pserve identity:development.ini

test: $(VENV)/installed-dev
	$(BIN)/pytest -q -n auto $(ARGS)

# SUITES: any of v3 v2 oauth1 rbac import differences. ONLY: a regular expression of test ids.
conformance: $(VENV)/installed-dev
	$(BIN)/pytest -q -n 2 --dist loadgroup conformance $(addprefix --suite=,$(SUITES)) --only="$(ONLY)" $(ARGS)

faults: $(VENV)/installed-dev
	$(BIN)/pytest -q faults $(ARGS)

fuzz: $(VENV)/installed-dev
	$(INSTALL) atheris
	$(BIN)/python -W ignore -m fuzz $(ARGS)

bench: $(VENV)/installed-dev
	$(INSTALL) matplotlib
	$(BIN)/python -W ignore -m bench $(ARGS)

docs: $(VENV)/installed-dev
	$(BIN)/python docs/settings.py > docs/settings.md
	$(BIN)/sphinx-build -q -W --keep-going docs docs/_build

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy pyramid_identity $(dir $(wildcard plugins/*/pyramid_identity_*/__init__.py))
	$(BIN)/lint-imports --no-logo

$(BIN)/uv:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet uv

$(VENV)/installed: setup.py | $(BIN)/uv
	$(INSTALL) -e . python-openstackclient
	touch $@

$(VENV)/installed-dev: setup.py requirements-dev.txt $(wildcard plugins/*/setup.py) | $(BIN)/uv
	$(INSTALL) -r requirements-dev.txt $(addprefix -e ,$(PLUGINS))
	touch $@
