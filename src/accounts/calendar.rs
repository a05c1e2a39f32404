//! Gives each job a year. The accounts know only stages, so no figure of theirs depends on it.

use super::hauls::Haul;
use super::roads::Road;
use crate::model::Stages;

/// A stage's timber of each season is spread evenly over its years, outward from the landing. A road
/// is dated by its first timber.
pub fn set_years(roads: &mut [Road], hauls: &mut [Haul], stages: &Stages) {
    let batch = |haul: &Haul| (haul.stage, haul.season as usize);
    let mut queue = Vec::from_iter(hauls.iter_mut());
    queue.sort_by(|a, b| batch(a).cmp(&batch(b)).then(a.haul_m.total_cmp(&b.haul_m)));
    for own in queue.chunk_by_mut(|a, b| batch(a) == batch(b)) {
        let (all_m3, mut before_m3) = (own.iter().map(|haul| haul.volume_m3).sum::<f64>(), 0.0);
        for haul in own {
            haul.year = stages.year_at(haul.stage, (before_m3 / all_m3).min(1.0 - 1e-6));
            before_m3 += haul.volume_m3;
        }
    }
    for road in roads.iter_mut() {
        road.years = vec![i64::MAX; road.flows_m3.len()];
    }
    for haul in hauls {
        let mut way = haul.road;
        while let Some(road) = way.filter(|&road| roads[road].years[haul.stage] > haul.year) {
            roads[road].years[haul.stage] = haul.year;
            way = roads[road].next;
        }
    }
    for (stage, year) in roads
        .iter_mut()
        .flat_map(|road| road.years.iter_mut().enumerate())
    {
        if *year == i64::MAX {
            *year = stages.year_of(stage);
        }
    }
}
