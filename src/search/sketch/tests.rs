//! Tests the sketch's quick measures against the true ones, and its running cost against a fresh count.

use fastrand::Rng;
use glam::Vec2;
use proptest::prelude::*;

use super::annealer::Annealer;
use super::board::from_cells;
use super::chord::{Chord, ChordParts};
use super::cooling::Cooling;
use super::draft::Draft;
use super::field::ChordField;
use super::level::Level;
use super::lot_maker::LotMaker;
use super::net::Net;
use super::prices::Prices;
use super::range::LoadingRange;
use super::timber::Timber;
use super::turns::Turns;
use super::{given, passes, regions};
use crate::geometry::{Segment, xy};
use crate::graph::{Lattice, access_of_loads, graph_of_terrain};
use crate::model::{
    Bound, BySeason, Load, Piece, Resource, Season, StageLimits, halving_rates, with_winter,
};
use crate::progress::Progress;
use crate::search::DEFAULT_TUNING;
use crate::search::context::Context;
use crate::search::task::Task;
use crate::terrain::samples::{GRID, RULES, stream};
use crate::terrain::{Parting, Terrain};
use crate::testing::{random_lease, seeded};

/// Runs the test on the finest level of a random lease, which has either stage limits or some required stands.
fn on_level(seed: u64, has_limits: bool, test: impl Fn(&Level<4>)) {
    let mut lease = random_lease(seed, 60);
    if has_limits {
        lease.rates.stage_limits = StageLimits::of([
            (Resource::Timber, Bound::Ceiling(20e3)),
            (Resource::TimberIn(Season::Summer), Bound::Demand(15e3)),
        ]);
    }
    for stand in lease.stands.iter_mut().step_by(7) {
        stand.required = !has_limits;
    }
    let terrain = &Terrain::of_lease(&lease).unwrap();
    let loads = &Parting::of_lease(&lease).unwrap().loads;
    let graph = &graph_of_terrain(terrain, lease.ground().unwrap(), loads, &[]).0;
    let access = &access_of_loads(loads, graph, terrain);
    let landscape = graph.landscape().unwrap();
    let context = &Context::for_given_tree(Task {
        graph,
        loads,
        access,
        terrain: Some(terrain),
        rates: &lease.rates,
        felling: None,
        tuning: &DEFAULT_TUNING,
    });
    let tuning = &DEFAULT_TUNING.sketch;
    let prices = &Prices::new(&lease.rates, loads);
    let turns = &Turns::new(context);
    let (_, lots) = LotMaker::new(context, prices, terrain, turns);
    let fields = ChordField::pyramid(&landscape.lattice, terrain, 0.0, tuning);
    let given_roads = given::given_roads(graph, landscape, tuning);
    let given = given::thinned(&given_roads, 2.0, &[], tuning);
    test(&Level::new(
        prices,
        &fields[0],
        lots,
        given,
        context,
        &terrain.grid,
        turns,
    ));
}

/// Checks that every lot that is cut is in range and reaches a landing, and that the net's flows and cost
/// are those of a fresh count.
fn assert_consistent(net: &Net<4>) {
    let level = net.level;
    let mut ledger = level.prices.rates.ledger();
    let mut flows = vec![Timber::ZERO; net.len() as usize];
    let mut cost = 0.0;
    for (lot, lot_id) in level.lots.iter().zip(0..) {
        let assignment = net.assignment(lot_id);
        if !assignment.is_cut() {
            assert!(!lot.is_required);
            continue;
        }
        let offer = net.offer(lot_id);
        let at = net[assignment.vertex].at;
        assert!(lot.range.distance_ratio(at - lot.centre) <= 1.001);
        // The walk is cut short in case the roads lead in a circle.
        assert!(net.is_given(net.way_out(assignment.vertex).take(10_000).last().unwrap()));
        for id in net.way_out(assignment.vertex) {
            flows[id as usize] = flows[id as usize].plus(offer.timber);
        }
        cost -= f64::from(lot.worth_at(offer, at));
        for &posting in lot.postings(assignment.offer) {
            ledger.post(posting, 1.0);
        }
    }
    for id in 1..net.len() {
        assert_eq!(net[id].timber, flows[id as usize]);
        cost += f64::from(net.quote(id, &net[id].timber).cost);
    }
    let penalties = ledger
        .accounts()
        .map(|account| net.books.prices.penalty(account));
    cost += penalties.sum::<f64>();
    assert!(
        (cost - net.cost()).abs() < 50.0,
        "{cost} against {}",
        net.cost()
    );
}

