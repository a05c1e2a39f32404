"""Time lesovoz beside GRASS r.cost, and print the tables of docs/performance.md.

    bench.py PROGRAM DATA WORK [PART ...]

DATA holds tools/ and optima/. Generated leases are kept in WORK. Every plan of the targets is audited.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from osgeo import ogr

PROGRAM, DATA, WORK = (Path(argument).resolve() for argument in sys.argv[1:4])
LEASES = {
    "small": "--cells 400 --stands 400",
    "gentle": "--cells 300 --stands 150 --relief 30",
    "two-thousand": "--cells 860 --stands 2000",
    "lease": "",
    **{f"mountains-{seed}": f"--cells 400 --stands 400 --relief 500 --seed {seed}" for seed in (1, 2, 3)},
    "large": "--cells 4270 --stands 50000",
}


@dataclass
class Run:
    seconds: float
    megabytes: float
    npv_millions: float


def output(*command: object) -> str:
    return subprocess.run([str(part) for part in command], check=True, capture_output=True, text=True).stdout


def tool(name: str, *arguments: object) -> str:
    return output(sys.executable, "-B", DATA / "tools" / name, *arguments)


def lease(name: str) -> Path:
    if not (WORK / name / "raster_haul.toml").exists():
        shutil.rmtree(WORK / name, ignore_errors=True)
        tool("make_lease.py", WORK / name, *LEASES[name].split())
    return WORK / name


def plan(project: Path, *options: str, audit: bool = True, skip: str = "") -> Run:
    out = WORK / "out"
    shutil.rmtree(out, ignore_errors=True)
    start = time.perf_counter()
    process = subprocess.Popen([PROGRAM, "plan", project, "--out", out, "--quiet", *options])
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{project} did not plan")
    if audit:
        tool("audit.py", project, out, "--skip", skip, "--need", "parts,depth")
    return Run(seconds, usage.ru_maxrss / 1024, json.loads((out / "summary.json").read_text())["npv"] / 1e6)


def sweep_seconds() -> float:
    """The best of three runs of r.cost over the lease."""
    raster = lease("lease") / "cost.tif"
    script = (
        'r.in.gdal input="$0" output=cost --quiet && g.region raster=cost && for run in 1 2 3; do date +%s.%N && '
        "r.cost -k input=cost output=swept start_coordinates=500000,6500000 --quiet --overwrite; done; date +%s.%N"
    )
    clock = output("grass", "--tmp-location", raster, "--exec", "sh", "-c", script, raster).split()
    return float(np.diff(np.array(clock, float)).min())


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def verdict(*holds: bool) -> str:
    return "met" if all(holds) else "MISSED"


def gaps(instances: str, *options: str) -> tuple[list[float], list[float]]:
    lines = [line.split() for line in tool("gaps.py", PROGRAM, DATA / "optima" / instances, *options).splitlines()]
    return [abs(float(line[1])) for line in lines[:-1]], [float(line[3]) for line in lines[:-1]]


def optima() -> None:
    table("set", "cases", "mean gap, %", "worst gap, %", "longest run, s", "target for the mean, %", "")
    limits = {"forest": (0.1, 0.5), "seasons": (0.2, 1), "fixed_charge": (0.2, 100), "steiner": (0.2, 100)}
    for instances, (mean, worst) in limits.items():
        found, seconds = gaps(instances)
        holds = verdict(bool(np.mean(found) <= mean), max(found) <= worst)
        row(instances, len(found), f"{np.mean(found):.3f}", f"{max(found):.3f}", f"{max(seconds):.1f}", mean, holds)


def with_radius(project: Path, radius_m: int) -> Path:
    text = project.read_text().replace("min_radius_m = 20", "min_radius_m = 0")
    copy = project.with_stem(f"{project.stem}-radius-{radius_m}")
    copy.write_text(text.replace("min_radius_m = 0", f"min_radius_m = {radius_m}"))
    return copy


def targets() -> None:
    sweep, any_ = sweep_seconds(), float("inf")
    print(f"\nOne sweep takes {sweep:.2f} s.")
    table("case", "effort", "radius, m", "npv, M", "s", "sweeps", "MB", "target", "")
    for name, project, effort, cost, sweeps, megabytes in [
        ("small", "raster", "normal", 167, any_, any_),
        ("small", "raster_haul", "normal", 295, any_, any_),
        ("lease", "raster", "quick", 2120, 2, 300),
        ("lease", "raster", "normal", 2080, any_, any_),
        ("lease", "raster_haul", "normal", 5420, any_, any_),
        ("lease", "project", "normal", any_, 25, 500),
    ]:
        limits = [(cost, "M"), (sweeps, "sweeps"), (megabytes, "MB")]
        target = ", ".join(f"{limit} {unit}" for limit, unit in limits if limit < any_)
        for radius_m in (0, 20):
            run = plan(with_radius(lease(name) / f"{project}.toml", radius_m), "--effort", effort)
            holds = verdict(-run.npv_millions <= cost, run.seconds <= sweeps * sweep, run.megabytes <= megabytes)
            figures = f"{run.npv_millions:.1f}", f"{run.seconds:.1f}", f"{run.seconds / sweep:.1f}"
            row(f"{name}, {project}", effort, radius_m, *figures, f"{run.megabytes:.0f}", target, holds)


def steadiness() -> None:
    sweep, folder = sweep_seconds(), lease("lease")
    project, first = folder / "project.toml", WORK / "first"
    seeds = [plan(project, "--seed", str(seed), audit=seed == 1) for seed in (5, 4, 3, 2, 1)]
    shutil.rmtree(first, ignore_errors=True)
    (WORK / "out").rename(first)
    changed = variant(project, "changed", "max_grade_pct = 10", "max_grade_pct = 9.5")
    again_s = float(np.median([plan(changed, "--from", str(first), audit=not run).seconds for run in range(3)]))
    thorough = plan(project, "--effort", "thorough", audit=False).npv_millions
    npvs = [run.npv_millions for run in seeds]
    hauled = [-plan(folder / "raster_haul.toml", "--seed", str(seed), audit=False).npv_millions for seed in (1, 2, 3)]

    def cost(name: str, effort: str) -> float:
        return -plan(folder / f"{name}.toml", "--effort", effort, audit=False).npv_millions

    print(f"\nOne sweep takes {sweep:.2f} s. Seeds 1 to 5 give", *(f"{npv:.1f}" for npv in reversed(npvs)), end="")
    print(f", and thorough {thorough:.1f} M. `raster_haul` costs", *(f"{own:.1f}" for own in hauled), "M.")
    table("on the lease", "measured", "floor", "aim", "floor", "aim")
    seconds = float(np.median([run.seconds for run in seeds]))
    # So short a run is timed as the sweep is: the best of three.
    quick_s = min(plan(folder / "raster.toml", "--effort", "quick", audit=False).seconds for _ in range(3))
    for name, measured, floor, aim in [
        ("project: best less worst of five seeds, %", 100 * (1 - min(npvs) / max(npvs)), 0.6, 0.2),
        ("project: the worst below thorough, %", 100 * (1 - min(npvs) / thorough), 1, 0.3),
        ("raster_haul: the worst of three seeds, M", max(hauled), 5280, 5240),
        ("raster_haul, thorough, M", cost("raster_haul", "thorough"), 5257, 5257),
        ("raster, M", cost("raster", "normal"), 2038, 2030),
        ("project: the median run, sweeps", seconds / sweep, 20, 10),
        ("project: the most memory, MB", max(run.megabytes for run in seeds), 500, 500),
        ("raster, quick, sweeps", quick_s / sweep, 1.5, 0.7),
        ("project, from its plan at a grade of 9.5 %: share of a run", again_s / seconds, 1 / 3, 1 / 3),
    ]:
        row(name, f"{measured:.2f}", f"{floor:.4g}", f"{aim:.4g}", verdict(measured <= floor), verdict(measured <= aim))


def variant(project: Path, name: str, pattern: str, replacement: str) -> Path:
    copy = project.with_stem(f"{project.stem}-{name}")
    copy.write_text(re.sub(pattern, replacement, project.read_text()))
    return copy


def winter() -> None:
    table("case", "npv, M", "s", "times `project`", "target", "")
    for name in ("small", "lease"):
        project = lease(name) / "winter.toml"
        plain = plan(lease(name) / "project.toml", audit=False)
        without = plan(variant(project, "all-season", r'\[\[class]]\nname = "winter[^\[]*', ""))
        own = plan(project)
        yearly_m3 = json.loads((WORK / "out" / "summary.json").read_text())["volume_m3"] / 15
        demand = plan(variant(project, "demand", r"\[seasons]", f"[seasons]\nsummer_m3 = {yearly_m3 / 3:.0f}"))
        holds = verdict(own.npv_millions >= without.npv_millions, name == "small" or own.seconds <= 1.5 * plain.seconds)
        for case, run, target in [
            ("without its winter classes", without, ("", "")),
            ("as it is", own, ("never worse; 1.5 times on the lease", holds)),
            ("a third in summer", demand, ("the audit", "met")),
        ]:
            times = f"{run.seconds / plain.seconds:.2f}"
            row(f"{name}, winter, {case}", f"{run.npv_millions:.1f}", f"{run.seconds:.1f}", times, *target)


def mountains() -> None:
    small = plan(lease("small") / "project.toml", audit=False)
    table("seed", "unreachable", "npv at 15, 30 and 45 m, M", "apart, %", "of no radius, %", "s", "times small", "")
    for seed in (1, 2, 3):
        project, runs, unreachable = lease(f"mountains-{seed}") / "project.toml", [], []
        for cell_m in (15, 30, 45):
            # The audit makes a staircase of a DEM that is coarser than the grid, and prices earthworks on that.
            resized = variant(project, f"cell-{cell_m}", "cell_m = 30", f"cell_m = {cell_m}")
            runs.append(plan(resized, skip="effort" if cell_m < 30 else ""))
            unreachable.append(json.loads((WORK / "out" / "summary.json").read_text())["stands"]["unreachable"])
        npvs, times = [run.npv_millions for run in runs], runs[1].seconds / small.seconds
        apart_pct = 100 * (1 - min(npvs) / max(npvs))
        share_pct = 100 * npvs[1] / plan(with_radius(project, 0), audit=False).npv_millions
        holds = verdict(max(unreachable) <= 8, apart_pct <= 6, share_pct >= 92, times <= 3)
        lists = (map(str, unreachable), (f"{own:.1f}" for own in npvs), (f"{run.seconds:.1f}" for run in runs))
        counts, millions, seconds = map("; ".join, lists)
        row(seed, counts, millions, f"{apart_pct:.1f}", f"{share_pct:.1f}", seconds, f"{times:.1f}", holds)


def efforts() -> None:
    table("effort on small, project", "npv, M", "s")
    for effort in ("quick", "normal", "thorough"):
        run = plan(lease("small") / "project.toml", "--effort", effort)
        row(effort, f"{run.npv_millions:.1f}", f"{run.seconds:.1f}")


def methods() -> None:
    table("method", "mean gap on forest, %", "worst, %")
    for method in ("greedy", "floyd-warshall", "spanning-tree"):
        found, _ = gaps("forest", "--method", method)
        row(method, f"{np.mean(found):.1f}", f"{max(found):.1f}")
    print(
        "\n"
        + output(PROGRAM, "compare", lease("gentle") / "project.toml", "--out", WORK / "compared", "--shortest-paths")
    )
    run = plan(lease("two-thousand") / "project.toml", "--method", "greedy", skip="radius")
    print(f"greedy on 2,000 stands: {run.seconds:.1f} s; target 10 s:", verdict(run.seconds <= 10))


def rewrite(source: Path, target: Path, shapes: Callable[[ogr.Geometry], list[ogr.Geometry]]) -> None:
    """Copy a layer, with each feature's geometry replaced by some others."""
    original = ogr.Open(str(source))
    layer = original.GetLayer()
    copy = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(target))
    written = copy.CreateLayer(target.stem, layer.GetSpatialRef(), layer.GetGeomType())
    written.CreateFields(layer.schema)
    for feature in layer:
        for shape in shapes(feature.geometry()):
            twin = feature.Clone()
            twin.SetGeometry(shape)
            written.CreateFeature(twin)


