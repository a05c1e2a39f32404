//! Cuts the standing loads that smoothing has brought within reach of a road, where they pay.

use super::context::Context;
use super::design::{Cut, Design};
use super::pool::WorkerPool;
use super::rounds::adopt_in_reach;
use super::strategy::for_stages;
use super::task::Task;
use super::tuning::{Switch, Tuning};
use crate::accounts::{Fate, Network, Remark};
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
    let design = design_of(network);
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
    builder.links.clone_from(&design.roads);
    let graph = &builder.build();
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
            .map(|cut| Access::from_iter(cut.map(|own| own.node))),
    );
    let mut near = access_of_loads(&left, graph, terrain, lease.skidding.max_distance_m);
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
    for (fate, cut) in network.fates.iter_mut().zip(extended.cuts) {
        if let Some(Cut {
            node,
            stage,
            season,
        }) = cut
        {
            *fate = Fate::Cut {
                vertex: node as usize,
                stage,
                season,
            };
        }
    }
}

fn with_more_loads<const N: usize>(context: &Context, design: &Design) -> Design {
    adopt_in_reach(&mut WorkerPool::<N>::lone(context, 1), design)
}

/// Its nodes are the vertices.
fn design_of(network: &Network) -> Design {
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
                .map(|&from| (from as Node, vertex as Node, network.vertices[from].piece)),
        );
        next += 1;
    }
    let mut cuts = vec![None; network.fates.len()];
    for (load, vertex, stage, season) in network.cuts() {
        cuts[load] = Some(Cut {
            node: vertex as Node,
            stage,
            season,
        });
    }
    Design {
        roads,
        curves: Default::default(),
        remarks: vec![Remark::None; cuts.len()],
        cuts,
        npv: 0.0,
        unserved: 0,
        shortfall_m3: 0.0,
    }
}
