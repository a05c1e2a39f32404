"""The parts that hold the generated leases to their cost, time, memory and steadiness."""

from dataclasses import dataclass
from math import inf
from statistics import median

from checks.bench.harness import Bench, row, table
from checks.leases import FULL, SMALL, variant, with_radius

LEASES = {"small": SMALL, "lease": FULL}


@dataclass(frozen=True)
class Target:
    """A run, and the most that it may cost and take."""

    lease: str
    project: str
    effort: str = "normal"
    cost_millions: float = inf
    sweeps: float = inf
    megabytes: float = inf

    def floors(self) -> str:
        limits = [(self.cost_millions, "M"), (self.sweeps, "sweeps"), (self.megabytes, "MB")]
        return ", ".join(f"{limit} {unit}" for limit, unit in limits if limit < inf)


TARGETS = [
    Target("small", "raster", cost_millions=167),
    Target("small", "raster_haul", cost_millions=295),
    Target("lease", "raster", effort="quick", cost_millions=2120, sweeps=2, megabytes=400),
    Target("lease", "raster", cost_millions=2080),
    Target("lease", "raster_haul", cost_millions=5420),
    Target("lease", "project", sweeps=25, megabytes=500),
]


def targets(bench: Bench) -> None:
    """Plan and audit each target, without a turning radius and with one."""
    sweep_s = bench.sweep_seconds()
    print(f"\nOne sweep takes {sweep_s:.2f} s.")
    table("case", "effort", "radius, m", "npv, M", "s", "sweeps", "MB", "floor", "")
    for target in TARGETS:
        case = f"{target.lease}, {target.project}"
        project = bench.project(LEASES[target.lease], target.project)
        for radius_m in (0, 20):
            run = bench.plan(with_radius(project, radius_m), "--effort", target.effort)
            sweeps = run.seconds / sweep_s
            verdict = bench.floor(
                f"targets: {case}, {target.effort}, a radius of {radius_m} m",
                run.cost_millions <= target.cost_millions,
                sweeps <= target.sweeps,
                run.megabytes <= target.megabytes,
            )
            figures = f"{run.npv_millions:.1f}", f"{run.seconds:.1f}", f"{sweeps:.1f}", f"{run.megabytes:.0f}"
            row(case, target.effort, radius_m, *figures, target.floors(), verdict)


def steadiness(bench: Bench) -> None:
    """Measure how far seeds and efforts differ on the full lease. Each figure has a floor, and a stricter aim."""
    sweep_s = bench.sweep_seconds()
    project = bench.project(FULL)
    raster = bench.project(FULL, "raster")
    raster_haul = bench.project(FULL, "raster_haul")

    runs = [bench.plan(project, "--seed", "1")]
    first_plan = bench.last_plan.rename(bench.scratch / "first")
    runs += [bench.plan(project, "--seed", str(seed), audit=False) for seed in (2, 3, 4, 5)]
    npvs = [run.npv_millions for run in runs]
    run_s = median(run.seconds for run in runs)
    changed = variant(project, "changed", "max_grade_pct = 10", "max_grade_pct = 9.5")
    revised_s = median(bench.plan(changed, "--from", str(first_plan), audit=turn == 0).seconds for turn in range(3))
    thorough_npv = bench.plan(project, "--effort", "thorough", audit=False).npv_millions
    haul_costs = [bench.plan(raster_haul, "--seed", str(seed), audit=False).cost_millions for seed in (1, 2, 3)]
    thorough_haul_cost = bench.plan(raster_haul, "--effort", "thorough", audit=False).cost_millions
    raster_cost = bench.plan(raster, audit=False).cost_millions
    # So short a run is timed as the sweep is: the best of three.
    quick_s = min(bench.plan(raster, "--effort", "quick", audit=False).seconds for _ in range(3))

    print(f"\nOne sweep takes {sweep_s:.2f} s. Seeds 1 to 5 give", *(f"{npv:.1f}" for npv in npvs), end="")
    print(f", and thorough {thorough_npv:.1f} M. `raster_haul` costs", *(f"{cost:.1f}" for cost in haul_costs), "M.")
    table("on the lease", "measured", "floor", "aim", "floor", "aim")
    for name, measured, floor, aim in [
        ("project: best less worst of five seeds, %", 100 * (1 - min(npvs) / max(npvs)), 0.6, 0.2),
        ("project: the worst below thorough, %", 100 * (1 - min(npvs) / thorough_npv), 1, 0.3),
        ("raster_haul: the worst of three seeds, M", max(haul_costs), 5280, 5240),
        ("raster_haul, thorough, M", thorough_haul_cost, 5257, 5257),
        ("raster, M", raster_cost, 2038, 2030),
        ("project: the median run, sweeps", run_s / sweep_s, 20, 10),
        ("project: the most memory, MB", max(run.megabytes for run in runs), 500, 500),
        ("raster, quick, sweeps", quick_s / sweep_s, 1.5, 0.7),
        ("project, from its plan at a grade of 9.5 %: share of a run", revised_s / run_s, 1 / 3, 1 / 3),
    ]:
        verdict = bench.floor(f"steadiness: {name}", measured <= floor)
        row(name, f"{measured:.2f}", f"{floor:.4g}", f"{aim:.4g}", verdict, "met" if measured <= aim else "not yet")


def efforts(bench: Bench) -> None:
    """Show what each effort gives and takes on the small lease."""
    table("effort on small, project", "npv, M", "s")
    for effort in ("quick", "normal", "thorough"):
        run = bench.plan(bench.project(SMALL), "--effort", effort)
        row(effort, f"{run.npv_millions:.1f}", f"{run.seconds:.1f}")
