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


def for_windows(folder: Path) -> list[str]:
    """Copies the program and its DLLs into the folder, and returns the names of the libraries."""
    shutil.copy(PROGRAM, folder / "lesovoz.exe")
    libraries = list((WHEELS / "pyogrio.libs").glob("*.dll"))
    for library in [*libraries, *WHEELS.glob("msvc*/data/Scripts/vcruntime140*.dll")]:
        shutil.copy(library, folder)
    (folder / "vcruntime140_threads.dll").unlink()
    shutil.copy(only_match(WHEELS, "msvc*/licenses/LICENSE"), folder / "licences" / "visual-c-runtime.txt")
    shutil.copy("/usr/share/doc/mingw-w64-common/copyright", folder / "licences" / "mingw-w64.txt")
    return [name for name in map(licences.name_of, libraries) if name != "msvcp"] + WITHIN_GDAL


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
    flags = ["-shared", "-Wl,-rpath,$ORIGIN,-z,noexecstack,--no-undefined"]
    output("cc", *flags, "-o", relay, source, only_match(libraries, "libproj-*"))
    source.unlink()
    for needed in output("patchelf", "--print-needed", program).split():
        for prefix, bundled in (("libgdal", only_match(libraries, "libgdal-*")), ("libproj", relay)):
            if needed.startswith(prefix):
                output("patchelf", "--replace-needed", needed, bundled.name, program)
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
