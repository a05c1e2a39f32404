//! The ratios by which foresters compare road networks.

use super::hauls::Haul;
use super::loading_points::loading_places;
use super::plan::Plan;
use super::roads::Road;
use super::stand_map::StandMap;
use crate::model::Lease;

/// One ratio, as a row of the table of indicators.
pub struct Indicator {
    /// The id of the message that names the indicator.
    pub key: &'static str,
    /// The number of decimals to show.
    pub decimals: usize,
    /// The value for each stage, and last for the whole plan. It is `None` where there is no volume or area
    /// to divide by.
    pub values: Vec<Option<f64>>,
}

/// Returns the indicators that have a value in the plan.
///
/// A density counts the roads within the stands that are in use by the end of a stage, in metres for each
/// hectare of the stands, which is the same as km for each 1,000 ha. Means are weighted by volume. The
/// loading points per km are the places on new roads that are in use by the end of a stage.
pub fn indicators(lease: &Lease, plan: &Plan) -> Vec<Indicator> {
    // A period is one stage, or `None` for the whole plan.
    let periods = (0..lease.rates.stage_count()).map(Some).chain([None]);
    let ratio = |amount: f64, base: f64| (base > 0.0).then(|| amount / base);
    let area_ha = lease.area_ha();
    let map = StandMap::of_lease(lease);
    let length_within_m = |road: &Road| {
        let mut by_stand = map.lengths_m(&Vec::from_iter(plan.line(road)));
        by_stand.remove(&None);
        by_stand.into_values().sum::<f64>()
    };
    let lengths_m = Vec::from_iter(plan.roads.iter().map(length_within_m));
    let density = |period: Option<usize>, counts: fn(&Road) -> bool| {
        let built = plan.roads.iter().zip(&lengths_m).filter(|(road, _)| {
            counts(road) && period.is_none_or(|stage| road.first_stage() <= stage)
        });
        ratio(
            built.fold(0.0, |sum, (_, length_m)| sum + length_m),
            area_ha,
        )
    };
    let figures = |period: Option<usize>| {
        period.map_or(&plan.summary.totals, |stage| {
            &plan.summary.stages[stage].figures
        })
    };
    let per_m3 = |period, amount: f64| ratio(amount, figures(period).volume_m3);
    let mean = |period: Option<usize>, distance: fn(&Haul) -> f64| {
        let hauls = plan
            .hauls
            .iter()
            .filter(|haul| period.is_none_or(|stage| haul.stage == stage));
        per_m3(
            period,
            hauls.fold(0.0, |sum, haul| sum + haul.volume_m3 * distance(haul)),
        )
    };
    let places = loading_places(&plan.loading_points, &plan.roads, &lease.skidding);
    let places_per_km = |period: Option<usize>| {
        let is_reached = |stage: usize| period.is_none_or(|last| stage <= last);
        let on_new_roads = places
            .iter()
            .filter(|place| plan.roads[place.road].piece.is_new() && is_reached(place.stage));
        let new_roads = plan
            .roads
            .iter()
            .filter(|road| road.piece.is_new() && is_reached(road.first_stage()));
        let new_km = new_roads.map(|road| road.piece.length_m / 1e3).sum();
        lease
            .ground()
            .and(ratio(on_new_roads.count() as f64, new_km))
    };
    let indicator = |id, decimals, of_period: &dyn Fn(Option<usize>) -> Option<f64>| Indicator {
        key: id,
        decimals,
        values: periods.clone().map(of_period).collect(),
    };
    let mut indicators = vec![
        indicator("density", 1, &|period| density(period, |_| true)),
        indicator("new_density", 1, &|period| {
            density(period, |road| road.piece.is_new())
        }),
        indicator("mean_haul_km", 1, &|period| {
            mean(period, |haul| haul.haul_m / 1e3)
        }),
        indicator("skid_m", 0, &|period| {
            // A link table has no skidding distances.
            if lease.ground().is_some() {
                mean(period, |haul| haul.skid_m)
            } else {
                None
            }
        }),
        indicator("cost_per_m3", 0, &|period| {
            per_m3(period, figures(period).costs().iter().sum())
        }),
        indicator("transport_per_m3", 0, &|period| {
            per_m3(period, figures(period).transport_cost())
        }),
        indicator("loading_points_per_km", 1, &places_per_km),
    ];
    indicators.retain(|indicator| indicator.values.iter().any(Option::is_some));
    indicators
}
