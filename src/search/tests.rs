//! Tests the search against brute force, and its moves against accounts that are made from scratch.
//!
//! The tasks are small random link tables, with their landing at node 0.

use std::sync::Arc;

use fastrand::Rng;
use proptest::prelude::*;

use super::context::Context;
use super::worker::Worker;
use super::{DEFAULT_TUNING, Design, Task, Workload, growth, moves, optimise, schedule};
use crate::graph::{Access, Graph, GraphBuilder, Node};
use crate::model::{
    Bound, BySeason, FellingMap, FellingRules, Load, Machine, OpeningLimits, Piece, Plot, Rates,
    Resource, Season, StageLimits, halving_rates, with_winter,
};
use crate::progress::Progress;

const STAGES: usize = 2;
const LANDING: Node = 0;
const SUMMER_TIMBER: Resource = Resource::TimberIn(Season::Summer);
const WINTER_TIMBER: Resource = Resource::TimberIn(Season::Winter);

/// Two sums of money count as equal if they differ by less than this.
const ROUNDING: f64 = 0.01;

fn rates(has_winter: bool) -> Rates {
    if has_winter {
        with_winter(halving_rates(STAGES))
    } else {
        halving_rates(STAGES)
    }
}

/// Makes the limits of a stage from a demand for summer timber and a ceiling on winter timber. An amount of 0 or
/// infinity sets no limit.
fn limits(summer_m3: f64, most_winter_m3: f64) -> StageLimits {
    let limits = [
        (SUMMER_TIMBER, Bound::Demand(summer_m3)),
        (WINTER_TIMBER, Bound::Ceiling(most_winter_m3)),
    ];
    StageLimits::of(
        limits
            .into_iter()
            .filter(|(_, bound)| bound.amount().is_normal()),
    )
}

/// Holds a connected link table with its loads.
struct RandomLease {
    graph: Graph,
    loads: Vec<Load>,
    access: Vec<Access>,
}

impl RandomLease {
    fn new(seed: u64, node_count: u32, load_count: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let mut builder = GraphBuilder::of_table(node_count as usize, vec![LANDING]);
        for from in 0..node_count {
            for to in 0..from {
                let piece = random_piece(&mut random);
                // The links between consecutive nodes keep the graph connected.
                if to + 1 == from || random.u32(..node_count) < 3 {
                    builder.links.push((from, to, piece));
                }
            }
        }
        let mut loads = Vec::new();
        let mut access = Vec::new();
        for stand in 0..load_count {
            loads.push(random_load(&mut random, stand));
            access.push(Access::at(random.u32(1..node_count)));
        }
        Self {
            graph: builder.build(),
            loads,
            access,
        }
    }

    /// Gives each load one of two machines, which cost 300,000 and 2 million to set up, and crowds the loads onto
    /// three nodes so that many could share.
    fn with_setups(mut self, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        for (load, access) in self.loads.iter_mut().zip(&mut self.access) {
            let number = random.u8(..2);
            load.machine = Machine {
                number,
                setup_cost: [3e5, 2e6][usize::from(number)],
                cost_per_m3: 20.0 * f64::from(number),
                ..Machine::default()
            };
            *access = Access::at(random.u32(3..6));
        }
        self
    }

    fn task<'a>(&'a self, rates: &'a Rates) -> Task<'a> {
        Task {
            graph: &self.graph,
            loads: &self.loads,
            access: &self.access,
            terrain: None,
            rates,
            felling: None,
            tuning: &DEFAULT_TUNING,
        }
    }
}

/// Draws a road. One in eight exists already, and half of the others have a crossing.
fn random_piece(random: &mut Rng) -> Piece {
    let length_m = 200.0 + 3000.0 * random.f64();
    if random.u8(..8) == 0 {
        return Piece::existing_road(length_m, random.u8(..2), random.bool());
    }
    let effort_m = BySeason::from_fn(|_| length_m * (1.0 + random.f64()));
    let crossing_cost = BySeason::new(2e5, 2e4).times(random.u8(..2).into());
    Piece::measured(length_m, effort_m, crossing_cost)
}

fn random_load(random: &mut Rng, stand: usize) -> Load {
    Load {
        stand,
        volume_m3: (500.0 * 400f64.powf(random.f64())).round(),
        margin_per_m3: 500.0 * random.f64(),
        earliest_stage: random.usize(..STAGES),
        required: random.u8(..5) == 0,
        season: [Some(Season::Summer), Some(Season::Winter), None, None][random.usize(..4)],
        ..Load::default()
    }
}

