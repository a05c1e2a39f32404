# Every target installs the Debian or Ubuntu packages that it lacks.

NEED = scripts/need-packages
PROGRAM = target/release/lesovoz
# Debian's own Python, which sees the packages that apt installs.
PYTHON = /usr/bin/python3 -B
PYTHON_GIS = python3-gdal python3-scipy python3-shapely
# Optional data of third parties: real layers and published optima. What needs it is skipped without it.
DATA = ../shared
LINTERS = target/linters/bin
PYTEST = LESOVOZ=$(abspath $(PROGRAM)) LESOVOZ_DATA=$(abspath $(DATA)) $(PYTHON) -m pytest -q -rfEs -p no:cacheprovider

.PHONY: build demo test lint test-data test-desktop test-release test-slow test-windows test-install bench plugin plugin-linux windows deb build-packages

build: build-packages
	cargo build --release --locked

build-packages:
	@$(NEED) build-essential pkg-config libgdal-dev libclang-dev

# The demo shares the build of the tests, which compiles in half the time of `build` and plans more slowly.
demo: build-packages
	cargo run --locked -- plan fixtures/demo/project.toml --out out/demo

test: build-packages
	@$(NEED) gdal-bin zip
	cargo test --locked

lint: build-packages $(LINTERS)/mypy
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	$(LINTERS)/ruff check
	$(LINTERS)/ruff format --check
	$(LINTERS)/mypy --strict --ignore-missing-imports --allow-subclassing-any qgis/lesovoz checks packaging fixtures/make_demo.py

$(LINTERS)/mypy:
	@$(NEED) python3-venv
	$(PYTHON) -m venv target/linters
	$(LINTERS)/pip install --quiet ruff==0.14.0 mypy==1.18.2

test-data: build
	@$(NEED) $(PYTHON_GIS) python3-pytest
	$(PYTEST) tests/reference -m "not slow"

test-desktop: plugin-linux
	@$(NEED) qgis python3-qgis xvfb xauth chromium chromium-driver python3-selenium python3-openpyxl python3-gdal python3-pytest poppler-utils fonts-dejavu-core
	$(PYTEST) tests/desktop

# What takes too long to run on every change.
test-release: test-slow test-windows test-install

test-slow: build
	@$(NEED) $(PYTHON_GIS) python3-pytest
	$(PYTEST) tests/reference -m slow

test-windows: build windows
	@$(NEED) wine wine64 python3-gdal python3-pytest
	$(PYTEST) tests/windows

test-install: deb
	tests/install.sh

# ONLY names some parts, and OPTIONS goes to the bench as it is. GRASS times the sweep of two parts.
bench: build
	@$(NEED) $(PYTHON_GIS) gdal-bin $(if $(filter targets steadiness,$(or $(ONLY),targets)),grass-core)
	$(PYTHON) -m checks.bench $(ONLY) --program $(PROGRAM) --data $(DATA) $(OPTIONS)

plugin: plugin-linux windows

plugin-linux: build
	@$(NEED) python3-pip unzip patchelf
	packaging/fetch-wheels linux
	$(PYTHON) packaging/pack.py linux $(PROGRAM)

windows: build-packages
	@$(NEED) python3-pip unzip rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64-win32 mingw-w64-tools
	packaging/fetch-wheels windows
	packaging/cross-compile
	$(PYTHON) packaging/pack.py windows target/windows/x86_64-pc-windows-gnu/release/lesovoz.exe

deb: build
	@$(NEED) dpkg-dev
	packaging/build-deb $(PROGRAM) target/dist
