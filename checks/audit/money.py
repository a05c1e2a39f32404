"""Prices every road and load again, and checks the totals of the summary."""

import math
from collections.abc import Iterator

import numpy as np

from checks.audit.faults import Faults
from checks.audit.flows import Flows
from checks.audit.gis import Row
from checks.audit.plan import Plan
from checks.audit.project import Project, Table
from checks.audit.sums import Sums


def check_money(plan: Plan, flows: Flows, faults: Faults) -> float:
    """Check each road's class and costs, each stand's volume, and the summary's totals. Return the npv."""
    project = plan.project
    totals: Sums[str] = Sums()
    npv = 0.0
    for road_id, road in plan.roads.items():
        if flows[road_id]:
            npv -= check_road(project, road, flows[road_id], totals, faults)

    loading_points: set[object] = set()
    for load in plan.loads:
        stand = plan.stand_of(load)
        figures = load_figures(project, load, stand, loading_points)
        totals.add(figures)
        npv += (figures["revenue"] - figures["harvest_cost"] - figures["skid_cost"]) * project.discount(load["stage"])
        earliest_stage = project.stand_value("stage", stand, default=1)
        faults.expect(load["stage"] >= earliest_stage, "stage", f"stand {load['stand']} is cut early")

    # The cost of the cut's outline is taken as reported here, and checked with the felling rules.
    for stage in plan.summary["stages"]:
        totals["harvest_cost"] += stage.get("edge_cost", 0)
        npv -= stage.get("edge_cost", 0) * project.discount(stage["stage"])

    check_volumes(plan, faults)
    for field, total in totals.items():
        faults.expect_close(plan.summary[field], total, "summary", field)
    faults.expect_close(plan.summary["npv"], npv, "summary", "npv", share=1e-5)
    return npv


def road_costs(project: Project, road: Row, rates: Table, flow: Sums[int]) -> Iterator[tuple[str, int, float]]:
    """Yield the field, stage and amount of each cost of a road in a given class. An upgrade is taken as reported."""
    effort_km = road["effort_m"] / 1000
    first_stage = min(flow)
    is_new = road["status"] == "new"
    build_cost = rates["build_per_km"] * effort_km + road["crossing_cost"] if is_new else road["build_cost"]
    yield "build_cost", first_stage, build_cost
    for stage, volume_m3 in flow.items():
        yield "haul_cost", stage, rates["haul_per_m3_km"] * road["length_m"] / 1000 * volume_m3
        # An existing road that reports no restoration is taken to be kept up by someone else.
        if is_new or road["restore_cost"]:
            if stage > (first_stage if is_new else 1):
                yield "restore_cost", stage, rates["restore_per_km"] * effort_km
            years_needed = math.ceil(volume_m3 / project.stages["yearly_lot_m3"] - 1e-9)
            years_open = min(years_needed, math.ceil(project.stages["years"]))
            yield "restore_cost", stage, years_open * (rates["upkeep_per_km"] * effort_km + (road.get("ice_cost") or 0))


def present_cost_by_class(project: Project, road: Row, flow: Sums[int]) -> dict[str, float]:
    """Price a road in every class of its season that can carry its traffic and allows its grades."""
    peak_m3_per_year = max(flow.values()) / project.stages["years"]
    return {
        name: sum(amount * project.discount(stage) for _, stage, amount in road_costs(project, road, rates, flow))
        for name, rates in project.classes.items()
        if peak_m3_per_year <= rates.get("max_m3_per_year", math.inf) + 1e-6
        and (rates["season"] == "winter") == project.is_winter(road)
        and (name == road["class"] or project.allows_grades(rates, road))
    }


def check_road(project: Project, road: Row, flow: Sums[int], totals: Sums[str], faults: Faults) -> float:
    """Check a road's class and costs, add them to `totals`, and return their present worth.

    An overloaded road has no price, and counts for nothing.
    """
    name = f"road {road['id']}"
    by_class = present_cost_by_class(project, road, flow)
    if road["class"] not in by_class:
        faults.add("class", f"{name} is overloaded")
        return 0
    present_cost = by_class[road["class"]]
    if road["status"] == "new":
        faults.expect_close(present_cost, min(by_class.values()), "class", f"{name} against its best class")
    if road["status"] == "existing":
        faults.expect(not road["build_cost"], "money", f"existing {name} is paid for")
    costs: Sums[str] = Sums()
    for field, _, amount in road_costs(project, road, project.classes[road["class"]], flow):
        costs[field] += amount
    for field in ("build_cost", "restore_cost", "haul_cost"):
        faults.expect_close(road[field], costs[field], "money", f"{name} {field}")
    totals.add(costs)
    return present_cost


def load_figures(project: Project, load: Row, stand: Row, loading_points: set[object]) -> dict[str, float]:
    """Give what a load adds to the summary, by field.

    The first load of a machine at a place in a stage pays for the setup, and enters it in `loading_points`.
    """
    volume_m3 = load["volume_m3"]
    winter_cost_per_m3 = project.seasons["winter_cost_per_m3"] if load.get("season") == "winter" else 0
    machine = project.machine_of(load)
    skid_cost = volume_m3 * (machine["cost_per_m3"] + (load["skid_m"] or 0) / 1000 * machine["cost_per_m3_km"])
    if machine["setup_cost"]:
        place = load["road_id"] or tuple(np.round(load["shape"].coords[-1][:2]))
        loading_point = (place, load["stage"], machine.get("name"))
        if loading_point not in loading_points:
            loading_points.add(loading_point)
            skid_cost += machine["setup_cost"]
    return {
        "revenue": volume_m3 * project.stand_value("price", stand),
        "volume_m3": volume_m3,
        "harvest_cost": volume_m3 * (project.stand_value("harvest_cost", stand) + winter_cost_per_m3),
        "skid_cost": skid_cost,
    }


def check_volumes(plan: Plan, faults: Faults) -> None:
    """Check that no stand gives more than it holds, and that a required one gives all unless some is protected."""
    project = plan.project
    has_protected_ground = "no_cut" in project or "no_go" in project
    cut_m3: Sums[int] = Sums()
    for load in plan.loads:
        cut_m3[load["stand"]] += load["volume_m3"]
    for number, stand in enumerate(plan.stands, 1):
        volume_m3 = project.stand_volume_m3(stand)
        detail = f"stand {number} gives {cut_m3[number]:.0f} of {volume_m3:.0f} m3"
        faults.expect(cut_m3[number] <= volume_m3 * 1.02 + 1, "volume", detail)
        if project.stand_value("required", stand, default=False) and not has_protected_ground:
            faults.expect_close(cut_m3[number], volume_m3, "volume", f"required stand {number}", share=0.02)
