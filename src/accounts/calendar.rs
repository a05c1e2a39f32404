//! Gives each job a year. The accounts know only stages, so no figure of theirs depends on it.

use std::sync::Arc;

use super::cutting_areas::{self, CuttingArea};
use super::felling_years;
use super::hauls::Haul;
use super::roads::Road;
use crate::model::{FellingMap, Lease, Stages};

/// Marks a stage in which no haul has yet given a road its year.
const UNDATED: i64 = i64::MAX;

/// Dates the hauls, and then the roads that they use. Under felling rules it returns the cutting areas.
pub fn set_years(
    roads: &mut [Road],
    hauls: &mut [Haul],
    felling: Option<&Arc<FellingMap>>,
    lease: &Lease,
) -> Vec<CuttingArea> {
    let mut areas = Vec::new();
    if let Some(map) = felling {
        areas = cutting_areas::undated(hauls, map, lease);
        felling_years::date(&mut areas, hauls, map, lease);
        cutting_areas::number(&mut areas, hauls);
    } else {
        date_hauls(hauls, lease);
    }
    date_roads(roads, hauls, &lease.stages);
    areas
}

/// Spreads the timber of each stage, season and section evenly over the stage's years, shortest haul first.
fn date_hauls(hauls: &mut [Haul], lease: &Lease) {
    let stages = &lease.stages;
    let period = |haul: &Haul| (haul.stage, haul.season, lease.stands[haul.stand].section);
    let mut queue = Vec::from_iter(hauls.iter_mut());
    queue.sort_by(|a, b| {
        period(a)
            .cmp(&period(b))
            .then(a.haul_m.total_cmp(&b.haul_m))
    });
    for batch in queue.chunk_by_mut(|a, b| period(a) == period(b)) {
        let batch_m3: f64 = batch.iter().map(|haul| haul.volume_m3).sum();
        let mut before_m3 = 0.0;
        for haul in batch {
            // A share of 1 would be the first year of the next stage.
            haul.year = stages.year_at(haul.stage, (before_m3 / batch_m3).min(1.0 - 1e-6));
            before_m3 += haul.volume_m3;
        }
    }
}

/// Gives each road, in each stage, the year of its first timber, or else the stage's first year.
fn date_roads(roads: &mut [Road], hauls: &[Haul], stages: &Stages) {
    for road in roads.iter_mut() {
        road.years = vec![UNDATED; road.flows_m3.len()];
    }
    for haul in hauls {
        let mut onward = haul.road;
        while let Some(road) = onward {
            // If this road is used as early already, so are all that lead on from it.
            if roads[road].years[haul.stage] <= haul.year {
                break;
            }
            roads[road].years[haul.stage] = haul.year;
            onward = roads[road].next;
        }
    }
    for road in roads {
        for (stage, year) in road.years.iter_mut().enumerate() {
            if *year == UNDATED {
                *year = stages.year_of(stage);
            }
        }
    }
}
