//! Prices a network that the planner drew, or that a plan holds.
//!
//! The roads are frozen, and the search chooses only how they are used. If they list their loads, that harvest
//! is the search's start, just as it is for `--from`.

mod drawing;
mod harvest;
mod overlay;

use crate::accounts::{Drawn, Plan};
use crate::error::Result;
use crate::graph::{Cause, Reach};
use crate::methods::budget::within_budget;
use crate::model::{Lease, Rates};
use crate::search::{self, DEFAULT_TUNING, Task};
use crate::terrain::Terrain;
use overlay::Overlay;

pub fn evaluate(lease: &Lease) -> Result<Plan> {
    let (Some(ground), Some(terrain)) = (lease.ground(), &Terrain::of_lease(lease)) else {
        unreachable!("a drawn network is read only with ground")
    };
    let overlay = &mut Overlay::of_lease(lease, ground, terrain)?;
    let first = plan_under(&lease.rates, overlay, lease, terrain);
    Ok(within_budget(
        &lease.rates,
        first,
        |plan| plan,
        |_, rates| plan_under(rates, overlay, lease, terrain),
    ))
}

/// Makes the plan of the drawn roads. The harvest keeps the limits of `rates`.
fn plan_under(rates: &Rates, overlay: &mut Overlay, lease: &Lease, terrain: &Terrain) -> Plan {
    let lenient = &rates.with_breaches_free();
    let task = Task {
        graph: &overlay.graph,
        loads: &overlay.parting.loads,
        access: &overlay.access,
        terrain: None,
        rates: lenient,
        felling: overlay.parting.felling.as_ref(),
        tuning: &DEFAULT_TUNING,
    };
    let strict = lease.terrain.has_several_limits().then_some(rates);
    let design = harvest::best_use(task, overlay, strict);

    let mut network = search::network_of(lease, task, &design, Some(terrain), Cause::NoRoadInReach);
    overlay.drawing.grade(&mut network, task.loads, lenient);
    let drawn = Drawn {
        tracks: overlay.drawing.tracks(),
        idle: overlay.drawing.idle_lines(&design, &Reach::new(task.graph)),
    };
    let mut plan = Plan::of_drawing(lease, network, &overlay.parting, terrain, drawn);
    plan.summary.summer_demand_cost = search::cost_of_demands(task, &design);
    plan
}