#[test]
fn a_chord_on_level_ground_has_its_length_and_pays_for_each_stream() {
    let corner = GRID.bounds().min;
    let streams = [stream(corner + xy(200.0, -50.0), corner + xy(230.0, 900.0))];
    let terrain = Terrain::new(GRID, RULES, None, None, &streams);
    let fields = ChordField::pyramid(
        &Lattice::new(&terrain),
        &terrain,
        0.0,
        &DEFAULT_TUNING.sketch,
    );
    for (from, to) in [
        ([3.0, 4.0], [15.0, 9.0]),
        ([12.2, 15.0], [5.1, 3.3]),
        ([9.0, 4.0], [9.5, 14.0]),
        ([6.0, 8.0], [6.9, 8.1]),
    ] {
        let (from, to) = (Vec2::from(from), Vec2::from(to));
        let road = Segment(from_cells(&GRID, from), from_cells(&GRID, to));
        let chord = fields[0].chord(from, to);
        let surveyed = Piece::joined(&terrain.straight_road(road).unwrap());
        let length_error = f64::from(chord.length_m()) / road.length() - 1.0;
        assert!(length_error.abs() < 1e-3, "{chord}");
        assert_eq!(chord.length_m(), chord.summer_effort_m());
        assert_eq!(
            f64::from(chord.bridge_cost()),
            surveyed.crossing_cost.summer
        );
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_chord_costs_what_the_model_says(
        volumes in prop::array::uniform3(prop_oneof![Just(0.0), 1e3..4e5f64]),
        is_summer: bool,
        has_winter: bool,
        bridge_cost in 0.0..1e6f64,
    ) {
        let rates = if has_winter { with_winter(halving_rates(3)) } else { halving_rates(3) };
        // With this volume in the lease, a unit of timber is one m³.
        let loads = [Load { volume_m3: f64::from(1 << 23), ..Load::default() }];
        let prices = Prices::<4>::new(&rates, &loads);
        let season = if is_summer { Season::Summer } else { Season::Winter };
        let volumes = volumes.map(f64::round);
        let mut timber = Timber::ZERO;
        for (stage, &volume_m3) in volumes.iter().enumerate() {
            if volume_m3 > 0.0 {
                timber = timber.plus(prices.timber(stage, volume_m3, season));
            }
        }
        let chord = Chord::new(700.0, 1100.0, bridge_cost as f32, 800.0);
        let efforts_m = BySeason::new(1100.0, 800.0);
        let piece = Piece::measured(700.0, efforts_m, BySeason::new(bridge_cost, 0.0));
        let quick = f64::from(prices.of_chord(chord, &timber).cost);
        let real = rates.cost(&piece, &rates.traffic(&volumes, season));
        prop_assert!((quick - real).abs() <= 1e-5 * real, "{} against {}", quick, real);
    }

    /// The polygon is inscribed, and its widest sector spans 26.6°.
    #[test]
    fn the_range_of_a_disc_is_just_inside_it(x in -9.0..9.0f32, y in -9.0..9.0f32) {
        let ratio = LoadingRange::new(|_| 5.0).distance_ratio(Vec2::new(x, y));
        let true_ratio = x.hypot(y) / 5.0;
        prop_assert!((0.9999 * true_ratio..=1.028 * true_ratio).contains(&ratio));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_running_cost_is_that_of_the_sketch_and_every_lot_is_in_range(
        seed: u64,
        has_limits: bool,
    ) {
        on_level(seed, has_limits, |level| {
            let mut star = Draft::star(level, Season::Summer);
            star.limit_prices.soften(&level.empty_ledger, level.price_scale, 0.5, 3.0);
            let whole = Net::new(level, &star);
            let region = regions::divide(&whole, 1, &mut Rng::with_seed(seed)).remove(0);
            let mut annealer = Annealer::new(&whole, &region, seed);
            let cooling = Cooling { from: 2.0, to: 0.5, passes: 15 };
            passes::run_passes(&mut annealer, &region, cooling);
            assert_consistent(&annealer.net);
        });
    }

    #[test]
    fn regions_side_by_side_leave_a_tree_that_is_better_than_the_star(seed: u64) {
        on_level(seed, false, |level| {
            let star = Draft::star(level, Season::Summer);
            let cooling = Cooling { from: 0.3, to: 0.001, passes: 48 };
            let random = &mut Rng::with_seed(seed);
            let draft = regions::anneal(level, star.clone(), cooling, 4, random, &Progress::silent());
            assert!(draft.vertices.iter().zip(0..).skip(1).all(|(vertex, id)| vertex.parent < id));
            assert!(Net::new(level, &draft).cost() < Net::new(level, &star).cost());
        });
    }
}
