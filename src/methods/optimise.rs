//! The default method: the search on the grid or on a link table.

use super::choices::{Method, Search};
use crate::accounts::{Fate, Network, Plan};
use crate::error::Result;
use crate::graph::{self, Access, Cause, Graph, Reach};
use crate::model::{Ground, Lease, Load, Site};
use crate::progress::Progress;
use crate::search::{self, Task};
use crate::terrain::{Terrain, loads_of_stands};

/// What the search needs, and why some loads are beyond it.
struct Prepared {
    graph: Graph,
    loads: Vec<Load>,
    access: Vec<Access>,
    causes: Vec<(usize, Cause)>,
}

pub fn solve(
    lease: &Lease,
    terrain: Option<&Terrain>,
    search: Search,
    progress: &Progress,
) -> Result<Plan> {
    let Prepared {
        graph,
        loads,
        access,
        causes,
    } = match (&lease.site, terrain) {
        (Site::Ground(ground), Some(terrain)) => prepare(lease, ground, terrain)?,
        (Site::Links(table), _) => {
            let (graph, loads, access) = graph::graph_of_links(table, &lease.stands, &lease.rates);
            Prepared {
                graph,
                loads,
                access,
                causes: Vec::new(),
            }
        }
        (Site::Ground(_), None) => unreachable!("ground has terrain"),
    };
    let (task, budget) = (
        Task {
            graph: &graph,
            loads: &loads,
            access: &access,
            rates: &lease.rates,
        },
        search.effort.budget(),
    );
    let designs = search::optimise(task, budget, search.seed, &progress.part(0.05, 0.92));
    let networks: Vec<_> = designs
        .iter()
        .map(|design| search::network_of(lease, task, design, Cause::NoLink))
        .collect();
    drop((graph, access));
    progress.report("smoothing the roads", 0.92);
    let finish = |mut network: Network| {
        causes
            .iter()
            .for_each(|&(load, cause)| network.fates[load] = Fate::Unreachable(cause));
        if let Some(terrain) = terrain {
            search::smooth(&mut network, terrain, &loads, lease, budget);
        }
        let plan = Plan::new(lease, Method::Optimise.code(), network, &loads, terrain);
        debug_assert!(plan.violations.is_none(), "{:?}", plan.violations);
        plan
    };
    let merit = |plan: &Plan| {
        (
            -(plan.summary.required_unreached as i64),
            plan.summary.totals.npv,
        )
    };
    let best = networks.into_iter().map(finish).reduce(|best, plan| {
        if merit(&plan) > merit(&best) {
            plan
        } else {
            best
        }
    });
    Ok(best.expect("there is a design"))
}

fn prepare(lease: &Lease, ground: &Ground, terrain: &Terrain) -> Result<Prepared> {
    graph::stencil::check_radius(&lease.terrain)?;
    let (loads, skid_m) = (
        loads_of_stands(&lease.stands, &lease.skidding)?,
        lease.skidding.max_distance_m,
    );
    let (graph, forbidden_ties) = graph::graph_of_terrain(terrain, ground, &loads, skid_m);
    let mut access = graph::access_of_loads(&loads, &graph, terrain, skid_m);
    let reach = Reach::new(&graph);
    let lost = reach.restrict(&mut access);
    let cut_off: Vec<_> = lost
        .iter()
        .map(|(load, had)| (&loads[*load], had))
        .collect();
    let landscape = graph.landscape().expect("the graph is of terrain");
    let causes = graph::causes(reach, &cut_off, landscape, terrain, &forbidden_ties);
    Ok(Prepared {
        causes: lost.iter().map(|(load, _)| *load).zip(causes).collect(),
        graph,
        loads,
        access,
    })
}
