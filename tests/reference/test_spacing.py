"""On flat ground, spurs and loading points lie about as far apart as the classical optimum has them."""

import json
import math

import pytest
from osgeo import ogr

SIDE_M = 5000
M3_PER_M2 = 0.02
SKIDDING_PER_M3_M = 0.4
ROAD_PER_M = 500

PROJECT = """
crs = "EPSG:32646"
[stands]
path = "stand.geojson"
volume_per_ha = {per_ha}
price = 3000
harvest_cost = 1000
[landings]
points = [[500000, 6500000]]
[skidding]
max_distance_m = 700
cost_per_m3_km = {per_m3_km}
setup_cost = {setup_cost}
[[class]]
name = "road"
build_per_km = {per_km}
haul_per_m3_km = 0
"""


def mean_skid_m(width_m, length_m):
    """The mean distance from a rectangle to its centre."""
    a, b = width_m / 2, length_m / 2
    diagonal = math.hypot(a, b)
    return diagonal / 3 + a * a / (6 * b) * math.asinh(b / a) + b * b / (6 * a) * math.asinh(a / b)


def best_spacings_m(setup_cost):
    """Each loading point serves a rectangle, and pays for its set-up and for the road to the next (Peters, 1978)."""

    def cost_per_m2(spacings_m):
        spurs_m, points_m = spacings_m
        skidding = M3_PER_M2 * SKIDDING_PER_M3_M * mean_skid_m(spurs_m, points_m)
        return skidding + ROAD_PER_M / spurs_m + setup_cost / (spurs_m * points_m)

    return min(
        ((spurs_m, points_m) for spurs_m in range(50, 1200, 5) for points_m in range(50, 1200, 5)), key=cost_per_m2
    )


@pytest.mark.parametrize("setup_cost", [50_000, 200_000])
def test_spurs_and_loading_points_are_spaced_near_the_optimum(lesovoz, tmp_path, setup_cost):
    west, south = 500_000, 6_500_000 - SIDE_M / 2
    ring = [[west + SIDE_M * x, south + SIDE_M * y] for x, y in [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]]
    stand = {"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    crs = {"type": "name", "properties": {"name": "EPSG:32646"}}
    (tmp_path / "stand.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [stand]}))
    rates = {"per_ha": 1e4 * M3_PER_M2, "per_m3_km": 1e3 * SKIDDING_PER_M3_M, "per_km": 1e3 * ROAD_PER_M}
    (tmp_path / "project.toml").write_text(PROJECT.format(setup_cost=setup_cost, **rates))

    plan = lesovoz("plan", tmp_path / "project.toml", "--only", "gpkg")
    package = ogr.Open(str(plan.folder / "plan.gpkg"))
    point_count = len({load["road_id"] for load in package.GetLayerByName("loads")})
    road_m = 1e3 * plan.summary["new_road_km"]
    assert plan.summary["volume_m3"] == pytest.approx(M3_PER_M2 * SIDE_M**2)
    assert (SIDE_M**2 / road_m, road_m / point_count) == pytest.approx(best_spacings_m(setup_cost), rel=0.2)
