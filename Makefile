PYTHON ?= python3
BIN := .venv/bin

# Without cached bytecode, each of the many processes that the tests start would compile its imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: verify test test-slow lint docs site notebook findings benchmarks mutants fuzz fuzz-prover

verify: .venv/.installed
	$(BIN)/orchard verify --report reports/latest

# The first command compiles the kernel, which each of pytest's workers would otherwise do.
test: .venv/.developing
	$(BIN)/orchard collide --max-size 7 --jobs 1 >/dev/null
	$(BIN)/pytest -n auto --dist worksteal --orchard-examples 40 $(TEST_OPTIONS)

test-slow: .venv/.developing
	$(BIN)/pytest -n auto --dist worksteal -m slow
	$(BIN)/pytest -n auto --dist worksteal properties

lint: .venv/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: .venv/.developing
	sed '/^```text/q' docs/notions.md > docs/notions.new
	{ $(BIN)/orchard notions; echo '```'; } >> docs/notions.new
	mv docs/notions.new docs/notions.md
	$(MAKE) site

site:
	rm -rf build/manual
	mkdir -p build/manual/reports
	cp -R README.md CONTRIBUTING.md CITATION.cff LICENSE docs examples build/manual
	cp -R reports/findings build/manual/reports
	$(BIN)/typer orchard_cli.program utils docs --name orchard --output build/help.md
	{ echo; sed 's/^#/##/' build/help.md; } >> build/manual/docs/commands.md
	$(BIN)/mkdocs build

notebook: .venv/.developing
	PATH="$(CURDIR)/$(BIN):$$PATH" python -c 'import nbclient, nbformat, sys; \
	book = nbformat.read(sys.argv[1], 4); \
	nbformat.write(nbclient.execute(book, record_timing=False), sys.argv[1])' examples/tutorial.ipynb

findings: .venv/.installed
	$(BIN)/orchard verify --all --deep --prove --fresh --findings reports/findings

benchmarks: .venv/.developing
	$(BIN)/python benchmarks/core.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/search.py
	$(BIN)/python benchmarks/language.py
	$(BIN)/python benchmarks/proofs.py
	$(BIN)/python benchmarks/weights.py
	$(BIN)/python benchmarks/shares.py
	$(BIN)/python benchmarks/release.py
	$(BIN)/python benchmarks/planted_bugs.py
	$(BIN)/python benchmarks/failing_gates.py
	$(BIN)/python benchmarks/fuzzing.py
	$(BIN)/python benchmarks/time_limits.py

mutants: .venv/.developing
	$(BIN)/mutmut run
	$(BIN)/mutmut results

fuzz: $(addprefix fuzz-,newick log nexus dot arcs table treemix bpp commas qpgraph gml graphml gzip any)

fuzz-prover: .venv/.developing
	$(BIN)/python tests/fuzz_prover.py 2000

fuzz-%: .venv/.developing
	$(BIN)/python tests/fuzz_readers.py $* -max_total_time=600

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv --clear .venv || { rm -rf .venv; exit 1; }

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

# uv installs these hundred packages several times faster than pip.
.venv/.developing: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable '.[dev]'
	@touch $@ .venv/.installed
