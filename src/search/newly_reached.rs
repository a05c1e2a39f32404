//! Cuts the standing loads that smoothing has brought within reach of a road, where they pay.
//!
//! The finished network becomes a small graph, whose nodes are its vertices and whose only links are its
//! roads. The search then tries each standing load on that graph, so every limit on the harvest is kept.

use super::context::Context;
use super::design::Design;
use super::pool::WorkerPool;
use super::rounds::adopt_in_reach;
use super::task::{Task, for_stages};
use super::tuning::{Switch, Tuning};
use crate::accounts::{Network, Outcome, Vertex};
use crate::graph::{Access, Graph, GraphBuilder, Node, Reach, access_of_loads};
use crate::model::{Lease, Load};
use crate::terrain::{Parting, Terrain};

/// Changes the outcomes of the loads that are now worth cutting. No road moves, though one may need a
/// higher class for the added timber.
pub fn cut_newly_reached(
    network: &mut Network,
    terrain: &Terrain,
    parting: &Parting,
    lease: &Lease,
    tuning: &Tuning,
) {
    if !tuning.is_on(Switch::NewlyReached) {
        return;
    }
    let loads = &parting.loads;
    let roads = roads_to_landings(network);
    let graph = &graph_of(network);
    let mut cuts = vec![None; loads.len()];
    for (load, cut) in network.cuts() {
        cuts[load] = Some(cut.at(cut.loading_point as Node));
    }
    let design = Design::along(graph, roads, cuts);
    let task = Task {
        graph,
        loads,
        access: &loading_points(&design, loads, graph, terrain),
        terrain: None,
        rates: &lease.rates,
        felling: parting.felling.as_ref(),
        tuning,
    };
    let extended = for_stages!(task, with_more_loads)(&Context::for_given_tree(task), &design);
    // The network keeps all its roads, so a harvest that gives up any load cannot be taken.
    if design
        .cuts
        .iter()
        .zip(&extended.cuts)
        .any(|(old, new)| old.is_some() && new.is_none())
    {
        return;
    }
    for (outcome, cut) in network.outcomes.iter_mut().zip(extended.cuts) {
        if let Some(cut) = cut {
            *outcome = Outcome::Cut(cut.at(cut.loading_point as usize));
        }
    }
}

/// Lists the pieces of road that lead to a landing, each as its two vertices in the loaded direction. The
/// order is breadth first, so each piece comes after the one that it leads to.
fn roads_to_landings(network: &Network) -> Vec<(Node, Node)> {
    let feeders = network.feeders();
    let mut queue = network.roots.clone();
    queue.sort_unstable();
    queue.dedup();
    let mut roads = Vec::new();
    let mut visited = 0;
    while let Some(&vertex) = queue.get(visited) {
        for &feeder in &feeders[vertex] {
            queue.push(feeder);
            roads.push((feeder as Node, vertex as Node));
        }
        visited += 1;
    }
    roads
}

/// Builds a graph that has a node for each vertex of the network, with the same number, and a link for each
/// piece. Fixed roads that lead nowhere are among them, since they are paid from the budget.
fn graph_of(network: &Network) -> Graph {
    let vertices = &network.vertices;
    let mut builder = GraphBuilder::on_map(vertices.iter().map(|vertex| vertex.at).collect());
    builder.roots = network.roots.iter().map(|&root| root as Node).collect();
    builder.premiums = network
        .roots
        .iter()
        .map(|&root| (root as Node, vertices[root].piece.premium_per_m3.into()))
        .filter(|&(_, premium)| premium != 0.0)
        .collect();
    let link_from =
        |(vertex, from): (&Vertex, Node)| Some((from, vertex.onward? as Node, vertex.piece));
    builder.links = vertices.iter().zip(0..).filter_map(link_from).collect();
    builder.build()
}

/// Returns the nodes to which each load may be skidded. One that is cut keeps its loading point, and one
/// that stands may use any node in its reach.
fn loading_points(
    design: &Design,
    loads: &[Load],
    graph: &Graph,
    terrain: &Terrain,
) -> Vec<Access> {
    let standing = Vec::from_iter((0..loads.len()).filter(|&load| design.cuts[load].is_none()));
    let standing_loads = Vec::from_iter(standing.iter().map(|&load| loads[load].clone()));
    let mut standing_access = access_of_loads(&standing_loads, graph, terrain);
    // A fixed road may lead nowhere.
    Reach::new(graph).restrict(&mut standing_access);

    let cuts = design.cuts.iter();
    let mut access =
        Vec::from_iter(cuts.map(|cut| Access::from_iter(cut.map(|cut| cut.loading_point))));
    for (load, in_reach) in standing.into_iter().zip(standing_access) {
        access[load] = in_reach;
    }
    access
}

/// Returns the design with each further load that pays by itself. `N` is the room for stages in the tree.
fn with_more_loads<const N: usize>(context: &Context, design: &Design) -> Design {
    adopt_in_reach(&mut WorkerPool::<N>::lone(context, 1), design)
}
