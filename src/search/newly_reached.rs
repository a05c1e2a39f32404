//! Cuts the standing loads that smoothing has brought within reach of a road, where they pay.

use super::context::Context;
use super::design::Design;
use super::pool::WorkerPool;
use super::rounds::adopt_in_reach;
use super::task::{Task, for_stages};
use super::tuning::{Switch, Tuning};
use crate::accounts::{Network, Outcome};
use crate::graph::{Access, GraphBuilder, Node, Reach, access_of_loads};
use crate::model::{Lease, Load};
use crate::terrain::Terrain;

/// No road changes, though one may need a higher class.
pub fn cut_newly_reached(
    network: &mut Network,
    terrain: &Terrain,
    loads: &[Load],
    lease: &Lease,
    tuning: &Tuning,
) {
    if !tuning.is_on(Switch::NewlyReached) {
        return;
    }
    let roads = roads_to_landings(network);
    let mut builder =
        GraphBuilder::on_map(network.vertices.iter().map(|vertex| vertex.at).collect());
    builder.roots = network.roots.iter().map(|&root| root as Node).collect();
    builder.premiums = network
        .roots
        .iter()
        .map(|&root| {
            (
                root as Node,
                network.vertices[root].piece.premium_per_m3.into(),
            )
        })
        .filter(|own| own.1 != 0.0)
        .collect();
    builder.links = roads
        .iter()
        .map(|&(from, to)| (from, to, network.vertices[from as usize].piece))
        .collect();
    let graph = &builder.build();
    let mut cuts = vec![None; loads.len()];
    for (load, cut) in network.cuts() {
        cuts[load] = Some(cut.at(cut.loading_point as Node));
    }
    let design = Design::along(graph, roads, cuts);
    let (standing, left): (Vec<_>, Vec<_>) = loads
        .iter()
        .cloned()
        .enumerate()
        .filter(|own| design.cuts[own.0].is_none())
        .unzip();
    let mut access = Vec::from_iter(
        design
            .cuts
            .iter()
            .map(|cut| Access::from_iter(cut.map(|own| own.loading_point))),
    );
    let mut near = access_of_loads(&left, graph, terrain);
    // A fixed road may lead nowhere.
    Reach::new(graph).restrict(&mut near);
    for (&load, own) in standing.iter().zip(near) {
        access[load] = own;
    }
    let task = Task {
        graph,
        loads,
        access: &access,
        terrain: None,
        rates: &lease.rates,
        tuning,
    };
    let extended = for_stages!(task, with_more_loads)(&Context::for_given_tree(task), &design);
    for (outcome, cut) in network.outcomes.iter_mut().zip(extended.cuts) {
        if let Some(cut) = cut {
            *outcome = Outcome::Cut(cut.at(cut.loading_point as usize));
        }
    }
}

fn with_more_loads<const N: usize>(context: &Context, design: &Design) -> Design {
    adopt_in_reach(&mut WorkerPool::<N>::lone(context, 1), design)
}

/// Lists the pairs of vertices that lead to a landing, each after the one that it leads to.
fn roads_to_landings(network: &Network) -> Vec<(Node, Node)> {
    let feeders = network.feeders();
    let mut order = network.roots.clone();
    order.sort_unstable();
    order.dedup();
    let (mut roads, mut next) = (Vec::new(), 0);
    while let Some(&vertex) = order.get(next) {
        order.extend(&feeders[vertex]);
        roads.extend(
            feeders[vertex]
                .iter()
                .map(|&from| (from as Node, vertex as Node)),
        );
        next += 1;
    }
    roads
}
