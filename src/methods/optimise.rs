//! The default method: the search on the grid or on a link table.

use super::choices::{Method, Search};
use crate::accounts::{Fate, Network, Plan};
use crate::error::Result;
use crate::graph::{self, Access, Cause, Graph, Reach};
use crate::model::{Ground, Lease, Load, Site};
use crate::progress::{Progress, Step};
use crate::search::{self, Task};
use crate::terrain::{Parting, Terrain};

/// What the search needs, and why some loads are beyond it.
struct Prepared {
    graph: Graph,
    access: Vec<Access>,
    causes: Vec<(usize, Cause)>,
}

pub fn solve(
    lease: &Lease,
    terrain: Option<&Terrain>,
    parting: &Parting,
    search: Search,
    progress: &Progress,
) -> Result<Plan> {
    let loads = &parting.loads;
    let Prepared {
        graph,
        access,
        causes,
    } = prepare(lease, terrain, loads, progress)?;
    let task = Task {
        graph: &graph,
        loads,
        access: &access,
        terrain,
        rates: &lease.rates,
    };
    let budget = search.effort.budget();
    let designs = search::optimise(task, budget, search.seed, &progress.part(0.05, 0.92));
    progress.report(Step::Standing, 0.92);
    let networks: Vec<_> = designs
        .iter()
        .map(|design| search::network_of(lease, task, design, terrain, Cause::NoLink))
        .collect();
    let demand_cost = designs
        .last()
        .and_then(|last| search::cost_of_summer_demand(task, last));
    drop((graph, access));

    let finish = |mut network: Network| {
        causes
            .iter()
            .for_each(|&(load, cause)| network.fates[load] = Fate::Unreachable(cause));
        if let Some(terrain) = terrain {
            progress.report(Step::Smooth, 0.93);
            search::smooth(&mut network, terrain, loads, lease, budget);
            search::grade(&mut network, terrain, loads, &lease.rates, |_| false);
            search::glean(&mut network, terrain, loads, lease);
        }
        progress.report(Step::Accounts, 0.93);
        let mut plan = Plan::new(lease, Method::Optimise.code(), network, parting, terrain);
        plan.summary.summer_demand_cost = demand_cost;
        debug_assert!(plan.violations.is_none(), "{:?}", plan.violations);
        plan
    };
    let merit = |plan: &Plan| {
        (
            -(plan.summary.required_unreached as i64),
            -plan.summer_shortfall_m3(lease).round(),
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

fn prepare(
    lease: &Lease,
    terrain: Option<&Terrain>,
    loads: &[Load],
    progress: &Progress,
) -> Result<Prepared> {
    match (&lease.site, terrain) {
        (Site::Ground(ground), Some(terrain)) => {
            on_terrain(lease, ground, terrain, loads, progress)
        }
        (Site::Links(table), _) => {
            let (graph, access) = graph::graph_of_links(table, loads, &lease.rates);
            Ok(Prepared {
                graph,
                access,
                causes: Vec::new(),
            })
        }
        (Site::Ground(_), None) => unreachable!("ground has terrain"),
    }
}

fn on_terrain(
    lease: &Lease,
    ground: &Ground,
    terrain: &Terrain,
    loads: &[Load],
    progress: &Progress,
) -> Result<Prepared> {
    graph::stencil::check_radius(&lease.terrain)?;
    let skid_m = lease.skidding.max_distance_m;
    progress.report(Step::Graph, 0.02);
    let (graph, forbidden_ties) = graph::graph_of_terrain(terrain, ground, loads, skid_m);
    progress.report(Step::Reach, 0.04);
    let mut access = graph::access_of_loads(loads, &graph, terrain, skid_m);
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
        access,
    })
}
