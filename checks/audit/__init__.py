"""Checks a written plan against its inputs, sharing no code with the program.

The audit works out the tree, flows, classes, seasons, money, stage limits, openings, skidding, machines, grades, turns,
crossings, effort and earth again, by the rules of the manual. It does not judge how good the plan is, and reads no
`join`, link matrix, species, premium or fixed road.
"""

import warnings
from collections.abc import Collection
from pathlib import Path

from checks.audit.alignment import check_alignment
from checks.audit.earth import check_earth
from checks.audit.faults import Faults
from checks.audit.felling import check_felling
from checks.audit.flows import check_flows
from checks.audit.layout import check_layout, check_links
from checks.audit.limits import check_seasons, check_stages
from checks.audit.machines import check_loading_points, check_machines
from checks.audit.money import check_money
from checks.audit.parts import check_parts
from checks.audit.plan import Plan


def audit(
    project_file: Path, out: Path, skip: Collection[str] = (), need: Collection[str] = ()
) -> tuple[float, list[str]]:
    """Return the npv that the plan in `out` comes to, and one line for each kind of fault that is not in `skip`.

    Parts and the grade line are checked where the plan has them. With "parts" or "depth" in `need`, their absence is
    a fault.
    """
    faults = Faults()
    with warnings.catch_warnings():
        # NumPy warns of every nodata cell, and Shapely 1.8 of its next version.
        warnings.simplefilter("ignore")
        npv = check_plan(Plan(project_file, out), need, faults)
    return npv, faults.lines(skip)


def check_plan(plan: Plan, need: Collection[str], faults: Faults) -> float:
    """Make every check that applies to the plan, and return its npv."""
    faults.expect(plan.written_stand_count == len(plan.stands), "stands", "the output does not hold every stand")
    flows = check_flows(plan, faults)
    npv = check_money(plan, flows, faults)
    check_seasons(plan, faults)
    check_stages(plan, flows, faults)
    if "felling" in plan.project:
        check_felling(plan, faults)
    if "links" in plan.project:
        check_links(plan, faults)
        return npv
    if "parts" in need:
        faults.expect(plan.has_parts, "parts", "the plan has no layer of parts")
    if "depth" in need:
        faults.expect(all("max_depth_m" in road for road in plan.roads.values()), "depth", "the roads have no depth")
    if plan.has_parts:
        check_parts(plan, faults)
        check_machines(plan, faults)
    check_loading_points(plan, faults)
    check_layout(plan, faults)
    check_alignment(plan, faults)
    check_earth(plan, faults)
    return npv
