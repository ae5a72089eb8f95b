PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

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

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.host .venv/.test .venv/.lint: .venv/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@ .venv/.run
