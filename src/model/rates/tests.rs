//! These tests compare prices with sums worked by hand. Other modules' tests borrow their rates.

use proptest::prelude::*;

use super::Rates;
use super::pricing::Refusal;
use crate::model::{BySeason, Class, GradeLimits, Piece, Season, Seasons, Stages};

/// Returns the rates of a spur, a branch and a main road, over stages of 5 years. The money of each stage is
/// worth half of that of the stage before.
pub fn halving_rates(stages: usize) -> Rates {
    let class = |[
        build_per_km,
        restore_per_km,
        haul_per_m3_km,
        max_m3_per_year,
    ]: [f64; 4]| Class {
        name: String::new(),
        surface: String::new(),
        season: Season::Summer,
        upkeep_per_km: 0.0,
        limits: Default::default(),
        build_per_km,
        restore_per_km,
        haul_per_m3_km,
        max_m3_per_year,
        clearing_width_m: 0.0,
        has_default_width: false,
        bed_width_m: None,
    };
    let classes = [
        [9e5, 3e5, 30.0, 15e3],
        [24e5, 4e5, 15.0, 150e3],
        [50e5, 6e5, 9.0, f64::INFINITY],
    ];
    let calendar = Stages {
        count: None,
        years: 5.0,
        discount_pct: 0.0,
        allowable_cut_m3: None,
        build_budget: None,
        first_year: None,
        m3_per_year_of_use: 1e4,
    };
    Rates {
        discounts: (0..stages).map(|stage| 0.5f64.powi(stage as i32)).collect(),
        ..Rates::new(
            classes.map(class).to_vec(),
            &calendar,
            stages,
            Seasons::default(),
        )
    }
}

/// Adds two winter classes, which cost 0.2 and 0.6 M a kilometre to build, and 60 and 150 k a year to keep
/// up. Winter timber costs 100 more per m³.
pub fn with_winter(rates: Rates) -> Rates {
    let class = |[build_per_km, upkeep_per_km, haul_per_m3_km, max_m3_per_year]: [f64; 4]| Class {
        season: Season::Winter,
        build_per_km,
        restore_per_km: 1e4,
        upkeep_per_km,
        haul_per_m3_km,
        max_m3_per_year,
        ..rates.classes[0].clone()
    };
    let winter = [[2e5, 6e4, 28.0, 15e3], [6e5, 15e4, 16.0, 1e5]].map(class);
    let seasons = Seasons {
        are_named: true,
        winter_cost_per_m3: 100.0,
        summer_m3: 0.0,
        max_winter_m3: None,
    };
    let classes = [&rates.classes[..], &winter].concat();
    Rates {
        discounts: rates.discounts.clone(),
        ..Rates::new(classes, &rates.calendar, 1, seasons)
    }
}

/// Returns the best class and its rounded price, over two stages and with winter classes.
fn best_in(season: Season, piece: Piece, flow: [f64; 2]) -> (usize, f64) {
    let rates = with_winter(halving_rates(2));
    let (class, cost) = rates.best_class(&piece, &rates.traffic(&flow, season));
    (class, cost.round())
}

/// This is a kilometre over a bog of factor 3, with a bridge for 0.4 M or an ice crossing for 30 k a year.
const BOG: Piece = Piece::measured(
    1000.0,
    BySeason::new(3000.0, 1000.0),
    BySeason::new(4e5, 3e4),
);

#[test]
fn a_winter_road_pays_by_the_year_and_takes_no_summer_timber() {
    // 0.2 M + 3 years × 90 k + 28 × 25,000, then half of 10 k + 1 year × 90 k + 28 × 10,000
    assert_eq!(best_in(Season::Winter, BOG, [25e3, 1e4]), (3, 1_360_000.0));
    // 3 × 0.9 M + 0.4 M + 30 × 25,000
    assert_eq!(best_in(Season::Summer, BOG, [25e3, 0.0]), (0, 3_850_000.0));
    // No stage has more than its 5 years: 0.6 M + 5 × 180 k + 16 × 400,000
    assert_eq!(best_in(Season::Winter, BOG, [4e5, 0.0]), (4, 7_900_000.0));
}

#[test]
fn an_old_winter_road_is_raised_as_a_new_one_and_an_all_season_road_is_never_lowered() {
    let old = |restore| Piece::existing_road(1000.0, 3, restore).on_ground_of(&BOG);
    assert_eq!(
        best_in(Season::Winter, old(true), [1e4, 0.0]),
        (3, 90e3 + 280e3)
    );
    assert_eq!(best_in(Season::Winter, old(false), [1e4, 0.0]), (3, 280e3));
    assert_eq!(
        best_in(Season::Summer, old(true), [25e3, 0.0]),
        (0, 3_850_000.0)
    );
    let spur = Piece::existing_road(1000.0, 0, true);
    assert_eq!(best_in(Season::Winter, spur, [0.0, 1e3]), (0, 165e3));
}