/// Holds the stage and the season in which a load is hauled. It is `None` for a load that is left standing.
type HaulTime = Option<(usize, Season)>;

/// Holds the node to which a node sends its timber, and the road there. It is `None` for a node without a road.
type OnwardLink = Option<(Node, Piece)>;

/// Holds how good a plan is. The greater is the better, and the demand counts before the money.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
struct PlanScore {
    /// This is what the summer demand lacks, negated.
    minus_shortfall_m3: f64,
    npv: f64,
}

/// Scores a plan from scratch, given the link of each node and the time of each load. Returns `None` if some
/// timber does not reach the landing, or if a stage has too much winter timber or is over the budget. With a felling
/// map, which is that of [`row_of_plots`], no two loads in a row may be cut in one stage.
fn score(task: Task, links: &[OnwardLink], times: &[HaulTime]) -> Option<PlanScore> {
    let rates = task.rates;
    let stage_of = |time: HaulTime| time.map(|(stage, _)| stage);
    let are_one_opening =
        |pair: &[HaulTime]| pair[0].is_some() && stage_of(pair[0]) == stage_of(pair[1]);
    if task.felling.is_some() && times.windows(2).any(are_one_opening) {
        return None;
    }
    let mut spent = [0.0; STAGES];
    let mut npv = 0.0;
    let mut setups = Vec::new();
    // Each node's road has a flow in each stage, and is a winter road until summer timber uses it.
    let mut roads = vec![([0.0; STAGES], Season::Winter); links.len()];
    let mut lacking_m3 = [rates.stage_limits.wanted_of(SUMMER_TIMBER); STAGES];
    let mut winter_room_m3 = [rates.stage_limits.most_of(WINTER_TIMBER); STAGES];
    for ((load, access), &time) in task.loads.iter().zip(task.access).zip(times) {
        let Some((stage, season)) = time else {
            continue;
        };
        let setup = (access.nodes().next(), stage, load.machine.number);
        if !setups.contains(&setup) {
            setups.push(setup);
            npv -= load.machine.setup_cost * rates.discounts[stage];
        }
        let mut margin_per_m3 = load.margin_per_m3 - load.machine.cost_per_m3;
        match season {
            Season::Summer => lacking_m3[stage] -= load.volume_m3,
            Season::Winter => {
                margin_per_m3 -= rates.seasons.winter_cost_per_m3;
                winter_room_m3[stage] -= load.volume_m3;
            }
        }
        npv += load.volume_m3 * margin_per_m3 * rates.discounts[stage];
        let next_node = |&node: &Node| links[node as usize].map(|(to, _)| to);
        // The way is cut short, since the links may form a circle.
        let way = std::iter::successors(access.nodes().next(), next_node).take(links.len());
        if winter_room_m3[stage] < 0.0 || way.clone().last() != Some(LANDING) {
            return None;
        }
        for node in way {
            let (flows_m3, road_season) = &mut roads[node as usize];
            flows_m3[stage] += load.volume_m3;
            if season == Season::Summer {
                *road_season = Season::Summer;
            }
        }
    }
    for (link, (flows_m3, season)) in links.iter().zip(roads) {
        if let Some((_, piece)) = link {
            let (class, cost) = rates.best_class(piece, &rates.traffic(&flows_m3, season));
            npv -= cost;
            if let Some(stage) = flows_m3.iter().position(|&flow_m3| flow_m3 > 0.0) {
                spent[stage] += rates.charges(piece, class).build;
            }
        }
    }
    let budget = rates.stage_limits.most_of(Resource::Construction);
    if spent[0] > budget || spent[0] + spent[1] > 2.0 * budget {
        return None;
    }
    let shortfall_m3: f64 = lacking_m3.iter().map(|lacking| lacking.max(0.0)).sum();
    Some(PlanScore {
        minus_shortfall_m3: -shortfall_m3,
        npv,
    })
}

/// Scores a design from scratch, and asserts that it keeps the seasons of its loads and the winter ceiling.
fn score_design(task: Task, design: &Design) -> PlanScore {
    let mut links = vec![None; task.graph.nodes()];
    for edge in &design.edges {
        links[edge.from as usize] = Some((edge.to, edge.piece));
    }
    let times: Vec<HaulTime> = design
        .cuts
        .iter()
        .map(|cut| cut.map(|cut| (cut.stage, cut.season)))
        .collect();
    for (time, load) in times.iter().zip(task.loads) {
        assert!(time.is_none_or(|(_, season)| load.allows(season)));
    }
    score(task, &links, &times).expect("all timber arrives, within the ceiling")
}

