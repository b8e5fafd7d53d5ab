PYTHON ?= python3
BIN := .venv/bin
PACK := gzip -9nf

# Each rival has the settings that did best in `make bench ARGS=rivals`. Where those cost it LPs, it also runs at its defaults.
FIELD := auto adr adr-vertex \
	cylp:method=dualSimplex \
	soplex:presolving=0 \
	swiglpk \
	glop:use_dual_simplex=true \
	highs-simplex:presolve=off:simplex_dual_edge_weight_strategy=1 \
	highs-simplex \
	highs-ipm:run_crossover=choose \
	highs-hipo:run_crossover=choose:hipo_system=normaleq:hipo_ordering=amd \
	highs-hipo \
	piqp \
	clarabel:iterative_refinement_enable=false:direct_solve_method=qdldl \
	clarabel \
	scs:linear_solver=qdldl \
	highs-pdlp \
	ortools-pdlp:use_glop=true
RACE := $(BIN)/netlib-lf compare netlib --solvers $(shell echo $(FIELD) | tr ' ' ,) --tol 1e-6 --repeats 2 --shuffle --give-up --no-answers
UNSEEN := auto,adr,adr-vertex,cylp,highs-simplex,highs-ipm:run_crossover=choose,highs-hipo:run_crossover=choose,piqp
HIGHS_RELEASES := 1.7.2 1.8.1 1.9.0 1.10.0 1.11.0 1.12.0 1.13.1 1.14.0 1.15.1 1.16.1
export NETLIB_LF_CACHE ?= $(CURDIR)/data/netlib

.PHONY: install table1 publish-table1 test test-bounds test-lowest mutants lint netlib field miplib2017 highs-releases figures reports regression bench

# Each target installs what it needs, at the versions of constraints.txt. ARGS adds options to the command.
table1: .venv/.core
	$(BIN)/netlib-lf table1 --out reports $(ARGS)

# Measures it again into the folder that git keeps.
publish-table1: .venv/.core
	$(BIN)/netlib-lf table1 --no-answers --out reports/table1 $(ARGS)
	$(PACK) reports/table1/*.jsonl reports/table1/other-reading/*.jsonl

# The tests start hundreds of processes. Where Python is set to write no bytecode, each would compile the package anew.
test: .venv/.all
	$(BIN)/python -m compileall -q netlib_lf
	$(BIN)/netlib-lf compile
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 3 $(ARGS)

# The kernels' tests, with every index into an array checked.
test-bounds: .venv/.all
	NUMBA_BOUNDSCHECK=1 $(BIN)/netlib-lf compile
	NUMBA_BOUNDSCHECK=1 $(BIN)/python -m pytest -n 2 tests/splitting tests/crossover $(addprefix tests/solvers/test_,adr.py tuned.py row_action.py) $(ARGS)

# The tests again, with each dependency at the lowest version that pyproject.toml allows. That highspy has no HiPO.
LOWEST := cluster,experiments,clarabel,scs,piqp,ortools,cylp,soplex,swiglpk,gurobi,dev
test-lowest:
	$(PYTHON) -m venv --clear .venv/lowest
	$(PYTHON) tests/lowest.py > .venv/lowest/constraints.txt
	.venv/lowest/bin/python -m pip install --quiet --constraint .venv/lowest/constraints.txt --editable '.[$(LOWEST)]'
	.venv/lowest/bin/python -m pytest -n 3 $(ARGS)

mutants: .venv/.all
	$(BIN)/python tests/mutants.py $(ARGS)

install: .venv/.all

lint: .venv/.all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

netlib: .venv/.core
	$(BIN)/netlib-lf compare netlib --rule accuracy --give-up --no-answers --out reports/netlib $(ARGS)
	$(PACK) reports/netlib/*.jsonl

field: .venv/.peers
	$(RACE) --rule kkt --out reports/field $(ARGS)
	$(RACE) --rule strict --out reports/field-strict $(ARGS)
	$(PACK) reports/field/*.jsonl reports/field-strict/*.jsonl
	$(BIN)/python -m benchmarks field field_lead --write

# Never tune on these LPs: they are the only ones that adr has not seen.
miplib2017: .venv/.peers
	$(BIN)/netlib-lf compare miplib2017 --solvers $(UNSEEN) --rule strict --time-limit 60 --repeats 1 --curves 0 \
		--no-answers --out reports/miplib2017 $(ARGS)
	$(PACK) reports/miplib2017/*.jsonl
	$(BIN)/python -m benchmarks adr_unseen --write

# The last release of each series, since the oldest that the adapter drives.
highs-releases: .venv/.core
	releases=$$(echo $(HIGHS_RELEASES) | tr ' ' '|'); $(BIN)/netlib-lf compare netlib --rule kkt --tol 1e-6 --repeats 2 \
		--solvers "highs-simplex@$$releases,highs-ipm@$$releases" --curves 0 --no-answers --out reports/highs-releases $(ARGS)
	$(PACK) reports/highs-releases/*.jsonl

figures: .venv/.all
	$(BIN)/netlib-lf experiment all --out reports --figures reports/paper $(if $(CREDIT_CARD),--credit-card "$(CREDIT_CARD)") $(ARGS)
	$(PACK) reports/experiments/*/*.jsonl

# Draws the published reports again from their records, and the picture of one in the docs. That needs chromium.
reports: .venv/.all
	for folder in reports/*/manifest.json; do $(BIN)/netlib-lf report $$(dirname $$folder) >/dev/null; done
	for folder in reports/experiments/*/; do $(BIN)/netlib-lf report $$folder --figures reports/paper >/dev/null; done
	$(BIN)/netlib-lf experiment claims --out reports --figures reports/paper >/dev/null
	$(BIN)/python -m benchmarks field field_lead adr_unseen screenshot --write

regression: .venv/.core
	$(BIN)/netlib-lf regress $(ARGS)

bench: .venv/.all
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.peers: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[peers,swiglpk]'
	touch .venv/.core $@

.venv/.all: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[cluster,experiments,peers,swiglpk,gurobi,pypsa,dev]'
	touch .venv/.core .venv/.peers $@
