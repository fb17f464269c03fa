PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip --quiet --disable-pip-version-check
LINK := BITSKIP_BUILD=link $(PIP) install --no-build-isolation --editable
COMPILE := $(BIN)/python setup.py --quiet build_ext --inplace
# Done here because a run with PYTHONDONTWRITEBYTECODE would otherwise compile every module it starts with.
BYTECODE := $(BIN)/python -m compileall -q picture bitstream reconstruction media decoder encoder conformance study bitskip

.PHONY: demo build probes test lint fuzz wheel check-release check-arm clean

demo: build
	$(BIN)/bitskip demo

build: .venv/installed
	$(COMPILE)
	$(BYTECODE)

probes: .venv/installed-dev
	BITSKIP_BUILD=probes $(COMPILE)
	$(BYTECODE)

test: probes
	$(BIN)/pytest -n auto $(ARGS)

lint: probes
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	cd build/tree && ../../$(BIN)/mypy --config-file ../../pyproject.toml

fuzz: probes
	$(PIP) install atheris
	$(BIN)/python -m tests.fuzz.run $(ARGS)

wheel: .venv/installed-dev
	rm -rf build/wheel dist/*.whl
	$(BIN)/python -m build --quiet --outdir build/wheel
	$(BIN)/auditwheel repair --patcher none --wheel-dir dist build/wheel/*.whl

FROM ?= wheel
check-release: .venv/installed-dev $(filter wheel,$(FROM))
	.ci/check-install $(FROM)

check-arm: probes
	.ci/check-arm $(ARGS)

clean:
	rm -rf build dist
	find . -name '*.so' -not -path './.venv/*' -delete

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) install 'setuptools>=77' 'Cython>=3.3,<4'
	$(LINK) '.[fuzz]'
	touch $@

.venv/installed-dev: .venv/installed
	$(LINK) '.[dev]'
	touch $@
