"""Checks that the roads form a tree, and carry what the loads put on them."""

from collections import Counter, defaultdict

from checks.audit.faults import Faults
from checks.audit.plan import Plan
from checks.audit.sums import Sums

# The m3 that each road carries, by its id and then by stage.
Flows = dict[int, Sums[int]]


def check_flows(plan: Plan, faults: Faults) -> Flows:
    """Send every load down the tree, in topological order, and compare the flows with those of the plan."""
    roads = plan.roads
    flows: Flows = defaultdict(Sums)
    for load in plan.loads:
        road_id = load["road_id"]
        faults.expect(road_id is None or road_id in roads, "tree", f"no road {road_id}")
        flows[road_id][load["stage"]] += load["volume_m3"]

    feeders_left = Counter(road["next_id"] for road in roads.values())
    ready = [road_id for road_id in roads if not feeders_left[road_id]]
    # The list grows as it is walked: a road joins it once all of its feeders have been added to it.
    for road_id in ready:
        next_id = roads[road_id]["next_id"]
        faults.expect(next_id is None or next_id in roads, "tree", f"no road {next_id}")
        flows[next_id].add(flows[road_id])
        feeders_left[next_id] -= 1
        if next_id in roads and not feeders_left[next_id]:
            ready.append(next_id)
    faults.expect(len(ready) == len(roads), "tree", "roads form a cycle")

    for road_id, road in roads.items():
        faults.expect(flows[road_id], "flow", f"road {road_id} carries nothing")
        faults.expect_close(road["flow_m3"], sum(flows[road_id].values()), "flow", f"road {road_id}")
        for stage, volume_m3 in flows[road_id].items():
            faults.expect_close(road[f"flow_{stage}"], volume_m3, "flow", f"road {road_id} stage {stage}")
    return flows
