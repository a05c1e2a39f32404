//! The sketch's quick measures against the true ones, and its running cost against a fresh count.

use fastrand::Rng;
use glam::Vec2;
use proptest::prelude::*;

use super::annealer::{Annealer, Cooling};
use super::board::{Board, from_cells};
use super::draft::Draft;
use super::field::{Chord, Field};
use super::level::Level;
use super::lots::LotMaker;
use super::net::NONE;
use super::prices::{Prices, Timber};
use super::range::Range;
use super::{given, regions};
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

/// Runs the test on the finest level of a random lease.
fn on_level(seed: u64, is_capped: bool, test: impl Fn(&Level<4>)) {
    let mut lease = random_lease(seed, 60);
    let limits = [
        (Resource::Timber, Bound::Ceiling(20e3)),
        (Resource::TimberIn(Season::Summer), Bound::Demand(15e3)),
    ];
    if is_capped {
        lease.rates.stage_limits = StageLimits::of(limits);
    }
    lease
        .stands
        .iter_mut()
        .step_by(7)
        .for_each(|stand| stand.required = !is_capped);
    let (terrain, loads) = (
        &Terrain::of_lease(&lease).unwrap(),
        &Parting::of_lease(&lease).unwrap().loads,
    );
    let graph = &graph_of_terrain(terrain, lease.ground().unwrap(), loads, &[]).0;
    let (access, landscape) = (
        &access_of_loads(loads, graph, terrain),
        graph.landscape().unwrap(),
    );
    let context = &Context::for_given_tree(Task {
        graph,
        loads,
        access,
        terrain: Some(terrain),
        rates: &lease.rates,
        tuning: &DEFAULT_TUNING,
    });
    let prices = &Prices::new(
        &lease.rates,
        loads,
        context.usual_price(),
        &DEFAULT_TUNING.sketch,
    );
    let (_, lots) = LotMaker::new(context, prices, Board { landscape, terrain });
    let (fields, roads) = (
        Field::pyramid(&landscape.lattice, terrain, 0.0, &DEFAULT_TUNING.sketch),
        given::given_roads(graph, landscape, &DEFAULT_TUNING.sketch),
    );
    test(&Level::new(
        prices,
        &fields[0],
        lots,
        given::thinned(&roads, 2.0, &[], &DEFAULT_TUNING.sketch),
        context,
        &terrain.grid,
    ));
}

#[test]
fn a_chord_on_level_ground_has_its_length_and_pays_for_each_stream() {
    let corner = GRID.bounds().min;
    let terrain = Terrain::new(
        GRID,
        RULES,
        None,
        None,
        &[stream(corner + xy(200.0, -50.0), corner + xy(230.0, 900.0))],
    );
    let fields = Field::pyramid(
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
        let (chord, real) = (
            fields[0].chord(from, to),
            Piece::joined(&terrain.straight_road(road).unwrap()),
        );
        assert!(
            (f64::from(chord.x) / road.length() - 1.0).abs() < 1e-3 && chord.x == chord.y,
            "{chord}"
        );
        assert_eq!(f64::from(chord.z), real.crossing_cost.summer);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_chord_costs_what_the_model_says(volumes in prop::array::uniform3(prop_oneof![Just(0.0), 1e3..4e5f64]), is_summer: bool, has_winter: bool, bridges in 0.0..1e6f64) {
        let rates = if has_winter { with_winter(halving_rates(3)) } else { halving_rates(3) };
        let prices = Prices::<4>::new(&rates, &[Load { volume_m3: f64::from(1 << 23), ..Load::default() }], 1.0, &DEFAULT_TUNING.sketch);
        let (season, volumes) = (Season::ALL[usize::from(!is_summer)], volumes.map(f64::round));
        let stages = volumes.iter().enumerate().filter(|own| *own.1 > 0.0);
        let timber = stages.fold(Timber::ZERO, |sum, (stage, &volume_m3)| sum.plus(prices.timber(stage, volume_m3, season), 1.0));
        let piece = Piece::measured(700.0, BySeason::new(1100.0, 800.0), BySeason::new(bridges, 0.0));
        let (quick, real) = (prices.of_chord(Chord::new(700.0, 1100.0, bridges as f32, 800.0), &timber).cost, rates.cost(&piece, &rates.traffic(&volumes, season)));
        prop_assert!((f64::from(quick) - real).abs() <= 1e-5 * real, "{} against {}", quick, real);
    }

    /// The polygon is inscribed, and its widest sector spans 26.6°.
    #[test]
    fn the_range_of_a_disc_is_just_inside_it(x in -9.0..9.0f32, y in -9.0..9.0f32) {
        let (excess, true_excess) = (Range::new(|_| 5.0).excess(Vec2::new(x, y)), x.hypot(y) / 5.0);
        prop_assert!((0.9999 * true_excess..=1.028 * true_excess).contains(&excess));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_running_cost_is_that_of_the_sketch_and_every_lot_is_in_range(seed: u64, is_capped: bool) {
        on_level(seed, is_capped, |level| {
            let whole = Draft::star(level, Season::Summer).net(level);
            let region = regions::regions(&whole, 1, &mut Rng::with_seed(seed)).remove(0);
            let mut annealer = Annealer::new(&whole, &region, seed);
            let mut ledger = level.prices.rates.ledger();
            annealer.cool(&region, Cooling { from: 2.0, to: 0.5, passes: 15 });
            let net = &annealer.net;
            let (mut timber, mut cost) = (vec![Timber::ZERO; net.len() as usize], 0.0);
            for (lot, number) in level.lots.iter().zip(0..) {
                let id = net.assignment(number).vertex;
                assert!(id != NONE || !lot.is_required);
                if id != NONE {
                    assert!(lot.range.excess(net[id].at - lot.centre) <= 1.001);
                    assert!(net.is_given(net.way_out(id).take(10_000).last().unwrap()));
                    net.way_out(id).for_each(|id| timber[id as usize] = timber[id as usize].plus(net.offer(number).timber, 1.0));
                    cost += f64::from(net.offer(number).fetching * lot.distance(net[id].at) - net.offer(number).worth);
                    for &posting in lot.postings(net.assignment(number).offer) {
                        ledger.post(posting, 1.0);
                    }
                }
            }
            for id in 1..net.len() {
                assert_eq!(net[id].timber, timber[id as usize]);
                cost += f64::from(net.quote(id, &net[id].timber).cost);
            }
            cost += ledger.accounts().map(|account| level.prices.penalty(account)).sum::<f64>();
            assert!((cost - net.cost()).abs() < 50.0, "{cost} against {}", net.cost());
        });
    }

    #[test]
    fn regions_side_by_side_leave_a_tree_that_is_better_than_the_star(seed: u64) {
        on_level(seed, false, |level| {
            let (star, cooling) = (Draft::star(level, Season::Summer), Cooling { from: 0.3, to: 0.001, passes: 48 });
            let draft = regions::cool(level, star.clone(), cooling, 4, &mut Rng::with_seed(seed), &Progress::silent());
            assert!(draft.vertices.iter().zip(0..).skip(1).all(|(&(_, parent), id)| parent < id));
            assert!(draft.cost(level) < star.cost(level));
        });
    }
}
