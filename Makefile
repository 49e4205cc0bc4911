PYTHON_VERSION := $(shell cat .python-version)
# The interpreter: a version, which uv finds on this machine or else downloads, or the path of a Python.
PYTHON ?= $(PYTHON_VERSION)
VENV ?= .venv
BIN := $(VENV)/bin
LOCAL_UV := .uv/bin/uv
UV ?= $(if $(shell uv --version 2>/dev/null),uv,$(LOCAL_UV))
INSTALL = $(UV) pip install --python $(BIN)/python $(INSTALL_ARGS)
# uv compiles no bytecode, so without this every process would parse the libraries' source again.
unexport PYTHONDONTWRITEBYTECODE
# Where `make train` finds the corpora. See docs/training.md.
DATA ?= data

.PHONY: run test lint lock train train-english train-quick train-thorough train-senses train-other-languages

run: $(VENV)/.installed
	$(BIN)/wordmeant serve $(ARGS)

test: $(VENV)/.installed-test
	$(BIN)/python -m pytest $(ARGS)

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

# Pin the newest releases, for CI.
lock: $(VENV)/.created
	$(UV) pip compile --quiet --python $(BIN)/python --upgrade --no-header --no-annotate \
		--extra test --extra lint --output-file .ci/lock.txt pyproject.toml

# Each half has a dictionary of its own, so that the weights do not depend on yours.
train: train-english train-other-languages

# The thorough checker leans on the other weights, so it comes after them.
train-english: train-quick
	$(MAKE) train-thorough
	$(MAKE) train-senses

ENGLISH = $(DATA)/birkbeck-train.tsv --codespell --prose $(DATA)/holbrook-dev.jsonl \
	--exclude $(DATA)/never-train-on.txt --exclude $(WORDMEANT_HOME)/cases.txt --output corrector/model

train-quick train-thorough train-senses: export WORDMEANT_HOME = $(VENV)/training/english
train-quick: $(VENV)/.installed-train
	$(BIN)/wordmeant upgrade
	$(BIN)/python -m tests.training_exclusions >$(WORDMEANT_HOME)/cases.txt
	$(BIN)/wordmeant train $(ENGLISH) $(DATA)/birkbeck-train-related.tsv \
		--descriptions $(DATA)/descriptions-dev.tsv --clues $(DATA)/crossword-train.tsv

train-thorough: $(VENV)/.installed-train
	$(BIN)/wordmeant upgrade --no-vectors
	$(BIN)/python -m tests.training_exclusions >$(WORDMEANT_HOME)/cases.txt
	$(BIN)/wordmeant train $(ENGLISH) --thorough --edited $(DATA)/senses/semcor.jsonl.xz --corrected $(DATA)/bea-dev.tsv

train-senses: $(VENV)/.installed-train
	$(BIN)/wordmeant upgrade
	$(BIN)/python -m tests.training_exclusions >$(WORDMEANT_HOME)/cases.txt
	$(BIN)/wordmeant train-senses $(DATA)/senses/semcor.jsonl.xz --exclude $(WORDMEANT_HOME)/cases.txt --output corrector/model

train-other-languages: export WORDMEANT_HOME = $(VENV)/training/french
train-other-languages: $(VENV)/.installed-train
	$(BIN)/wordmeant build --no-vectors --wordnet $(DATA)/wordnets/wn-data-fra.tab
	$(BIN)/python -m tests.training_exclusions >$(WORDMEANT_HOME)/cases.txt
	@# Five of its rows are vandalism, longer than any query may be.
	awk 'length($$1) <= 80' $(DATA)/french-train.tsv >$(WORDMEANT_HOME)/french-train.tsv
	$(BIN)/wordmeant train $(WORDMEANT_HOME)/french-train.tsv --exclude $(WORDMEANT_HOME)/cases.txt --output corrector/model

# Outside this directory, because pyenv has no `python3` here if it lacks the version in .python-version.
$(LOCAL_UV):
	@echo "Installing uv into .uv"
	@cd / && { python3 -m pip install --quiet --root-user-action=ignore --target "$(CURDIR)/.uv" uv || \
		{ python3 -m venv "$(CURDIR)/.uv" && "$(CURDIR)/.uv/bin/python" -m pip install --quiet uv; }; } || \
		{ echo "uv could not be installed with python3. Install it yourself: https://docs.astral.sh/uv/" >&2; exit 1; }

# This replaces an environment that was made for another version of Python.
$(VENV)/.created: .python-version | $(filter $(LOCAL_UV),$(UV))
	@$(BIN)/python --version 2>/dev/null | grep -qF 'Python $(PYTHON_VERSION).' || \
		$(UV) venv --clear --no-project --python $(PYTHON) $(VENV)
	@touch $@

$(VENV)/.installed: pyproject.toml $(VENV)/.created | $(filter $(LOCAL_UV),$(UV))
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml $(VENV)/.created | $(filter $(LOCAL_UV),$(UV))
	$(INSTALL) --editable '.[$*]'
	@touch $@
