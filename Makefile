# Every target installs the Debian or Ubuntu packages that it lacks.

NEED = scripts/need-packages
PROGRAM = target/release/lesovoz
# Debian's own Python, which sees the packages that apt installs.
PYTHON = /usr/bin/python3 -B
PYTHON_GIS = python3-gdal python3-scipy python3-shapely
# The reference data, its generator and its audit. Only test-data and bench use them.
DATA = ../shared
LINTERS = target/linters/bin
PYTEST = LESOVOZ=$(abspath $(PROGRAM)) LESOVOZ_DATA=$(abspath $(DATA)) $(PYTHON) -m pytest -q -p no:cacheprovider

.PHONY: build demo test lint test-data test-desktop test-install bench plugin deb build-packages

build: build-packages
	cargo build --release --locked

build-packages:
	@$(NEED) build-essential pkg-config libgdal-dev libclang-dev

demo: build
	$(PROGRAM) plan fixtures/demo/project.toml --out out/demo

test: build-packages
	@$(NEED) gdal-bin zip
	cargo test --locked

lint: build-packages $(LINTERS)/mypy
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	$(LINTERS)/ruff check
	$(LINTERS)/ruff format --check
	$(LINTERS)/mypy --strict --ignore-missing-imports --allow-subclassing-any qgis/lesovoz scripts fixtures/make_demo.py

$(LINTERS)/mypy:
	@$(NEED) python3-venv
	$(PYTHON) -m venv target/linters
	$(LINTERS)/pip install --quiet ruff==0.14.0 mypy==1.18.2

test-data: build
	@$(NEED) $(PYTHON_GIS) python3-pytest
	$(PYTEST) tests/reference

test-desktop: build plugin
	@$(NEED) qgis python3-qgis chromium chromium-driver python3-selenium python3-openpyxl python3-gdal python3-pytest fonts-dejavu-core
	$(PYTEST) tests/desktop

test-install: deb
	tests/install.sh

bench: build
	@$(NEED) $(PYTHON_GIS) grass-core
	$(PYTHON) scripts/bench.py $(PROGRAM) $(DATA) target/bench $(ONLY)

plugin:
	@$(NEED) zip
	mkdir -p target/dist
	rm -f target/dist/lesovoz-qgis.zip
	rm -rf target/plugin && mkdir target/plugin && cp -r qgis/lesovoz target/plugin/ && cp LICENSE target/plugin/lesovoz/
	cd target/plugin && zip -qr ../dist/lesovoz-qgis.zip lesovoz -x "*__pycache__*"

deb: build
	@$(NEED) dpkg-dev
	scripts/build-deb $(PROGRAM) target/dist
