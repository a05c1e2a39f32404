"""Checks the felling rules.

A cut counts from its year until it has greened up. An opening of a year is a connected set of the cuts that count in
it, where cuts closer than `gap_m` are connected. Every opening that holds a cut of that year must keep the limits.
"""

from dataclasses import dataclass
from math import inf

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from checks.audit.faults import Faults
from checks.audit.gis import Row, ShapeIndex, read_layer
from checks.audit.plan import Plan
from checks.audit.project import value_for


@dataclass(frozen=True)
class Cut:
    """A load's ground, or a recent cut, which sets no limits. On a link graph a cut has no shape."""

    year: float
    area_ha: float
    shape: BaseGeometry | None
    is_planned: bool
    max_area_ha: float = inf
    max_width_m: float = inf


# Pairs of cuts that are close enough to be one opening, by their indices.
Neighbours = list[tuple[int, int]]


def check_felling(plan: Plan, faults: Faults) -> None:
    """Check that in no year an opening is too large or too wide, and that each stage's outline is paid for."""
    project = plan.project
    years = project.stages["years"]
    for load in plan.loads:
        year_of_stage = load["year"] - project.stages.get("first_year", 1) - (load["stage"] - 1) * years
        faults.expect(0 <= year_of_stage < years, "felling", f"load {load['id']} has a year outside its stage")
    if "links" in project:
        cuts, neighbours = cuts_on_links(plan)
    else:
        shape_of = {part["load"]: part["shape"].buffer(0) for part in plan.parts if part["load"] is not None}
        check_edges(plan, shape_of, faults)
        cuts, neighbours = cuts_on_the_ground(plan, shape_of)
    for year in sorted({load["year"] for load in plan.loads}):
        for opening in openings(cuts, neighbours, year, project.felling["green_up_years"]):
            check_opening(opening, year, faults)


def planned_cut(plan: Plan, load: Row, area_ha: float, shape: BaseGeometry | None) -> Cut:
    rules = plan.project.felling
    stand = plan.stand_of(load)
    max_area_ha = value_for(rules["max_area_ha"], stand)
    max_width_m = value_for(rules.get("max_width_m", inf), stand)
    return Cut(load["year"], area_ha, shape, is_planned=True, max_area_ha=max_area_ha, max_width_m=max_width_m)


def cuts_on_links(plan: Plan) -> tuple[list[Cut], Neighbours]:
    """Take areas from the stands' fields, and neighbours from the project's table of them."""
    project = plan.project
    cuts = [planned_cut(plan, load, project.stand_value("area_ha", plan.stand_of(load)), None) for load in plan.loads]
    index_of = {plan.stand_of(load)[project["stands"]["id"]]: index for index, load in enumerate(plan.loads)}
    pairs = [(row["from"], row["to"]) for row in read_layer(project.folder / project["links"]["neighbours"])]
    return cuts, [(index_of[one], index_of[other]) for one, other in pairs if one in index_of and other in index_of]


def cuts_on_the_ground(plan: Plan, shape_of: dict[int, BaseGeometry]) -> tuple[list[Cut], Neighbours]:
    """Take the part of each load, by the load's id, and the recent cuts. A gap may be a metre short."""
    cuts = [planned_cut(plan, load, shape_of[load["id"]].area / 1e4, shape_of[load["id"]]) for load in plan.loads]
    for recent in plan.project.features("recent_cuts"):
        year = value_for(recent.table["year"], recent.row)
        cuts.append(Cut(year, recent.shape.area / 1e4, recent.shape, is_planned=False))
    index = ShapeIndex(cut.shape for cut in cuts)
    gap_m = max(plan.project.felling["gap_m"] - 1, 0)
    neighbours = [
        (one, other)
        for one, shape in enumerate(index.shapes)
        for other in index.indices_meeting(shape.buffer(gap_m))
        if other > one
    ]
    return cuts, neighbours


def merged(shapes: list[BaseGeometry]) -> BaseGeometry:
    """Join shapes, closing the hairline cracks between them."""
    return unary_union([shape.buffer(0.1, 1) for shape in shapes])


def check_edges(plan: Plan, shape_of: dict[int, BaseGeometry], faults: Faults) -> None:
    for figures in plan.summary["stages"]:
        stage = figures["stage"]
        cut = merged([shape_of[load["id"]] for load in plan.loads if load["stage"] == stage])
        edge_cost = cut.length / 1000 * plan.project.felling["edge_cost_per_km"]
        faults.expect_close(figures.get("edge_cost"), edge_cost, "felling", f"edge of stage {stage}", share=0.03)


def openings(cuts: list[Cut], neighbours: Neighbours, year: float, green_up_years: float) -> list[list[Cut]]:
    """Find the openings of a year that hold a cut which is planned for that year."""
    counts = np.array([cut.year <= year < cut.year + green_up_years for cut in cuts])
    one, other = np.array(neighbours, int).reshape(-1, 2).T
    is_joined = counts[one] & counts[other]
    graph = sparse.coo_matrix((np.ones(is_joined.sum()), (one[is_joined], other[is_joined])), (len(cuts), len(cuts)))
    _, opening_of = connected_components(graph, directed=False)
    fresh = {opening_of[index] for index, cut in enumerate(cuts) if cut.is_planned and cut.year == year}
    return [[cuts[index] for index in np.flatnonzero(opening_of == opening)] for opening in fresh]


def check_opening(opening: list[Cut], year: float, faults: Faults) -> None:
    """Hold an opening to the strictest limits of its cuts. Its width is that of the largest circle within it."""
    area_ha = np.sum([cut.area_ha for cut in opening])
    max_area_ha = min(cut.max_area_ha for cut in opening)
    faults.expect(area_ha <= max_area_ha * 1.002, "felling", f"an opening of {area_ha:.1f} ha in year {year:.0f}")
    shapes = [cut.shape for cut in opening if cut.shape is not None]
    max_width_m = min(cut.max_width_m for cut in opening)
    if shapes and max_width_m < inf:
        # Shrinking by half the width, and 5 % more, must leave nothing.
        core = merged(shapes).buffer(-0.525 * max_width_m)
        faults.expect(core.is_empty, "felling", f"an opening wider than {max_width_m:.0f} m in year {year:.0f}")
