PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: up test test-quick test-slow lint

# Options go in ARGS: make up ARGS="--port 9000"
up: $(VENV)/.installed
	@exec $(BIN)/examplan up $(ARGS)

# The installers compile no bytecode, so Python caches it whatever the environment says.
export PYTHONDONTWRITEBYTECODE :=
PYTEST := $(BIN)/pytest --numprocesses 3 --dist loadgroup

test: $(VENV)/.installed-dev
	$(PYTEST) -m "not slow" $(ARGS)

test-quick: $(VENV)/.installed-dev
	$(PYTEST) -m "not slow and not searches and not hypothesis" tests/library tests/records tests/seasons $(ARGS)

test-slow: $(VENV)/.installed-dev
	$(PYTEST) -m slow $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("examplan needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing examplan into $(VENV); this takes about a minute."
	@$(INSTALL) -e .
	@touch $@

# uv is a minute quicker than pip, but knows nothing of a mirror in pip's settings.
$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing examplan and its test tools into $(VENV)."
	@$(INSTALL) uv
	@$(BIN)/uv pip install --quiet --python $(BIN)/python -c constraints.txt -e '.[dev]' \
		|| $(INSTALL) --no-compile -e '.[dev]'
	@touch $@ $(VENV)/.installed
