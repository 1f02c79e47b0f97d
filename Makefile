# Every target sets up .venv first. Only Python 3.11 to 3.15 is needed: `make PYTHON=python3.12 book`.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
# There JupyterLab is told to open book/*.md as notebooks.
LAB_SETTINGS := .venv/share/jupyter/lab/settings
# Succeeds only for root on Debian and its kin.
APT_INSTALL := [ "$$(id -u)" = 0 ] && apt-get update -qq \
	&& DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends

.PHONY: book pdf lab quick test chromium firefox lint bench lock clean

book: $(READY)  ## the site, in _build/html
	$(BIN)/relkit book

pdf: $(READY)  ## the site and _build/html/book.pdf
	$(BIN)/relkit book --pdf

# In a container the only user is often root. JupyterLab still asks for its token.
lab: notebooks/.relkit-notebooks.json  ## the chapters in JupyterLab
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter lab --allow-root notebooks

quick: $(READY) chromium  ## build and test only the pages that you changed, or PAGE='NAME ...'
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	OMP_NUM_THREADS=1 $(BIN)/python tests/quick.py $(PAGE)

test: lint book chromium firefox  ## lint, the book's build and every test
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile

chromium: $(READY)  ## install the browser that the tests need, if there is none
	$(BIN)/python -m relkit_book.publishing.chromium 2>/dev/null \
		|| { $(APT_INSTALL) chromium fonts-liberation; } \
		|| $(BIN)/python -m playwright install --no-shell chromium \
		|| echo "No Chromium could be installed, so the tests that need it cannot run."

firefox:  ## likewise the second browser, for one test
	[ -n "$$RELKIT_FIREFOX" ] || command -v firefox-esr || command -v firefox \
		|| { $(APT_INSTALL) firefox-esr; } \
		|| echo "No Firefox could be installed, so the test that needs it cannot run."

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
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 16) and "The book needs Python 3.11 to 3.15, and this is %d.%d. Try: make PYTHON=python3.13" % sys.version_info[:2] or None)'
	$(BIN)/python -m pip --version >/dev/null 2>&1 || $(PYTHON) -m venv .venv
	@echo "Installing the packages into .venv; the first time takes a few minutes."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check \
		--only-binary :all: --constraint requirements.lock --editable ".[dev]" \
		|| { echo "If pip found no matching version, a package has no ready-made wheel for this Python and system; see Installing in docs/publishing.md."; exit 1; }
	mkdir -p $(LAB_SETTINGS)
	echo '{"@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Jupytext Notebook", "myst": "Jupytext Notebook"}}}' > $(LAB_SETTINGS)/overrides.json
	$(BIN)/python -m compileall -q relkit book/relkit_book
	touch $@

# relkit refuses to replace a notebook that you edited; that must not keep JupyterLab shut.
notebooks/.relkit-notebooks.json: $(READY) _toc.yml $(shell find relkit book -name '*.py' -o -name '*.md' -o -name '*.ipynb' | grep -v ' ')
	$(BIN)/relkit notebooks notebooks || test -f $@
