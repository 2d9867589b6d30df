# Every target sets up .venv first. book/rerunning.md lists the same commands without make.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: book test notebooks lab bench search clean

book: $(READY)  ## execute every notebook and build the HTML; ARGS="-p seeds 3" sets parameters
	$(BIN)/python -m tools.book $(ARGS)

test: $(READY)  ## lint, types, tests, nbval, the book, and the book in a browser
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m pytest
	$(BIN)/python -m pytest --nbval --nbval-current-env notebooks
	$(BIN)/python -m tools.book
	$(BIN)/python -m pytest -m site

notebooks: $(READY)  ## refresh the committed outputs; ARGS=backward picks notebooks by name
	$(BIN)/python -m tools.notebooks $(ARGS)

lab: $(READY)  ## open the notebooks in JupyterLab
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter lab $(ARGS)

bench: $(READY) .venv-rlberry/.ready  ## measure speed against the targets
	$(BIN)/python -m benchmarks.speed --rlberry-python .venv-rlberry/bin/python $(ARGS)

search: $(READY)  ## repeat the long search for a reading
	$(BIN)/python -m tools.search_readings

clean:  ## remove the built book and the environments
	rm -rf _build .venv .venv-rlberry

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@

# rlberry pins an old Gymnasium, so it has an environment of its own.
.venv-rlberry/.ready: benchmarks/requirements.txt
	$(PYTHON) -m venv .venv-rlberry
	.venv-rlberry/bin/python -m pip install --quiet -r $<
	touch $@
