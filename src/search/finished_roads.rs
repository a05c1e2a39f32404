//! Looks at the loads once more when the roads have their final lines. It moves the loading points that have come
//! to lie in a hairpin, and cuts the standing loads that smoothing has brought within reach, where they pay.
//!
//! The finished network becomes a small graph, whose nodes are its vertices and whose only links are its
//! roads. The search then places those loads on that graph, so every limit on the harvest is kept.

use rustc_hash::FxHashSet;

use super::context::Context;
use super::design::Design;
use super::pool::WorkerPool;
use super::rounds::adopt_in_reach;
use super::task::{Task, for_stages};
use super::tuning::{Switch, Tuning};
use crate::accounts::check::tracks_of;
use crate::accounts::{Network, Outcome, Vertex, roads_of, vertices_in_hairpins};
use crate::graph::{Access, Cause, Graph, GraphBuilder, Node, Reach, access_of_loads};
use crate::model::{Cut, Lease, Load};
use crate::terrain::{Parting, Terrain};

/// Changes the outcomes of the loads that must move or are now worth cutting. No road moves, though one may need a
/// higher class for the added timber.
pub fn load_finished_roads(
    network: &mut Network,
    terrain: &Terrain,
    parting: &Parting,
    lease: &Lease,
    tuning: &Tuning,
) {
    let loads = &parting.loads;
    let (segments, _) = roads_of(network, loads, &lease.rates, false);
    let in_hairpins = vertices_in_hairpins(&tracks_of(network, &segments), terrain);
    let roads = roads_to_landings(network);
    let graph = &graph_of(network);
    let mut cuts = vec![None; loads.len()];
    for (load, cut) in network.cuts() {
        cuts[load] = Some(cut.at(cut.loading_point as Node));
    }
    let design = Design::along(graph, roads, cuts);
    let access = &loading_points(&design, loads, graph, terrain, &in_hairpins, tuning);
    let task = Task {
        graph,
        loads,
        access,
        terrain: None,
        rates: &lease.rates,
        felling: parting.felling.as_ref(),
        tuning,
    };
    let extended = for_stages!(task, with_more_loads)(&Context::for_given_tree(task), &design);
    // The network keeps all its roads, so no load may be given up that a road was built for. A hairpin always
    // has timber behind it.
    let is_needed = |load: usize, cut: Cut<Node>| {
        loads[load].required || !in_hairpins.contains(&(cut.loading_point as usize))
    };
    let is_lost = |load: usize| {
        extended.cuts[load].is_none() && design.cuts[load].is_some_and(|cut| is_needed(load, cut))
    };
    if (0..loads.len()).any(is_lost) {
        return;
    }
    for (outcome, cut) in network.outcomes.iter_mut().zip(extended.cuts) {
        match (cut, *outcome) {
            (Some(cut), _) => *outcome = Outcome::Cut(cut.at(cut.loading_point as usize)),
            (None, Outcome::Cut(_)) => *outcome = Outcome::Unreachable(Cause::OnlyHairpin),
            (None, _) => {}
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

/// Returns the nodes to which each load may be skidded. One that is cut outside the hairpins keeps its loading
/// point. Any other may use the nodes in its reach that are outside them.
fn loading_points(
    design: &Design,
    loads: &[Load],
    graph: &Graph,
    terrain: &Terrain,
    in_hairpins: &FxHashSet<usize>,
    tuning: &Tuning,
) -> Vec<Access> {
    let is_free = |&load: &usize| match design.cuts[load] {
        Some(cut) => {
            in_hairpins.contains(&(cut.loading_point as usize)) && loads[load].machine.reach_m > 0.0
        }
        None => tuning.is_on(Switch::NewlyReached),
    };
    let free = Vec::from_iter((0..loads.len()).filter(is_free));
    let free_loads = Vec::from_iter(free.iter().map(|&load| loads[load].clone()));
    let mut free_access = access_of_loads(&free_loads, graph, terrain);
    // A fixed road may lead nowhere.
    Reach::new(graph).restrict(&mut free_access);

    let cuts = design.cuts.iter();
    let mut access =
        Vec::from_iter(cuts.map(|cut| Access::from_iter(cut.map(|cut| cut.loading_point))));
    for (load, mut in_reach) in free.into_iter().zip(free_access) {
        in_reach.retain(|node| !in_hairpins.contains(&(node as usize)));
        // A required load that has no other place stays in its hairpin, which the check reports.
        if !(in_reach.is_empty() && loads[load].required) {
            access[load] = in_reach;
        }
    }
    access
}

/// Returns the design with each further load that pays by itself. `N` is the room for stages in the tree.
fn with_more_loads<const N: usize>(context: &Context, design: &Design) -> Design {
    adopt_in_reach(&mut WorkerPool::<N>::lone(context, 1), design)
}
