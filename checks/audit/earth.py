"""Counts the cutting and fill of new roads again, on narrow columns of ground across each of them."""

import re
from collections import Counter
from dataclasses import dataclass
from math import ceil

import numpy as np
from shapely.geometry import LineString
from shapely.ops import unary_union

from checks.audit.alignment import Ground
from checks.audit.faults import Faults
from checks.audit.gis import Raster, Row, members
from checks.audit.plan import Plan
from checks.audit.project import Project

FIELDS = ("earth_cut_m3", "earth_fill_m3")
BATTERS = {"cut_batter": 1, "fill_batter": 0.67}
# A class that states no width has that of the first of these which its name holds as a word, or else 6 m.
BED_WIDTHS_M = {"spur|ус|усы": 4.5, "branch|ветка|ветки": 6, "main|магистраль|магистрали|магистральная": 8}
# A batter may run this much farther than it would on level ground.
REACH_M = 30
COLUMN_M = 0.1
SLICE_M = 3
# A larger plan has only every second road counted, or every third, and so on.
MOST_ROADS = 250


@dataclass(frozen=True)
class Template:
    """The width of a road's bed, and its batters as rise over run."""

    width_m: float
    cut: float
    fill: float


class Slice:
    """The ground across a road, as heights above its bed. Offsets are positive to the right."""

    def __init__(self, dem: Raster, centre: np.ndarray, heading: complex, template: Template) -> None:
        self.template = template
        self.depth_m = float(abs(dem.interpolated(centre[None, :2])[0] - centre[2]))
        half_m = ceil(2 * (template.width_m + self.reach_m(min(template.cut, template.fill))))
        self.offsets_m = np.arange(-2 * half_m, 2 * half_m + 1) / 2
        self.heights_m = dem.interpolated(centre[:2] + self.offsets_m[:, None] * [heading.imag, -heading.real])
        self.heights_m -= centre[2]

    def reach_m(self, batter: float) -> float:
        return REACH_M + self.depth_m / batter

    def ground_m(self, offsets_m: np.ndarray | float) -> np.ndarray:
        return np.asarray(np.interp(offsets_m, self.offsets_m, self.heights_m))

    def stands(self, edges_m: np.ndarray, side: int) -> np.ndarray:
        """Tell for each place of an edge whether it is in the ground, or its fill meets the ground within reach."""
        runs_m = np.linspace(0, self.reach_m(self.template.fill), 60)
        return np.asarray((self.ground_m(edges_m[:, None] + side * runs_m) >= -self.template.fill * runs_m).any(1))

    def middle_m(self) -> float:
        """Find the middle of the bed, which moves away from a fill that cannot stand."""
        half_m = self.template.width_m / 2
        failing = [side for side in (-1, 1) if not self.stands(np.array([side * half_m]), side)[0]]
        if len(failing) != 1:
            return 0
        side = failing[0]
        shifts_m = np.arange(0, half_m + self.reach_m(self.template.fill), 0.5)
        is_enough = self.stands(side * (half_m - shifts_m), side)
        if not is_enough.any():
            return 0
        shifts_m = shifts_m[is_enough.argmax()] + np.linspace(-0.5, 0, 101)
        return float(-side * shifts_m[self.stands(side * (half_m - shifts_m), side).argmax()])

    def columns(self) -> tuple[np.ndarray, np.ndarray]:
        """Give the offset of each column that is dug or filled, and its area, which is negative in a fill."""
        width_m, middle_m = self.template.width_m, self.middle_m()
        count = ceil(width_m / COLUMN_M)
        offsets_m = [middle_m + width_m * ((np.arange(count) + 0.5) / count - 0.5)]
        areas_m2 = [self.ground_m(offsets_m[0]) * width_m / count]
        for side in (-1, 1):
            edge_m = middle_m + side * width_m / 2
            sign = 1 if self.ground_m(edge_m) > 0 else -1
            batter = self.template.cut if sign > 0 else self.template.fill
            runs_m = np.arange(COLUMN_M / 2, self.reach_m(batter), COLUMN_M)
            rises_m = sign * self.ground_m(edge_m + side * runs_m)
            gaps_m = rises_m - max(batter, (rises_m / runs_m).min()) * runs_m
            toe = (gaps_m <= 1e-9).argmax()
            offsets_m.append(edge_m + side * runs_m[:toe])
            areas_m2.append(sign * gaps_m[:toe] * COLUMN_M)
        return np.concatenate(offsets_m), np.concatenate(areas_m2)


def volumes_m3(dem: Raster, template: Template, centre: np.ndarray, heading: complex, step: complex) -> np.ndarray:
    """Give the cutting and fill that a slice sweeps as it moves on by `step.real` m and turns left by `step.imag`.

    Both are NaN near a void of the DEM.
    """
    if np.isnan(dem.interpolated(centre[None, :2])).any():
        return np.full(2, np.nan)
    ground = Slice(dem, centre, heading, template)
    if np.isnan(ground.heights_m).any():
        return np.full(2, np.nan)
    offsets_m, areas_m2 = ground.columns()
    paths_m = step.real + step.imag * offsets_m
    return np.array([areas_m2.clip(0) @ paths_m, (-areas_m2).clip(0) @ paths_m])


