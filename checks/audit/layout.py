"""Checks that roads join up and reach a destination, and that loads reach their roads."""

import csv

from shapely.geometry import Point
from shapely.ops import unary_union
from shapely.prepared import prep

from checks.audit.faults import Faults
from checks.audit.gis import ShapeIndex
from checks.audit.plan import Plan
from checks.audit.project import Project


def check_links(plan: Plan, faults: Faults) -> None:
    """Check a plan on a link graph: each road is one link of the table, with its length and its cost."""
    project = plan.project
    with open(project.folder / project["links"]["path"]) as file:
        links = {frozenset((link["from"], link["to"])): link for link in csv.DictReader(file)}
    # A link's cost is that of the first class of its season.
    build_per_m = {rates["season"]: rates["build_per_km"] / 1000 for rates in reversed(project.classes.values())}

    def leads_to(node: str, road_id: int) -> bool:
        """Tell whether the road starts at the node or, where there is no road, whether the node is a landing."""
        if road_id in plan.roads:
            return node == str(plan.roads[road_id]["from"])
        return node in project["links"]["landings"]

    for road_id, road in plan.roads.items():
        name = f"road {road_id}"
        link = links.get(frozenset((str(road["from"]), str(road["to"]))))
        faults.expect(link and road["status"] == "new", "links", f"{name} is not one new link")
        faults.expect(leads_to(str(road["to"]), road["next_id"]), "tree", f"{name} does not lead on")
        if link:
            faults.expect_close(road["length_m"], float(link["length_m"]), "links", f"{name} length", slack=1e-6)
            if project.is_winter(road) and link.get("winter_build_cost"):
                effort_m = float(link["winter_build_cost"]) / build_per_m["winter"]
            else:
                effort_m = float(link["build_cost"]) / build_per_m["all"]
            faults.expect_close(road["effort_m"], effort_m, "links", f"{name} effort", slack=1e-6)
    for load in plan.loads:
        node = plan.stand_of(load)[project["stands"]["id"]]
        faults.expect(leads_to(node, load["road_id"]), "tree", f"stand {node} is not on its road")


def check_layout(plan: Plan, faults: Faults) -> None:
    """Check a plan on terrain. Its destination is a landing or, in a project without any, an existing road."""
    project = plan.project
    snap_m = project.get("roads", {}).get("snap_m", 5) + 1
    existing_roads = prep(unary_union([shape.buffer(snap_m) for shape in project.shapes("roads")]))
    destination = existing_roads
    if landings := project.get("landings"):
        points = [Point(xy) for xy in landings["points"]] if "points" in landings else project.shapes("landings")
        destination = prep(unary_union([point.buffer(snap_m) for point in points]))

    def leads_to(point: Point, road_id: int) -> bool:
        """Tell whether the road starts at the point or, where there is no road, whether the point is a destination."""
        if road_id in plan.roads:
            return bool(Point(plan.roads[road_id]["shape"].coords[0]).distance(point) < 0.5)
        return bool(destination.intersects(point))

    for road_id, road in plan.roads.items():
        name = f"road {road_id}"
        line = road["shape"]
        faults.expect(leads_to(Point(line.coords[-1]), road["next_id"]), "tree", f"{name} ends in the forest")
        faults.expect_close(road["length_m"], line.length, "length", name, share=0.005, slack=0.1)
        if road["status"] != "new":
            faults.expect(existing_roads.contains(line), "existing", f"{name} is not in the input")

    ground_barriers = interiors(project, "no_go", "rivers")
    cable_barriers = interiors(project, "no_go")
    for load in plan.loads:
        name = f"a load of stand {load['stand']}"
        trail = load["shape"]
        machine = project.machine_of(load)
        faults.expect(leads_to(Point(trail.coords[-1]), load["road_id"]), "tree", f"{name} is not on its road")
        faults.expect(
            plan.stand_of(load)["shape"].distance(Point(trail.coords[0])) < 1, "skid", f"{name} is outside it"
        )
        # With parts, `skid_m` is a mean over the part, and is checked there.
        if not plan.has_parts:
            faults.expect_close(load["skid_m"], trail.length, "skid", name)
        faults.expect(trail.length <= machine["max_distance_m"] + 0.5, "skid", f"{name} is too far from a road")
        barriers = cable_barriers if machine["cable"] else ground_barriers
        faults.expect(trail.length < 1 or not barriers.meeting(trail), "skid", f"{name} crosses a river or no-go area")


def interiors(project: Project, *keys: str) -> ShapeIndex:
    """Index the shapes of some layers. Areas lose half a metre, so that a trail may touch their edge."""
    return ShapeIndex(shape.buffer(-0.5) if shape.area else shape for shape in project.shapes(*keys))
