"""Checks the seasons, and the limits of each stage."""

from math import inf

from checks.audit.faults import Faults
from checks.audit.flows import Flows
from checks.audit.gis import Row
from checks.audit.plan import Plan
from checks.audit.sums import Sums


def check_seasons(plan: Plan, faults: Faults) -> None:
    """Check each stand's season, that no summer timber uses a winter road, and that the summer demand is met."""
    project = plan.project
    has_winter_class = any(rates["season"] == "winter" for rates in project.classes.values())
    if not (has_winter_class or "seasons" in project or "season" in project["stands"]):
        return
    summer_roads = set()
    summer_m3: Sums[int] = Sums()
    for load in plan.loads:
        season = load.get("season")
        allowed = project.stand_value("season", plan.stand_of(load))
        is_allowed = season in ("summer", "winter") and allowed in (None, "any", season)
        faults.expect(is_allowed, "season", f"stand {load['stand']} in {season}")
        if season == "summer":
            summer_m3[load["stage"]] += load["volume_m3"]
            road_id = load["road_id"]
            while road_id in plan.roads and road_id not in summer_roads:
                summer_roads.add(road_id)
                road = plan.roads[road_id]
                faults.expect(not project.is_winter(road), "season", f"summer timber on winter road {road_id}")
                road_id = road["next_id"]
    faults.expect_close(plan.summary.get("summer_m3"), sum(summer_m3.values()), "summary", "summer_m3")
    demand_m3 = project.seasons["summer_m3"] * project.stages["years"]
    for stage in (figures["stage"] for figures in plan.summary["stages"]):
        faults.expect(summer_m3[stage] >= demand_m3 - 1, "summer", f"stage {stage} is short of summer timber")


def check_stages(plan: Plan, flows: Flows, faults: Faults) -> None:
    """Check that no stand is cut before it is mature, and that the allowable cut, winter haul and budget hold."""
    if "min_age" in plan.project["stands"]:
        for load in plan.loads:
            check_maturity(plan, load, faults)
    check_allowable_cut(plan, faults)
    check_winter_haul(plan, faults)
    check_budget(plan, flows, faults)


def check_maturity(plan: Plan, load: Row, faults: Faults) -> None:
    project = plan.project
    stand = plan.stand_of(load)
    age = project.stand_value("age", stand)
    if "inventory_year" in project["stands"]:
        age += project.stages["first_year"] - project.stand_value("inventory_year", stand)
    age += (load["stage"] - 1) * project.stages["years"]
    is_mature = age >= project.stand_value("min_age", stand)
    faults.expect(is_mature, "stage", f"stand {load['stand']} is cut at {age:.0f} years")


def check_allowable_cut(plan: Plan, faults: Faults) -> None:
    """Check the yearly cut of each stage, against one number or against a table by section."""
    project = plan.project
    allowable = project.stages.get("allowable_cut_m3", inf)
    yearly_m3: Sums[tuple[int, str | None]] = Sums()
    for load in plan.loads:
        section = project.stand_value("section", plan.stand_of(load)) if isinstance(allowable, dict) else None
        yearly_m3[load["stage"], section] += load["volume_m3"] / project.stages["years"]
    for (stage, section), volume_m3 in yearly_m3.items():
        most_m3 = allowable[section] if section else allowable
        faults.expect(volume_m3 <= most_m3 + 1, "stage", f"stage {stage} is over the allowable cut")


def check_winter_haul(plan: Plan, faults: Faults) -> None:
    yearly_m3: Sums[int] = Sums()
    for load in plan.loads:
        if load.get("season") == "winter":
            yearly_m3[load["stage"]] += load["volume_m3"] / plan.project.stages["years"]
    most_m3 = plan.project.seasons.get("max_winter_m3", inf)
    faults.expect(max(yearly_m3.values(), default=0) <= most_m3 + 1, "stage", "over the winter haul")


def check_budget(plan: Plan, flows: Flows, faults: Faults) -> None:
    """Check the construction up to the end of each stage, since what a stage does not spend is kept."""
    stage_budget = plan.project.stages.get("build_budget", inf) * plan.project.stages["years"]
    for stage in {load["stage"] for load in plan.loads}:
        built = [road for road_id, road in plan.roads.items() if flows[road_id] and min(flows[road_id]) <= stage]
        spent = sum(road["build_cost"] for road in built)
        faults.expect(spent <= stage_budget * stage + 1, "stage", f"stage {stage} is over the budget")
