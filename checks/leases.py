"""The generated leases that the tests and the bench share, and variants of their project files."""

import hashlib
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from checks import CHECKS, REPOSITORY


@dataclass(frozen=True)
class Lease:
    """The options of `checks.make_lease`."""

    cells: int
    stands: int
    relief: int = 120
    seed: int = 1

    def folder(self, cache: Path) -> Path:
        """Find the lease in `cache`, and generate it first if this version of the generator has not done so."""
        sources = b"".join(path.read_bytes() for path in sorted((CHECKS / "make_lease").glob("*.py")))
        version = hashlib.sha256(sources).hexdigest()[:8]
        folder = cache / f"lease-{self.cells}-{self.stands}-{self.relief}-{self.seed}-{version}"
        if not folder.exists():
            cache.mkdir(parents=True, exist_ok=True)
            # An interrupted run must not leave half a lease under the final name.
            with tempfile.TemporaryDirectory(dir=cache) as scratch:
                draft = Path(scratch).resolve() / "lease"
                options = [f"--{name}={number}" for name, number in vars(self).items()]
                command = [sys.executable, "-B", "-m", "checks.make_lease", str(draft), *options]
                subprocess.run(command, cwd=REPOSITORY, check=True)
                draft.rename(folder)
        return folder


TINY = Lease(cells=150, stands=30)
GENTLE = Lease(cells=300, stands=150, relief=30)
SMALL = Lease(cells=400, stands=400)
MOUNTAINS = Lease(cells=400, stands=400, relief=500)
TWO_THOUSAND = Lease(cells=860, stands=2000)
FULL = Lease(cells=1350, stands=5000)
LARGE = Lease(cells=4270, stands=50_000)


def variant(project: Path, name: str, pattern: str, replacement: str) -> Path:
    """Write a copy of a project beside it, with every match of a regular expression replaced."""
    text, matches = re.subn(pattern, replacement, project.read_text())
    if not matches:
        raise ValueError(f"{project} has nothing that matches {pattern!r}")
    copy = project.with_stem(f"{project.stem}-{name}")
    copy.write_text(text)
    return copy


def with_radius(project: Path, radius_m: int) -> Path:
    return variant(project, f"radius-{radius_m}", r"min_radius_m = \d+", f"min_radius_m = {radius_m}")


def without_winter_classes(project: Path) -> Path:
    return variant(project, "all-season", r'\[\[class]]\nname = "winter[^\[]*', "")


def with_a_third_in_summer(project: Path, volume_m3: float) -> Path:
    """Demand a third of `volume_m3` in summer, spread evenly over the project's 15 years."""
    return variant(project, "demand", r"\[seasons]", f"[seasons]\nsummer_m3 = {volume_m3 / 15 / 3:.0f}")


def in_ten_single_years(project: Path) -> Path:
    """Plan ten stages of a year each, under an allowable cut that suits the small lease."""
    return variant(project, "ten-years", "count = 3\nyears = 5", "count = 10\nyears = 1\nallowable_cut_m3 = 50000")
