//! The default method: the search on the grid or on a link table, from nothing or from a stored plan.

use super::choices::Method;
use super::outlines::{self, Traced};
use crate::accounts::{Fate, Network, Plan};
use crate::error::Result;
use crate::graph::{self, Access, Cause, Graph, Node, Reach};
use crate::model::{Ground, Lease, Site};
use crate::progress::{Progress, Step};
use crate::search::{self, Design, Outline, Task, Tuning, Workload};
use crate::terrain::{Parting, Terrain};

/// What the search needs, and why some loads are beyond it.
struct Prepared {
    graph: Graph,
    access: Vec<Access>,
    causes: Vec<(usize, Cause)>,
    /// Of the lease's start.
    outline: Option<Outline>,
}

/// One run of the method.
pub struct Run<'a> {
    pub lease: &'a Lease,
    pub terrain: Option<&'a Terrain>,
    pub parting: &'a Parting,
    pub workload: Workload,
    pub seed: u64,
    pub tuning: &'a Tuning,
    pub progress: &'a Progress,
}

impl Run<'_> {
    pub fn solve(&self) -> Result<Plan> {
        let prepared = self.prepare()?;
        let plans = match &prepared.outline {
            Some(outline) => self.revised(&prepared, outline),
            None => self.designed(prepared),
        };
        let best = plans.into_iter().reduce(|best, plan| {
            if plan.merit(self.lease) > best.merit(self.lease) {
                plan
            } else {
                best
            }
        });
        Ok(best.expect("there is a design"))
    }

    fn task<'p>(&'p self, prepared: &'p Prepared) -> Task<'p> {
        Task {
            graph: &prepared.graph,
            loads: &self.parting.loads,
            access: &prepared.access,
            terrain: self.terrain,
            rates: &self.lease.rates,
            tuning: self.tuning,
        }
    }

    /// A plan for each phase of the workload.
    fn designed(&self, mut prepared: Prepared) -> Vec<Plan> {
        let (reach_m, progress) = (self.lease.skidding.max_distance_m, self.progress);
        let sketches = search::sketches(
            self.task(&prepared),
            reach_m,
            self.workload,
            self.seed,
            &progress.part(0.05, 0.65),
        );
        let Some(terrain) = self.terrain.filter(|_| !sketches.is_empty()) else {
            let designs = search::optimise(
                self.task(&prepared),
                self.workload,
                self.seed,
                &progress.part(0.05, 0.92),
            );
            return designs
                .iter()
                .map(|design| self.plan_of(&prepared, design, &progress.part(0.92, 0.93)))
                .collect();
        };
        let mut plans = Vec::new();
        for (sketch, share) in &sketches {
            let [from, to] = [plans.len(), plans.len() + 1]
                .map(|done| 0.65 + 0.28 * done as f64 / sketches.len() as f64);
            let (progress, first) = (progress.part(from, to), prepared.graph.nodes() as Node);
            let (graph, nodes) = graph::with_traces(prepared.graph, terrain, &sketch.traces, false);
            prepared.graph = graph;
            graph::extend_access(
                &mut prepared.access,
                &self.parting.loads,
                &prepared.graph,
                first,
                terrain,
                reach_m,
            );
            let design = search::polish(
                self.task(&prepared),
                &outlines::of_sketch(sketch, &nodes),
                *share,
                self.seed,
                &progress.part(0.0, 0.8),
            );
            plans.push(self.plan_of(&prepared, &design, &progress.part(0.8, 1.0)));
        }
        plans
    }

    /// The stored plan is made up too, unless its revision is sure to be better.
    fn revised(&self, prepared: &Prepared, outline: &Outline) -> Vec<Plan> {
        let [as_it_is, revised] = search::revise(
            self.task(prepared),
            outline,
            self.workload,
            self.seed,
            &self.progress.part(0.05, 0.8),
        );
        let progress = &self.progress.part(0.8, 0.93);
        let revised = revised.map(|design| self.plan_of(prepared, &design, progress));
        let is_beaten = |design: &Design| {
            revised.as_ref().is_some_and(|plan| {
                design.unserved == 0 && plan.merit(self.lease) > (0, 0.0, design.npv)
            })
        };
        let as_it_is = as_it_is.filter(|design| !is_beaten(design));
        as_it_is
            .map(|design| self.plan_of(prepared, &design, &progress.part(1.0, 1.0)))
            .into_iter()
            .chain(revised)
            .collect()
    }

    fn plan_of(&self, prepared: &Prepared, design: &Design, progress: &Progress) -> Plan {
        let (
            &Self {
                lease,
                terrain,
                parting,
                ..
            },
            task,
        ) = (self, self.task(prepared));
        progress.report(Step::Standing, 0.0);
        let mut network: Network = search::network_of(lease, task, design, terrain, Cause::NoLink);
        prepared
            .causes
            .iter()
            .for_each(|&(load, cause)| network.fates[load] = Fate::Unreachable(cause));
        if let Some(terrain) = terrain {
            progress.report(Step::Smooth, 0.3);
            search::smooth(
                &mut network,
                terrain,
                task.loads,
                lease,
                self.workload,
                self.tuning,
            );
            search::grade(&mut network, terrain, task.loads, &lease.rates, |_| false);
            search::cut_newly_reached(&mut network, terrain, task.loads, lease, self.tuning);
        }
        progress.report(Step::Accounts, 0.9);
        let mut plan = Plan::new(lease, Method::Optimise.code(), network, parting, terrain);
        plan.summary.summer_demand_cost = search::cost_of_summer_demand(task, design);
        debug_assert!(
            plan.violations
                .iter()
                .flatten()
                .all(|own| plan.roads[own.feature - 1].piece.fixed.is_some()),
            "{:?}",
            plan.violations
        );
        plan
    }

    fn prepare(&self) -> Result<Prepared> {
        match (&self.lease.site, self.terrain) {
            (Site::Ground(ground), Some(terrain)) => self.on_terrain(ground, terrain),
            (Site::Links(table), _) => {
                let (graph, access) =
                    graph::graph_of_links(table, &self.parting.loads, &self.lease.rates);
                let outline =
                    self.lease.start.as_ref().map(|start| {
                        outlines::of_links(start, table, self.parting, &graph, &access)
                    });
                Ok(Prepared {
                    graph,
                    access,
                    causes: Vec::new(),
                    outline,
                })
            }
            (Site::Ground(_), None) => unreachable!("ground has terrain"),
        }
    }

    fn on_terrain(&self, ground: &Ground, terrain: &Terrain) -> Result<Prepared> {
        let (lease, loads, skid_m) = (
            self.lease,
            &self.parting.loads,
            self.lease.skidding.max_distance_m,
        );
        graph::stencil::check_radius(&lease.terrain)?;
        self.progress.report(Step::Graph, 0.02);
        let lines = lease.start.iter().flat_map(|start| &start.lines);
        let junctions = Vec::from_iter(
            lines
                .flat_map(|own| own.line.0.first().into_iter().chain(own.line.0.last()))
                .copied(),
        );
        let (graph, forbidden_ties) =
            graph::graph_of_terrain(terrain, ground, loads, skid_m, &junctions);
        let traced = lease
            .start
            .as_ref()
            .map(|start| (start, Traced::new(start, terrain)));
        let (graph, nodes) = match &traced {
            Some((_, traced)) => graph::with_traces(graph, terrain, &traced.traces, true),
            None => (graph, Vec::new()),
        };
        self.progress.report(Step::Reach, 0.04);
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
            outline: traced.map(|(start, traced)| {
                traced.outline(start, &nodes, self.parting, (&graph, &access), skid_m)
            }),
            graph,
            access,
        })
    }
}
