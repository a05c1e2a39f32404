"""This module gathers the licences of all that a portable lesovoz holds."""

import json
import re
import shutil
import subprocess
import tomllib
from collections.abc import Iterable
from pathlib import Path

# Each library has the address of its source, and the Debian package or common licence that has its terms.
LIBRARIES: dict[str, list[str]] = tomllib.loads(Path(__file__).with_name("libraries.toml").read_text())
COMMON = Path("/usr/share/common-licenses")
HEADING = """lesovoz is under the MIT licence; see LICENSE. It comes with the libraries below, unchanged, in
files that you may replace. Their licences are in this folder, and their sources at these addresses.

"""


def name_of(library: Path) -> str:
    """Returns the name of a library from its file: `libgeos_c-0be3.so.1` and `geos-bda2.dll` are both `geos`."""
    return re.split("[^a-z]", library.name.lower().removeprefix("lib"))[0]


def of_libraries(names: Iterable[str], folder: Path) -> None:
    """Copies the licence of each named library into the folder, and lists their sources in README.txt."""
    lines = []
    for name in sorted(set(names)):
        address, package = LIBRARIES[name]
        licence_file = (
            COMMON / package if (COMMON / package).exists() else Path("/usr/share/doc") / package / "copyright"
        )
        shutil.copyfile(licence_file, folder / f"{name}.txt")
        # Debian's files only name the long licences.
        for common in re.findall(r"common-licenses/([\w.-]*\w)", licence_file.read_text(errors="replace")):
            if (COMMON / common).exists():
                shutil.copyfile(COMMON / common, folder / f"{common}.txt")
        lines.append(f"{name}: {address}\n")
    (folder / "README.txt").write_text(HEADING + "".join(lines))


def of_crates(target: str, folder: Path) -> None:
    """Writes rust-crates.txt into the folder, with the licence of each crate that is linked in for the target."""

    def cargo(*arguments: str) -> str:
        return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout

    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    texts = ["The standard library of Rust: MIT OR Apache-2.0, https://www.rust-lang.org"]
    for crate in json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]:
        if (crate["name"], f"v{crate['version']}") in linked:
            texts.append(f"{'=' * 80}\n{crate['name']} {crate['version']}: {crate['license']}, {crate['repository']}")
            files = sorted(Path(crate["manifest_path"]).parent.iterdir())
            licence_files = [
                file for file in files if file.is_file() and re.match("licen[cs]e|copying|notice", file.name, re.I)
            ]
            texts += [file.read_text(errors="replace") for file in licence_files]
    (folder / "rust-crates.txt").write_text("\n\n".join(texts))
