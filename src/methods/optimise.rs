//! The default method: the search on the grid or on a link table, from nothing or from a stored plan.

use super::budget::within_budget;
use super::choices::Method;
use super::stored;
use crate::accounts::{Broken, Outcome, Plan};
use crate::error::Result;
use crate::geometry::Xy;
use crate::graph::{self, Access, Cause, Graph, Node, Reach};
use crate::model::{Ground, Lease, Merit, Rates, Site};
use crate::progress::{Progress, Step};
use crate::search::{self, Design, Revision, Task, Tuning, Workload};
use crate::terrain::{Parting, Terrain};

/// The graph that the search works on, and why some loads are beyond it.
struct Prepared {
    graph: Graph,
    /// The nodes to which each load can be skidded.
    access: Vec<Access>,
    /// Each load that no road can reach, with the cause.
    causes: Vec<(usize, Cause)>,
}

/// A design, and the plan that the accounts make of it once it is smoothed.
struct Finalist {
    design: Design,
    plan: Plan,
}

/// One run of the method.
pub struct Optimiser<'a> {
    pub lease: &'a Lease,
    /// A link table has none.
    pub terrain: Option<&'a Terrain>,
    pub parting: &'a Parting,
    pub workload: Workload,
    pub seed: u64,
    pub tuning: &'a Tuning,
    pub progress: &'a Progress,
}

