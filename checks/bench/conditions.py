"""The parts that plan under harder conditions: with winter roads, and in mountains."""

from dataclasses import replace

from checks.bench.harness import Bench, row, table
from checks.leases import FULL, MOUNTAINS, SMALL, variant, with_a_third_in_summer, with_radius, without_winter_classes


def winter(bench: Bench) -> None:
    """Check that winter classes never lose npv, and that they do not slow the full lease much."""
    table("case", "npv, M", "s", "times `project`", "floor", "")
    for name, lease in [("small", SMALL), ("lease", FULL)]:
        project = bench.project(lease, "winter")
        plain = bench.plan(bench.project(lease), audit=False)
        all_season = bench.plan(without_winter_classes(project))
        with_winter = bench.plan(project)
        with_demand = bench.plan(with_a_third_in_summer(project, with_winter.summary["volume_m3"]))
        verdict = bench.floor(
            f"winter: {name}",
            with_winter.npv_millions >= all_season.npv_millions,
            lease == SMALL or with_winter.seconds <= 1.5 * plain.seconds,
        )
        for case, run, floor_and_verdict in [
            ("without its winter classes", all_season, ("", "")),
            ("as it is", with_winter, ("never worse; 1.5 times on the lease", verdict)),
            ("a third in summer", with_demand, ("the audit", "met")),
        ]:
            figures = f"{run.npv_millions:.1f}", f"{run.seconds:.1f}", f"{run.seconds / plain.seconds:.2f}"
            row(f"{name}, winter, {case}", *figures, *floor_and_verdict)


def mountains(bench: Bench) -> None:
    """Check on three leases that steep ground is reached whatever the cell, and that hairpins cost little."""
    small = bench.plan(bench.project(SMALL), audit=False)
    table("seed", "unreachable", "npv at 15, 30 and 45 m, M", "apart, %", "of no radius, %", "s", "times small", "")
    for seed in (1, 2, 3):
        project = bench.project(replace(MOUNTAINS, seed=seed))
        by_cell = {}
        for cell_m in (15, 30, 45):
            resized = variant(project, f"cell-{cell_m}", "cell_m = 30", f"cell_m = {cell_m}")
            # The audit makes a staircase of a DEM that is coarser than the grid, and prices earthworks on that.
            by_cell[cell_m] = bench.plan(resized, skip="effort" if cell_m < 30 else "")
        no_radius = bench.plan(with_radius(project, 0), audit=False)
        unreachable = [run.summary["stands"]["unreachable"] for run in by_cell.values()]
        npvs = [run.npv_millions for run in by_cell.values()]
        apart_pct = 100 * (1 - min(npvs) / max(npvs))
        share_pct = 100 * by_cell[30].npv_millions / no_radius.npv_millions
        times_small = by_cell[30].seconds / small.seconds
        row(
            seed,
            "; ".join(map(str, unreachable)),
            "; ".join(f"{npv:.1f}" for npv in npvs),
            f"{apart_pct:.1f}",
            f"{share_pct:.1f}",
            "; ".join(f"{run.seconds:.1f}" for run in by_cell.values()),
            f"{times_small:.1f}",
            bench.floor(
                f"mountains: seed {seed}", max(unreachable) <= 8, apart_pct <= 6, share_pct >= 92, times_small <= 3
            ),
        )
