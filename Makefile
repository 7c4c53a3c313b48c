PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PIP ?= $(BIN)/python -m pip
PYTEST = $(BIN)/pytest -n auto --maxprocesses 4 $(TEST_FLAGS)

.PHONY: app run test test-all lint benchmarks

app: $(VENV)/installed
	$(BIN)/ug-mesa app

run: $(VENV)/installed
	$(BIN)/ug-mesa sweep batch/cost_of_living.toml --out results/cost_of_living
	$(BIN)/ug-mesa plot results/cost_of_living --out results/cost_of_living.png

test: $(VENV)/installed-dev
	$(PYTEST) -m "not (browser or slow)"

test-all: $(VENV)/installed-dev
	$(PYTEST)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

benchmarks: $(VENV)/installed-dev
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(PIP) install --quiet --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(PIP) install --quiet --editable ".[dev]"
	touch $@ $(VENV)/installed
