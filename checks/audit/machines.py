"""Checks that each part has the first machine that its slope allows, and a trail or line that the machine can work."""

import copy

import numpy as np

from checks.audit.faults import Faults
from checks.audit.gis import sample_points
from checks.audit.plan import Plan
from checks.audit.sums import Sums

TRAIL_SAMPLES = 30


def check_machines(plan: Plan, faults: Faults) -> None:
    """Slopes are sampled, so each rule may be broken for half a percent of the volume."""
    project = plan.project
    has_limits = "machine" in project or {"max_slope_pct", "max_climb_pct"} & set(project.get("skidding", {}))
    if "dem" not in project or not has_limits:
        return
    dem = project.raster("dem")
    slope = copy.copy(dem)
    slope.values = np.nan_to_num(100 * np.hypot(*np.gradient(dem.values, dem.cell_m)))
    # This is in percent for a slope, and in metres for a hump.
    slack = 3 if dem.is_native else 8
    machines = list(project.machines.values())
    shape_of = {part["load"]: part["shape"] for part in plan.parts}
    wrong_m3: Sums[str] = Sums()
    for load in plan.loads:
        machine = project.machine_of(load)
        earlier = machines[: machines.index(machine)]
        slope_pct = slope.interpolated(sample_points(shape_of[load["id"]].buffer(0))).mean()
        is_wrong = {
            "too steep for its machine": slope_pct > machine["max_slope_pct"] + slack,
            "fit for an earlier machine": any(slope_pct < other["max_slope_pct"] - slack for other in earlier),
        }
        trail = load["shape"]
        if trail.length > dem.cell_m:
            xy = np.linspace(trail.coords[0][:2], trail.coords[-1][:2], TRAIL_SAMPLES)
            heights = dem.interpolated(xy)
            climb_pct = 100 * (heights[-1] - heights[0]) / trail.length
            is_wrong["skidded up too steep a climb"] = climb_pct > machine["max_climb_pct"] + slack
            if machine["cable"]:
                hump_m = (heights - np.linspace(heights[0], heights[-1], TRAIL_SAMPLES)).max()
                is_wrong["yarded over a hump"] = hump_m > machine["max_hump_m"] + slack
            else:
                is_wrong["skidded over steep ground"] = slope.interpolated(xy).mean() > machine["max_slope_pct"] + slack
        wrong_m3.add({how: load["volume_m3"] if applies else 0 for how, applies in is_wrong.items()})
    total_m3 = sum(load["volume_m3"] for load in plan.loads)
    for how, volume_m3 in wrong_m3.items():
        detail = f"{100 * volume_m3 / max(total_m3, 1):.1f} % of the cut is {how}"
        faults.expect(volume_m3 <= 0.005 * total_m3, "machines", detail)
