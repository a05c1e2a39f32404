//! The graph of a link table.

use super::access::Access;
use super::builder::GraphBuilder;
use super::links::Node;
use super::reach::Reach;
use super::road_graph::Graph;
use crate::model::{LinkTable, Load, Rates};

/// Builds the graph of a link table. It also returns each load's access: the node of its stand, or
/// nothing if no links lead there from a landing.
pub fn graph_of_links(table: &LinkTable, loads: &[Load], rates: &Rates) -> (Graph, Vec<Access>) {
    let roots = table.landings.iter().map(|&node| node as Node).collect();
    let mut builder = GraphBuilder::of_table(table.nodes.len(), roots);
    builder.links = table
        .links
        .iter()
        .map(|link| {
            let [from, to] = link.ends.map(|end| end as Node);
            (from, to, link.piece(rates))
        })
        .collect();
    let graph = builder.build();
    let at_node = |load: &Load| Access::at(table.stand_nodes[load.stand] as Node);
    let mut access: Vec<_> = loads.iter().map(at_node).collect();
    Reach::new(&graph).restrict(&mut access);
    (graph, access)
}
