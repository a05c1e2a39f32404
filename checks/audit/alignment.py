"""Measures every new road on the ground again: its grades, depths, turns, crossings and effort."""

from collections import Counter
from math import inf

import numpy as np
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union
from shapely.vectorized import contains

from checks.audit.faults import Faults
from checks.audit.gis import Raster, Row, ShapeIndex, members
from checks.audit.plan import Plan
from checks.audit.project import RIVERS, Project, value_for
from checks.audit.sums import Sums

# How many points of each piece are sampled, for the depth of earthworks and for the cost raster.
DEPTH_SAMPLES = 12
COST_SAMPLES = 40


class Pieces:
    """The straight pieces of a road's line, in the direction of the loaded haul."""

    def __init__(self, line: LineString) -> None:
        self.xyz = np.array(line.coords)
        self.xy = self.xyz[:, :2]
        self.steps = np.diff(self.xy, axis=0)
        self.lengths_m = np.hypot(*self.steps.T)


def along_pieces(vertices: np.ndarray, count: int) -> np.ndarray:
    """Divide each piece into `count` equal stretches, and give their middles by piece, stretch and coordinate."""
    return vertices[:-1, None] + np.diff(vertices, axis=0)[:, None] * (np.arange(count)[:, None] + 0.5) / count


class Ground:
    """The inputs that a new road meets."""

    def __init__(self, project: Project) -> None:
        self.dem = project.raster("dem") if "dem" in project else None
        self.cost = project.raster("cost_raster") if "cost_raster" in project else None
        self.no_go = ShapeIndex(shape.buffer(-0.1) for shape in project.shapes("no_go"))
        self.river_features = project.features("rivers")
        self.rivers = ShapeIndex(river.shape for river in self.river_features)
        bogs = project.features("bogs")
        zones = project.features("zones")
        self.zones = ShapeIndex(zone.shape for zone in bogs + zones)
        self.zone_factors = [value_for(zone.table["factor"], zone.row) for zone in bogs + zones]
        # By default a frozen bog is plain ground, and a zone is as dear as in summer.
        self.winter_zone_factors = [value_for(bog.table.get("winter_factor", 1), bog.row) for bog in bogs] + [
            value_for(zone.table.get("winter_factor", zone.table["factor"]), zone.row) for zone in zones
        ]

    def water_under(self, line: LineString) -> list[BaseGeometry]:
        """Find the rivers that are drawn as areas, and that a line meets."""
        return [river for river in self.rivers.meeting(line) if river.area]

    def zones_under(self, line: LineString, is_winter: bool) -> list[tuple[BaseGeometry, float]]:
        """Find the bogs and zones that a line meets, with their factors, the dearest first."""
        factors = self.winter_zone_factors if is_winter else self.zone_factors
        indices = sorted(self.zones.indices_meeting(line), key=lambda index: -factors[index])
        return [(self.zones.shapes[index], factors[index]) for index in indices]

    def crossing_costs(self, line: LineString, is_winter: bool) -> list[float]:
        """Price each river that a line meets: an area by the metre, and a line by its crossings on dry land."""
        prefix = "winter_" if is_winter else ""
        on_land = line.difference(unary_union(self.water_under(line)))
        costs = []
        for index in self.rivers.indices_meeting(line):
            river = self.river_features[index]
            prices = RIVERS | river.table
            if river.shape.area:
                bridge_m = line.intersection(river.shape).length
                costs.append(bridge_m * value_for(prices[prefix + "bridge_per_m"], river.row))
            elif not (crossings := on_land.intersection(river.shape)).is_empty:
                costs.append(len(members(crossings)) * value_for(prices[prefix + "crossing_cost"], river.row))
        return costs


def check_alignment(plan: Plan, faults: Faults) -> None:
    """Check the limits on each new road, and the effort and crossings of all of them together."""
    project = plan.project
    ground = Ground(project)
    feeder_count = Counter(road["next_id"] for road in plan.roads.values())
    reported: Sums[str] = Sums()
    measured: Sums[str] = Sums()
    for road_id, road in plan.roads.items():
        if road["status"] != "new":
            continue
        pieces = Pieces(road["shape"])
        shortest_m, longest_m = pieces.lengths_m.min(), pieces.lengths_m.max()
        if not 0 < shortest_m <= longest_m <= 2.5 * project.terrain["cell_m"] + 0.01:
            faults.add("pieces", f"road {road_id} has pieces of {shortest_m:.1f} to {longest_m:.1f} m")
            continue
        faults.expect(not ground.no_go.meeting(road["shape"]), "no_go", f"road {road_id}")
        reported.add({"effort": road["effort_m"], "crossings": road["crossing_cost"], "ice": road.get("ice_cost") or 0})
        measured["effort"] += measure_effort_m(project, ground, road, pieces, faults)
        is_winter = project.is_winter(road)
        for cost in ground.crossing_costs(road["shape"], is_winter):
            measured["ice" if is_winter else "crossings"] += cost

        # Where a new road is the only one that feeds the next, the turn between the two counts as well.
        steps = pieces.steps
        next_road = plan.roads.get(road["next_id"])
        if next_road and next_road["status"] == "new" and feeder_count[road["next_id"]] == 1:
            steps = np.vstack([steps, Pieces(next_road["shape"]).steps[:1]])
        faults.expect(curves_fit(steps, project.terrain["min_radius_m"]), "radius", f"road {road_id}")

    effort_share = 0.01 if ground.dem else 0.005
    if not all(raster.is_native for raster in (ground.dem, ground.cost) if raster):
        effort_share = 0.04
    faults.expect_close(reported["effort"], measured["effort"], "effort", "all new roads", share=effort_share)
    faults.expect_close(reported["ice"], measured["ice"], "crossings", "ice on all new roads", share=0.02)
    faults.expect_close(reported["crossings"], measured["crossings"], "crossings", "all new roads", share=0.02)


