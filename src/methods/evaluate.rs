//! Prices a network that the planner drew.

use rustc_hash::FxHashSet;

use crate::accounts::{Broken, Plan, Violation};
use crate::error::Result;
use crate::geometry::{Noded, Segment, SegmentIndex, Stroke, Vector, Xy, node_lines};
use crate::graph::{Access, Cause, ExistingRoads, Node, Reach, access_of_loads};
use crate::model::Ground;
use crate::model::Lease;
use crate::model::Turning;
use crate::model::{Hindrance, Load, Piece};
use crate::search::{self, Design, Task};
use crate::terrain::{Terrain, loads_of_stands};
use crate::text::tr;

/// Coordinates that went through GeoJSON come back this far off at most.
const ROUNDING_M: f64 = 0.02;
/// A load gets a loading point of its own if that shortens its skid by more than this.
const WORTH_A_POINT_M: f64 = 5.0;

/// The share of the npv that a fresh search must gain to replace a plan's own use of its roads.
const WORTH_CHANGING: f64 = 0.005;

pub fn evaluate(lease: &Lease) -> Result<Plan> {
    let (Some(ground), Some(terrain)) = (lease.ground(), Terrain::of_lease(lease)) else {
        unreachable!("a drawn network is read only with ground")
    };
    super::preflight::check_on(lease, Some(&terrain))?;
    let (snap_m, loads) = (
        ground.snap_m,
        loads_of_stands(&lease.stands, &lease.skidding)?,
    );
    let reach_m = lease.skidding.max_distance_m.max(snap_m) + ROUNDING_M;
    let mut strokes = ExistingRoads::strokes(&ground.roads);
    let first_drawn = strokes.len();
    strokes.extend(drawn_pieces(ground, &terrain, &strokes, snap_m));
    let mut pins: Vec<_> = ground
        .landings
        .iter()
        .map(|landing| (landing.at, snap_m))
        .collect();
    pins.extend(loading_points(
        &loads,
        ground,
        &strokes,
        first_drawn,
        reach_m,
    ));
    let first_start = pins.len();
    pins.extend(
        ground
            .drawn
            .iter()
            .filter(|drawn| !drawn.loading.is_empty())
            .map(|drawn| (drawn.line.0[0], ROUNDING_M)),
    );
    let noded = node_lines(&strokes, &pins, snap_m);

    let is_drawn = |line: usize| line >= ground.roads.len();
    let mut builder = ExistingRoads::of_noded(&noded, ground).into_builder(ground);
    let drawn_edges: Vec<_> = noded
        .edges
        .iter()
        .copied()
        .filter(|edge| is_drawn(edge.2))
        .collect();
    let segment = |from: usize, to: usize| Segment(noded.nodes[from], noded.nodes[to]);
    builder
        .links
        .extend(drawn_edges.iter().map(|&(from, to, _)| {
            (
                from as Node,
                to as Node,
                terrain.survey(segment(from, to)).piece,
            )
        }));
    let graph = builder.build();
    let mut access = access_of_loads(&loads, &graph, &terrain, reach_m);
    let reach = Reach::new(&graph);
    reach.restrict(&mut access);
    let task = Task {
        graph: &graph,
        loads: &loads,
        access: &access,
        rates: &lease.rates,
    };
    let (held_loads, held_access) = as_the_plan_had_them(task, ground, &noded.pins[first_start..]);
    let design = best_use(
        task,
        Task {
            loads: &held_loads,
            access: &held_access,
            ..task
        },
    );
    let mut plan = Plan::new(
        lease,
        "evaluate",
        search::network_of(task, &design, Cause::NoRoadInReach),
        &loads,
        Some(&terrain),
    );

    let feature = |line: usize| ground.drawn[line - ground.roads.len()].feature;
    let mut found = Violations::default();
    found.add_broken_limits(
        &strokes,
        first_drawn,
        (&noded, ground.landings.len()),
        &terrain,
        feature,
    );
    let used: FxHashSet<_> = design
        .roads
        .iter()
        .map(|&(a, b, _)| (a.min(b) as usize, a.max(b) as usize))
        .collect();
    for &(from, to, line) in drawn_edges
        .iter()
        .filter(|&&(from, to, _)| !used.contains(&(from.min(to), from.max(to))))
    {
        found.add(
            if reach.holds(from as Node) {
                Broken::Unused
            } else {
                Broken::Disconnected
            },
            segment(from, to),
            feature(line),
            None,
        );
    }
    // What snapping adds, or an overshoot leaves, is no road of the planner's.
    found.0.retain(|violation| {
        violation.kind != Broken::Unused || length_m(&violation.line) > snap_m + ROUNDING_M
    });
    found.report(&mut plan, lease);
    Ok(plan)
}

