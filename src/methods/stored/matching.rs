//! Finds the project's loads that a stored plan means.
//!
//! A plan names each load by its stand's row and its number within the stand. That name holds only while the
//! stands and the rules that cut them into parts stay the same, so it is checked against the map.

use rustc_hash::FxHashMap;

use crate::geometry::{PointIndex, Xy};
use crate::model::{Cut, ListedLoad, Load};
use crate::terrain::{Parting, SkidView};

/// An edit moves some loading points. If no more than this share of the loads are in reach of theirs, the
/// plan had other parts: it is of another release, or of other skidding rules.
const LEAST_SHARE_IN_PLACE: f64 = 0.8;
/// A load counts as beside a loading point up to this far beyond its machine's reach.
const BESIDE_M: f64 = 1.0;

/// A load as a stored plan lists it, with its loading point both on the map and as the caller knows it.
#[derive(Debug, Clone, Copy)]
pub struct StoredLoad<Place> {
    pub listed: ListedLoad,
    pub at: Xy,
    pub loading_point: Place,
}

impl<Place> StoredLoad<Place> {
    /// Whether the load can be skidded to this loading point, obstacles aside. Stored coordinates are a little off.
    fn is_in_reach_of(&self, load: &Load) -> bool {
        load.farthest_m(self.at) <= load.machine.reach_m + SkidView::AT_CENTRE_M
    }

    /// Returns the load that has the listed name, if it is in reach.
    fn load_in_place(&self, parting: &Parting) -> Option<usize> {
        let load = load_named(self.listed, parting)?;
        self.is_in_reach_of(&parting.loads[load]).then_some(load)
    }
}

/// Returns the load that has the listed stand and part, wherever it lies.
pub(super) fn load_named(listed: ListedLoad, parting: &Parting) -> Option<usize> {
    parting.loads_of(listed.stand).nth(listed.part)
}

/// Whether the plan was made for these very parts.
pub fn is_of_parts<Place>(stored: &[StoredLoad<Place>], parting: &Parting) -> bool {
    let in_place = stored.iter().filter_map(|load| load.load_in_place(parting));
    in_place.count() as f64 > LEAST_SHARE_IN_PLACE * stored.len() as f64
}

/// Returns what the plan does with each of the project's loads.
///
/// A load that is in place keeps its loading point, stage and season. For any other listed load, the nearest
/// part of its stand takes its place, and the rest of the stand takes its stage and season, with no loading
/// point. If its stand is nowhere near, the rows have changed, and the loads beside the point take them too.
pub fn match_loads<Place: Copy>(
    stored: &[StoredLoad<Place>],
    parting: &Parting,
) -> Vec<Option<Cut<Option<Place>>>> {
    let mut cuts = vec![None; parting.loads.len()];
    let names_hold = is_of_parts(stored, parting);
    let mut displaced = Vec::new();
    for stored_load in stored {
        match stored_load.load_in_place(parting) {
            Some(load) if names_hold && cuts[load].is_none() => {
                cuts[load] = Some(stored_load.listed.cut_at(Some(stored_load.loading_point)));
            }
            _ => displaced.push(stored_load),
        }
    }

    let mut strays = Vec::new();
    for &stored_load in &displaced {
        let skid_m = |load: usize| parting.loads[load].skid_m(stored_load.at);
        let nearest = parting
            .loads_of(stored_load.listed.stand)
            .filter(|&load| {
                cuts[load].is_none() && stored_load.is_in_reach_of(&parting.loads[load])
            })
            .min_by(|&a, &b| skid_m(a).total_cmp(&skid_m(b)));
        match nearest {
            Some(load) => {
                cuts[load] = Some(stored_load.listed.cut_at(Some(stored_load.loading_point)));
            }
            None => strays.push(stored_load),
        }
    }

    let by_stand: FxHashMap<usize, ListedLoad> = displaced
        .iter()
        .map(|stored_load| (stored_load.listed.stand, stored_load.listed))
        .collect();
    let stray_points = PointIndex::new(strays.iter().map(|stray| stray.at).zip(0..));
    for (load, cut) in parting.loads.iter().zip(&mut cuts) {
        if cut.is_some() {
            continue;
        }
        let beside = || {
            let near = stray_points.around(load.centre, load.machine.reach_m + BESIDE_M);
            near.min().map(|stray| strays[stray as usize].listed)
        };
        let listed = by_stand.get(&load.stand).copied().or_else(beside);
        *cut = listed.map(|listed| listed.cut_at(None));
    }
    cuts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;
    use crate::model::Machine;

    /// Makes loads on a line, each from its stand and how far east it lies. Each can be skidded 100 m.
    fn parting(loads: &[(usize, f64)]) -> Parting {
        let load = |&(stand, east_m): &(usize, f64)| Load {
            stand,
            centre: xy(east_m, 0.0),
            machine: Machine {
                reach_m: 100.0,
                ..Machine::default()
            },
            ..Load::default()
        };
        Parting {
            loads: loads.iter().map(load).collect(),
            ..Parting::default()
        }
    }

    /// Matches loads that are listed by stand, part, stage and how far east they are loaded. Returns the stage
    /// of each of the project's loads, and the number of the listed one whose loading point it takes.
    fn matched(
        listed: &[(usize, usize, usize, f64)],
        parting: &Parting,
    ) -> Vec<Option<(usize, Option<usize>)>> {
        let stored_load = |(loading_point, &(stand, part, stage, east_m))| StoredLoad {
            listed: ListedLoad {
                stand,
                part,
                stage,
                season: None,
            },
            at: xy(east_m, 0.0),
            loading_point,
        };
        let stored = Vec::from_iter(listed.iter().enumerate().map(stored_load));
        let cuts = match_loads(&stored, parting).into_iter();
        cuts.map(|cut| cut.map(|cut| (cut.stage, cut.loading_point)))
            .collect()
    }

    #[test]
    fn a_plan_of_the_same_parts_leaves_standing_what_it_left() {
        let parting = parting(&[(0, 0.0), (0, 80.0), (1, 500.0)]);
        let cuts = matched(&[(0, 0, 2, 90.0), (1, 0, 1, 550.0)], &parting);
        assert_eq!(cuts, [Some((2, Some(0))), None, Some((1, Some(1)))]);
    }

    #[test]
    fn with_other_parts_the_nearest_takes_the_loading_point_and_its_stand_the_stage() {
        let parting = parting(&[(0, 0.0), (0, 150.0), (0, 220.0), (1, 260.0)]);
        let cuts = matched(&[(0, 0, 2, 200.0)], &parting);
        assert_eq!(
            cuts,
            [Some((2, None)), Some((2, None)), Some((2, Some(0))), None]
        );
    }

    #[test]
    fn where_the_stand_is_gone_the_loads_beside_its_loading_point_take_its_stage() {
        let parting = parting(&[(0, 0.0), (1, 900.0)]);
        assert_eq!(
            matched(&[(7, 0, 1, 950.0)], &parting),
            [None, Some((1, None))]
        );
    }
}
