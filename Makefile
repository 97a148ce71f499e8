PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(wildcard kernel_build/*.py mrcpsp_cp/native/*.py mrcpsp_cp/*/*layout.py \
	mrcpsp_cp/*/kernels/*.py mrcpsp_cp/methods/*/*kernels.py)

.PHONY: run test lint docs pictures kernels

run: kernels
	$(BIN)/mrcpsp-cp solve instances/medium-30.mm

test: .venv/installed-dev kernels
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: .venv/installed-dev node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

docs: .venv/installed-dev
	$(BIN)/python -m docs.make_commands
	$(BIN)/python -m docs.make_site

pictures: .venv/installed-dev kernels
	$(BIN)/python -m docs.make_pictures

node_modules/installed: package.json
	npm install --silent --no-audit --no-fund
	touch $@

# With the developers' tools numba is at hand. Without them, pip fetches it for the build alone.
kernels: | $(BIN)/pip
	@if [ -e .venv/installed-dev ]; then $(BIN)/python -m kernel_build; \
	else $(MAKE) --no-print-directory .venv/installed; fi

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml $(KERNELS) mrcpsp_cp/native/kernels.json | $(BIN)/pip
	@echo "Installing mrcpsp-cp and compiling its kernels. This takes about two minutes, once."
	$(BIN)/pip install --quiet --editable .
	touch $@

mrcpsp_cp/native/kernels.json:

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	@echo "Installing mrcpsp-cp with its tools and compiling its kernels. This takes a few minutes, once."
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
