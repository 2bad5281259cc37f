# For a second Python: make test PYTHON=python3.14 VENV=.venv-3.14
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet

# Without cached bytecode, every process that a test starts compiles the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow lint notebooks check-notebooks docs benchmarks

demo: $(VENV)/.base
	$(BIN)/ptgospa demo

test: $(VENV)/.test
	$(BIN)/python -m pytest --quiet --numprocesses auto --dist loadfile

# The code in the manual, clean installs, other slow tests, and more examples of each property.
test-slow: $(VENV)/.browser $(VENV)/.all $(VENV)/.lint
	$(BIN)/python -m pytest --quiet --numprocesses auto -m 'slow or hypothesis' --hypothesis-profile thorough

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

notebooks: $(VENV)/.all
	$(BIN)/jupyter lab notebooks $(ARGS)

check-notebooks: $(VENV)/.all
	$(BIN)/python docs/scripts/run_notebooks.py

docs: $(VENV)/.docs
	rm -rf docs/_build
	$(BIN)/sphinx-build --quiet --fail-on-warning docs docs/_build/html
	@echo "Open docs/_build/html/index.html"

benchmarks: $(VENV)/.browser
	$(BIN)/python -m benchmarks $(ARGS)

$(VENV)/.base: pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; name one with PYTHON=")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) 'pip>=25.1'
	$(INSTALL) --editable .
	touch $@

$(VENV)/.test: $(VENV)/.base
	$(INSTALL) --editable '.[glpk,scip,dask,stonesoup,arrow,excel,geo,shapely,trackeval,explore]' --group test
	touch $@

$(VENV)/.browser: $(VENV)/.test
	$(INSTALL) --group browser
	touch $@

$(VENV)/.lint: $(VENV)/.base
	$(INSTALL) --group lint
	touch $@

# The API reference imports the modules that need these extras.
$(VENV)/.docs: $(VENV)/.base
	$(INSTALL) --editable '.[stonesoup,trackeval,explore]' --group docs
	touch $@

$(VENV)/.all: $(VENV)/.base
	$(INSTALL) --editable '.[all]'
	touch $@
