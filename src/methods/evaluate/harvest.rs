//! Decides how frozen roads are used.
//!
//! What a plan lists is held, as far as the project still allows it, so that an unedited plan gives its own npv.
//! The search decides the rest. The planner means to build the roads, so for that search their construction is
//! sunk: it does not gain by leaving one out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::drawing::Drawing;
use super::overlay::Overlay;
use crate::graph::{Access, Graph, Node};
use crate::methods::stored;
use crate::model::{Cut, Load, Rates};
use crate::search::{self, Design, Task};

/// Returns the best use of the roads, with its true npv. The task's rates let a road break its class's limits.
/// `strict` are the rates that keep those limits, if the classes differ in them.
pub fn best_use(task: Task, overlay: &Overlay, strict: Option<&Rates>) -> Design {
    let lenient = &task.rates.with_construction_sunk();
    let task = Task {
        rates: lenient,
        ..task
    };
    let stored_loads = overlay.drawing.stored_loads();
    let mut design = if stored_loads.is_empty() {
        search::settle(task, None)
    } else {
        let cuts = stored::match_loads(&stored_loads, &overlay.parting);
        let strict = strict.map(Rates::with_construction_sunk);
        resume(task, overlay, &cuts, strict.as_ref())
    };
    let sunk_costs = design
        .edges
        .iter()
        .map(|edge| lenient.sunk_cost(&edge.piece));
    design.merit.npv -= sunk_costs.sum::<f64>();
    design
}

/// Searches on from a stored harvest. `strict` are the rates that keep each class's limits, if those differ.
fn resume(
    task: Task,
    overlay: &Overlay,
    cuts: &[Option<Cut<Option<Node>>>],
    strict: Option<&Rates>,
) -> Design {
    let mut loads = task.loads.to_vec();
    let mut access = task.access.to_vec();
    for (load, cut) in loads.iter_mut().zip(cuts) {
        // Unless it waits freely, a required load waits only for room, whatever the plan did with it.
        if let Some(cut) = cut
            && (load.waits_freely || !load.required)
            && cut.stage < task.rates.stage_count()
        {
            load.hold_to(cut.stage);
        }
    }
    let in_place = |(cut, access): (&Option<Cut<Option<Node>>>, &Access)| {
        let cut = (*cut)?;
        let node = cut.loading_point?;
        access.holds(node).then(|| cut.at(node))
    };
    let placed = cuts.iter().zip(task.access).map(in_place).collect();
    let roads = ways_out(task.graph, &overlay.drawing.planned_ways());
    let mut start = Design::along(task.graph, roads, placed);

    let mut rates = task.rates;
    if overlay.is_of_parts {
        let still_allowed = |rates| {
            let loads = &loads;
            search::still_allowed(
                Task {
                    loads,
                    rates,
                    ..task
                },
                &start,
            )
        };
        let count_cut = |design: &Design| design.cuts.iter().flatten().count();
        let mut allowed = still_allowed(rates);
        // A plan that still keeps its classes' limits is given no more timber than they allow.
        if let Some(strict) = strict
            && let within_limits = still_allowed(strict)
            && count_cut(&within_limits) >= count_cut(&allowed)
        {
            allowed = within_limits;
            rates = strict;
        }
        start = allowed;
    }
    hold(&start, &overlay.drawing, &mut loads, &mut access, rates);
    if !overlay.is_of_parts {
        keep_stages_of_roads(
            &overlay.drawing,
            &mut loads,
            &mut access,
            rates.stage_count(),
        );
    }
    let held = Task {
        loads: &loads,
        access: &access,
        rates,
        ..task
    };
    search::settle(held, Some(&start))
}

/// Binds each load that the start cuts to its stage, its season and its loading point. It may move only to a
/// line that the planner has added.
fn hold(
    start: &Design,
    drawing: &Drawing,
    loads: &mut [Load],
    access: &mut [Access],
    rates: &Rates,
) {
    let added = drawing.added_nodes();
    for ((load, access), cut) in loads.iter_mut().zip(access).zip(&start.cuts) {
        let Some(cut) = cut else {
            continue;
        };
        load.required = true;
        load.hold_to(cut.stage.min(rates.stage_count() - 1));
        if rates.is_flexible(load) {
            load.season = Some(cut.season);
        }
        access.retain(|node| node == cut.loading_point || added.contains(&node));
    }
}

