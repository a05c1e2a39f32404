//! The search against brute force, and its moves against the accounts.

use fastrand::Rng;
use proptest::prelude::*;

use super::context::Context;
use super::worker::Worker;
use super::{DEFAULT_TUNING, Design, Task, Workload, growth, moves, optimise, schedule};
use crate::graph::{Access, Graph, GraphBuilder, Node};
use crate::model::{
    Bound, BySeason, Load, Piece, Rates, Resource, Season, StageLimits, halving_rates, with_winter,
};
use crate::progress::Progress;

const STAGES: usize = 2;

fn rates(has_winter: bool) -> Rates {
    if has_winter {
        with_winter(halving_rates(STAGES))
    } else {
        halving_rates(STAGES)
    }
}

/// Makes the limits of a stage from a demand for summer timber and a ceiling on winter timber. No project key
/// sets that ceiling, so it shows that the search keeps a limit of which it has never heard.
fn limits(summer_m3: f64, most_winter_m3: f64) -> StageLimits {
    let limits = [
        (Resource::TimberIn(Season::Summer), Bound::Demand(summer_m3)),
        (
            Resource::TimberIn(Season::Winter),
            Bound::Ceiling(most_winter_m3),
        ),
    ];
    StageLimits::of(
        limits
            .into_iter()
            .filter(|(_, bound)| bound.amount().is_normal()),
    )
}

/// A connected graph with its landing at node 0.
fn random_graph(seed: u64, nodes: u32, loads: usize) -> (Graph, Vec<Load>, Vec<Access>) {
    let mut random = Rng::with_seed(seed);
    let mut builder = GraphBuilder::of_table(nodes as usize, vec![0]);
    for (a, b) in (0..nodes).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let length_m = 200.0 + 3000.0 * random.f64();
        let piece = if random.u8(..8) == 0 {
            Piece::existing_road(length_m, random.u8(..2), random.bool())
        } else {
            let effort_m = BySeason::from_fn(|_| length_m * (1.0 + random.f64()));
            Piece::measured(
                length_m,
                effort_m,
                BySeason::new(2e5, 2e4).times(random.u8(..2).into()),
            )
        };
        builder
            .links
            .extend((b + 1 == a || random.u32(..nodes) < 3).then_some((a, b, piece)));
    }
    let load = |stand| {
        let volume_m3 = (500.0 * 400f64.powf(random.f64())).round();
        let load = Load {
            stand,
            volume_m3,
            margin_per_m3: 500.0 * random.f64(),
            stage: random.usize(..STAGES),
            required: random.u8(..5) == 0,
            season: [Some(Season::Summer), Some(Season::Winter), None, None][random.usize(..4)],
            ..Load::default()
        };
        (load, Access::at(random.u32(1..nodes)))
    };
    let (loads, access) = (0..loads).map(load).unzip();
    (builder.build(), loads, access)
}

/// A stage and a season, or nothing.
type Timing = Option<(usize, Season)>;

/// What the summer demand lacks, negated, and the npv, from scratch. `onward` is each node's link;
/// `None` if some timber does not arrive, or a stage has too much winter timber.
fn accounts(
    task: Task,
    onward: &[Option<(Node, Piece)>],
    timings: &[Timing],
) -> Option<(f64, f64)> {
    let (rates, mut npv) = (task.rates, 0.0);
    let mut flows = vec![([0.0; STAGES], Season::Winter); onward.len()];
    let mut lacking_m3 = [rates
        .stage_limits
        .wanted_of(Resource::TimberIn(Season::Summer)); STAGES];
    let mut winter_room_m3 = [rates
        .stage_limits
        .most_of(Resource::TimberIn(Season::Winter)); STAGES];
    for ((load, access), &timing) in task.loads.iter().zip(task.access).zip(timings) {
        let Some((stage, season)) = timing else {
            continue;
        };
        let storage = f64::from(season == Season::Winter) * rates.seasons.winter_cost_per_m3;
        npv += load.volume_m3 * (load.margin_per_m3 - storage) * rates.discounts[stage];
        lacking_m3[stage] -= f64::from(season == Season::Summer) * load.volume_m3;
        winter_room_m3[stage] -= f64::from(season == Season::Winter) * load.volume_m3;
        if winter_room_m3[stage] < 0.0 {
            return None;
        }
        let next = |&node: &Node| Some(onward[node as usize]?.0);
        let way = std::iter::successors(access.nodes().next(), next).take(onward.len());
        (way.clone().last() == Some(0)).then_some(())?;
        for node in way {
            let (flow, of_road) = &mut flows[node as usize];
            (flow[stage], *of_road) = (flow[stage] + load.volume_m3, season.min(*of_road));
        }
    }
    for (link, (flow, season)) in onward.iter().zip(flows) {
        npv -= link.map_or(0.0, |(_, piece)| {
            rates.cost(&piece, &rates.traffic(&flow, season))
        });
    }
    Some((-lacking_m3.iter().map(|own| own.max(0.0)).sum::<f64>(), npv))
}

fn accounts_of(task: Task, design: &Design) -> (f64, f64) {
    let mut onward = vec![None; task.graph.nodes()];
    for edge in &design.edges {
        onward[edge.from as usize] = Some((edge.to, edge.piece));
    }
    let timings = design
        .cuts
        .iter()
        .map(|cut| cut.map(|cut| (cut.stage, cut.season)));
    assert!(
        timings
            .clone()
            .zip(task.loads)
            .all(|(timing, load)| timing.is_none_or(|own| load.allows(own.1)))
    );
    accounts(task, &onward, &Vec::from_iter(timings))
        .expect("all timber arrives, within the ceiling")
}

