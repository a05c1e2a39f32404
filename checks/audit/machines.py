"""Checks the machine of each part, its trail or cable line, and the loading points at which it is set up."""

import copy

import numpy as np

from checks.audit.faults import Faults
from checks.audit.gis import Row, sample_points
from checks.audit.plan import Plan
from checks.audit.sums import Sums

TRAIL_SAMPLES = 30


def check_machines(plan: Plan, faults: Faults) -> None:
    """Each part needs the first machine that its slope allows, and a trail or line that the machine can work.

    Slopes are sampled, so each rule may be broken for half a percent of the volume.
    """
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


def setup_of(row: Row) -> tuple[object, ...]:
    """Tell the place, the stage and the machine of a load or of a loading point."""
    place = row["road_id"] or tuple(np.round(row["shape"].coords[-1][:2], 1))
    return place, row["stage"], row["machine"]


def check_loading_points(plan: Plan, faults: Faults) -> None:
    """The layer needs one point for each place, stage and machine of the loads, and each place's land once."""
    kind = "loading_points"
    if plan.loading_points is None:
        faults.expect("machine" not in plan.project, kind, "the plan has no layer of loading points")
        return
    loads_at: dict[tuple[object, ...], list[Row]] = {}
    for load in plan.loads:
        loads_at.setdefault(setup_of(load), []).append(load)
    setups = [setup_of(point) for point in plan.loading_points]
    is_complete = len(setups) == len(loads_at) and set(setups) == set(loads_at)
    faults.expect(is_complete, kind, f"{len(setups)} points do not match the {len(loads_at)} set-ups of the loads")
    listed_ha: Sums[int | None] = Sums()
    needed_ha: Sums[int | None] = Sums()
    for point, setup in zip(plan.loading_points, setups, strict=True):
        if not (loads := loads_at.get(setup)):
            continue
        what, machine, road = f"point {point['id']}", plan.project.machine_of(point), point["road_id"]
        volume_m3 = sum(load["volume_m3"] for load in loads)
        faults.expect_close(point["volume_m3"], volume_m3, kind, f"{what}, volume", slack=0.01)
        faults.expect_close(point["setup_cost"], machine["setup_cost"], kind, f"{what}, set-up", slack=0.01)
        faults.expect(point["year"] == min(load["year"] for load in loads), kind, f"{what} has the wrong year")
        ends = np.array([load["shape"].coords[-1][:2] for load in loads])
        is_at_ends = np.abs(ends - point["shape"].coords[0][:2]).max() < 0.01
        faults.expect(is_at_ends, kind, f"{what} is not where its loads end")
        listed_ha[road] += point["area_ha"]
        needed_ha[road] = max(needed_ha[road], machine["loading_point_ha"] if road else 0)
    for road, area_ha in needed_ha.items():
        faults.expect_close(listed_ha[road], area_ha, kind, f"the land on road {road}", slack=1e-6)
    skid_cost = sum(point["setup_cost"] for point in plan.loading_points)
    for load in plan.loads:
        machine = plan.project.machine_of(load)
        skid_cost += load["volume_m3"] * (machine["cost_per_m3"] + load["skid_m"] / 1000 * machine["cost_per_m3_km"])
    faults.expect_close(plan.summary["skid_cost"], skid_cost, kind, "the skidding with its set-ups")
