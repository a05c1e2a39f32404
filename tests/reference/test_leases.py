"""Plans on real layers and generated leases, held against the independent audit."""

import csv

import pytest
from osgeo import ogr
from shapely import wkb

from checks import leases
from checks.audit import audit
from checks.audit.gis import ShapeIndex
from checks.make_lease.projects import FELLING, MACHINES


def assert_passes_the_audit(project, folder, skip=()):
    _, faults = audit(project, folder, skip, need=("parts", "depth"))
    assert faults == []


def linked(project, folder):
    """The outside data may be read-only, so a variant of its project is written beside links to its files."""
    for file in project.parent.iterdir():
        (folder / file.name).symlink_to(file)
    return folder / project.name


def new_roads_that_cross(folder):
    package = ogr.Open(str(folder / "plan.gpkg"))
    rows = [row for row in package.GetLayerByName("roads") if row["status"] == "new"]
    lines = [wkb.loads(bytes(row.geometry().ExportToWkb())) for row in rows]
    index = ShapeIndex(lines)
    return [line for line in lines if not line.is_simple or any(map(line.crosses, index.meeting(line)))]


@pytest.mark.parametrize(
    ("case", "name"),
    [
        ("canyon_creek", "project"),
        ("russian_stands", "project"),
        ("oregon", "project"),
        ("small", "project"),
        ("small", "raster"),
        ("small", "raster_haul"),
        ("small", "winter"),
        ("small", "felling"),
        ("small", "decade"),
        ("mountains", "project"),
        ("mountains", "machines"),
        ("mountains", "trucks"),
        pytest.param("small", "machines", marks=pytest.mark.slow),
        pytest.param("mountains", "decade", marks=pytest.mark.slow),
        pytest.param("lease", "project", marks=pytest.mark.slow),
        pytest.param("lease", "felling", marks=pytest.mark.slow),
        pytest.param("lease", "decade", marks=pytest.mark.slow),
    ],
)
def test_plans_pass_the_audit_and_evaluate_to_themselves(lesovoz, project, case, name):
    path = project(case, name)
    plan = lesovoz("plan", path)
    assert_passes_the_audit(path, plan.folder)
    assert new_roads_that_cross(plan.folder) == []
    priced = lesovoz("evaluate", path, "--network", plan.folder / "plan.gpkg", "--only", "summary")
    assert priced.npv == pytest.approx(plan.npv, rel=0.001)
    violations = priced.summary["violations"]
    assert [violations[kind] for kind in ("grade", "radius", "no_go", "nodata", "disconnected")] == [0] * 5


@pytest.mark.parametrize(("name", "most"), [("raster", 167e6), ("raster_haul", 295e6)])
def test_the_small_lease_is_cheap(lesovoz, project, name, most):
    assert -lesovoz("plan", project("small", name)).npv <= most


@pytest.mark.slow
def test_mountains_are_reached_whatever_the_cell_and_hairpins_cost_little(lesovoz, project):
    def planned(setting):
        return lesovoz("plan", project("mountains"), "--only", "summary", "--set", f"terrain.{setting}")

    usual = lesovoz("plan", project("mountains"))
    by_cell = [planned("cell_m=15"), usual, planned("cell_m=45")]
    no_radius = planned("min_radius_m=0")
    assert max(plan.summary["stands"]["unreachable"] for plan in [*by_cell, no_radius]) <= 8
    npvs = [plan.npv for plan in by_cell]
    assert min(npvs) >= 0.94 * max(npvs)
    assert usual.npv >= 0.92 * no_radius.npv


def test_the_allowable_cut_is_kept(lesovoz, project):
    capped = leases.variant(project("small"), "capped", r"\[stages]", "[stages]\nallowable_cut_m3 = 40000")
    plan = lesovoz("plan", capped)
    assert_passes_the_audit(capped, plan.folder)
    assert all(195_000 < stage["volume_m3"] <= 200_001 for stage in plan.summary["stages"])
    assert plan.summary["stands"]["over_allowable_cut"] > 0


def test_ten_single_years_pass_the_audit(lesovoz, project):
    path = leases.in_ten_single_years(project("small"))
    plan = lesovoz("plan", path, "--only", "gpkg")
    assert_passes_the_audit(path, plan.folder)
    assert len(plan.summary["stages"]) == 10


@pytest.mark.parametrize("case", ["canyon_creek", pytest.param("russian_stands", marks=pytest.mark.slow)])
def test_real_layers_are_cut_lawfully(lesovoz, project, tmp_path, case):
    path = leases.variant(linked(project(case), tmp_path), "felling", r"\Z", FELLING)
    plan = lesovoz("plan", path, "--only", "gpkg")
    assert_passes_the_audit(path, plan.folder)
    assert 45 < plan.summary["largest_opening_ha"] <= 50.001


@pytest.mark.parametrize("case", [pytest.param("small", marks=pytest.mark.slow), "mountains"])
def test_machines_keep_the_felling_rules(lesovoz, project, case):
    path = leases.variant(project(case, "machines"), "felling", r"\Z", FELLING)
    plan = lesovoz("plan", path, "--only", "gpkg")
    assert_passes_the_audit(path, plan.folder)
    assert plan.summary["violations"]["machine"] == 0


@pytest.mark.slow
def test_machines_work_canyon_creek(lesovoz, project, tmp_path):
    path = leases.variant(linked(project("canyon_creek"), tmp_path), "machines", r"\Z", "\n" + MACHINES)
    plan = lesovoz("plan", path, "--only", "gpkg")
    assert_passes_the_audit(path, plan.folder)
    assert plan.summary["violations"]["machine"] == 0


def test_winter_roads_never_lose_and_a_summer_demand_is_met(lesovoz, project):
    def audited(path, *options):
        plan = lesovoz("plan", path, *options)
        assert_passes_the_audit(path, plan.folder)
        return plan.summary

    winter = project("small", "winter")
    free = audited(winter)
    without = audited(leases.without_winter_classes(winter), "--only", "gpkg")
    third = audited(leases.with_a_third_in_summer(winter, free["volume_m3"]), "--only", "gpkg")
    assert free["npv"] > without["npv"] and without["winter_road_km"] == 0
    assert third["summer_m3"] >= free["volume_m3"] / 3 - 10 > free["summer_m3"]
    assert third["summer_demand_cost"] == pytest.approx(free["npv"] - third["npv"], abs=0.015 * free["npv"])


def test_every_method_passes_the_audit_and_none_beats_optimise(lesovoz, project):
    compared = lesovoz("compare", project("gentle"), "--shortest-paths").folder
    for method in ("optimise", "greedy", "floyd-warshall", "spanning-tree"):
        assert_passes_the_audit(project("gentle"), compared / method, skip=["radius"])
    with open(compared / "compare.csv") as table:
        assert max(csv.DictReader(table), key=lambda row: float(row["npv"]))["method"] == "optimise"
