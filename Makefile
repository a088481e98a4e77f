# Every target sets up what it needs, in a virtual environment inside the checkout.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Tests run in parallel, so each keeps to one thread.
PYTEST := -m pytest -q -n auto --maxprocesses 4 --dist worksteal
test test-oldest: export OMP_NUM_THREADS = 1
test test-oldest: export OPENBLAS_NUM_THREADS = 1

.PHONY: demo benchmark docs tutorial test lint test-oldest test-wheel

demo: $(VENV)/has-package
	$(BIN)/ldaeval demo

benchmark: $(VENV)/has-tools
	$(BIN)/python -m benchmarks $(ARGS)

# Any warning, such as a broken link, fails the build. Open build/site/index.html to read it.
docs: $(VENV)/has-tools
	rm -rf build/site docs/reference
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site . build/site

# Runs the tutorial, puts its new outputs into the page, and makes the notebook from the page.
tutorial: $(VENV)/has-tools
	$(BIN)/python docs/make_notebook.py --run

test: $(VENV)/has-tools
	$(BIN)/python $(PYTEST)

lint: $(VENV)/has-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test-wheel: $(VENV)/has-tools
	PYTHON=$(abspath $(BIN))/python bash .ci/check-wheel

test-oldest: $(VENV)/has-tools
	$(BIN)/python .ci/oldest.py > $(VENV)/oldest.txt
	$(PYTHON) -m venv --clear $(VENV)-oldest
	$(VENV)-oldest/bin/python -m pip install -q -c $(VENV)/oldest.txt -e '.[test]'
	NUMBA_CACHE_DIR=$(abspath $(VENV)-oldest)/cache $(VENV)-oldest/bin/python $(PYTEST)

$(VENV)/has-package $(VENV)/has-tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check $(PIP_FLAGS) -e '$(if $(findstring has-tools,$@),.[dev],.)'
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)
