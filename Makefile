PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PLUGINS := $(dir $(wildcard plugins/*/setup.py))
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python
COMPILE := $(BIN)/uv pip compile --quiet --no-header --no-annotate
LOCK := requirements-dev.lock

.PHONY: run test conformance faults fuzz bench docs lint lock test-lowest test-newest

run: $(VENV)/installed
	$(BIN)/pyramid-identity init development.ini --clouds-yaml var/clouds.yaml
	$(BIN)/pserve identity:development.ini

test: $(VENV)/installed-dev
	$(BIN)/pytest -q -n auto $(ARGS)

# The lowest versions that setup.py and the plugins allow, but for pytest: our own tests need a later one.
test-lowest: $(VENV)/installed-dev
	printf -- '-e .' | $(COMPILE) --resolution lowest-direct --no-deps --all-extras - setup.py $(PLUGINS:=setup.py) \
		--no-emit-package pyramid-identity --no-emit-package pytest -o $(VENV)/lowest.txt
	$(MAKE) test VENV=$(VENV)-lowest LOCK=$(VENV)/lowest.txt

# The newest Python on conda-forge, with the newest libraries. NEWEST=3.14 picks another.
test-newest:
	micromamba create -q -y -p $(abspath $(VENV)-python) -c conda-forge python$(NEWEST:%==%)
	$(MAKE) test VENV=$(VENV)-newest PYTHON=$(VENV)-python/bin/python LOCK=/dev/null

# ARGS=--upgrade moves every pin.
lock: $(BIN)/uv
	$(COMPILE) --universal --python-version 3.11 requirements-dev.txt $(PLUGINS:=setup.py) \
		--no-emit-package pyramid-identity -o $(LOCK) $(ARGS)

# SUITES: any of those in docs/compatibility.md. ONLY: a regular expression of test ids.
conformance: $(VENV)/installed-dev
	$(BIN)/pytest -q -n 2 --dist loadgroup tests/conformance $(addprefix --suite=,$(SUITES)) --only="$(ONLY)" $(ARGS)

faults: $(VENV)/installed-dev
	$(BIN)/pytest -q tests/faults $(ARGS)

fuzz: $(VENV)/installed-dev
	$(INSTALL) atheris
	$(BIN)/python -W ignore -m tests.fuzz $(ARGS)

bench: $(VENV)/installed-dev
	$(INSTALL) matplotlib
	$(BIN)/python -W ignore -m tests.bench $(ARGS)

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

$(VENV)/installed-dev: setup.py requirements-dev.txt $(LOCK) $(wildcard plugins/*/setup.py) | $(BIN)/uv
	$(INSTALL) -r requirements-dev.txt -c $(LOCK) $(addprefix -e ,$(PLUGINS))
	touch $@
