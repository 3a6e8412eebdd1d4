PYTHON ?= python3
VENV ?= .venv
LOWEST ?= .venv-lowest
SUPERSET ?= .venv-superset

BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check
SQL_FOLDERS := examples macros models tests/dbt

# pip compiles nothing here, so Python must keep what it compiles, or every process would do so again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo install test test-bi test-buckets test-lowest lint docs site simulate bench bench-quick bench-cluster reserve-priors reserve-score

# Build lossmart.duckdb from the demo inputs, print the findings, and write lossmart.html.
demo: $(VENV)/.runtime
	$(BIN)/lossmart build
	$(BIN)/lossmart report

install: $(VENV)/.dev

# Left to itself, xdist runs the files with the fewest tests last, and those are the slowest.
test: install
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

# The dashboard in a Superset that the tests start, seen through Chromium. It takes `chromium`.
test-bi: install $(SUPERSET)/.installed
	LOSSMART_TEST_SUPERSET=$(SUPERSET)/bin/superset $(BIN)/pytest -m bi tests/bi

# Inputs and shards on an S3-compatible server that the tests start. It takes SeaweedFS's `weed`.
test-buckets: install
	$(BIN)/pytest -m bucket tests/scale/test_buckets.py

# The ways to install and run Lossmart, on the lowest versions that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) -m scripts.lowest_versions > $(LOWEST)/lowest.txt
	$(LOWEST)/bin/pip install --quiet --constraint $(LOWEST)/lowest.txt --editable '.[databases]' \
		hatchling hypothesis openpyxl polars pytest
	$(LOWEST)/bin/pytest tests/cli tests/intake/test_databases.py \
		tests/project/test_installation.py tests/project/test_package.py \
		tests/project/test_python_build.py tests/build_pipeline/test_rebuilds.py

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/sqlfluff lint --processes 2 $(SQL_FOLDERS)

# Renew the files that are generated from the catalog, the models and the docstrings.
docs: install
	$(BIN)/python -m scripts.reference

# The manual as a site, in target/site. A broken link fails it.
site: install
	$(BIN)/mkdocs build --strict

# The size and coverage of the tests and intervals, over thousands of simulated data sets,
# and builds that are killed at random moments.
simulate: install
	$(BIN)/pytest -m simulation --capture=no --quiet

# Refit both vintages of the recommended reserve's priors. It takes a few minutes.
reserve-priors: install
	$(BIN)/python -m scripts.reserve_ranges.priors 2002
	$(BIN)/python -m scripts.reserve_ranges.priors 2016

# Score the recommended reserve and its baselines on valuations that its priors never saw.
reserve-score: install
	$(BIN)/python -m scripts.reserve_ranges.score

# Speed beside peers, and the build's time and memory. Run it on an idle machine.
bench: install
	$(BIN)/python -m benchmarks

# The headline ratios alone, on less data. Both targets also write target/benchmarks.json.
bench-quick: install
	$(BIN)/python -m benchmarks --quick

# 100 million readings on two workers that share only a bucket, beside one machine. It takes `weed`.
bench-cluster: install
	$(BIN)/python -m benchmarks.cluster

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Lossmart needs Python 3.11 or later. Try: make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Lossmart into $(VENV). The first time takes a minute or two."
	$(PIP) --constraint constraints.txt --editable .
	@touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --constraint constraints.txt --editable '.[dev]'
	$(PIP) --upgrade --no-warn-conflicts --only-binary :all: --target $(VENV)/old-duckdb "duckdb==1.1.3; python_version < '3.14'"
	@touch $(VENV)/.runtime $@

# Superset needs older libraries than Lossmart does, so it has an environment of its own.
$(SUPERSET)/.installed: tests/bi/superset-requirements.txt
	$(PYTHON) -m venv $(SUPERSET)
	$(SUPERSET)/bin/python -m pip install --quiet --no-compile --disable-pip-version-check --requirement $<
	@touch $@
