//! Holds the map of plots against arithmetic on rectangles, and against the union of random parts.

use std::sync::Arc;

use fastrand::Rng;
use geo::{Buffer, Translate};
use proptest::prelude::*;

use super::*;
use crate::geometry::xy;
use crate::model::Openings;
use crate::terrain::Parting;
use crate::testing::{random_area, random_lease, seeded};

const RULES: FellingRules = FellingRules {
    edge_cost_per_km: 1000.0,
    ..FellingRules::USUAL
};

/// Makes a rectangle from its west, its width and its height.
fn rectangle([west, width, height]: [f64; 3]) -> Shape {
    Shape::area(vec![
        geo::Rect::new(xy(west, 0.0), xy(west + width, height)).to_polygon(),
    ])
}

fn map_of(rectangles: &[[f64; 3]], width_m: f64) -> Arc<FellingMap> {
    let shapes = Vec::from_iter(rectangles.iter().copied().map(rectangle));
    let limits = OpeningLimits {
        width_m,
        ..OpeningLimits::NONE
    };
    map_of_ground(
        RULES,
        &Vec::from_iter(&shapes),
        &vec![limits; shapes.len()],
        &[],
    )
    .into()
}

fn is_lawful(map: &Arc<FellingMap>, cut: &[usize]) -> bool {
    let mut openings = Openings::by_stage(map, &random_lease(1, 0).stages, 1);
    cut.iter().for_each(|&load| openings.set(load, Some(0)));
    cut.iter().all(|&load| openings.is_lawful(load))
}

#[test]
fn plots_that_are_a_whole_gap_apart_are_no_neighbours() {
    let map = map_of(
        &[
            [0.0, 200.0, 200.0],
            [300.0, 200.0, 200.0],
            [599.0, 200.0, 200.0],
        ],
        1e4,
    );
    let neighbours = Vec::from_iter(map.plots.iter().map(|plot| plot.neighbours.clone()));
    assert_eq!(neighbours, [vec![], vec![2], vec![1]]);
}

#[test]
fn a_strip_may_be_just_as_wide_as_the_limit() {
    let strips = [
        [0.0, 250.0, 2000.0],
        [250.0, 250.0, 2000.0],
        [500.0, 20.0, 2000.0],
    ];
    let map = map_of(&strips, 500.0);
    assert!(is_lawful(&map, &[0, 1]) && is_lawful(&map, &[1, 2]) && !is_lawful(&map, &[0, 1, 2]));
}

#[test]
fn cracks_that_meet_at_a_sharp_angle_do_not_divide_an_opening() {
    // A square of 600 m is cut in three. The tip of a thin wedge lies at its centre, and the cracks are 5 cm.
    let part = |corners: &[(f64, f64)]| {
        Shape::area(vec![geo::Polygon::new(corners.to_vec().into(), Vec::new())])
    };
    let shapes = [
        part(&[(0.0, 0.0), (600.0, 0.0), (600.0, 300.0), (0.0, 300.0)]),
        part(&[(300.0, 300.05), (600.0, 300.05), (600.0, 310.0)]),
        part(&[
            (0.0, 300.05),
            (300.0, 300.1),
            (600.0, 310.05),
            (600.0, 600.0),
            (0.0, 600.0),
        ]),
    ];
    let limits = OpeningLimits {
        width_m: 500.0,
        ..OpeningLimits::NONE
    };
    let map = map_of_ground(RULES, &Vec::from_iter(&shapes), &[limits; 3], &[]).into();
    assert!(is_lawful(&map, &[0, 2]) && !is_lawful(&map, &[0, 1, 2]));
}

#[test]
fn two_storeys_on_one_outline_have_one_edge_and_either_clears_the_ground() {
    let (west, east) = ([0.0, 300.0, 600.0], [300.0, 300.0, 600.0]);
    let map = map_of(&[west, west, east, east], 500.0);
    let edge_m = |cut: [bool; 4]| {
        map.edge_costs(&cut.map(|is_cut| is_cut.then_some(0)))
            .iter()
            .sum::<f64>()
            .round()
    };
    assert_eq!(edge_m([true, true, false, false]), 1800.0);
    assert_eq!(edge_m([false, true, false, false]), 1800.0);
    assert_eq!(edge_m([true; 4]), 2400.0);
    assert!(is_lawful(&map, &[0, 1]) && !is_lawful(&map, &[1, 2]));
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_edge_and_the_width_are_those_of_the_union(seed: u64, width_m in 200.0..500.0f64) {
        let mut lease = random_lease(seed, 1);
        let outline = random_area(seed, 700.0, 0.9).into_polygon().translate(1500.0, 1500.0);
        lease.stands[0].shape = Shape::area(vec![outline]);
        lease.stands[0].opening_limits.width_m = width_m;
        lease.skidding.machines[0].reach_m = 400.0;
        lease.felling = Some(RULES);
        let parting = Parting::of_lease(&lease).unwrap();
        let map = parting.felling.as_ref().unwrap();
        let shapes = parting.shapes();
        let mut random = Rng::with_seed(seed);
        for share in [0.5, 0.7, 0.8, 0.9] {
            let stages = Vec::from_iter(shapes.iter().map(|_| (random.f64() < share).then_some(0)));
            let cut = Vec::from_iter((0..stages.len()).filter(|&load| stages[load].is_some()));
            let polygons = cut.iter().flat_map(|&load| &shapes[load].polygons);
            let union = geo::unary_union(&Vec::from_iter(polygons.map(|polygon| polygon.buffer(0.1))));

            let perimeter_m = Rings::of(&union.0).perimeter();
            let edge_m: f64 = map.edge_costs(&stages).iter().sum();
            prop_assert!((edge_m - perimeter_m).abs() <= 0.01 * perimeter_m, "{} is not {}", edge_m, perimeter_m);
            let holds_circle = |factor: f64| !union.buffer(-factor * width_m / 2.0).0.is_empty();
            if is_lawful(map, &cut) {
                prop_assert!(!holds_circle(1.02));
            } else {
                prop_assert!(holds_circle(0.99));
            }
        }
    }
}