def detailed(folder: Path) -> Path:
    """The lease with over a million vertices in its stands, and its rivers as over 100,000 lines."""
    project, random = folder / "detailed.toml", np.random.default_rng(1)

    def ragged(stand: ogr.Geometry) -> list[ogr.Geometry]:
        shape = stand.Clone()
        shape.Segmentize(70)
        return [shape]

    def meanders(river: ogr.Geometry) -> list[ogr.Geometry]:
        points = np.linspace(*np.array(river.GetPoints()), 17)
        points[1:-1] += random.normal(0, 6, points[1:-1].shape)
        wkt = (f"LINESTRING({a[0]} {a[1]},{b[0]} {b[1]})" for a, b in zip(points, points[1:], strict=False))
        return [ogr.CreateGeometryFromWkt(text) for text in wkt]

    if not project.exists():
        rewrite(folder / "stands.shp", folder / "many_vertices.shp", ragged)
        rewrite(folder / "rivers.shp", folder / "many_lines.shp", meanders)
        text = (folder / "project.toml").read_text()
        project.write_text(text.replace("stands.shp", "many_vertices.shp").replace("rivers.shp", "many_lines.shp"))
    stands, rivers = ogr.Open(str(folder / "many_vertices.shp")), ogr.Open(str(folder / "many_lines.shp"))
    vertices = sum(stand.geometry().GetGeometryRef(0).GetPointCount() for stand in stands.GetLayer())
    print(f"\nThe detailed lease has {vertices:,} stand vertices and {len(rivers.GetLayer()):,} river lines.")
    return project


def scale() -> None:
    cases = {"large": lease("large") / "project.toml", "large, detailed": detailed(lease("large"))}
    base = plan(lease("lease") / "project.toml", audit=False)
    table("case", "s", "times the lease", "MB", "report, MB", "13 times, 4 GB")
    for name, project in cases.items():
        run = plan(project, audit=False)
        report_mb = (WORK / "out" / "report.html").stat().st_size / 1e6
        holds = verdict(run.seconds <= 13 * base.seconds, run.megabytes <= 4000)
        row(
            name,
            f"{run.seconds:.0f}",
            f"{run.seconds / base.seconds:.1f}",
            f"{run.megabytes:.0f}",
            f"{report_mb:.0f}",
            holds,
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (optima, targets, steadiness, winter, mountains, efforts, methods, scale)}
    WORK.mkdir(parents=True, exist_ok=True)
    for chosen in sys.argv[4:] or parts:
        parts[chosen]()
