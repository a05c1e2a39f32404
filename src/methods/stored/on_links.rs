//! A stored plan on a link table.

use rustc_hash::FxHashMap;

use super::matching::load_named;
use crate::graph::{Graph, Node};
use crate::model::{LinkTable, Start};
use crate::search::Design;
use crate::terrain::Parting;

/// Returns the plan's roads and the loads on them. A stand is known by its node, whatever its row has become.
pub fn design_on_links(
    start: &Start,
    table: &LinkTable,
    parting: &Parting,
    graph: &Graph,
) -> Design {
    let node_named: FxHashMap<&String, Node> = table.nodes.iter().zip(0..).collect();
    let mut loads_at = FxHashMap::<Node, Vec<usize>>::default();
    for (number, load) in parting.loads.iter().enumerate() {
        let node = table.stand_nodes[load.stand] as Node;
        loads_at.entry(node).or_default().push(number);
    }
    let mut roads = Vec::new();
    let mut cuts = vec![None; parting.loads.len()];
    for ([from, to], loading) in &start.links {
        let Some(&from) = node_named.get(from) else {
            continue;
        };
        if let Some(&to) = node_named.get(to) {
            roads.push((from, to));
        }
        let loads_here = loads_at.get(&from).map_or(&[][..], Vec::as_slice);
        for &listed in loading {
            let by_row = load_named(listed, parting).filter(|load| loads_here.contains(load));
            let any_free = || {
                loads_here
                    .iter()
                    .copied()
                    .find(|&load| cuts[load].is_none())
            };
            if let Some(load) = by_row.or_else(any_free) {
                cuts[load] = Some(listed.cut_at(from));
            }
        }
    }
    Design::along(graph, roads, cuts)
}
