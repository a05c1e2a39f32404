"""Checks the parts of stands that are cut."""

from collections import defaultdict

import numpy as np
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from checks.audit.faults import Faults
from checks.audit.gis import ShapeIndex, members, sample_points
from checks.audit.plan import Plan
from checks.audit.sums import Sums


def check_parts(plan: Plan, faults: Faults) -> None:
    """Check that what is cut may be cut, lies in reach on one bank, holds its share of timber, and pays its mean skid.

    Each rule about the ground may be broken on half a percent of the cut area.
    """
    project = plan.project
    protected = ShapeIndex(project.shapes("no_cut", "no_go"))
    rivers = ShapeIndex(project.shapes("rivers"))
    shape_of = {part["load"]: part["shape"] for part in plan.parts if part["shape"] is not None}
    cut_area = 0.0
    wrong_area = dict.fromkeys(("outside", "kept", "over a river or apart", "out of reach"), 0.0)
    skid_m3_m: Sums[str] = Sums()
    shapes_by_stand: dict[int, list[BaseGeometry]] = defaultdict(list)
    cut_m3_by_stand: Sums[int] = Sums()
    for load in plan.loads:
        stand_shape = plan.stand_of(load)["shape"]
        # A stand that is a point has no parts.
        if not stand_shape.area:
            continue
        if load["id"] not in shape_of:
            faults.add("parts", f"a load of stand {load['stand']} has no part")
            continue
        shape = shape_of[load["id"]].buffer(0)
        shapes_by_stand[load["stand"]].append(shape)
        cut_m3_by_stand[load["stand"]] += load["volume_m3"]
        cut_area += shape.area
        wrong_area["outside"] += shape.difference(stand_shape.buffer(0.5)).area
        wrong_area["kept"] += shape.intersection(unary_union(protected.meeting(shape))).area
        banks = shape.difference(unary_union([river.buffer(0.01) for river in rivers.meeting(shape)]))
        wrong_area["over a river or apart"] += shape.area - max((bank.area for bank in members(banks)), default=0)
        if reach_m := project.machine_of(load)["max_distance_m"]:
            loading_point = load["shape"].coords[-1][:2]
            distances_m = np.hypot(*(sample_points(shape) - loading_point).T)
            wrong_area["out of reach"] += shape.area * (distances_m > reach_m + 1).mean()
            skid_m3_m["measured"] += load["volume_m3"] * distances_m.mean()
            skid_m3_m["paid"] += load["volume_m3"] * load["skid_m"]
    for how, area in wrong_area.items():
        faults.expect(
            area <= 0.005 * cut_area, "parts", f"{100 * area / max(cut_area, 1):.1f} % of the cut area is {how}"
        )
    faults.expect_close(skid_m3_m["paid"], skid_m3_m["measured"], "parts", "volume times mean skid", share=0.02)
    for number, shapes in shapes_by_stand.items():
        check_stand(plan, number, shapes, cut_m3_by_stand[number], rivers, faults)


def check_stand(
    plan: Plan, number: int, shapes: list[BaseGeometry], cut_m3: float, rivers: ShapeIndex, faults: Faults
) -> None:
    """Check that a stand's cut parts do not overlap, and that their timber is their share of its dry land."""
    stand = plan.stands[number - 1]
    cut_area = sum(shape.area for shape in shapes)
    faults.expect_close(unary_union(shapes).area, cut_area, "parts", f"parts of stand {number} overlap", share=0.01)
    water = unary_union([river for river in rivers.meeting(stand["shape"]) if river.area])
    land_area = stand["shape"].difference(water).area
    share_m3 = plan.project.stand_volume_m3(stand) * cut_area / max(land_area, 1)
    faults.expect_close(cut_m3, share_m3, "parts", f"volume of stand {number}", share=0.03, slack=5)
