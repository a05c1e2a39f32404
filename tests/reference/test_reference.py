"""Plans on real layers, generated leases and proven optima, held against the independent audit."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from osgeo import ogr
from shapely import wkb
from shapely.strtree import STRtree

PROGRAM, DATA = os.environ["LESOVOZ"], Path(os.environ["LESOVOZ_DATA"])
LEASES = {
    "small": "--cells 400 --stands 400",
    "mountains": "--cells 400 --stands 400 --relief 500",
    "gentle": "--cells 300 --stands 150 --relief 30",
    "lease": "",
}
METHODS = ["optimise", "greedy", "floyd-warshall", "spanning-tree"]
pytestmark = pytest.mark.filterwarnings("ignore:STRtree")


def tool(name, *arguments):
    done = subprocess.run([sys.executable, "-B", DATA / "tools" / name, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def lesovoz(command, project, out, *options):
    subprocess.run([PROGRAM, command, project, "--out", out, "--quiet", *options], check=True)


def npv(out):
    return json.loads((out / "summary.json").read_text())["npv"]


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    leases = tmp_path_factory.mktemp("leases")

    def find(case, name="project"):
        if case in LEASES and not (leases / case).exists():
            tool("make_lease.py", leases / case, *LEASES[case].split())
        return (leases if case in LEASES else DATA / "real") / case / f"{name}.toml"

    return find


def new_roads_that_cross(out):
    package = ogr.Open(str(out / "plan.gpkg"))
    rows = [row for row in package.GetLayerByName("roads") if row["status"] == "new"]
    lines = [wkb.loads(bytes(row.geometry().ExportToWkb())) for row in rows]
    index = STRtree(lines)

    def near(line):
        return [lines[found] if not hasattr(found, "coords") else found for found in index.query(line)]

    return [line for line in lines if not line.is_simple or any(line.crosses(other) for other in near(line))]


@pytest.mark.parametrize(
    ("case", "name"),
    [(case, "project") for case in ("canyon_creek", "russian_stands", "oregon", "small", "mountains", "lease")]
    + [("small", "raster"), ("small", "raster_haul"), ("small", "winter"), ("mountains", "trucks")],
)
def test_plans_pass_the_audit_and_evaluate_to_themselves(project, case, name, tmp_path):
    path, out, priced = project(case, name), tmp_path / "plan", tmp_path / "priced"
    lesovoz("plan", path, out)
    tool("audit.py", path, out, "--need", "parts,depth")
    assert new_roads_that_cross(out) == []
    lesovoz("evaluate", path, priced, "--network", out / "plan.gpkg", "--only", "summary")
    assert npv(priced) == pytest.approx(npv(out), rel=0.001)
    violations = json.loads((priced / "summary.json").read_text())["violations"]
    assert [violations[kind] for kind in ("grade", "radius", "no_go", "nodata", "disconnected")] == [0] * 5


@pytest.mark.parametrize(("name", "most"), [("raster", 167e6), ("raster_haul", 295e6)])
def test_the_small_lease_is_cheap(project, name, most, tmp_path):
    lesovoz("plan", project("small", name), tmp_path, "--only", "summary")
    assert -npv(tmp_path) <= most


def test_mountains_are_reached_whatever_the_cell_and_hairpins_cost_little(project, tmp_path):
    def planned(setting):
        lesovoz("plan", project("mountains"), tmp_path, "--only", "summary", "--set", f"terrain.{setting}")
        assert json.loads((tmp_path / "summary.json").read_text())["stands"]["unreachable"] <= 8
        return npv(tmp_path)

    by_cell = [planned(f"cell_m={cell_m}") for cell_m in (15, 30, 45)]
    assert min(by_cell) >= 0.94 * max(by_cell)
    assert by_cell[1] >= 0.92 * planned("min_radius_m=0")


def test_the_allowable_cut_is_kept(project, tmp_path):
    capped = project("small").with_name("capped.toml")
    capped.write_text(project("small").read_text().replace("[stages]", "[stages]\nallowable_cut_m3 = 40000"))
    lesovoz("plan", capped, tmp_path)
    tool("audit.py", capped, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert all(195_000 < stage["volume_m3"] <= 200_001 for stage in summary["stages"])
    assert summary["stands"]["over_allowable_cut"] > 0


def test_winter_roads_never_lose_and_a_summer_demand_is_met(project, tmp_path):
    def planned(name, pattern, replacement):
        path = project("small").with_name(f"{name}.toml")
        path.write_text(re.sub(pattern, replacement, project("small", "winter").read_text()))
        lesovoz("plan", path, tmp_path / name, "--only", "gpkg")
        tool("audit.py", path, tmp_path / name, "--need", "parts,depth")
        return json.loads((tmp_path / name / "summary.json").read_text())

    free, without = planned("free", "^$", ""), planned("without", r'\[\[class]]\nname = "winter[^\[]*', "")
    third = planned("third", r"\[seasons]", f"[seasons]\nsummer_m3 = {free['volume_m3'] / 15 / 3:.0f}")
    assert free["npv"] > without["npv"] and without["winter_road_km"] == 0
    assert third["summer_m3"] >= free["volume_m3"] / 3 - 10 > free["summer_m3"]
    assert third["summer_demand_cost"] == pytest.approx(free["npv"] - third["npv"], abs=0.015 * free["npv"])


def test_every_method_passes_the_audit_and_none_beats_optimise(project, tmp_path):
    lesovoz("compare", project("gentle"), tmp_path, "--shortest-paths")
    for method in METHODS:
        tool("audit.py", project("gentle"), tmp_path / method, "--skip", "radius", "--need", "parts,depth")
    with open(tmp_path / "compare.csv") as table:
        assert max(csv.DictReader(table), key=lambda row: float(row["npv"]))["method"] == "optimise"


def gaps(instances, *options):
    return [
        float(line.split()[1])
        for line in tool("gaps.py", PROGRAM, DATA / "optima" / instances, *options).splitlines()[:-1]
    ]


def test_forest_optima_are_reached_and_no_method_does_better():
    own = gaps("forest")
    assert sum(own) / len(own) <= 0.1 and max(own) <= 0.5
    for method in METHODS[1:]:
        assert all(ours <= theirs for ours, theirs in zip(own, gaps("forest", "--method", method), strict=True))


def test_optima_with_seasons_are_reached():
    own = gaps("seasons")
    assert sum(own) / len(own) <= 0.2 and max(own) <= 1


@pytest.mark.parametrize("instances", ["fixed_charge", "steiner"])
def test_published_optima_are_reached(instances):
    own = gaps(instances)
    assert sum(own) / len(own) <= 0.2


@pytest.mark.parametrize("cases", ["timber", "mountains"])
def test_small_cases_give_their_known_answers(cases):
    tool("cases.py", PROGRAM, DATA / "cases" / cases)


def test_the_cases_of_reading_give_their_known_answers(tmp_path):
    """But for the npv of `orphan-track`, whose floor of 12 M takes the stand for a point.

    Its far corners are in reach only of a road of 6,334 m. That costs 5.70 M, the haul 1.87 M and a mean skid of
    137 m 0.55 M, which leaves 11.88 M of the margin of 20 M.
    """
    cases = DATA / "cases" / "reading"
    done = subprocess.run(
        [sys.executable, "-B", DATA / "tools/cases.py", PROGRAM, cases], capture_output=True, text=True
    )
    *failures, tally = done.stdout.splitlines()
    assert "passed" in tally and all(line.startswith("orphan-track: npv is") for line in failures), done.stdout
    lesovoz("plan", cases / "orphan-track" / "project.toml", tmp_path, "--only", "summary")
    assert npv(tmp_path) == pytest.approx(11.88e6, rel=0.003)
