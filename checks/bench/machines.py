"""The part that measures plans with a skidder and a yarder, on steep leases."""

import json
from dataclasses import replace
from pathlib import Path
from statistics import mean, median

from checks.bench.harness import Bench, output, row, table
from checks.leases import MOUNTAINS

# No tuning value was chosen on the lease of the second seed.
LEASE_SEEDS = (1, 4)
SEEDS = (1, 2)


def machines(bench: Bench) -> None:
    """Hold a plan for the machines against the roads of a plan that does not know them. The first seed is audited."""
    table("lease seed", "npv, M", "on the other roads, M", "gain, %", "at least 2", "times `project`", "at most 1.5")
    for lease_seed in LEASE_SEEDS:
        lease = replace(MOUNTAINS, seed=lease_seed)
        project = bench.project(lease, "machines")
        plain_runs, runs, baselines = [], [], []
        for seed in SEEDS:
            plain_runs.append(bench.plan(bench.project(lease), f"--seed={seed}", audit=False))
            baselines.append(best_use_millions(bench, project))
            runs.append(bench.plan(project, f"--seed={seed}", audit=seed == 1))
        npv = mean(run.npv_millions for run in runs)
        gain_pct = 100 * (npv / mean(baselines) - 1)
        times = median(run.seconds for run in runs) / median(run.seconds for run in plain_runs)
        row(
            lease_seed,
            f"{npv:.1f}",
            f"{mean(baselines):.1f}",
            f"{gain_pct:.1f}",
            bench.floor(f"machines: npv, lease seed {lease_seed}", gain_pct >= 2),
            f"{times:.2f}",
            bench.floor(f"machines: time, lease seed {lease_seed}", times <= 1.5),
        )


def best_use_millions(bench: Bench, project: Path) -> float:
    """Evaluate the roads of the last plan under a project, with its loads and without, and give the better npv."""
    bare_lines = bench.scratch / "lines.gpkg"
    bare_lines.unlink(missing_ok=True)
    output("ogr2ogr", bare_lines, bench.last_plan / "plan.gpkg", "roads", "-select", "length_m")
    priced = bench.scratch / "priced"
    npvs = []
    for network in (bench.last_plan / "plan.gpkg", bare_lines):
        output(bench.program, "evaluate", project, "--network", network, "--out", priced, "--only", "summary")
        npvs.append(json.loads((priced / "summary.json").read_text())["npv"])
    return float(max(npvs)) / 1e6
