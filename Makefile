PYTHON ?= python3
SUITE ?= quick
# These three suites name only the paper's methods, so the codes in force that cover them are put first. ACI 318-19 has
# no composite columns. Every other suite is judged by the methods that it names.
METHODS.quick = aisc2022-da en1994-2004 aisc2010-da aisc2016-da
METHODS.paper = $(METHODS.quick)
METHODS.steel = aisc2022-da aisc2010-da aisc2016-da
METHODS ?= $(METHODS.$(SUITE))
VENV ?= .venv
BIN := $(VENV)/bin
PACKAGES := harness models cases reports
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Strict mode links each file into one package tree, which is what lets mypy and editors follow the folder mapping.
EDITABLE := --config-settings editable_mode=strict --editable
IN_PARALLEL := --numprocesses auto --maxprocesses 4 --dist worksteal
SOURCES = find $(PACKAGES) -type f -not -path '*/__pycache__/*' | LC_ALL=C sort

.PHONY: run test coverage lint install install-dev

run: install
	@$(BIN)/sidesway run "$(SUITE)" $(addprefix --method ,$(METHODS)) --report --brief

# The tests' matrices are tiny, so BLAS threads would only fight over the cores.
test coverage: export OPENBLAS_NUM_THREADS = 1
# The tests already fill the cores, so a run starts one worker unless its test asks for more.
test coverage: export LOKY_MAX_CPU_COUNT = 1
# Hundreds of processes import the package, and each would otherwise compile it again.
test coverage: export PYTHONDONTWRITEBYTECODE =

test: install-dev
	$(BIN)/python -m pytest $(IN_PARALLEL)

coverage: install-dev
	$(BIN)/coverage erase
	$(BIN)/coverage run -m pytest $(IN_PARALLEL)
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage report

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p sidesway
	$(BIN)/lint-imports

$(VENV)/created:
	@$(PYTHON) -c 'import sys; sys.exit("Sidesway needs Python 3.11 or later: make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(PIP) 'pip>=23.1'
	@touch $@

# The links must be made again whenever a file is added or removed.
install: $(VENV)/created
	@if [ pyproject.toml -nt $(VENV)/sources ] || [ ! -d build ] || ! $(SOURCES) | cmp -s - $(VENV)/sources; then \
		echo "Installing Sidesway into $(VENV)"; \
		$(PIP) $(EDITABLE) . && $(SOURCES) > $(VENV)/sources; \
	fi

install-dev: $(VENV)/dev install

$(VENV)/dev: pyproject.toml $(VENV)/created
	$(PIP) $(EDITABLE) '.[dev]'
	@$(SOURCES) > $(VENV)/sources
	@touch $@