/// The planner means to build these roads, so the best use of them does not gain by leaving one out.
/// Searching with their construction as sunk finds that use, but also takes away poor stands' right
/// to wait for a later stage. So the rules of a plan get their turn too, on the `planned` task.
fn best_use(task: Task, planned: Task) -> Design {
    let sunk = &task.rates.with_construction_sunk();
    let (as_planned, as_built) = (
        search::settle(planned),
        search::settle(Task {
            rates: sunk,
            ..task
        }),
    );
    let [planned_use, built_use] = [&as_planned, &as_built].map(|design| {
        design
            .roads
            .iter()
            .map(|(_, _, piece)| sunk.sunk_cost(piece))
            .sum::<f64>()
    });
    // Unless it puts more of the lines to use, a small gain is no reason to depart from the plan.
    let worth_changing = if built_use > planned_use + 1.0 {
        0.0
    } else {
        WORTH_CHANGING * as_planned.npv.abs()
    };
    let is_better = as_built.unserved < as_planned.unserved
        || as_built.npv > as_planned.npv + planned_use + worth_changing;
    if is_better { as_built } else { as_planned }
}

/// Where the lines are a plan's own, each load is held to that plan's loading point and stage, if the
/// project still allows them. `starts` are the nodes of the lines that list any.
fn as_the_plan_had_them(
    task: Task,
    ground: &Ground,
    starts: &[Option<usize>],
) -> (Vec<Load>, Vec<Access>) {
    let (loads, stages) = (task.loads, task.rates.stages());
    let (mut held, mut access) = (loads.to_vec(), task.access.to_vec());
    for (drawn, start) in ground
        .drawn
        .iter()
        .filter(|drawn| !drawn.loading.is_empty())
        .zip(starts)
    {
        for &[stand, part, stage] in &drawn.loading {
            let number = loads
                .partition_point(|load| load.stand < stand)
                .saturating_add(part);
            let fits = |load: &&Load| {
                load.stand == stand
                    && (load.stage..stages).contains(&stage)
                    && (stage == load.stage || !load.required)
            };
            if let Some(node) = loads.get(number).filter(fits).and_then(|_| {
                task.access[number]
                    .nodes()
                    .find(|&node| Some(node as usize) == *start)
            }) {
                (held[number].stage, held[number].required) = (stage, true);
                access[number] = Access::at(node);
            }
        }
    }
    (held, access)
}

/// The drawn lines in pieces that the cost model can price, less those that trace an existing road.
fn drawn_pieces(
    ground: &Ground,
    terrain: &Terrain,
    existing: &[Stroke],
    snap_m: f64,
) -> Vec<Stroke> {
    let index = SegmentIndex::new(existing.iter().map(|stroke| (stroke.segment, 0)));
    let is_on_road = |at: Xy| {
        index
            .nearest(at)
            .is_some_and(|(road, _)| road.distance(at) <= snap_m + ROUNDING_M)
    };
    let mut pieces = Vec::new();
    for (drawn, line) in ground.drawn.iter().zip(ground.roads.len()..) {
        for part in drawn.line.lines() {
            let mut from = part.start;
            for to in
                Segment(part.start, part.end).divided(terrain.longest_piece_m() + ROUNDING_M / 4.0)
            {
                let segment = Segment(std::mem::replace(&mut from, to), to);
                if drawn.is_marked_new
                    || ![0.0, 0.5, 1.0]
                        .into_iter()
                        .all(|share| is_on_road(segment.at(share)))
                {
                    pieces.push(Stroke { segment, line });
                }
            }
        }
    }
    pieces
}

/// Loads that need a node at their nearest point of a road. A new vertex changes a piece's price a
/// little, so a plan's own roads get one only for a load that has no other in reach.
fn loading_points(
    loads: &[Load],
    ground: &Ground,
    strokes: &[Stroke],
    first_drawn: usize,
    reach_m: f64,
) -> Vec<(Xy, f64)> {
    let index = SegmentIndex::new(strokes.iter().map(|stroke| stroke.segment).zip(0..));
    let is_needed = |load: &&Load| {
        let Some((road, stroke)) = index.nearest(load.centre) else {
            return false;
        };
        let to_vertex_m = load
            .centre
            .distance(road.0)
            .min(load.centre.distance(road.1));
        let is_planned = stroke >= first_drawn
            && ground.drawn[strokes[stroke].line - ground.roads.len()].is_marked_new;
        to_vertex_m > reach_m
            || (!is_planned && to_vertex_m - road.distance(load.centre) > WORTH_A_POINT_M)
    };
    loads
        .iter()
        .filter(is_needed)
        .map(|load| (load.centre, reach_m))
        .collect()
}