#[test]
fn a_steep_road_takes_the_cheapest_class_whose_limits_hold_in_its_direction() {
    let mut rates = halving_rates(1);
    rates.classes[1].limits = GradeLimits::new(10.0, Some(7.0));
    rates.classes[2].limits = GradeLimits::new(8.0, Some(5.0));
    let class = |rise_pct, flow_m3| {
        let piece = Piece::new_road(1000.0, 1000.0, 0.0).rising(rise_pct);
        let traffic = rates.traffic(&[flow_m3], Season::Summer);
        if rates.allowed_cost(&piece, &traffic).is_infinite() {
            return None;
        }
        let (class, _) = rates.best_class(&piece, &traffic);
        Some(class)
    };
    // 500,000 m³ suit the main road, and are too much for a spur.
    assert_eq!(
        [-8.0, -9.0, 6.0, 8.0].map(|rise_pct| class(rise_pct, 5e5)),
        [Some(2), Some(1), Some(1), None]
    );
    assert_eq!((class(8.0, 7e4), class(6.0, 8e5)), (Some(0), None));
}

/// Returns the best class and its rounded price, over three stages and without winter classes.
fn best(piece: Piece, flow: [f64; 3]) -> (usize, f64) {
    let rates = halving_rates(3);
    let (class, cost) = rates.best_class(&piece, &rates.traffic(&flow, Season::Summer));
    (class, cost.round())
}

#[test]
fn a_new_road_is_built_when_first_used_and_restored_after() {
    // (0.9 M × 2 + 0.1 M) / 2 + 0.3 M × 2 / 4 + 30 × (1000 / 2 + 2000 / 4)
    assert_eq!(
        best(Piece::new_road(1000.0, 2000.0, 1e5), [0.0, 1000.0, 2000.0]),
        (0, 1_130_000.0)
    );
}

#[test]
fn the_busiest_stage_rules_out_a_class() {
    let rates = halving_rates(3);
    let kilometre = Piece::new_road(1000.0, 1000.0, 0.0);
    assert_eq!(best(kilometre, [75_000.0, 0.0, 0.0]), (0, 3_150_000.0));
    assert_eq!(best(kilometre, [76_000.0, 0.0, 0.0]), (1, 3_540_000.0));
    assert_eq!(
        rates.price(&kilometre, 0, &rates.traffic(&[76_000.0], Season::Summer)),
        Err(Refusal::Overload)
    );
}

#[test]
fn an_old_road_pays_restoration_and_the_difference_of_an_upgrade() {
    // (1.5 M + 0.4 M + 15 × 200,000) / 2
    assert_eq!(
        best(Piece::existing_road(1000.0, 0, true), [0.0, 2e5, 0.0]),
        (1, 2_450_000.0)
    );
    assert_eq!(
        best(Piece::existing_road(1000.0, 2, false), [0.0, 1000.0, 0.0]),
        (2, 4_500.0)
    );
    assert_eq!(
        best(Piece::existing_road(1000.0, 0, true), [0.0; 3]),
        (0, 0.0)
    );
    let rates = halving_rates(1);
    let main_road = Piece::existing_road(1000.0, 2, true);
    assert_eq!(
        rates.price(&main_road, 1, &rates.traffic(&[1.0], Season::Summer)),
        Err(Refusal::Downgrade)
    );
}

proptest! {
    #![proptest_config(crate::testing::seeded(200))]

    #[test]
    fn the_price_is_the_discounted_spending_of_the_stages(
        flows in proptest::collection::vec(prop_oneof![Just(0.0), 1.0..9e5], 3),
        existing in proptest::option::of(0..5u8),
        season in prop_oneof![Just(Season::Summer), Just(Season::Winter)],
        restore: bool,
    ) {
        prop_assume!(flows.iter().any(|&flow| flow > 0.0));
        let rates = with_winter(halving_rates(3));
        let old = |class| Piece::existing_road(700.0, class, restore);
        let piece = existing.map_or(BOG, old);
        let (class, price) = rates.best_class(&piece, &rates.traffic(&flows, season));
        let spent = |stage: usize| {
            let spending = rates.charges(&piece, class).in_stage(&piece, &flows, stage, rates.years_of_use(flows[stage]));
            (spending.build + spending.restore + spending.upkeep + spending.haul) * rates.discounts[stage]
        };
        prop_assert!((price - (0..3).map(spent).sum::<f64>()).abs() < 1e-6);
    }
}
