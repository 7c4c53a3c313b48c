PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: app run test lint benchmarks

app: $(VENV)/installed
	$(BIN)/ug-mesa app

run: $(VENV)/installed
	$(BIN)/ug-mesa sweep batch/cost_of_living.toml --out results/cost_of_living
	$(BIN)/ug-mesa plot results/cost_of_living --out results/cost_of_living.png

test: $(VENV)/installed-dev
	$(BIN)/pytest $(TEST_FLAGS)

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
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/installed
