PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs benchmarks

# A campaign of its own in demo/, so that the checkout's workspace stays yours.
demo: .venv/has-core
	@test -f demo/signac.rc || $(BIN)/learnwalk new demo > /dev/null
	@echo "Adding the quick preset's jobs for three books."
	@$(BIN)/python demo/init.py --preset quick
	@echo "Walking and drawing. The first run also compiles the kernels."
	@cd demo && ../$(BIN)/learnwalk run > /dev/null
	@echo "Writing a table, and an author's report."
	@cd demo && ../$(BIN)/learnwalk export --out curves.csv > /dev/null
	@cd demo && ../$(BIN)/learnwalk report hefferon > /dev/null
	@echo "Tables:  demo/results/summary.csv, demo/curves.csv"
	@echo "Figures: demo/figures/index.html"
	@echo "Report:  demo/reports/hefferon/index.html"

test: .venv/has-dev
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/has-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict
	@echo "Manual: site/index.html"

benchmarks: .venv/has-benchmarks
	$(BIN)/python benchmarks/peers.py

# Few of the libraries' modules are ever imported. So pip compiles none of them, and Python must be
# free to keep the bytecode of those that are.
unexport PYTHONDONTWRITEBYTECODE

# Each target installs only the extra that it needs; core is learnwalk alone.
.venv/has-%: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "learnwalk needs Python 3.11 or later: try make PYTHON=python3.12")'
	@echo "Installing learnwalk into .venv, which takes a minute or two."
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --editable ".$(filter-out [core],[$*])"
	@touch $@
