# `make run` and `make test` need only Python 3.11 or later. They install what else is missing.

PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check

.PHONY: run test install lint bench wheel pins

run: .venv/runtime-installed
	@scripts/system-packages
	@exec $(BIN)/python manage.py serve --demo --port $(PORT)

test: install
	@scripts/system-packages poppler-utils
	$(BIN)/pytest --numprocesses 2 $(TESTS)

install: .venv/dev-installed

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run
	$(BIN)/mypy

bench: .venv/bench-installed
	@scripts/system-packages
	$(BIN)/python -m benchmarks $(NAMES)

wheel: | $(BIN)/pip
	$(PIP) wheel --no-deps --wheel-dir dist .

# After changing the dependencies in pyproject.toml. UPGRADE=--upgrade moves every pin to its newest release.
COMPILE = $(BIN)/pip-compile --quiet --no-header --no-annotate --strip-extras --no-emit-options $(UPGRADE)
pins: | $(BIN)/pip
	$(PIP) install pip-tools
	$(COMPILE) --output-file requirements.txt
	$(COMPILE) --extra dev --constraint requirements.txt --output-file requirements-dev.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "Meterbook needs Python 3.11 or later. Name it like this: make run PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/runtime-installed: requirements.txt
.venv/dev-installed: requirements-dev.txt
.venv/bench-installed: requirements.txt requirements-bench.txt
.venv/runtime-installed .venv/dev-installed .venv/bench-installed: | $(BIN)/pip
	$(PIP) install $(PIP_FLAGS) $(addprefix --requirement ,$^)
	@touch $@
