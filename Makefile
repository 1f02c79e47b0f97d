# Every target sets up .venv first. Only Python 3.11+ is needed: `make PYTHON=python3.12 book`.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book pdf lab test lint bench lock clean

book: $(READY)  ## the site, in _build/html
	$(BIN)/relkit book

pdf: $(READY)  ## the site and _build/html/book.pdf
	$(BIN)/relkit book --pdf

# In a container the only user is often root. JupyterLab still asks for its token.
lab: notebooks/.relkit-notebooks.json  ## the chapters in JupyterLab
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter lab --allow-root notebooks

test: lint book  ## lint, the book's build and every test
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)  ## relkit beside its peers
	$(BIN)/python -m benchmarks

lock:  ## after a change of dependencies; needs uv
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock

clean:
	rm -rf _build dist

$(READY): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: try make PYTHON=python3.12")'
	$(BIN)/python -m pip --version >/dev/null 2>&1 || $(PYTHON) -m venv .venv
	@echo "Installing the packages into .venv; the first time takes a few minutes."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check \
		--constraint requirements.lock --editable ".[dev]"
	$(BIN)/python -m compileall -q relkit book/relkit_book
	touch $@

# relkit refuses to replace a notebook that you edited; that must not keep JupyterLab shut.
notebooks/.relkit-notebooks.json: $(READY) _toc.yml $(wildcard book/*) $(shell find relkit book -name '*.py')
	$(BIN)/relkit notebooks notebooks || test -f $@
