//! Prices a network that the planner drew.

mod drawing;

use crate::accounts::{Drawn, Gauge, Plan};
use crate::error::Result;
use crate::graph::{Access, Cause, Reach, access_of_loads};
use crate::model::{Lease, Load};
use crate::search::{self, Design, Task};
use crate::terrain::{Terrain, loads_of_stands};
use drawing::Drawing;

/// The share of the npv that a fresh search must gain to replace a plan's own use of its roads.
const WORTH_CHANGING: f64 = 0.005;

pub fn evaluate(lease: &Lease) -> Result<Plan> {
    let (Some(ground), Some(terrain)) = (lease.ground(), &Terrain::of_lease(lease)) else {
        unreachable!("a drawn network is read only with ground")
    };
    super::preflight::check_on(lease, Some(terrain))?;
    let loads = &loads_of_stands(&lease.stands, &lease.skidding)?;
    let reach_m = lease.skidding.max_distance_m.max(ground.snap_m) + Gauge::DRAWN.rounding_m;
    let drawing = Drawing::new(ground, terrain, loads, reach_m);
    let graph = &drawing.graph();
    let mut access = access_of_loads(loads, graph, terrain, reach_m);
    let reach = Reach::new(graph);
    reach.restrict(&mut access);
    let task = Task {
        graph,
        loads,
        access: &access,
        rates: &lease.rates,
    };
    let (held_loads, held_access) = as_the_plan_had_them(task, &drawing);
    let design = best_use(
        task,
        Task {
            loads: &held_loads,
            access: &held_access,
            ..task
        },
    );
    let network = search::network_of(lease, task, &design, Some(terrain), Cause::NoRoadInReach);
    let drawn = Drawn {
        tracks: drawing.tracks(),
        idle: drawing.idle_lines(&design, &reach),
        reach_m,
    };
    Ok(Plan::of_drawing(lease, network, loads, terrain, drawn))
}

/// The planner means to build these roads, so the best use of them does not gain by leaving one out.
/// Searching with their construction as sunk finds that use, but also takes away poor stands' right
/// to wait for a later stage. So the rules of a plan get their turn too, on the `planned` task.
fn best_use(task: Task, planned: Task) -> Design {
    let rates = &task.rates.with_construction_sunk();
    let sunk_in = |design: &Design| {
        design
            .roads
            .iter()
            .map(|road| rates.sunk_cost(&road.2))
            .sum::<f64>()
    };
    let as_planned = search::settle(planned);
    let as_built = search::settle(Task { rates, ..task });
    let (planned_use, built_use) = (sunk_in(&as_planned), sunk_in(&as_built));
    // Unless it puts more of the lines to use, a small gain is no reason to depart from the plan.
    let worth_changing = if built_use > planned_use + 1.0 {
        0.0
    } else {
        WORTH_CHANGING * as_planned.npv.abs()
    };
    let gains = as_built.npv > as_planned.npv + planned_use + worth_changing;
    if gains || as_built.unserved < as_planned.unserved {
        Design {
            npv: as_built.npv - built_use,
            ..as_built
        }
    } else {
        as_planned
    }
}

/// Where the lines are a plan's own, each load is held to that plan's loading point and stage, if the
/// project still allows them.
fn as_the_plan_had_them(task: Task, drawing: &Drawing) -> (Vec<Load>, Vec<Access>) {
    let (mut loads, mut access) = (task.loads.to_vec(), task.access.to_vec());
    for (drawn, start) in drawing.starts() {
        for &[stand, part, stage] in &drawn.loading {
            let first = task.loads.partition_point(|load| load.stand < stand);
            let number = first.saturating_add(part);
            let Some(load) = task.loads.get(number).filter(|load| load.stand == stand) else {
                continue;
            };
            let may_wait = !load.required && (load.stage..task.rates.stages()).contains(&stage);
            if (stage == load.stage || may_wait)
                && task.access[number].nodes().any(|node| node == start)
            {
                (loads[number].stage, loads[number].required) = (stage, true);
                access[number] = Access::at(start);
            }
        }
    }
    (loads, access)
}
