//! Prices a network that the planner drew.

mod drawing;
mod listing;

use crate::accounts::{Drawn, Gauge, Plan};
use crate::error::Result;
use crate::geometry::PointIndex;
use crate::graph::{Access, Cause, Graph, Node, Reach, access_of_loads};
use crate::model::{Ground, Lease, Load};
use crate::search::{self, Design, Task};
use crate::terrain::Terrain;
use drawing::Drawing;

/// The share of the npv that a fresh search must gain to replace a plan's own use of its roads.
const WORTH_CHANGING: f64 = 0.005;
/// And so much, if it would leave some of them idle.
const WORTH_IDLING: f64 = 0.05;
/// Roads that were not laid for the parts have some of them only partly in reach. Those are quartered, so often.
const REFINEMENTS: usize = 3;

pub fn evaluate(lease: &Lease) -> Result<Plan> {
    let (Some(ground), Some(terrain)) = (lease.ground(), &Terrain::of_lease(lease)) else {
        unreachable!("a drawn network is read only with ground")
    };
    let reach_m = lease.skidding.max_distance_m.max(ground.snap_m) + Gauge::DRAWN.rounding_m;
    let mut parting = super::preflight::check_on(lease, Some(terrain))?;
    let mut laid = Laid::new(ground, terrain, &parting.loads, reach_m);
    // A plan of these very parts keeps them, so that it can be held against its edited copy.
    let is_own = listing::is_of_parts(&laid.drawing, &parting, &laid.access);
    for _ in (0..REFINEMENTS).filter(|_| !is_own) {
        parting = parting
            .refined(|load| laid.has_only_some_in_reach(load, &parting.loads[load], reach_m));
        laid = Laid::new(ground, terrain, &parting.loads, reach_m);
    }
    let Laid {
        drawing,
        graph,
        access,
        ..
    } = &mut laid;
    let (graph, rates) = (&*graph, &lease.rates.with_breaches_free());
    let task = Task {
        graph,
        loads: &parting.loads,
        access,
        terrain: None,
        rates,
        tuning: &search::DEFAULT_TUNING,
    };
    let (loads, access) = &listing::as_the_plan_had_them(task, &parting, drawing, is_own);
    let planned = Task {
        loads,
        access,
        ..task
    };
    // A plan that still keeps its classes' limits is given no more timber than they allow.
    let strict = |task| Task {
        rates: &lease.rates,
        ..task
    };
    let within_limits =
        (is_own && lease.terrain.has_several_limits()).then(|| search::settle(strict(planned)));
    let design = match within_limits.filter(|design| design.unserved == 0) {
        Some(as_planned) => best_use(strict(task), as_planned, false),
        None => best_use(
            task,
            search::settle(planned),
            !is_own && drawing.starts().next().is_some(),
        ),
    };
    let mut network = search::network_of(lease, task, &design, Some(terrain), Cause::NoRoadInReach);
    drawing.grade(&mut network, &parting.loads, rates);
    let drawn = Drawn {
        tracks: drawing.tracks(),
        idle: drawing.idle_lines(&design, &Reach::new(graph)),
        reach_m,
    };
    let mut plan = Plan::of_drawing(lease, network, &parting, terrain, drawn);
    plan.summary.summer_demand_cost = search::cost_of_summer_demand(task, &design);
    Ok(plan)
}

/// The drawing, laid over some loads.
struct Laid<'a> {
    drawing: Drawing<'a>,
    graph: Graph,
    access: Vec<Access>,
    /// The nodes that have a way to a landing.
    connected: PointIndex,
}

impl<'a> Laid<'a> {
    fn new(ground: &'a Ground, terrain: &'a Terrain, loads: &[Load], reach_m: f64) -> Self {
        let drawing = Drawing::new(ground, terrain, loads, reach_m);
        let graph = drawing.graph();
        let (mut access, reach) = (
            access_of_loads(loads, &graph, terrain, reach_m),
            Reach::new(&graph),
        );
        reach.restrict(&mut access);
        let nodes = (0..graph.nodes() as Node).filter(|&node| reach.holds(node));
        let connected = PointIndex::new(nodes.filter_map(|node| Some((graph.place(node)?, node))));
        Self {
            drawing,
            graph,
            access,
            connected,
        }
    }

    fn has_only_some_in_reach(&self, number: usize, load: &Load, reach_m: f64) -> bool {
        let mut near = self
            .connected
            .around(load.centre, reach_m + load.radius_m() / 2.0);
        self.access[number].is_empty() && near.next().is_some()
    }
}

/// The planner means to build these roads, so the best use of them does not gain by leaving one out.
/// Searching with their construction as sunk finds that use, but also takes away poor stands' right
/// to wait for a later stage. So the rules of a plan get their turn too, which gave `as_planned`.
///
/// A plan that `had_other_parts` could always be used a little better, and would then lose its stages.
fn best_use(task: Task, as_planned: Design, had_other_parts: bool) -> Design {
    let rates = &task.rates.with_construction_sunk();
    let sunk_in = |design: &Design| {
        design
            .roads
            .iter()
            .map(|road| rates.sunk_cost(&road.2))
            .sum::<f64>()
    };

    let as_built = search::settle(Task { rates, ..task });
    let (planned_use, built_use) = (sunk_in(&as_planned), sunk_in(&as_built));
    // Unless it puts more of the lines to use, a small gain is no reason to depart from the plan.
    let worth_changing = if built_use > planned_use + 1.0 {
        0.0
    } else if had_other_parts {
        f64::INFINITY
    } else if built_use < planned_use - 1.0 {
        WORTH_IDLING * as_planned.npv.abs()
    } else {
        WORTH_CHANGING * as_planned.npv.abs()
    };
    let gains = as_built.npv > as_planned.npv + planned_use + worth_changing;
    let lacks = |design: &Design| (design.unserved, design.shortfall_m3.round());
    if lacks(&as_built) < lacks(&as_planned) || (gains && lacks(&as_built) == lacks(&as_planned)) {
        Design {
            npv: as_built.npv - built_use,
            ..as_built
        }
    } else {
        as_planned
    }
}
