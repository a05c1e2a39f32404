//! Tests the openings on a row of plots, by hand and against brute force.

use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::model::Stages;
use crate::testing::seeded;

fn stages(years: f64) -> Stages {
    Stages {
        count: None,
        years,
        discount_pct: 0.0,
        allowable_cut_m3: None,
        build_budget: None,
        first_year: Some(2027),
        m3_per_year_of_use: 1e4,
    }
}

/// Makes a row of square plots of 16 ha, whose openings may have 50 ha. The last are the recent cuts.
fn row(load_count: usize, recent_years: &[i64]) -> Arc<FellingMap> {
    let count = load_count + recent_years.len();
    let beside = |plot: usize, count: usize| {
        let both = [plot.wrapping_sub(1), plot + 1].into_iter();
        Vec::from_iter(
            both.filter(|&other| other < count)
                .map(|other| other as u32),
        )
    };
    let plot = |plot| Plot {
        area_ha: 16.0,
        limits: OpeningLimits {
            area_ha: 50.0,
            ..OpeningLimits::NONE
        },
        neighbours: beside(plot, count),
        stand_ins: Vec::new(),
    };
    let plots = (0..count).map(plot).collect();
    let mut map = FellingMap::new(FellingRules::USUAL, plots, recent_years.into());
    for load in 0..load_count {
        let others = beside(load, load_count);
        let border = |length_m, beyond: &[u32]| Border {
            load: load as u32,
            length_m,
            beyond: beyond.into(),
        };
        map.add_border(border(400.0 * (4 - others.len()) as f64, &[]));
        for other in others {
            map.add_border(border(400.0, &[other]));
        }
    }
    Arc::new(map)
}

#[test]
fn the_fourth_plot_in_a_row_waits_for_the_green_up() {
    let map = row(4, &[]);
    let mut openings = Openings::by_stage(&map, &stages(2.0), 5);
    (0..3).for_each(|load| openings.set(load, Some(0)));
    // Five years are three stages of two.
    let admitted = [0, 1, 2, 3].map(|stage| openings.admits(3, stage));
    assert_eq!(admitted, [false, false, false, true]);
}

#[test]
fn a_recent_cut_does_not_count_in_a_stage_by_whose_last_year_it_is_green() {
    // The first stage ends with 2031. A cut of 2026 counts until 2030, and one of 2027 until 2031.
    for (year, is_admitted) in [(2026, true), (2027, false)] {
        let map = row(1, &[year; 3]);
        let mut openings = Openings::by_stage(&map, &stages(5.0), 2);
        assert_eq!(openings.admits(0, 0), is_admitted);
        assert!(openings.admits(0, 1));
    }
    let map = row(1, &[2026; 3]);
    let mut openings = Openings::by_year(&map, &stages(5.0), 2);
    assert!(!openings.admits(0, 3) && openings.admits(0, 4));
}

#[test]
fn two_plots_of_one_stage_have_no_edge_between_them() {
    let map = row(3, &[]);
    // The first two have three sides of 400 m each, and the third has four, at 50,000 a km.
    let costs = map.edge_costs(&[Some(0), Some(0), Some(1)]);
    assert_eq!(costs, [60_000.0, 60_000.0, 80_000.0]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_harvest_is_lawful_if_no_four_plots_in_a_row_count_together(
        harvest in prop::collection::vec(prop::option::of(0..6usize), 7)
    ) {
        let map = row(harvest.len(), &[]);
        let discounts = [1.0, 0.9, 0.8, 0.7, 0.6, 0.5];
        let mut openings = Openings::by_stage(&map, &stages(2.0), 6);
        let mut edge_cost = 0.0;
        for (load, &stage) in harvest.iter().enumerate() {
            edge_cost += openings.set_priced(load, Some(5), &discounts);
            edge_cost += openings.set_priced(load, stage, &discounts);
        }
        let count_together = |four: &[Option<usize>]| {
            let counts_in = |now| four.iter().all(|cut| cut.is_some_and(|cut| (cut..cut + 3).contains(&now)));
            (0..6).any(counts_in)
        };
        let is_lawful = !harvest.windows(4).any(count_together);
        prop_assert_eq!((0..harvest.len()).all(|load| openings.is_lawful(load)), is_lawful);
        let is_any_too_large = (0..6).flat_map(|stage| openings.fresh_in(stage)).any(|opening| opening.is_too_large());
        prop_assert_eq!(is_any_too_large, !is_lawful);
        let by_load = map.edge_costs(&harvest).into_iter().zip(&harvest);
        let afresh: f64 = by_load.map(|(cost, stage)| cost * discounts[stage.unwrap_or(0)]).sum();
        prop_assert!((edge_cost - afresh).abs() < 1e-6);
    }
}
