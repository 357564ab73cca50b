PYTHON ?= python3
WORKERS ?= 2
DENO = DENO_NO_UPDATE_CHECK=1 "$(CURDIR)/.venv-test/bin/deno"

.PHONY: site test lab

site: .venv-site/ready
	.venv-site/bin/python -m npi_core build

test: .venv-test/ready
	.venv-test/bin/python -m ruff check .
	.venv-test/bin/python -m ruff format --check .
	.venv-test/bin/python -m mypy
	.venv-test/bin/python -m mypy --strict --follow-imports=silent --cache-dir=.mypy_cache/strict npi_core
	.venv-test/bin/lint-imports
	cd npi_tools/pages/browser && $(DENO) fmt --check && $(DENO) lint && $(DENO) check *.js
	.venv-test/bin/python -m pytest -n $(WORKERS) --dist loadgroup

lab: .venv-lab/ready
	.venv-lab/bin/python -m jupyterlab $(LAB_FLAGS)

# Quarto's package downloads the program as it installs, which not every network allows.
.venv-site/ready: pyproject.toml
	$(PYTHON) -m venv .venv-site
	.venv-site/bin/python -m pip install -q -e .
	@.venv-site/bin/python -m pip install -q -e ".[quarto]" > .venv-site/quarto.log 2>&1 \
		|| echo "Quarto could not be installed (see .venv-site/quarto.log). The build can do without."
	@touch $@

.venv-%/ready: pyproject.toml
	$(PYTHON) -m venv .venv-$*
	.venv-$*/bin/python -m pip install -q -e ".[$*]"
	@touch $@