def bend_m3(dem: Raster, template: Template, corner: np.ndarray, before: complex, after: complex) -> np.ndarray:
    """Sweep a slice round a corner, which gains earth on the outside and loses it on the inside."""
    turn = float(np.angle(after / before))
    count = ceil(abs(turn) / 0.2)
    headings = before / abs(before) * np.exp(1j * turn * (np.arange(count) + 0.5) / max(count, 1))
    return sum((volumes_m3(dem, template, corner, heading, 1j * turn / count) for heading in headings), np.zeros(2))


def piece_m3(ground: Ground, dem: Raster, template: Template, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Count the slices of a straight piece, but not those on a bridge."""
    line = LineString([start[:2], end[:2]])
    heading = complex(*(end - start)[:2]) / line.length
    waters = ground.water_under(line)
    total_m3 = np.zeros(2)
    for land in members(line.difference(unary_union(waters))) if waters else [line]:
        count = ceil(land.length / SLICE_M)
        for number in range(count):
            share = line.project(land.interpolate((number + 0.5) / count, normalized=True), normalized=True)
            total_m3 += volumes_m3(dem, template, start + share * (end - start), heading, land.length / count)
    return total_m3


def template_of(project: Project, road: Row) -> Template:
    batters = BATTERS | project.terrain
    usual_m = (width_m for words, width_m in BED_WIDTHS_M.items() if re.search(rf"\b({words})\b", road["class"], re.I))
    width_m = project.classes[road["class"]].get("bed_width_m", next(usual_m, 6))
    return Template(width_m, batters["cut_batter"], batters["fill_batter"])


def count_road(plan: Plan, ground: Ground, dem: Raster, road: Row) -> tuple[np.ndarray, np.ndarray]:
    """Count a road's earth, and apart from that the bend by which it leaves a new road of the same name."""
    template = template_of(plan.project, road)
    points = np.array(road["shape"].coords)[::-1]
    headings = np.diff(points[:, :2], axis=0) @ [1, 1j]

    def bend_at(vertex: int, before: complex) -> np.ndarray:
        is_bridged = ground.water_under(LineString(points[vertex : vertex + 2, :2]).interpolate(0.001))
        return np.zeros(2) if is_bridged else bend_m3(dem, template, points[vertex], before, headings[vertex])

    total_m3 = np.zeros(2)
    for vertex in range(len(headings)):
        total_m3 += piece_m3(ground, dem, template, points[vertex], points[vertex + 1])
        if vertex:
            total_m3 += bend_at(vertex, headings[vertex - 1])
    before = plan.roads.get(road["next_id"])
    if not before or before["status"] != "new" or before["name"] != road["name"]:
        return total_m3, np.zeros(2)
    return total_m3, bend_at(0, complex(*(points[0] - before["shape"].coords[1])[:2]))


def check_earth(plan: Plan, faults: Faults) -> None:
    """Check which roads have volumes, that those add up to the summary, and that a count gives the same."""
    project = plan.project
    to_count = []
    for road in plan.roads.values():
        volumes = [road.get(field) for field in FIELDS]
        if road["status"] != "new" or "dem" not in project:
            faults.expect(volumes == [None, None], "earth", f"road {road['id']} should have no volumes")
        elif project.is_winter(road):
            faults.expect(volumes == [0, 0], "earth", f"winter road {road['id']} should move no earth")
        elif None in volumes:
            faults.add("earth", f"road {road['id']} has no volumes")
        else:
            to_count.append(road)
    for figures in [plan.summary, *plan.summary["stages"]]:
        built = [road for road in to_count if figures.get("stage") in (None, road["stage"])]
        for field in FIELDS:
            what = f"{field} of stage {figures.get('stage', 'all')}"
            faults.expect_close(figures.get(field), sum(road[field] for road in built), "earth_total", what)
    if to_count:
        check_by_count(plan, to_count[:: ceil(len(to_count) / MOST_ROADS)], faults)


def check_by_count(plan: Plan, roads: list[Row], faults: Faults) -> None:
    """Hold the roads' volumes against a count: each road loosely, and all of them together closely."""
    ground = Ground(plan.project)
    dem = ground.dem
    assert dem
    namesakes = Counter((road["next_id"], road["name"]) for road in plan.roads.values())
    all_reported_m3, all_counted_m3 = np.zeros(2), np.zeros(2)
    for road in roads:
        counted_m3, joint_m3 = count_road(plan, ground, dem, road)
        reported_m3 = np.array([road[field] for field in FIELDS])
        choices_m3 = [(counted_m3 + joint_m3).clip(0)]
        if namesakes[road["next_id"], road["name"]] > 1:
            # A stub has its parent's name but does not continue it, and the layer does not tell the two apart.
            choices_m3.append(counted_m3.clip(0))
        counted_m3 = min(choices_m3, key=lambda choice_m3: abs(choice_m3 - reported_m3).sum())
        if np.isnan(counted_m3).any():
            continue
        all_reported_m3 += reported_m3
        all_counted_m3 += counted_m3
        # A DEM that is resampled here differs from the program's by more than a shallow road's depth.
        if dem.is_native:
            for field, count_m3 in zip(FIELDS, counted_m3, strict=True):
                what = f"{field} of road {road['id']}"
                faults.expect_close(road[field], count_m3, "earth", what, share=0.05, slack=5 + 0.02 * counted_m3.sum())
    for field, total_m3, count_m3 in zip(FIELDS, all_reported_m3, all_counted_m3, strict=True):
        share = 0.01 if dem.is_native else 0.1
        faults.expect_close(total_m3, count_m3, "earth", f"{field} of {len(roads)} roads", share=share)