/// Lists every way to pick one choice from each list.
fn combinations<T: Clone>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut combinations = vec![Vec::new()];
    for choices in lists {
        let mut longer = Vec::new();
        for start in &combinations {
            for choice in &choices {
                longer.push([start.as_slice(), std::slice::from_ref(choice)].concat());
            }
        }
        combinations = longer;
    }
    combinations
}

/// Returns the best score over every tree and every harvest. With `may_wait` an optional load may be cut in
/// any later stage, and without it only in its first.
fn brute_force(task: Task, may_wait: bool) -> PlanScore {
    let links_of = |node: Node| -> Vec<OnwardLink> {
        if node == LANDING {
            return vec![None];
        }
        let links = task.graph.links.from(node).iter();
        links.map(|link| Some((link.to, link.piece))).collect()
    };
    let times_of = |load: &Load| {
        let last_stage = if may_wait && !load.required {
            STAGES - 1
        } else {
            load.earliest_stage
        };
        let mut times: Vec<HaulTime> = (load.earliest_stage..=last_stage)
            .flat_map(|stage| Season::ALL.map(|season| (stage, season)))
            .filter(|&(_, season)| load.allows(season))
            .map(Some)
            .collect();
        if !load.required {
            times.push(None);
        }
        times
    };
    let harvests = combinations(task.loads.iter().map(times_of));
    let trees = combinations((0..task.graph.nodes() as Node).map(links_of));
    let mut best = PlanScore {
        minus_shortfall_m3: f64::NEG_INFINITY,
        npv: 0.0,
    };
    for tree in &trees {
        for harvest in &harvests {
            if let Some(score) = score(task, tree, harvest)
                && score > best
            {
                best = score;
            }
        }
    }
    best
}

/// Maps loads that lie in a row, of which any two neighbours are too large for one opening.
fn row_of_plots(count: u32) -> Arc<FellingMap> {
    let plot = |number: u32| Plot {
        area_ha: 30.0,
        limits: OpeningLimits {
            area_ha: 50.0,
            ..OpeningLimits::NONE
        },
        neighbours: (0..count)
            .filter(|other| other.abs_diff(number) == 1)
            .collect(),
        stand_ins: Vec::new(),
    };
    let rules = FellingRules {
        green_up_years: 1,
        ..FellingRules::USUAL
    };
    Arc::new(FellingMap::new(
        rules,
        (0..count).map(plot).collect(),
        Vec::new(),
    ))
}

fn search(task: Task) -> Design {
    optimise(task, Workload::NORMAL, 1, &Progress::silent()).remove(0)
}

