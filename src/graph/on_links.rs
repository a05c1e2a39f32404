//! The graph of a link table.

use super::access::Access;
use super::builder::GraphBuilder;
use super::links::Node;
use super::reach::Reach;
use super::road_graph::Graph;
use crate::model::{LinkTable, Load, Rates, Stand};

/// Also returns a load for each stand with timber, and its access if any links lead there.
pub fn graph_of_links(
    table: &LinkTable,
    stands: &[Stand],
    rates: &Rates,
) -> (Graph, Vec<Load>, Vec<Access>) {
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
    let (loads, mut access): (Vec<_>, Vec<_>) = stands
        .iter()
        .enumerate()
        .filter(|(_, stand)| stand.volume_m3 > 0.0)
        .map(|(number, stand)| {
            (
                Load::of_stand(number, stand),
                Access::at(table.stand_nodes[number] as Node),
            )
        })
        .unzip();
    Reach::new(&graph).restrict(&mut access);
    (graph, loads, access)
}
