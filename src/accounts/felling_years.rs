//! Gives each cutting area a year of its stage, so that the green-up is kept to the year.
//!
//! The search counts in whole stages, which is lawful if every area is cut in the last year of its stage. Areas
//! are brought forward from there, year by year, as far as the openings allow and until the year has its share
//! of the stage's timber.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cutting_areas::CuttingArea;
use super::hauls::Haul;
use crate::model::{FellingMap, Lease, Openings, Season};

/// Names the timber that is spread evenly over a stage: that of one allowable cut, in one season or in both.
type TimberShare = (Option<u16>, Option<Season>);

/// Dates the areas and their hauls.
pub fn date(areas: &mut [CuttingArea], hauls: &mut [Haul], map: &Arc<FellingMap>, lease: &Lease) {
    let stage_count = lease.rates.stage_count();
    let first_year = lease.stages.year_of(0);
    let mut by_year = Openings::by_year(map, &lease.stages, stage_count);
    let ranks = ranks(areas, hauls, map, lease);
    for stage in 0..stage_count {
        let mut waiting =
            Vec::from_iter((0..areas.len()).filter(|&area| areas[area].stage == stage));
        waiting.sort_by(|&a, &b| ranks[a].total_cmp(&ranks[b]));
        let mut stage_m3 = FxHashMap::<TimberShare, f64>::default();
        for &area in &waiting {
            add_timber(&mut stage_m3, &areas[area], lease);
        }
        let mut dated_m3 = FxHashMap::default();
        let years = lease.stages.whole_years(stage);
        for year in years.clone() {
            let share_gone = (year + 1 - years.start) as f64 / (years.end - years.start) as f64;
            waiting.retain(|&area| {
                let area = &mut areas[area];
                let is_behind = |share: TimberShare| {
                    dated_m3.get(&share).unwrap_or(&0.0) < &(share_gone * stage_m3[&share])
                };
                let is_last_year = year + 1 == years.end;
                if !is_last_year && !shares_of(area, lease).into_iter().all(is_behind) {
                    return true;
                }
                let loads = || area.hauls.iter().map(|&haul| hauls[haul].load);
                loads().for_each(|load| by_year.set(load, Some((year - first_year) as usize)));
                if !is_last_year && !loads().all(|load| by_year.is_lawful(load)) {
                    loads().for_each(|load| by_year.set(load, None));
                    return true;
                }
                area.year = year;
                add_timber(&mut dated_m3, area, lease);
                false
            });
        }
    }
    for area in areas {
        for &haul in &area.hauls {
            hauls[haul].year = area.year;
        }
    }
}

fn shares_of(area: &CuttingArea, lease: &Lease) -> [TimberShare; 2] {
    let has_allowable_cut = |&section: &u16| {
        lease.sections[usize::from(section)]
            .allowable_cut_m3
            .is_some()
    };
    let section = area.section.filter(has_allowable_cut);
    [(section, None), (section, Some(area.season))]
}

fn add_timber(sums_m3: &mut FxHashMap<TimberShare, f64>, area: &CuttingArea, lease: &Lease) {
    for share in shares_of(area, lease) {
        *sums_m3.entry(share).or_default() += area.volume_m3;
    }
}

/// Ranks each area by the shortest haul of its opening, so that the areas of one opening are cut together. Every
/// stage then moves outward from the landings, a green-up behind the one before it.
fn ranks(areas: &[CuttingArea], hauls: &[Haul], map: &Arc<FellingMap>, lease: &Lease) -> Vec<f64> {
    let stage_count = lease.rates.stage_count();
    let mut hauls_m = vec![f64::INFINITY; map.plots.len()];
    let mut by_stage = Openings::by_stage(map, &lease.stages, stage_count);
    for stage in 0..stage_count {
        let of_stage = || hauls.iter().filter(|haul| haul.stage == stage);
        for haul in of_stage() {
            by_stage.set(haul.load, Some(stage));
            hauls_m[haul.load] = haul.haul_m;
        }
        for opening in by_stage.fresh_in(stage) {
            let plots = || opening.plots.iter().map(|&plot| plot as usize);
            let least_m = plots()
                .map(|plot| hauls_m[plot])
                .fold(f64::INFINITY, f64::min);
            plots()
                .filter(|&plot| plot < map.load_count())
                .for_each(|plot| hauls_m[plot] = least_m);
        }
        of_stage().for_each(|haul| by_stage.set(haul.load, None));
    }
    areas
        .iter()
        .map(|area| hauls_m[hauls[area.hauls[0]].load])
        .collect()
}
