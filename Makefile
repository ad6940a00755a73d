PYTHONS ?= python3.11 python3.12 python3.13
BIN := .venv/bin
OUTER_PATH := $(PATH)
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo test lint unit prove theorem docs bench soak mutate install-check always

demo: .venv/.with-plot
	$(BIN)/bwmj run figure-1 --horizon 1e12
	$(BIN)/bwmj import posted-price examples/sales.csv --column price --count-column buyers -o .venv/sales.json
	$(BIN)/bwmj compare .venv/sales.json --horizons 1e4,1e6,1e8 --seeds 5
	$(BIN)/bwmj conform -- $(BIN)/python examples/learner.py

test: lint unit prove
	$(BIN)/python -m proofs_check.theorem $(if $(STRICT),,--if-installed)

lint: .venv/.with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

unit: .venv/.with-dev
	$(BIN)/pytest -q -n auto --dist worksteal

prove: .venv/.with-dev
	$(BIN)/python -m proofs_check

theorem: .venv/.with-dev
	$(BIN)/python -m proofs_check.theorem

docs: .venv/.with-dev
	$(BIN)/python scripts/reference.py

bench: .venv/.with-bench
	$(BIN)/python -m benchmarks $(ONLY)

soak: .venv/.with-dev
	BWMJ_SOAK=1 $(BIN)/pytest -q --timeout 0 -n auto --dist worksteal
	BWMJ_SOAK=1 $(BIN)/python -m proofs_check

mutate: .venv/.with-mutation
	$(BIN)/python -m benchmarks.mutation $(ONLY)

install-check: .venv/.with-dev
	BWMJ_PYTHONS="$(PYTHONS)" $(BIN)/pytest -q -n auto tests/test_install.py

# The script leaves a suitable .venv alone. PYTHON=… names the interpreter.
.venv/pyvenv.cfg: always
	@PATH="$(OUTER_PATH)" sh scripts/make-venv "$(PYTHON)"

.venv/.with-%: pyproject.toml .venv/pyvenv.cfg
	@echo "Installing bwmj-ref and its '$*' extra into .venv. This takes about a minute."
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@
