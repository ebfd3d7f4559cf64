PYTHON ?= python3
STUDY ?= quickstart
BIN := .venv/bin
LOWEST := build/lowest/bin/qclattice
PARTS := cli search evaluate codes support studies

.PHONY: run test test-slow lint lowest benchmark

run: .venv/has-base
	$(BIN)/qclattice run $(STUDY)

test: .venv/has-test
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow"

test-slow: .venv/has-test
	$(BIN)/pytest -n 2 --dist loadfile -m slow

# mypy does not read setuptools' package-dir, so it gets the folders under their installed names.
lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typed/qclattice
	for part in $(PARTS); do ln -sfn ../../../$$part build/typed/qclattice/$$part; done
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml qclattice

# A study, its report and each kind of kernel, on the lowest versions that pyproject.toml allows.
lowest:
	rm -rf build/lowest
	$(PYTHON) -m venv build/lowest
	sed -n '/^dependencies = /,/^]/s/^ *"\([^,"]*\)>=\([^,"]*\).*/\1==\2/p' pyproject.toml >build/lowest/pins.txt
	build/lowest/bin/python -m pip install --quiet --requirement build/lowest/pins.txt --editable .
	$(LOWEST) run quickstart --trials 8 --jobs 2 --out build/lowest/study
	$(LOWEST) report build/lowest/study
	$(LOWEST) simulate tanner-155 --ebn0 2 --schedule layered --bits 6
	$(LOWEST) simulate chen2018-170 --vnr 3 --rescue --errors 10
	$(LOWEST) floor tanner-155 --ebn0 6 --rounds 4 --algorithm min-sum -o build/lowest/floor.png

benchmark: .venv/has-benchmark
	$(BIN)/python benchmarks/run.py $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/has-test: EXTRAS := test,postgres,cluster
.venv/has-lint: EXTRAS := lint
.venv/has-benchmark: EXTRAS := benchmark
.venv/has-test .venv/has-lint .venv/has-benchmark: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$(EXTRAS)]"
	touch $@
