"""Packs the portable program, and the plugin that carries it, into target/dist.

pack.py windows|linux PROGRAM

The wheels are those that fetch-wheels has unpacked.
"""

import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import licences

SYSTEM = sys.argv[1]
PROGRAM = Path(sys.argv[2])
WHEELS = Path("target/wheels") / SYSTEM
DIST = Path("target/dist")
# These libraries are linked into GDAL, and so have no file of their own.
WITHIN_GDAL = ["kml", "uriparser"]
WITHIN_GDAL_ON_LINUX = WITHIN_GDAL + [
    "expat",
    "geos",
    "geotiff",
    "iconv",
    "json",
    "minizip",
    "png",
    "qhull",
    "spatialite",
    "xml",
    "z",
]
# These are left out: tables of formats that lesovoz does not open, and the files of package managers.
UNUSED_DATA = shutil.ignore_patterns("grib2_*", "*.gfs", "s57*", "*.dgn", "*.cmake", "vcpkg*", "usage")


def output(*command: object) -> str:
    """Runs a command that must succeed, and returns its standard output."""
    return subprocess.run([str(part) for part in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def only_match(folder: Path, pattern: str) -> Path:
    """Returns the file in the folder that matches the pattern, and fails unless there is exactly one."""
    (found,) = folder.glob(pattern)
    return found


def check_same_libtiff(first: Path, second: Path) -> None:
    """Stops the packing unless two libraries hold the same version of libtiff."""
    versions = [set(re.findall(rb"LIBTIFF, Version [\d.]+", file.read_bytes())) for file in (first, second)]
    if not versions[0] or versions[0] != versions[1]:
        sys.exit(f"{first} and {second} must hold one version of libtiff, but have {versions}. Pin wheels that do.")


def with_imported_dlls(library: Path) -> set[Path]:
    """Returns a DLL and all those of its folder that it needs, directly or through others."""
    names = re.findall(r"DLL Name: (\S+)", output("x86_64-w64-mingw32-objdump", "-p", library))
    imported = [library.with_name(name) for name in names if library.with_name(name).exists()]
    return {library}.union(*map(with_imported_dlls, imported))


def replace_libtiff(folder: Path) -> None:
    """Puts a libtiff that has the codecs ZSTD and LERC in the place of GDAL's, with the DLLs that it needs."""
    lacking = only_match(folder, "tiff-*.dll")
    complete = only_match(WHEELS, "rasterio.libs/tiff-*.dll")
    check_same_libtiff(lacking, complete)
    for library in with_imported_dlls(complete):
        shutil.copy(library, lacking if library == complete else folder)


def for_windows(folder: Path) -> list[str]:
    """Copies the program and its DLLs into the folder, and returns the names of the libraries."""
    shutil.copy(PROGRAM, folder / "lesovoz.exe")
    for library in WHEELS.glob("pyogrio.libs/*.dll"):
        shutil.copy(library, folder)
    replace_libtiff(folder)
    names = [licences.name_of(library) for library in folder.glob("*.dll")]
    for library in WHEELS.glob("msvc*/data/Scripts/vcruntime140*.dll"):
        shutil.copy(library, folder)
    (folder / "vcruntime140_threads.dll").unlink()
    shutil.copy(only_match(WHEELS, "msvc*/licenses/LICENSE"), folder / "licences" / "visual-c-runtime.txt")
    shutil.copy("/usr/share/doc/mingw-w64-common/copyright", folder / "licences" / "mingw-w64.txt")
    return [name for name in names if name != "msvcp"] + WITHIN_GDAL


def link_library(library: Path, *inputs: object) -> None:
    """Compiles a small library for Linux, which finds those that it needs beside itself."""
    output("cc", "-shared", "-fPIC", "-Wl,-rpath,$ORIGIN,-z,noexecstack,--no-undefined", "-o", library, *inputs)


def add_tiff_codecs(program: Path, libraries: Path) -> None:
    """Makes the program load a library that gives its GDAL the codecs ZSTD and LERC."""
    gdal = only_match(libraries, "libgdal-*")
    lender = only_match(libraries, "libtiff-*")
    check_same_libtiff(gdal, lender)
    codecs = libraries / "libcodecs.so"
    link_library(codecs, f'-DLENDER="{lender.name}"', Path(__file__).with_name("tiff_codecs.c"), gdal)
    output("patchelf", "--add-needed", codecs.name, program)


def for_linux(folder: Path) -> list[str]:
    """Copies the program and its libraries into the folder, links it to those, and returns their names."""
    libraries = folder / "lib"
    program = folder / "lesovoz"
    libraries.mkdir()
    shutil.copy(only_match(WHEELS, "pyogrio.libs/libgdal-*"), libraries)
    proj = only_match(WHEELS, "rasterio.libs/libproj-*").resolve()
    for library in [proj, *re.findall(r"=> (.*/rasterio\.libs/\S+)", output("ldd", proj))]:
        shutil.copy(library, libraries)
    names = [licences.name_of(library) for library in libraries.iterdir()] + WITHIN_GDAL_ON_LINUX
    output("strip", "-o", program, PROGRAM)
    # The wheel's PROJ has `internal_` before each name, so a small library passes the calls on.
    calls = re.findall(r" U (proj_\w+)", output("nm", "--dynamic", program))
    source = folder / "relay.s"
    relay = libraries / "libproj-relay.so"
    jumps = (f".globl {call}\n.type {call}, @function\n{call}: jmp internal_{call}@PLT\n" for call in calls)
    source.write_text("".join(jumps))
    link_library(relay, source, only_match(libraries, "libproj-*"))
    source.unlink()
    for needed in output("patchelf", "--print-needed", program).split():
        for prefix, bundled in (("libgdal", only_match(libraries, "libgdal-*")), ("libproj", relay)):
            if needed.startswith(prefix):
                output("patchelf", "--replace-needed", needed, bundled.name, program)
    add_tiff_codecs(program, libraries)
    output("patchelf", "--force-rpath", "--set-rpath", "$ORIGIN/lib", program)
    return names


def portable() -> Path:
    """Builds the folder of the portable program, with its libraries, data and licences, and returns it."""
    folder = Path("target/portable") / SYSTEM
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "licences").mkdir(parents=True)
    is_windows = SYSTEM == "windows"
    licences.of_libraries((for_windows if is_windows else for_linux)(folder), folder / "licences")
    licences.of_crates("x86_64-pc-windows-gnu" if is_windows else "x86_64-unknown-linux-gnu", folder / "licences")
    for name in ("gdal", "proj"):
        shutil.copytree(WHEELS / "pyogrio" / f"{name}_data", folder / "lesovoz-data" / name, ignore=UNUSED_DATA)
    return folder


def pack(name: str, sources: dict[str, Path]) -> None:
    """Writes the zip `name`. Each file or folder of `sources` goes under its name within the folder `lesovoz`."""
    DIST.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(DIST / name, "w", zipfile.ZIP_DEFLATED) as archive:
        for name_in_zip, source in sources.items():
            for file in [source, *sorted(source.rglob("*"))]:
                if file.is_file() and "__pycache__" not in file.parts:
                    archive.write(file, Path("lesovoz", name_in_zip, file.relative_to(source)))
    print(DIST / name)


if __name__ == "__main__":
    program = portable()
    manual = {name: Path(name) for name in ("LICENSE", "README.md", "README.ru.md", "docs")}
    pack(f"lesovoz-qgis-{SYSTEM}.zip", {"": Path("qgis/lesovoz"), "program": program, **manual})
    if SYSTEM == "windows":
        pack("lesovoz-windows.zip", {"": program, **manual})
