"""The parts that measure gaps to proven optima: of the default method, and of the published ones."""

import json
import sys
from pathlib import Path
from statistics import mean

from checks.bench.harness import Bench, output, row, table
from checks.leases import GENTLE, TWO_THOUSAND
from checks.proven import GENERATED_SETS, MOST_GAP_PCT, PUBLISHED_SETS, Gap, set_folder


def measure_gaps(bench: Bench, folder: Path, *plan_options: str) -> list[Gap]:
    """Plan a set, in another process for the reason that `Bench.plan` gives. A plan with a fault misses a floor."""
    printed = output(sys.executable, "-B", "-m", "checks.gaps", "--json", bench.program, folder, *plan_options)
    gaps = [Gap(**fields) for fields in json.loads(printed)]
    for gap in gaps:
        bench.floor(f"{' '.join([gap.name, *plan_options])}: {'; '.join(gap.faults)}", not gap.faults)
    return gaps


def optima(bench: Bench) -> None:
    """Hold every case of every set to the README's claim."""
    table("set", "cases", "mean gap, %", "worst gap, %", "longest run, s", f"each within {MOST_GAP_PCT} %")
    for name in GENERATED_SETS + PUBLISHED_SETS:
        folder = set_folder(name, bench.outside_data)
        if name in PUBLISHED_SETS and not folder.is_dir():
            row(name, "", "", "", "", f"skipped: there is no {folder}")
            continue
        gaps = measure_gaps(bench, folder)
        percents = [gap.percent for gap in gaps]
        missed = [gap.name for gap in gaps if gap.faults or gap.percent > MOST_GAP_PCT]
        verdict = bench.floor(f"optima, {name}: {', '.join(missed)}", not missed)
        longest_s = max(gap.seconds for gap in gaps)
        row(name, len(gaps), f"{mean(percents):z.4f}", f"{max(percents):z.4f}", f"{longest_s:.1f}", verdict)


def methods(bench: Bench) -> None:
    """Show what the published methods lose, and time the shortest-path algorithms and `greedy`."""
    table("method", "mean gap on forest, %", "worst, %")
    for method in ("greedy", "floyd-warshall", "spanning-tree"):
        gaps = measure_gaps(bench, set_folder("forest", bench.outside_data), "--method", method)
        percents = [gap.percent for gap in gaps]
        row(method, f"{mean(percents):.1f}", f"{max(percents):.1f}")
    compared = bench.scratch / "compared"
    print("\n" + output(bench.program, "compare", bench.project(GENTLE), "--out", compared, "--shortest-paths"))
    run = bench.plan(bench.project(TWO_THOUSAND), "--method", "greedy", skip="radius")
    verdict = bench.floor("methods: greedy on 2,000 stands", run.seconds <= 10)
    print(f"greedy on 2,000 stands: {run.seconds:.1f} s; floor 10 s: {verdict}")
