# Settings: CITY (default: every folder in raw/), PROVIDER, URL, OSM, PORT and PYTHON.
CITY ?= $(patsubst raw/%/,%,$(filter %/,$(wildcard raw/*/)))
PROVIDER ?=
URL =
OSM =
PORT ?=
VENV ?= .venv

BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Passed through the environment, so that the shell never reads them as code.
export PROVIDER URL OSM PORT
ROADS := $(if $(PROVIDER),--provider "$$PROVIDER") $(if $(URL),--url "$$URL") $(if $(OSM),--osm "$$OSM")
# `wayfare run` skips what is current. It knows what make cannot: a failed cell, a feed elsewhere.
RUN = $(BIN)/wayfare run $(CITY:%='raw/%') --workers 1 $(ROADS)

.DEFAULT_GOAL := help
.PHONY: help install solve serve matrices test pinned lint paper bench pin cities

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "  make %-9s %s\n", $$1, $$2 }' Makefile
	@echo 'solve and matrices take CITY=name, PROVIDER=name, URL=server and OSM=file.'
	@echo 'serve takes CITY=name and PORT=number.'

install: $(VENV)/.installed ## Set up .venv with the three commands

solve: cities $(VENV)/.installed ## Build what is stale and find each city's itinerary
	@$(RUN) --show

serve: cities $(VENV)/.app ## Plan on a map, in the browser
	@$(BIN)/wayfare serve $(CITY:%='raw/%') $(if $(PORT),--port "$$PORT")

matrices: cities $(VENV)/.installed ## Build each city's matrices only
	@$(RUN) --matrices-only

# Or each command that a test starts would compile every file that has changed since the install.
test pinned: export PYTHONDONTWRITEBYTECODE =
test: $(VENV)/.dev ## Run the tests
	$(BIN)/python -m pytest --numprocesses auto --dist loadfile --no-loadscope-reorder --ignore tests/pinned

pinned: $(VENV)/.dev ## Check that seeded plans of real cities are as they were
	$(BIN)/python -m pytest --numprocesses auto tests/pinned

lint: $(VENV)/.dev ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

paper: $(VENV)/.installed ## Reproduce the paper; DATA=folder names the authors' files
	$(BIN)/wayfare paper $(if $(DATA),--data '$(DATA)')

BENCH = $(basename $(notdir $(shell grep -l __main__ benchmarks/*.py 2>/dev/null)))
bench: $(VENV)/.dev $(VENV)/.bench ## Measure against peers; BENCH=name picks one
	@set -e; for name in $(BENCH); do $(BIN)/python -m benchmarks.$$name; done

pin: ## Pin the newest versions in requirements/ (needs uv)
	uv pip compile $(PIN) pyproject.toml -o requirements/base.txt
	uv pip compile $(PIN) pyproject.toml --extra app -c requirements/base.txt -o requirements/app.txt
	uv pip compile $(PIN) --group dev -c requirements/app.txt -o requirements/dev.txt
	uv pip compile $(PIN) --group bench -c requirements/app.txt -c requirements/dev.txt -o requirements/bench.txt
PIN := --quiet --universal --upgrade --python-version 3.11 --no-header --no-annotate

$(BIN)/python:
	@python="$(or $(PYTHON),$$(sh scripts/find-python))" && echo "Setting up $(VENV) with $$python" \
		&& "$$python" -m venv $(VENV)

# Many containers tell Python not to keep bytecode. pip would make it on one core, for the libraries'
# tests too, and not for an editable package. A file that fails here is compiled when it is imported.
$(VENV)/.installed: pyproject.toml requirements/base.txt | $(BIN)/python
	$(PIP) --no-compile -r requirements/base.txt -e .
	@$(BIN)/python -m compileall -qq -j 0 -x 'site-packages/.*/tests/' $(VENV)/lib matrixbuild gaopt pipelines || true
	@touch $@

$(VENV)/.dev: $(VENV)/.app
$(VENV)/.app $(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: requirements/%.txt $(VENV)/.installed
	$(PIP) -r $<
	@touch $@

cities:
	@for city in $(CITY:%='%'); do test -d "raw/$$city" \
		|| { echo "error: there is no raw/$$city; start it with: $(BIN)/wayfare new $$city" >&2; exit 2; }; done
