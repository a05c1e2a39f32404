//! The search against brute force, and its moves against the accounts.

use fastrand::Rng;
use proptest::prelude::*;

use super::worker::{Move, Worker};
use super::*;
use crate::geometry::Xy;
use crate::graph::GraphBuilder;
use crate::rates::tests::halving_rates;

const STAGES: usize = 2;

/// A connected graph with its landing at node 0.
fn random_problem(seed: u64, nodes: u32, loads: usize) -> (Graph, Vec<Load>) {
    let mut random = Rng::with_seed(seed);
    let mut builder = GraphBuilder { roots: vec![0], ..GraphBuilder::listed(vec![Xy::zero(); nodes as usize]) };
    for (a, b) in (0..nodes).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let length_m = 200.0 + 3000.0 * random.f64();
        let piece = if random.u8(..8) == 0 {
            Piece::existing_road(length_m, random.u8(..2), random.bool())
        } else {
            Piece::new_road(length_m, length_m * (1.0 + random.f64()), 2e5 * random.u8(..2) as f64)
        };
        builder.links.extend((b + 1 == a || random.u32(..nodes) < 3).then_some((a, b, piece)));
    }
    let load = |_| {
        let volume_m3 = (500.0 * 400f64.powf(random.f64())).round();
        let mut load = Load {
            volume_m3,
            margin_per_m3: 500.0 * random.f64(),
            stage: random.usize(..STAGES),
            required: random.u8(..5) == 0,
            ..Load::default()
        };
        load.set_access([random.u32(1..nodes)]);
        load
    };
    (builder.build(), (0..loads).map(load).collect())
}

/// The npv from scratch. `onward` is each node's link; `None` if some timber does not arrive.
fn accounts(problem: Problem, onward: &[Option<(Node, Piece)>], stages: &[Option<usize>]) -> Option<f64> {
    let (mut npv, mut flows) = (0.0, vec![[0.0; STAGES]; onward.len()]);
    for (load, stage) in problem.loads.iter().zip(stages).filter_map(|(load, stage)| Some((load, (*stage)?))) {
        npv += load.volume_m3 * load.margin_per_m3 * problem.rates.discounts[stage];
        let way: Vec<_> = std::iter::successors(load.nodes().next(), |&node| Some(onward[node as usize]?.0))
            .take(onward.len())
            .collect();
        (way.last() == Some(&0)).then_some(())?;
        way.iter().for_each(|&node| flows[node as usize][stage] += load.volume_m3);
    }
    Some(
        npv - onward
            .iter()
            .zip(flows)
            .filter_map(|(link, flow)| Some(problem.rates.cost(&link.as_ref()?.1, &problem.rates.traffic(&flow))))
            .sum::<f64>(),
    )
}

fn accounts_of(problem: Problem, design: &Design) -> f64 {
    let mut onward = vec![None; problem.graph.nodes()];
    design.roads.iter().for_each(|&(from, to, piece)| onward[from as usize] = Some((to, piece)));
    accounts(problem, &onward, &design.cuts.iter().map(|cut| cut.map(|cut| cut.stage)).collect::<Vec<_>>())
        .expect("all timber arrives")
}

fn combinations<T: Clone>(choices: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    choices.fold(vec![Vec::new()], |starts, own| {
        starts
            .iter()
            .flat_map(|start| own.iter().map(|choice| [start.as_slice(), std::slice::from_ref(choice)].concat()))
            .collect()
    })
}

/// The best npv over every tree and every harvest, with or without leave for optional loads to wait.
fn brute_force(problem: Problem, may_wait: bool) -> f64 {
    let links = |node: Node| {
        if node == 0 {
            vec![None]
        } else {
            problem.graph.links_of(node).iter().map(|link| Some((link.to, link.piece))).collect()
        }
    };
    let stages = |load: &Load| {
        (load.stage..if may_wait && !load.required { STAGES } else { load.stage + 1 })
            .map(Some)
            .chain((!load.required).then_some(None))
            .collect()
    };
    let harvests = combinations(problem.loads.iter().map(stages));
    let trees = combinations((0..problem.graph.nodes() as Node).map(links));
    trees
        .iter()
        .flat_map(|tree| harvests.iter().filter_map(|harvest| accounts(problem, tree, harvest)))
        .fold(f64::NEG_INFINITY, f64::max)
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    /// A load may wait only where it loses money, so the optimum lies between these two, which mostly agree.
    #[test]
    fn the_search_finds_what_brute_force_finds(seed: u64) {
        let ((graph, loads), rates) = (random_problem(seed, 6, 4), halving_rates(STAGES as i32));
        let problem = Problem { graph: &graph, loads: &loads, rates: &rates };
        let design = &optimise(problem, Effort::Normal, 1, &Progress::silent())[0];
        let (found, least, most) = (accounts_of(problem, design), brute_force(problem, false), brute_force(problem, true));
        prop_assert!(design.unserved == 0 && (least - 0.01..=most + 0.01).contains(&found), "{} is not in {}..{}", found, least, most);
    }

    #[test]
    fn the_gain_of_a_move_is_the_change_in_the_accounts(seed: u64, is_capped: bool) {
        let (graph, loads) = random_problem(seed, 25, 14);
        let rates = Rates { stage_cut_m3: if is_capped { 250e3 } else { f64::INFINITY }, ..halving_rates(STAGES as i32) };
        let problem = Problem { graph: &graph, loads: &loads, rates: &rates };
        let (context, mut random) = (Context::new(problem), Rng::with_seed(seed));
        let mut worker = Worker::<4>::new(&context);
        growth::waves::<4>(&context, &mut random, 0.5).iter().flatten().for_each(|turn| worker.take_turn(turn));
        worker.schedule();
        worker.decides_harvest = true;
        let npv = |worker: &Worker<4>| accounts_of(problem, &worker.tree.design(Vec::new()));
        for _ in 0..150 {
            let (node, load) = (random.u32(..25), random.usize(..14));
            let at_nodes = [Move::Reconnect, Move::Junction, Move::Rebuild, Move::Shake, Move::RetimeBranch].map(|kind| kind(node));
            let change = random.choice([&at_nodes[..], &[Move::Reskid, Move::Retime, Move::Adopt, Move::Displace].map(|kind| kind(load))].concat()).unwrap();
            let (start, before) = (worker.tree.checkpoint(), npv(&worker));
            // Moves for the worse are kept too, so that there is always something to gain.
            if !worker.make(change) {
                worker.tree.roll_back(&start);
            }
            prop_assert!((worker.tree.totals.npv - start.totals.npv - (npv(&worker) - before)).abs() < 0.01, "{:?}", change);
            prop_assert!((0..STAGES).all(|stage| worker.tree.has_room(stage, 0.0)), "{:?}", change);
        }
    }
}