fn volume_cut_m3(task: Task, design: &Design, stage: usize) -> f64 {
    let loads_and_cuts = task.loads.iter().zip(&design.cuts);
    loads_and_cuts
        .filter(|(_, cut)| cut.is_some_and(|cut| cut.stage == stage))
        .map(|(load, _)| load.volume_m3)
        .sum()
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    /// A load may wait only where it loses money. So the optimum lies between the best plan in which none waits
    /// and the best in which any may. Those two mostly agree.
    #[test]
    fn the_search_finds_what_brute_force_finds(
        seed: u64,
        has_winter: bool,
        summer_m3 in prop_oneof![Just(0.0), 100.0..2e4f64]
    ) {
        let lease = RandomLease::new(seed, 6, 4);
        let mut rates = rates(has_winter);
        rates.stage_limits = limits(5.0 * summer_m3.round(), f64::INFINITY);
        let task = lease.task(&rates);
        let design = search(task);
        let found = score_design(task, &design);
        let [least, most] = [false, true].map(|may_wait| brute_force(task, may_wait));
        let is_between = found.minus_shortfall_m3 == most.minus_shortfall_m3
            && PlanScore { npv: least.npv - ROUNDING, ..least } <= found
            && found.npv <= most.npv + ROUNDING;
        prop_assert_eq!(design.merit.unserved, 0);
        prop_assert!(is_between, "{:?} is not in {:?}..{:?}", found, least, most);
    }

    #[test]
    fn set_ups_are_shared_as_brute_force_shares_them(seed: u64, waits_freely: bool) {
        let mut lease = RandomLease::new(seed, 6, 4).with_setups(seed);
        for load in &mut lease.loads {
            load.waits_freely = waits_freely;
            // Brute force lets no required load wait.
            load.required &= !waits_freely;
        }
        let rates = rates(false);
        let task = lease.task(&rates);
        let found = score_design(task, &search(task)).npv;
        let [least, most] = [waits_freely, true].map(|may_wait| brute_force(task, may_wait).npv);
        let is_between = (least - ROUNDING..=most + ROUNDING).contains(&found);
        prop_assert!(is_between, "{} is not in {}..{}", found, least, most);
    }

    #[test]
    fn a_ceiling_that_no_move_names_is_kept_at_the_least_cost(
        seed: u64,
        most_winter_m3 in 1e3..5e4f64
    ) {
        let mut lease = RandomLease::new(seed, 6, 4);
        for load in &mut lease.loads {
            load.required = false;
        }
        let mut rates = rates(true);
        rates.stage_limits = limits(0.0, most_winter_m3.round());
        let task = lease.task(&rates);
        let found = score_design(task, &search(task)).npv;
        let [least, most] = [false, true].map(|may_wait| brute_force(task, may_wait).npv);
        let is_between = (least - ROUNDING..=most + ROUNDING).contains(&found);
        prop_assert!(is_between, "{} is not in {}..{}", found, least, most);
    }

    #[test]
    fn openings_and_a_budget_are_kept_at_the_least_cost(
        seed: u64,
        has_winter: bool,
        has_openings: bool,
        budget in 1e6..1.5e7f64
    ) {
        let mut lease = RandomLease::new(seed, 6, 4);
        for load in &mut lease.loads {
            load.required = false;
            load.waits_freely = true;
        }
        let mut rates = rates(has_winter);
        rates.stage_limits = StageLimits::of([(Resource::Construction, Bound::Ceiling(budget))]);
        let plots = row_of_plots(4);
        let task = Task { felling: has_openings.then_some(&plots), ..lease.task(&rates) };
        let found = score_design(task, &search(task)).npv;
        let best = brute_force(task, true).npv;
        prop_assert!((found - best).abs() < ROUNDING, "{} is not {}", found, best);
    }

    #[test]
    fn the_gain_of_a_move_is_the_change_in_the_accounts(seed: u64, is_capped: bool, has_winter: bool, has_setups: bool) {
        const NODES: u32 = 25;
        const LOADS: usize = 14;
        const ALLOWABLE_CUT_M3: f64 = 250e3;
        let mut lease = RandomLease::new(seed, NODES, LOADS);
        if has_setups {
            lease = lease.with_setups(seed);
        }
        let mut limits = Vec::new();
        if is_capped {
            limits.push((Resource::Timber, Bound::Ceiling(ALLOWABLE_CUT_M3)));
        }
        limits.push((SUMMER_TIMBER, Bound::Demand(1e5)));
        let mut rates = rates(has_winter);
        rates.stage_limits = StageLimits::of(limits);
        let task = lease.task(&rates);
        let context = Context::new(task);
        let mut random = Rng::with_seed(seed);
        let mut worker = Worker::<4>::new(&context);
        for connection in growth::waves::<4>(&context, &mut random, 0.5).iter().flatten() {
            growth::connect(&mut worker, connection);
        }
        schedule::schedule(&mut worker);
        worker.start_deciding_harvest();
        worker.tree_mut().shortfall_price = 1e3;
        for _ in 0..150 {
            let node = random.u32(..NODES);
            let load = random.usize(..LOADS);
            let change = random.choice(moves::every_kind(node, load)).unwrap();
            let start = worker.tree().checkpoint();
            let before = score_design(task, &worker.design());
            // Moves for the worse are kept too, so that there is always something to gain.
            if !change.make(&mut worker) {
                worker.tree_mut().roll_back(&start);
            }
            let design = worker.design();
            let after = score_design(task, &design);
            let claimed_gain = worker.tree().npv() - start.npv();
            prop_assert!((claimed_gain - (after.npv - before.npv)).abs() < ROUNDING, "{:?}", change);
            let fits = |stage| volume_cut_m3(task, &design, stage) <= ALLOWABLE_CUT_M3;
            prop_assert!(!is_capped || (0..STAGES).all(fits), "{:?}", change);
            prop_assert_eq!(-design.merit.imbalance.shortfall, after.minus_shortfall_m3);
        }
    }
}
