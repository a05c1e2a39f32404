//! The graph of a link table.

use super::access::Access;
use super::builder::GraphBuilder;
use super::links::Node;
use super::reach::Reach;
use super::road_graph::Graph;
use crate::model::{LinkTable, Load, Rates};

/// Also returns each load's access, which is empty if no links lead there.
pub fn graph_of_links(table: &LinkTable, loads: &[Load], rates: &Rates) -> (Graph, Vec<Access>) {
    let roots = table.landings.iter().map(|&node| node as Node).collect();
    let mut builder = GraphBuilder::of_table(table.nodes.len(), roots);
    builder.links = table
        .links
        .iter()
        .map(|link| {
            (
                link.ends[0] as Node,
                link.ends[1] as Node,
                link.piece(rates),
            )
        })
        .collect();
    let graph = builder.build();
    let at_node = |load: &Load| Access::at(table.stand_nodes[load.stand] as Node);
    let mut access: Vec<_> = loads.iter().map(at_node).collect();
    Reach::new(&graph).restrict(&mut access);
    (graph, access)
}
