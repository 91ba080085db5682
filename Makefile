# Every target sets up what it needs, in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint build clean netlib regression

demo: $(VENV)/.runtime build
	$(BIN)/lpsolve demo

test: $(VENV)/.dev build
	$(BIN)/python -m pytest -n auto

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# A stale binary would silently shadow an edited kernel, so every run rebuilds what changed.
build: $(VENV)/.runtime
	$(BIN)/python setup.py --quiet build_ext --inplace

$(VENV)/.runtime: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet "setuptools>=77" "Cython>=3.1" scipy
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/pip install --quiet --no-build-isolation --editable .
	touch $@

$(VENV)/.dev: $(VENV)/.runtime
	$(BIN)/pip install --quiet --no-build-isolation --editable ".[dev]"
	touch $@

clean:
	rm -rf build dist *.egg-info
	find lpsolve_cli -name '*.so' -delete

# FROM=URL or FROM=FOLDER names another source of the models.
netlib: $(VENV)/.runtime build
	$(BIN)/lpsolve netlib fetch --to netlib_data $(if $(FROM),--from "$(FROM)")

regression: netlib
	$(BIN)/lpsolve batch netlib_data --expect netlib_data/index.csv