/// Keeps the loads that are not held from roads that the plan builds after their stage. A load that has no
/// other road waits. Otherwise a plan of other parts, which can always be used a little better, would lose its stages.
fn keep_stages_of_roads(
    drawing: &Drawing,
    loads: &mut [Load],
    access: &mut [Access],
    stages: usize,
) {
    let built_in = drawing.stages_of_nodes();
    let stage_at = |node: Node| match built_in.get(&node) {
        Some(&stage) if stage < stages => stage,
        _ => 0,
    };
    for (load, access) in loads.iter_mut().zip(access) {
        if !load.required {
            load.earliest_stage = load
                .earliest_stage
                .max(access.nodes().map(stage_at).min().unwrap_or(0));
            access.retain(|node| stage_at(node) <= load.earliest_stage);
        }
    }
}

/// Holds one way to reach a node from the landings. Arrivals are taken in the order of their fields.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    is_against_plan: bool,
    /// The bits of a distance are in the same order as the distance.
    distance_bits: u64,
    node: Node,
    onward: Option<Node>,
}

/// Gives each node that can have one its way toward a landing, by Dijkstra's algorithm. A node of a plan's
/// road goes on as `planned`, and any other takes the shortest way.
///
/// A planned road that touches an existing one just before its end can close a circle with it. So a node goes
/// against the plan when nothing else is left to reach. Otherwise all the roads behind it would be lost.
fn ways_out(graph: &Graph, planned: &FxHashMap<Node, Node>) -> Vec<(Node, Node)> {
    let mut is_reached = vec![false; graph.nodes()];
    let mut ways = Vec::new();
    let at_landing = |&root: &Node| {
        Reverse(Arrival {
            is_against_plan: false,
            distance_bits: 0f64.to_bits(),
            node: root,
            onward: None,
        })
    };
    let mut queue: BinaryHeap<_> = graph.roots.iter().map(at_landing).collect();
    while let Some(Reverse(arrival)) = queue.pop() {
        let node = arrival.node;
        if std::mem::replace(&mut is_reached[node as usize], true) {
            continue;
        }
        ways.extend(arrival.onward.map(|onward| (node, onward)));
        let links = graph.links.from(node).iter();
        for link in links.filter(|link| !is_reached[link.to as usize]) {
            let distance_m = f64::from_bits(arrival.distance_bits) + link.piece.length_m;
            queue.push(Reverse(Arrival {
                is_against_plan: planned.get(&link.to).is_some_and(|&next| next != node),
                distance_bits: distance_m.to_bits(),
                node: link.to,
                onward: Some(node),
            }));
        }
    }
    ways
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::GraphBuilder;
    use crate::model::Piece;

    /// Finds the ways on a graph of roads of one length, whose landing is node 0.
    fn ways(roads: &[(Node, Node)], planned: &[(Node, Node)]) -> Vec<(Node, Node)> {
        let piece = Piece {
            length_m: 100.0,
            ..Piece::default()
        };
        let mut builder = GraphBuilder::of_table(4, vec![0]);
        builder.links = roads.iter().map(|&(from, to)| (from, to, piece)).collect();
        let mut ways = ways_out(&builder.build(), &planned.iter().copied().collect());
        ways.sort_unstable();
        ways
    }

    #[test]
    fn a_planned_way_is_kept_unless_it_closes_a_circle() {
        let ring = [(1, 0), (2, 1), (3, 2), (3, 0)];
        assert_eq!(ways(&ring, &[(1, 2)]), [(1, 2), (2, 3), (3, 0)]);
        let chain = &ring[..3];
        assert_eq!(ways(chain, &[(1, 2)]), [(1, 0), (2, 1), (3, 2)]);
    }
}
