PYTHON ?= python3
BIN := .venv/bin
SOURCES := pyproject.toml setup.py $(shell find -L src/sayso -type f -not -path '*/__pycache__/*')
# Only the search is compiled, so only the tests nearest to it need a second run on the plain source.
ON_SOURCE := tests/search tests/engine tests/test_cases.py tests/differential/test_regressions.py

.PHONY: demo test check test-installed test-source clean

# Both models have an attack, which is exit code 1. Any other code is a failure.
demo: .venv/installed
	$(BIN)/sayso --version
	$(BIN)/sayso verify examples/foo.sayso examples/two_elections.sayso; test $$? -eq 1

test: check
	$(MAKE) -j2 test-installed test-source

check: .venv/installed-with-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The installed package, whose search is compiled wherever there is a C compiler.
test-installed: .venv/installed-with-tools
	$(BIN)/sayso --version
	$(BIN)/pytest -q

test-source: .venv/installed-with-tools
	PYTHONPATH="$(CURDIR)/src" $(BIN)/sayso --version
	PYTHONPATH="$(CURDIR)/src" $(BIN)/pytest -q $(ON_SOURCE)

clean:
	rm -rf .venv build dist src/*.egg-info

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# Files deleted from the source would live on in build/.
install = rm -rf build && $(BIN)/pip install --quiet --disable-pip-version-check

.venv/installed: $(SOURCES) | $(BIN)/pip
	@echo "Installing Sayso into .venv; compiling the search takes two or three minutes."
	$(install) .
	@touch $@

.venv/installed-with-tools: $(SOURCES) | $(BIN)/pip
	$(install) '.[dev,cluster]'
	@touch $@ .venv/installed
