PYTHON ?= python3
MICROMAMBA ?= micromamba
BIN = .venv/bin
unexport PYTHONDONTWRITEBYTECODE  # many tests start the command afresh

.PHONY: run test test-all test-oldest test-pyoptsparse lint validate benchmark proof reference

run: .venv/.core
	$(BIN)/coolpanel run cases/combustor_wall.toml

test: .venv/.test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal -m "not slow"

test-all: .venv/.test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

# uv installs the lowest release that each bound in pyproject.toml allows.
test-oldest: | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python .venv/oldest
	$(BIN)/uv pip install --quiet --python .venv/oldest --compile-bytecode --resolution lowest-direct --editable ".[test,cad]"
	.venv/oldest/bin/python -m pytest --numprocesses auto --maxprocesses 4

# pyOptSparse is not on PyPI. conda-forge has it, with IPOPT.
test-pyoptsparse: .venv/.pyoptsparse
	.venv/pyoptsparse/bin/python -c "import pyoptsparse"
	.venv/pyoptsparse/bin/python -m pytest --numprocesses auto --maxprocesses 4 -k pyoptsparse tests/drivers

lint: .venv/.test .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

validate: .venv/.core
	$(BIN)/python -m validation

benchmark: .venv/.benchmark
	$(BIN)/python -m benchmarks

proof: .venv/.core
	$(BIN)/python -m benchmarks.proof

reference: .venv/.core
	$(BIN)/python -m tools.write_reference

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.pyoptsparse: pyproject.toml | $(BIN)/python
	$(MICROMAMBA) create --yes --quiet --prefix $(CURDIR)/.venv/pyoptsparse --override-channels --channel conda-forge \
		"pyoptsparse>=2.13" pip
	.venv/pyoptsparse/bin/python -m pip install --quiet --editable ".[dask]" pytest pytest-xdist
	touch $@

.venv/.core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.test .venv/.lint .venv/.benchmark .venv/.cad: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