impl Optimiser<'_> {
    /// Returns the best plan, or `None` if it is not clearly better than `to_beat`.
    pub fn solve(&self, to_beat: Merit) -> Result<Option<Plan>> {
        let (prepared, start) = self.prepare()?;
        let (prepared, finalists) = match start {
            Some(start) => {
                let finalists = self.revised(&prepared, &start);
                (prepared, finalists)
            }
            None => self.designed(prepared),
        };
        // Of equal plans the first is taken, which is the stored one or that of the least work.
        let best = finalists
            .into_iter()
            .rev()
            .max_by_key(|finalist| finalist.plan.merit);
        let Finalist { design, mut plan } = best.expect("there is a design");
        if !plan.merit.clearly_beats(to_beat) {
            return Ok(None);
        }
        // This takes searches of its own, so it waits until the plan is known to be wanted.
        plan.summary.summer_demand_cost = search::cost_of_demands(self.task(&prepared), &design);
        Ok(Some(plan))
    }

    fn task<'p>(&'p self, prepared: &'p Prepared) -> Task<'p> {
        Task {
            graph: &prepared.graph,
            loads: &self.parting.loads,
            access: &prepared.access,
            terrain: self.terrain,
            rates: &self.lease.rates,
            felling: self.parting.felling.as_ref(),
            tuning: self.tuning,
        }
    }

    /// Designs a network for each phase of the workload. The graph comes back with the roads of any sketches added.
    fn designed(&self, mut prepared: Prepared) -> (Prepared, Vec<Finalist>) {
        let progress = self.progress;
        let task = self.task(&prepared);
        let sketches = search::sketches(task, self.workload, self.seed, &progress.part(0.05, 0.65));
        let terrain = match self.terrain {
            Some(terrain) if !sketches.is_empty() => terrain,
            _ => {
                let designs =
                    search::optimise(task, self.workload, self.seed, &progress.part(0.05, 0.92));
                let finalist =
                    |design| self.finalist(&prepared, design, &progress.part(0.92, 0.93));
                let finalists = designs.into_iter().map(finalist).collect();
                return (prepared, finalists);
            }
        };
        let mut finalists = Vec::new();
        let progress_after = |done: usize| 0.65 + 0.28 * done as f64 / sketches.len() as f64;
        for (done, (sketch, work_share)) in sketches.iter().enumerate() {
            let progress = progress.part(progress_after(done), progress_after(done + 1));
            let first_added = prepared.graph.nodes() as Node;
            let (graph, nodes) = graph::with_traces(prepared.graph, terrain, &sketch.traces, false);
            prepared.graph = graph;
            let loads = &self.parting.loads;
            graph::extend_access(
                &mut prepared.access,
                loads,
                &prepared.graph,
                first_added,
                terrain,
            );
            let design = search::polish(
                self.task(&prepared),
                &sketch.design_on(&prepared.graph, &nodes),
                *work_share,
                self.seed,
                &progress.part(0.0, 0.8),
            );
            finalists.push(self.finalist(&prepared, design, &progress.part(0.8, 1.0)));
        }
        (prepared, finalists)
    }

    /// Returns the stored plan as it is, unless it is no longer allowed or is sure to lose, and then its revision.
    fn revised(&self, prepared: &Prepared, start: &Design) -> Vec<Finalist> {
        let Revision { unchanged, revised } = search::revise(
            self.task(prepared),
            start,
            self.workload,
            self.seed,
            &self.progress.part(0.05, 0.8),
        );
        let progress = &self.progress.part(0.8, 0.93);
        let revised = revised.map(|design| self.finalist(prepared, design, progress));
        let to_beat = revised
            .as_ref()
            .map_or(Merit::WORST, |finalist| finalist.plan.merit);
        let unchanged = unchanged
            .filter(|design| design.merit >= to_beat)
            .map(|design| self.finalist(prepared, design, &progress.part(1.0, 1.0)));
        unchanged.into_iter().chain(revised).collect()
    }

    /// Makes a plan of a design, within the budget.
    fn finalist(&self, prepared: &Prepared, design: Design, progress: &Progress) -> Finalist {
        let mended = |over: &Finalist, rates: &Rates| {
            let task = Task {
                rates,
                ..self.task(prepared)
            };
            let silent = &Progress::silent();
            let revision = search::revise(task, &over.design, Workload::NONE, self.seed, silent);
            let design = revision.revised.or(revision.unchanged);
            self.smoothed(prepared, design.expect("a revision has a design"), silent)
        };
        let first = self.smoothed(prepared, design, progress);
        within_budget(&self.lease.rates, first, |finalist| &finalist.plan, mended)
    }

    /// Smooths a design, and makes up its accounts.
    fn smoothed(&self, prepared: &Prepared, design: Design, progress: &Progress) -> Finalist {
        let lease = self.lease;
        let task = self.task(prepared);
        progress.report(Step::Standing, 0.0);
        let mut network = search::network_of(lease, task, &design, self.terrain, Cause::NoLink);
        for &(load, cause) in &prepared.causes {
            network.outcomes[load] = Outcome::Unreachable(cause);
        }
        if let Some(terrain) = self.terrain {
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
            search::load_finished_roads(&mut network, terrain, self.parting, lease, self.tuning);
        }
        progress.report(Step::Accounts, 0.9);
        let plan = Plan::new(
            lease,
            Method::Optimise.code(),
            network,
            self.parting,
            self.terrain,
        );
        debug_assert!(
            plan.violations.iter().flatten().all(|violation| {
                // The search avoids crowded roads and loading in a hairpin, but may find no way round them.
                matches!(violation.kind, Broken::Budget | Broken::Crowding)
                    || (violation.kind == Broken::Machine && violation.measure.is_none())
                    || plan.roads[violation.feature - 1].piece.fixed.is_some()
            }),
            "only a fixed road may break a limit: {:?}",
            plan.violations
        );
        Finalist { design, plan }
    }

    /// Builds the graph, and lays the lease's stored plan on it if it has one.
    fn prepare(&self) -> Result<(Prepared, Option<Design>)> {
        let start = self.lease.start.as_ref();
        let (prepared, mut design) = match (&self.lease.site, self.terrain) {
            (Site::Ground(ground), Some(terrain)) => self.prepare_terrain(ground, terrain)?,
            (Site::Links(table), _) => {
                let (graph, access) =
                    graph::graph_of_links(table, &self.parting.loads, &self.lease.rates);
                let design =
                    start.map(|start| stored::design_on_links(start, table, self.parting, &graph));
                let causes = Vec::new();
                (
                    Prepared {
                        graph,
                        access,
                        causes,
                    },
                    design,
                )
            }
            (Site::Ground(_), None) => unreachable!("ground has terrain"),
        };
        if let Some((design, start)) = design.as_mut().zip(start) {
            stored::add_loads_at_landings(design, start, self.parting, self.task(&prepared));
        }
        Ok((prepared, design))
    }

    fn prepare_terrain(
        &self,
        ground: &Ground,
        terrain: &Terrain,
    ) -> Result<(Prepared, Option<Design>)> {
        let loads = &self.parting.loads;
        let start = self.lease.start.as_ref();
        graph::stencil::check_radius(&self.lease.terrain)?;
        self.progress.report(Step::Graph, 0.02);
        // The existing roads need a node wherever a stored road meets them.
        let mut junctions = Vec::<Xy>::new();
        for drawn in start.iter().flat_map(|start| &start.lines) {
            let vertices = &drawn.line.0;
            junctions.extend(vertices.first().into_iter().chain(vertices.last()));
        }
        let (mut graph, forbidden_connectors) =
            graph::graph_of_terrain(terrain, ground, loads, &junctions);
        let mut design = None;
        if let Some(start) = start {
            let tracing = stored::tracing_of(start, self.parting, terrain);
            let (extended, nodes) = graph::with_traces(graph, terrain, &tracing.traces, true);
            graph = extended;
            design = Some(tracing.design_on(&graph, &nodes));
        }

        self.progress.report(Step::Reach, 0.04);
        let mut access = graph::access_of_loads(loads, &graph, terrain);
        let reach = Reach::new(&graph);
        let mut lost = reach.restrict(&mut access);
        // No road would help such a load, so no limit of the roads is to blame.
        lost.retain(|&(load, _)| !loads[load].is_too_steep);
        let cut_off = Vec::from_iter(lost.iter().map(|(load, had)| (&loads[*load], had)));
        let landscape = graph.landscape().expect("the graph is of terrain");
        let causes = graph::causes(reach, &cut_off, landscape, terrain, &forbidden_connectors);
        let causes = lost.iter().map(|(load, _)| *load).zip(causes).collect();
        Ok((
            Prepared {
                graph,
                access,
                causes,
            },
            design,
        ))
    }
}
