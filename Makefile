PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmarks

# A campaign of its own in demo/, so that the checkout's workspace stays yours.
demo: .venv/installed
	test -f demo/signac.rc || $(BIN)/learnwalk new demo > /dev/null
	$(BIN)/python demo/init.py --preset quick
	cd demo && ../$(BIN)/learnwalk run > /dev/null
	cd demo && ../$(BIN)/learnwalk export --out curves.csv > /dev/null
	@echo "Tables:  demo/results/summary.csv, demo/curves.csv"
	@echo "Figures: demo/figures/index.html"

test: .venv/installed
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmarks: .venv/installed
	$(BIN)/python benchmarks/peers.py

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "learnwalk needs Python 3.11 or later: try make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
