"""Plan every case of a set with proven optima, audit each plan, and print its gap.

Exit with 1 if a case does not plan, fails the audit, or beats its optimum, which only a wrong model can do.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from statistics import mean

from checks.audit import audit
from checks.proven import ROUNDING_OF_OPTIMA, ROUNDING_PCT, Gap, Optimum, read_optima


def measure_gap(program: Path, optimum: Optimum, plan_options: Sequence[str] = ()) -> Gap:
    """Plan one case. The gap is that of the npv which the audit works out, not of the one which the plan reports."""
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch) / "out"
        command = [str(program), "plan", str(optimum.project), "--out", str(out), "--quiet", *plan_options]
        start = time.perf_counter()
        run = subprocess.run(command, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if run.returncode:
            return Gap(optimum.name, math.nan, seconds, [f"exit {run.returncode}: {' '.join(run.stderr.split())}"])
        npv, faults = audit(optimum.project, out)
    percent = 100 * (optimum.best_npv - npv) / abs(optimum.best_npv)
    if npv - optimum.best_npv > ROUNDING_OF_OPTIMA + abs(optimum.best_npv) * ROUNDING_PCT / 100:
        faults.append(f"an npv of {npv:.2f} is better than the proven optimum of {optimum.best_npv:.2f}")
    return Gap(optimum.name, percent, seconds, faults)


def main() -> None:
    parser = argparse.ArgumentParser("python3 -m checks.gaps", description=__doc__)
    parser.add_argument("--json", action="store_true", help="print the gaps with their faults as JSON, and exit with 0")
    parser.add_argument("program", type=Path)
    parser.add_argument("folder", type=Path, help="a set, such as checks/optima/forest")
    parser.add_argument("plan_options", nargs=argparse.REMAINDER, help="options for `lesovoz plan`")
    options = parser.parse_args()
    gaps = []
    for optimum in read_optima(options.folder):
        gap = measure_gap(options.program, optimum, options.plan_options)
        gaps.append(gap)
        if not options.json:
            print(f"{gap.name:12} {gap.percent:8.4f} % {gap.seconds:6.2f} s", *gap.faults, sep="; ", flush=True)
    if options.json:
        print(json.dumps([asdict(gap) for gap in gaps]))
        return
    if failed := [gap for gap in gaps if gap.faults]:
        sys.exit(f"{len(failed)} of {len(gaps)} cases failed")
    percents = [gap.percent for gap in gaps]
    print(f"mean {mean(percents):.4f} %, worst {max(percents):.4f} %")


if __name__ == "__main__":
    main()