fn combinations<T: Clone>(choices: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    choices.fold(vec![Vec::new()], |starts, own| {
        starts
            .iter()
            .flat_map(|start| {
                own.iter()
                    .map(|choice| [start.as_slice(), std::slice::from_ref(choice)].concat())
            })
            .collect()
    })
}

/// The best npv over every tree and every harvest, with or without leave for optional loads to wait.
fn brute_force(task: Task, may_wait: bool) -> (f64, f64) {
    let links = |node: Node| {
        if node == 0 {
            vec![None]
        } else {
            task.graph
                .links
                .from(node)
                .iter()
                .map(|link| Some((link.to, link.piece)))
                .collect()
        }
    };
    let stages = |load: &Load| {
        (load.stage..if may_wait && !load.required {
            STAGES
        } else {
            load.stage + 1
        })
            .flat_map(|stage| Season::ALL.map(|season| (stage, season)))
            .filter(|timing| load.allows(timing.1))
            .map(Some)
            .chain((!load.required).then_some(None))
            .collect()
    };
    let harvests = combinations(task.loads.iter().map(stages));
    let trees = combinations((0..task.graph.nodes() as Node).map(links));
    trees
        .iter()
        .flat_map(|tree| {
            harvests
                .iter()
                .filter_map(|harvest| accounts(task, tree, harvest))
        })
        .fold((f64::NEG_INFINITY, 0.0), |best, own| {
            if own > best { own } else { best }
        })
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    /// A load may wait only where it loses money, so the optimum lies between these two, which mostly agree.
    #[test]
    fn the_search_finds_what_brute_force_finds(seed: u64, has_winter: bool, summer_m3 in prop_oneof![Just(0.0), 100.0..2e4f64]) {
        let ((graph, loads, access), mut rates) = (random_graph(seed, 6, 4), rates(has_winter));
        rates.stage_limits = limits(5.0 * summer_m3.round(), f64::INFINITY);
        let task = Task { graph: &graph, loads: &loads, access: &access, terrain: None, rates: &rates, tuning: &DEFAULT_TUNING };
        let design = &optimise(task, Workload::NORMAL, 1, &Progress::silent())[0];
        let (found, least, most) = (accounts_of(task, design), brute_force(task, false), brute_force(task, true));
        let is_between = found.0 == most.0 && (least.0, least.1 - 0.01) <= found && found.1 <= most.1 + 0.01;
        prop_assert!(design.merit.unserved == 0 && is_between, "{:?} is not in {:?}..{:?}", found, least, most);
    }

    #[test]
    fn a_ceiling_that_no_move_names_is_kept_at_the_least_cost(seed: u64, most_winter_m3 in 1e3..5e4f64) {
        let (graph, mut loads, access) = random_graph(seed, 6, 4);
        loads.iter_mut().for_each(|load| load.required = false);
        let mut rates = rates(true);
        rates.stage_limits = limits(0.0, most_winter_m3.round());
        let task = Task { graph: &graph, loads: &loads, access: &access, terrain: None, rates: &rates, tuning: &DEFAULT_TUNING };
        let (_, found) = accounts_of(task, &optimise(task, Workload::NORMAL, 1, &Progress::silent())[0]);
        let [least, most] = [false, true].map(|may_wait| brute_force(task, may_wait).1);
        prop_assert!((least - 0.01..=most + 0.01).contains(&found), "{} is not in {}..{}", found, least, most);
    }

    #[test]
    fn the_gain_of_a_move_is_the_change_in_the_accounts(seed: u64, is_capped: bool, has_winter: bool) {
        let (graph, loads, access) = random_graph(seed, 25, 14);
        let mut rates = rates(has_winter);
        let ceiling = is_capped.then_some((Resource::Timber, Bound::Ceiling(250e3)));
        rates.stage_limits = StageLimits::of(ceiling.into_iter().chain([(Resource::TimberIn(Season::Summer), Bound::Demand(1e5))]));
        let task = Task { graph: &graph, loads: &loads, access: &access, terrain: None, rates: &rates, tuning: &DEFAULT_TUNING };
        let (context, mut random) = (Context::new(task), Rng::with_seed(seed));
        let mut worker = Worker::<4>::new(&context);
        growth::waves::<4>(&context, &mut random, 0.5).iter().flatten().for_each(|turn| growth::connect(&mut worker, turn));
        schedule::schedule(&mut worker);
        worker.start_deciding_harvest();
        let npv = |worker: &Worker<4>| accounts_of(task, &worker.design()).1;
        worker.tree_mut().shortfall_price = 1e3;
        for _ in 0..150 {
            let (node, load) = (random.u32(..25), random.usize(..14));
            let change = random.choice(moves::every_kind(node, load)).unwrap();
            let (start, before) = (worker.tree().checkpoint(), npv(&worker));
            // Moves for the worse are kept too, so that there is always something to gain.
            if !change.make(&mut worker) {
                worker.tree_mut().roll_back(&start);
            }
            prop_assert!((worker.tree().npv() - start.npv() - (npv(&worker) - before)).abs() < 0.01, "{:?}", change);
            let design = worker.design();
            let cut_m3 = |stage| design.cuts.iter().zip(&loads).filter(|(cut, _)| cut.is_some_and(|cut| cut.stage == stage)).map(|(_, load)| load.volume_m3).sum::<f64>();
            prop_assert!(!is_capped || (0..STAGES).all(|stage| cut_m3(stage) <= 250e3), "{:?}", change);
            prop_assert_eq!(-design.merit.imbalance.shortfall, accounts_of(task, &design).0);
        }
    }
}
