PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
TOO_OLD = The arena needs Python 3.11 or later, but this is Python %d.%d. \
	Name a newer one, as in: make $(MAKECMDGOALS) PYTHON=python3.13

.PHONY: run host test lint bench

run: .venv/.run
	$(BIN)/arena run robotrace --bots bots/*.py --rounds 2000

host: .venv/.host
	$(BIN)/python -m arena.host.example example-course
	$(BIN)/arena host configs/hosted/course.yaml --out example-course --port $(PORT) --show-links

test: .venv/.test
	$(BIN)/python -m pytest -n 2

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32
	$(BIN)/lint-imports --no-logo

bench: .venv/.test
	$(BIN)/python -m benchmarks

# The version is checked first, because a .venv of too old a Python would block the next try.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("$(TOO_OLD)" % sys.version_info[:2])'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.host .venv/.test .venv/.lint: .venv/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@ .venv/.run
