"""What the parts of the bench share: timed runs, printed tables, and the record of missed floors."""

import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from checks import REPOSITORY
from checks.leases import FULL, Lease


@dataclass(frozen=True)
class Run:
    """What one run of `lesovoz plan` took, and its summary.json."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    summary: dict[str, Any]

    @property
    def npv_millions(self) -> float:
        return float(self.summary["npv"]) / 1e6

    @property
    def cost_millions(self) -> float:
        """The npv with its sign turned, which is the cost of a project that has no revenue."""
        return -self.npv_millions


@dataclass
class Bench:
    """The program under test, the folders that the bench uses, and the floors that were missed so far."""

    program: Path
    outside_data: Path
    lease_cache: Path
    scratch: Path
    missed: list[str] = field(default_factory=list)

    @property
    def last_plan(self) -> Path:
        """The folder of the latest plan, which the next one replaces."""
        return self.scratch / "out"

    def project(self, lease: Lease, name: str = "project") -> Path:
        return lease.folder(self.lease_cache) / f"{name}.toml"

    def plan(self, project: Path, *options: str, audit: bool = True, skip: str = "", tuning: str = "") -> Run:
        """Time a plan, in the bench's own environment. The audit leaves out the kinds of fault in `skip`.

        `tuning` adds to the settings of the search's tuning values.
        """
        environment = {**os.environ, "LESOVOZ_TUNING": f"{os.environ.get('LESOVOZ_TUNING', '')} {tuning}"}
        shutil.rmtree(self.last_plan, ignore_errors=True)
        start = time.perf_counter()
        process = subprocess.Popen(
            [self.program, "plan", project, "--out", self.last_plan, "--quiet", *options], env=environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit(f"{project} did not plan")
        if audit:
            # Linux counts a parent's peak memory in that of its child, so the audit gets a process of its own.
            arguments = [project, self.last_plan, "--skip", skip, "--need", "parts,depth"]
            output(sys.executable, "-B", "-m", "checks.audit", *arguments)
        summary = json.loads((self.last_plan / "summary.json").read_text())
        return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, summary)

    def sweep_seconds(self) -> float:
        """Time the bench's unit: the best of three runs of GRASS r.cost over the cost raster of the full lease."""
        raster = FULL.folder(self.lease_cache) / "cost.tif"
        script = (
            'r.in.gdal input="$0" output=cost --quiet && g.region raster=cost && for run in 1 2 3; do date +%s.%N && '
            "r.cost -k input=cost output=swept start_coordinates=500000,6500000 --quiet --overwrite; done; date +%s.%N"
        )
        clock = output("grass", "--tmp-location", raster, "--exec", "sh", "-c", script, raster).split()
        return min(float(end) - float(start) for start, end in pairwise(clock))

    def floor(self, name: str, *conditions: bool) -> str:
        """Give the word for a table. Unless all conditions hold, the bench will fail at its end and name this floor."""
        if all(conditions):
            return "met"
        self.missed.append(name)
        return "MISSED"


def output(*command: object) -> str:
    """Run a command in the repository and return what it prints. If it fails, so does the bench."""
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=REPOSITORY, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def row(*cells: object) -> None:
    """Print a row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(*headings: str) -> None:
    """Begin a Markdown table."""
    print()
    row(*headings)
    row(*["---"] * len(headings))
