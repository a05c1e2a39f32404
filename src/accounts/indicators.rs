//! The ratios by which foresters compare road networks.

use super::hauls::Haul;
use super::plan::Plan;
use super::roads::Road;
use crate::model::{Lease, Stand};

pub struct Indicator {
    pub key: &'static str,
    pub decimals: usize,
    /// For each stage, and then for the whole plan; `None` where nothing is cut.
    pub values: Vec<Option<f64>>,
}

/// Densities are of all that stands by the end of a stage, over the area of all the stands. Means are by volume.
pub fn indicators(lease: &Lease, plan: &Plan) -> Vec<Indicator> {
    let periods = (0..lease.rates.stages()).map(Some).chain([None]);
    let ratio = |value: f64, base: f64| (base > 0.0).then(|| value / base);
    let once_drawn = lease.stands.iter().filter(|stand| stand.twin_of.is_none());
    let area_ha: f64 = once_drawn.map(Stand::area_ha).sum();
    let density = |period: Option<usize>, counts: fn(&Road) -> bool| {
        let built = plan
            .roads
            .iter()
            .filter(|road| counts(road) && period.is_none_or(|stage| road.first_stage() <= stage));
        ratio(
            built.fold(0.0, |sum, road| sum + road.piece.length_m),
            area_ha,
        )
    };
    let figures = |period: Option<usize>| {
        period.map_or(&plan.summary.totals, |stage| {
            &plan.summary.stages[stage].figures
        })
    };
    let per_m3 = |period, value: f64| ratio(value, figures(period).volume_m3);
    let mean = |period: Option<usize>, of: fn(&Haul) -> f64| {
        let own = plan
            .hauls
            .iter()
            .filter(|haul| period.is_none_or(|stage| haul.stage == stage));
        per_m3(
            period,
            own.fold(0.0, |sum, haul| sum + haul.volume_m3 * of(haul)),
        )
    };
    let indicator = |key, decimals, of: &dyn Fn(Option<usize>) -> Option<f64>| Indicator {
        key,
        decimals,
        values: periods.clone().map(of).collect(),
    };
    let mut all = vec![
        indicator("density", 1, &|period| density(period, |_| true)),
        indicator("new_density", 1, &|period| {
            density(period, |road| road.piece.is_new())
        }),
        indicator("mean_haul_km", 1, &|period| {
            mean(period, |haul| haul.haul_m / 1e3)
        }),
        indicator("skid_m", 0, &|period| {
            mean(period, |haul| haul.skid_m).filter(|_| lease.ground().is_some())
        }),
        indicator("cost_per_m3", 0, &|period| {
            per_m3(period, figures(period).costs().iter().sum())
        }),
        indicator("transport_per_m3", 0, &|period| {
            per_m3(period, figures(period).transport_cost())
        }),
    ];
    all.retain(|own| own.values.iter().any(Option::is_some));
    all
}
