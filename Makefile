PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile
INSTALLED := .venv/.installed
EXTENSIONS := $(shell find spacy_lcfrs -name '*.pyx' -o -name '*.cpp' -o -name '*.hpp')
SENTENCE := A hearing is scheduled on the issue today.

.PHONY: demo quick test lint install

demo: $(INSTALLED)
	$(BIN)/python -m spacy project run all .
	@printf '\nThe model just trained, on the small treebank in assets/demo:\n\n'
	@echo 'What did the committee decide?' \
		| $(BIN)/spacy-lcfrs parse --model training/demo/model-best -o build/demo.discbracket
	@$(BIN)/spacy-lcfrs draw build/demo.discbracket
	@printf '\nThe built-in English model:\n\n'
	@echo '$(SENTENCE)' | $(BIN)/spacy-lcfrs parse -o build/demo.discbracket
	@$(BIN)/spacy-lcfrs draw build/demo.discbracket

quick: $(INSTALLED)
	$(PYTEST) -m 'not slow'

test: $(INSTALLED)
	$(PYTEST)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mkdocs build --strict --quiet

install: $(INSTALLED)

$(INSTALLED): setup.cfg setup.py pyproject.toml constraints.txt $(EXTENSIONS)
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --no-compile --constraint constraints.txt \
		--editable '.[dask,plot,test,dev]'
	@# Bytecode makes each start several times quicker. pip would make it on one core only. Some
	@# packages hold files for other versions of Python, which do not compile.
	@$(BIN)/python -m compileall -qq -j 0 -x '/tests?/' .venv/lib spacy_lcfrs || true
	touch $@
