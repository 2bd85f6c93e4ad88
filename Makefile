PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

# Each regime's figures against a second calculation, and a quick file or two of most other layers.
QUICK := $(addprefix tests/, \
	tariffs/*/test_against_reference.py tariffs/*/test_checks.py tariffs/network/test_printed_notices.py \
	basics inputs/values inputs/test_misreads.py review/test_idle_inputs.py run/test_restore.py \
	scaffold/test_blank_workbook.py cli/test_messages.py test_docs.py)

.PHONY: run lint test quick wheel-test windows benchmark docs messages

run: $(INSTALLED)
	$(BIN)/python run_month.py $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

test: lint
	$(BIN)/python -m pytest -n auto

quick: lint
	$(BIN)/python -m pytest -n auto $(or $(ARGS),$(QUICK))

wheel-test: $(INSTALLED)
	set -e; away=$$(mktemp -d); trap 'rm -rf "$$away"' EXIT; \
	$(BIN)/python -m build --outdir "$$away" . >/dev/null; \
	$(PYTHON) -m venv "$$away/venv"; \
	"$$away/venv/bin/python" -m pip install --quiet --disable-pip-version-check -c constraints.txt "$$away"/*.whl; \
	cd "$$away"; venv/bin/tarifas init work; cd work; ../venv/bin/tarifas run; ../venv/bin/tarifas verify 2026-12

windows: $(INSTALLED)
	$(if $(EMBEDDABLE),,$(error Give Python's embeddable package: make windows EMBEDDABLE=python-3.13.7-embed-amd64.zip))
	$(BIN)/python -m windows "$(EMBEDDABLE)"

benchmark: $(INSTALLED)
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(INSTALLED)
	$(BIN)/python -m pipeline.cli.reference docs

messages:
	cd pipeline/cli/locale/tarifas/LC_MESSAGES && msgfmt --output-file click.mo click.po

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@
