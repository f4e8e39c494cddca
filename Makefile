# Each target makes its own environment in .venv. Choose the interpreter with `make PYTHON=python3.12 ...`.
PYTHON ?= python3
BIN := .venv/bin

PYTEST := $(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

.PHONY: demo test quick coverage lint hooks docs installs benchmark

demo: .venv/core.done
	$(BIN)/rarerain demo --store rarerain-demo --report rarerain-report.html

test: .venv/test.done
	$(PYTEST)

quick: .venv/test.done
	$(PYTEST) --quick

# Compiled code cannot be traced, so the statistics run as plain Python.
coverage: .venv/test.done
	NUMBA_DISABLE_JIT=1 $(BIN)/coverage run -m pytest --quiet tests/statistics -m "not compiled"
	$(BIN)/python -m tests.branch_coverage

lint: .venv/test.done .venv/lint.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

hooks: .venv/lint.done
	$(BIN)/pre-commit install

docs: .venv/docs.done
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

installs: .venv/test.done
	PYTHON=$(PYTHON) bash .ci/installs

benchmark: .venv/test.done
	$(BIN)/python -m benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Rarerain needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/core.done: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/%.done: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@touch $@