fn length_m(line: &[Xy]) -> f64 {
    line.windows(2).map(|ends| ends[0].distance(ends[1])).sum()
}

#[derive(Default)]
struct Violations(Vec<Violation>);

impl Violations {
    /// A piece that continues a recent violation of its kind lengthens it.
    fn add(&mut self, kind: Broken, piece: Segment, feature: usize, measure: Option<(f64, f64)>) {
        let continues = |open: &&mut Violation| {
            open.kind == kind && open.feature == feature && open.line.last() == Some(&piece.0)
        };
        match self
            .0
            .iter_mut()
            .rev()
            .take(Broken::ALL.len())
            .find(continues)
        {
            Some(open) => {
                open.line.push(piece.1);
                open.measure = if measure > open.measure {
                    measure
                } else {
                    open.measure
                };
            }
            None => self.0.push(Violation {
                kind,
                line: vec![piece.0, piece.1],
                feature,
                measure,
            }),
        }
    }

    /// Limits are judged on the pieces as they were drawn, before junctions split them.
    fn add_broken_limits(
        &mut self,
        strokes: &[Stroke],
        first_drawn: usize,
        (noded, landings): (&Noded, usize),
        terrain: &Terrain,
        feature: impl Fn(usize) -> usize,
    ) {
        let rules = terrain.rules;
        let mut arms = vec![Vec::new(); noded.nodes.len()];
        for (&Stroke { segment, line }, &[from, to]) in strokes
            .iter()
            .zip(&noded.ends)
            .skip(first_drawn)
            .filter(|(_, ends)| ends[0] != ends[1])
        {
            let survey = terrain.survey(segment);
            let slack_pct = (100.0 * ROUNDING_M / 4.0 / segment.length()) as f32;
            let eased = Piece {
                climb_pct: survey.piece.climb_pct - slack_pct,
                descent_pct: survey.piece.descent_pct - slack_pct,
                ..survey.piece
            };
            for hindrance in rules
                .hindrances(&eased, survey.footing)
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
            {
                let (kind, measure) = match hindrance {
                    Hindrance::Grade(_) => (
                        Broken::Grade,
                        Some((survey.piece.grade_pct(), rules.max_grade_pct)),
                    ),
                    Hindrance::NoGo => (Broken::NoGo, None),
                    Hindrance::NoData => (Broken::NoData, None),
                };
                self.add(kind, segment, feature(line), measure);
            }
            arms[from].push((segment.1, line));
            arms[to].push((segment.0, line));
        }
        let mut degrees = vec![0; noded.nodes.len()];
        noded
            .edges
            .iter()
            .for_each(|&(from, to, _)| [from, to].into_iter().for_each(|node| degrees[node] += 1));
        noded.pins[..landings]
            .iter()
            .flatten()
            .for_each(|&landing| degrees[landing] = 0);
        for (node, &at) in noded.nodes.iter().enumerate() {
            let (&[(a, line), (b, _)], 2) = (arms[node].as_slice(), degrees[node]) else {
                continue;
            };
            let radius_m = Turning::radius_between(a - at, b - at);
            if radius_m < rules.min_radius_m - 5.0 * ROUNDING_M {
                self.0.push(Violation {
                    kind: Broken::Radius,
                    line: vec![a, at, b],
                    feature: feature(line),
                    measure: Some((radius_m, rules.min_radius_m)),
                });
            }
        }
    }

    fn report(self, plan: &mut Plan, lease: &Lease) {
        let language = lease.language;
        let of_kind = |kind: Broken| {
            self.0
                .iter()
                .filter(move |violation| violation.kind == kind)
        };
        plan.summary.violations = Some(
            Broken::ALL
                .into_iter()
                .map(|kind| (kind.code().into(), of_kind(kind).count()))
                .collect(),
        );
        let idle_m: f64 = of_kind(Broken::Unused)
            .chain(of_kind(Broken::Disconnected))
            .map(|violation| length_m(&violation.line))
            .sum();
        if idle_m > 0.0 {
            let km = language.number(idle_m / 1e3, 2);
            plan.summary.warnings.push(tr!(
                language,
                "{km} km of the drawn lines carry no timber and are not priced; see the violations layer",
                "{km} км начерченных линий не несут древесины и не оценены; см. слой violations"
            ));
        }
        if let count @ 1.. = self
            .0
            .iter()
            .filter(|violation| !matches!(violation.kind, Broken::Unused | Broken::Disconnected))
            .count()
        {
            plan.summary.warnings.push(tr!(
                language,
                "places that break a limit: {count}; see the violations layer",
                "мест с нарушением ограничений: {count}; см. слой violations"
            ));
        }
        plan.violations = Some(self.0);
    }
}
