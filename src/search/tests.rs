//! The search against brute force, and its moves against the accounts.

use fastrand::Rng;
use proptest::prelude::*;

use super::context::Context;
use super::worker::Worker;
use super::{Budget, Design, Task, growth, moves, optimise, schedule};
use crate::graph::{Access, Graph, GraphBuilder, Node};
use crate::model::{Load, Piece, halving_rates};
use crate::progress::Progress;

const STAGES: usize = 2;

/// A connected graph with its landing at node 0.
fn random_graph(seed: u64, nodes: u32, loads: usize) -> (Graph, Vec<Load>, Vec<Access>) {
    let mut random = Rng::with_seed(seed);
    let mut builder = GraphBuilder::of_table(nodes as usize, vec![0]);
    for (a, b) in (0..nodes).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let length_m = 200.0 + 3000.0 * random.f64();
        let piece = if random.u8(..8) == 0 {
            Piece::existing_road(length_m, random.u8(..2), random.bool())
        } else {
            Piece::new_road(
                length_m,
                length_m * (1.0 + random.f64()),
                2e5 * random.u8(..2) as f64,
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
            ..Load::default()
        };
        (load, Access::at(random.u32(1..nodes)))
    };
    let (loads, access) = (0..loads).map(load).unzip();
    (builder.build(), loads, access)
}

/// The npv from scratch. `onward` is each node's link; `None` if some timber does not arrive.
fn accounts(task: Task, onward: &[Option<(Node, Piece)>], stages: &[Option<usize>]) -> Option<f64> {
    let (mut npv, mut flows) = (0.0, vec![[0.0; STAGES]; onward.len()]);
    for ((load, access), &stage) in task.loads.iter().zip(task.access).zip(stages) {
        let Some(stage) = stage else { continue };
        npv += load.volume_m3 * load.margin_per_m3 * task.rates.discounts[stage];
        let way: Vec<_> = std::iter::successors(access.nodes().next(), |&node| {
            Some(onward[node as usize]?.0)
        })
        .take(onward.len())
        .collect();
        (way.last() == Some(&0)).then_some(())?;
        way.iter()
            .for_each(|&node| flows[node as usize][stage] += load.volume_m3);
    }
    Some(
        npv - onward
            .iter()
            .zip(flows)
            .filter_map(|(link, flow)| {
                Some(
                    task.rates
                        .cost(&link.as_ref()?.1, &task.rates.traffic(&flow)),
                )
            })
            .sum::<f64>(),
    )
}

fn accounts_of(task: Task, design: &Design) -> f64 {
    let mut onward = vec![None; task.graph.nodes()];
    design
        .roads
        .iter()
        .for_each(|&(from, to, piece)| onward[from as usize] = Some((to, piece)));
    accounts(
        task,
        &onward,
        &design
            .cuts
            .iter()
            .map(|cut| cut.map(|cut| cut.stage))
            .collect::<Vec<_>>(),
    )
    .expect("all timber arrives")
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
fn brute_force(task: Task, may_wait: bool) -> f64 {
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
        .fold(f64::NEG_INFINITY, f64::max)
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    /// A load may wait only where it loses money, so the optimum lies between these two, which mostly agree.
    #[test]
    fn the_search_finds_what_brute_force_finds(seed: u64) {
        let ((graph, loads, access), rates) = (random_graph(seed, 6, 4), halving_rates(STAGES));
        let task = Task { graph: &graph, loads: &loads, access: &access, rates: &rates };
        let design = &optimise(task, Budget::NORMAL, 1, &Progress::silent())[0];
        let (found, least, most) = (accounts_of(task, design), brute_force(task, false), brute_force(task, true));
        prop_assert!(design.unserved == 0 && (least - 0.01..=most + 0.01).contains(&found), "{} is not in {}..{}", found, least, most);
    }

    #[test]
    fn the_gain_of_a_move_is_the_change_in_the_accounts(seed: u64, is_capped: bool) {
        let (graph, loads, access) = random_graph(seed, 25, 14);
        let mut rates = halving_rates(STAGES);
        rates.stage_cut_m3 = if is_capped { 250e3 } else { f64::INFINITY };
        let task = Task { graph: &graph, loads: &loads, access: &access, rates: &rates };
        let (context, mut random) = (Context::new(task), Rng::with_seed(seed));
        let mut worker = Worker::<4>::new(&context);
        growth::waves::<4>(&context, &mut random, 0.5).iter().flatten().for_each(|turn| growth::take_turn(&mut worker, turn));
        schedule::schedule(&mut worker);
        worker.start_deciding_harvest();
        let npv = |worker: &Worker<4>| accounts_of(task, &worker.design());
        for _ in 0..150 {
            let (node, load) = (random.u32(..25), random.usize(..14));
            let change = random.choice(moves::every_kind(node, load)).unwrap();
            let (start, before) = (worker.tree().checkpoint(), npv(&worker));
            // Moves for the worse are kept too, so that there is always something to gain.
            if !change.make(&mut worker) {
                worker.tree_mut().roll_back(&start);
            }
            prop_assert!((worker.tree().npv() - start.npv() - (npv(&worker) - before)).abs() < 0.01, "{:?}", change);
            prop_assert!((0..STAGES).all(|stage| worker.tree().has_room(stage, 0.0)), "{:?}", change);
        }
    }
}
