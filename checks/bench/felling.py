"""The part that measures plans under felling rules, and plans of ten single years."""

from dataclasses import replace
from math import inf
from statistics import mean

from checks.bench.harness import Bench, row, table
from checks.leases import FULL, SMALL, in_ten_single_years

# The roads of a plan without rules give this much on the small lease, if only the stages are annealed under them.
BASELINE_MILLIONS = 338.4
# No tuning value was chosen on the leases of the later seeds.
LEASE_SEEDS = (1, 4, 5)
SEEDS = (1, 2, 3, 4)


def felling(bench: Bench) -> None:
    """Hold the npv, the spread, the time and the memory to their floors. Every first seed is audited."""
    table("small lease", "lease seed", "npv of four seeds, M", "best less worst, %", "floor of 1.5 %")
    npvs = {}
    for lease_seed in LEASE_SEEDS:
        lease = replace(SMALL, seed=lease_seed)
        projects = {name: bench.project(lease, name) for name in ("felling", "decade")}
        for name, project in {**projects, "ten years": in_ten_single_years(bench.project(lease))}.items():
            runs = [bench.plan(project, f"--seed={seed}", "--only=gpkg", audit=seed == 1) for seed in SEEDS]
            found = npvs[name, lease_seed] = [run.npv_millions for run in runs]
            spread_pct = 100 * (1 - min(found) / max(found))
            verdict = bench.floor(f"felling: spread of {name}, lease seed {lease_seed}", spread_pct <= 1.5)
            row(name, lease_seed, ", ".join(f"{npv:.1f}" for npv in found), f"{spread_pct:.2f}", verdict)

    plain, ruled, decade = (bench.plan(bench.project(FULL, name)) for name in ("project", "felling", "decade"))
    print(f"\nOn the lease, project takes {plain.seconds:.1f} s. felling gives {ruled.npv_millions:.1f} M.")
    gain_pct = 100 * (mean(npvs["felling", 1]) / BASELINE_MILLIONS - 1)
    table("figure", "measured", "floor", "")
    for name, measured, least, most in [
        ("small felling: the mean above the baseline, %", gain_pct, 1, inf),
        ("ten years: the worst of four seeds, M", min(npvs["ten years", 1]), 314, inf),
        ("the lease's felling: time against its project", ruled.seconds / plain.seconds, -inf, 2),
        ("the lease's decade: time against its project", decade.seconds / plain.seconds, -inf, 4),
        ("the lease's decade: memory, MB", decade.megabytes, -inf, 1000),
    ]:
        floor = f"at least {least}" if most == inf else f"at most {most}"
        row(name, f"{measured:.2f}", floor, bench.floor(f"felling: {name}", least <= measured <= most))
