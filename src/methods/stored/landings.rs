//! The loads that a stored plan skids straight to a landing, and so lists on no road.

use rustc_hash::FxHashSet;

use super::matching::load_named;
use crate::graph::Node;
use crate::model::Start;
use crate::search::{Design, NOWHERE, Task};
use crate::terrain::Parting;

/// Adds those loads to the design. Each takes the landing in its reach that pays the most, and of equal ones the nearest.
pub fn add_loads_at_landings(design: &mut Design, start: &Start, parting: &Parting, task: Task) {
    let graph = task.graph;
    let landings = FxHashSet::from_iter(graph.roots.iter().copied());
    for &listed in &start.at_landings {
        let Some(load) = load_named(listed, parting) else {
            continue;
        };
        let premium = |landing: Node| graph.gate(landing).premium_per_m3;
        let skid_m = |landing: Node| graph.skid_m(&task.loads[load], landing);
        let in_reach = task.access[load]
            .nodes()
            .filter(|node| landings.contains(node));
        let best = in_reach.min_by(|&a, &b| {
            let by_premium = premium(b).total_cmp(&premium(a));
            by_premium.then(skid_m(a).total_cmp(&skid_m(b)))
        });
        design.cuts[load] = Some(listed.cut_at(best.unwrap_or(NOWHERE)));
    }
}