def curves_fit(steps: np.ndarray, radius_m: float) -> bool:
    """Tell whether the arc of every turn takes no more than half of the piece on either side of it."""
    # As complex numbers, the quotient of two steps has the angle of the turn between them.
    headings = steps @ [1, 1j]
    tangents_m = radius_m * np.tan(abs(np.angle(headings[1:] / headings[:-1])) / 2)
    return bool((tangents_m <= np.minimum(abs(headings[1:]), abs(headings[:-1])) / 2 + 0.01).all())


def measure_effort_m(project: Project, ground: Ground, road: Row, pieces: Pieces, faults: Faults) -> float:
    """Weight a road's length by its relief, the cost raster and the zones. Faults of the relief are noted."""
    factors = np.ones(len(pieces.lengths_m))
    if dem := ground.dem:
        factors += check_slopes(project, dem, road, pieces, faults)
        if "max_depth_m" in road:
            factors += check_depths(project, dem, road, pieces, ground.water_under(road["shape"]), faults)
        else:
            # A plan without a grade line lays its roads on the ground.
            error_m = np.nan_to_num(abs(pieces.xyz[:, 2] - dem.interpolated(pieces.xy))).max()
            slack_m = 0.05 if dem.is_native else project.terrain["cell_m"] / 2
            faults.expect(error_m <= slack_m, "height", f"road {road['id']} is {error_m:.1f} m off the DEM")
    if ground.cost:
        factors *= ground.cost.nearest(along_pieces(pieces.xy, COST_SAMPLES)).mean(1)
    if zones := ground.zones_under(road["shape"], project.is_winter(road)):
        factors *= [zone_factor(LineString(pieces.xy[start : start + 2]), zones) for start in range(len(factors))]
    return float((pieces.lengths_m * factors).sum())


def check_slopes(project: Project, dem: Raster, road: Row, pieces: Pieces, faults: Faults) -> np.ndarray:
    """Check the grade and the side slope, and return what they add to the factor of each piece."""
    terrain = project.terrain
    cell_m = terrain["cell_m"]
    grade_pct = 100 * abs(np.diff(pieces.xyz[:, 2])) / pieces.lengths_m
    is_allowed = project.allows_grades(project.classes[road["class"]], road)
    faults.expect(is_allowed, "grade", f"road {road['id']}, of up to {grade_pct.max():.1f} %")
    middles = pieces.xy[:-1] + pieces.steps / 2
    half_a_cell_across = pieces.steps[:, ::-1] * [1, -1] / pieces.lengths_m[:, None] * cell_m / 2
    fall_m = dem.interpolated(middles + half_a_cell_across) - dem.interpolated(middles - half_a_cell_across)
    side_pct = np.nan_to_num(100 * abs(fall_m) / cell_m)
    most_side_pct = terrain.get("max_side_slope_pct", inf) + (0.1 if dem.is_native else 10)
    faults.expect(side_pct.max() <= most_side_pct, "side", f"road {road['id']}")
    bench = terrain["bench_cost"] * (side_pct - 30).clip(0) ** 2
    return terrain["grade_cost"] * grade_pct + terrain["side_slope_cost"] * side_pct + bench


def check_depths(
    project: Project, dem: Raster, road: Row, pieces: Pieces, waters: list[BaseGeometry], faults: Faults
) -> np.ndarray:
    """Check the depth of cuttings and fills, and return what it adds to the factor of each piece. A bridge has none."""
    terrain = project.terrain
    points = along_pieces(pieces.xyz, DEPTH_SAMPLES)
    depths_m = np.nan_to_num(abs(points[..., 2] - dem.interpolated(points[..., :2])))
    for water in waters:
        depths_m[contains(water, points[..., 0], points[..., 1])] = 0
    most_m = terrain["max_depth_m"] + (0.5 if dem.is_native else terrain["cell_m"] / 4)
    faults.expect(depths_m.max() <= most_m, "depth", f"road {road['id']}: {depths_m.max():.1f} m")
    return terrain["depth_cost"] * ((depths_m - 1).clip(0) ** 2).mean(1)


def zone_factor(piece: LineString, zones: list[tuple[BaseGeometry, float]]) -> float:
    """Average the zones' factors along a piece. Where zones overlap, the first counts."""
    mean_factor = 1.0
    rest = piece
    for shape, factor in zones:
        mean_factor += (factor - 1) * rest.intersection(shape).length / piece.length
        rest = rest.difference(shape)
    return mean_factor
