//! Gathers the loads that are cut into the loading points at which they are put on trucks.

use rustc_hash::FxHashMap;

use super::hauls::Haul;
use super::roads::Road;
use super::stand_map::StandMap;
use crate::geometry::Xy;
use crate::model::{Lease, Skidding};

/// A loading point is a place at which one machine is set up in one stage. Several may share a place.
#[derive(Debug, Clone)]
pub struct LoadingSite {
    pub at: Xy,
    /// This road starts there. It is `None` at a landing.
    pub road: Option<usize>,
    pub stage: usize,
    /// Its first load is cut in this year.
    pub year: i64,
    pub machine: u8,
    pub volume_m3: f64,
    /// This is the undiscounted cost of the set-up.
    pub setup_cost: f64,
}

/// Lists the loading points in the order of their roads, and then of their stages and machines.
pub fn of_hauls(hauls: &[Haul], skidding: &Skidding) -> Vec<LoadingSite> {
    let setup_of = |&number: &usize| {
        let haul = &hauls[number];
        (haul.road, haul.vertex, haul.stage, haul.machine)
    };
    let mut order = Vec::from_iter(0..hauls.len());
    order.sort_by_key(setup_of);
    let site = |numbers: &[usize]| {
        let first = &hauls[numbers[0]];
        let members = numbers.iter().map(|&number| &hauls[number]);
        LoadingSite {
            at: first.trail.1,
            road: first.road,
            stage: first.stage,
            year: members
                .clone()
                .fold(first.year, |year, haul| year.min(haul.year)),
            machine: first.machine,
            volume_m3: members.map(|haul| haul.volume_m3).sum(),
            setup_cost: skidding.machines[usize::from(first.machine)].setup_cost,
        }
    };
    order
        .chunk_by(|a, b| setup_of(a) == setup_of(b))
        .map(site)
        .collect()
}

/// A place beside a road that has one or more loading points. It takes its land once, when it is first used.
#[derive(Debug, Clone)]
pub struct LoadingPlace {
    /// This is the road's name and the place's number along it from the landing, as in `R1/2`.
    pub name: String,
    pub at: Xy,
    pub road: usize,
    /// These are the numbers of its loading points among those of the plan.
    pub points: std::ops::Range<usize>,
    /// This is the number of the loading point that is used first.
    pub first_point: usize,
    pub stage: usize,
    pub year: i64,
    /// This is the largest area that any of its machines needs.
    pub area_ha: f64,
}

/// Lists the places of the loading points, in the order of their roads. Timber that is skidded straight to a
/// landing needs no place of its own.
pub fn loading_places(
    points: &[LoadingSite],
    roads: &[Road],
    skidding: &Skidding,
) -> Vec<LoadingPlace> {
    let mut counts = FxHashMap::<&str, usize>::default();
    let mut places = Vec::new();
    let mut end = 0;
    for on_road in points.chunk_by(|a, b| a.road == b.road) {
        let numbers = end..end + on_road.len();
        end = numbers.end;
        let first_point = numbers.clone().min_by_key(|&point| points[point].year);
        let (Some(road), Some(first_point)) = (on_road[0].road, first_point) else {
            continue;
        };
        let count = counts.entry(&roads[road].name).or_default();
        *count += 1;
        let area_ha =
            |point: &LoadingSite| skidding.machines[usize::from(point.machine)].loading_point_ha;
        places.push(LoadingPlace {
            name: format!("{}/{count}", roads[road].name),
            at: on_road[0].at,
            road,
            points: numbers,
            first_point,
            stage: points[first_point].stage,
            year: points[first_point].year,
            area_ha: on_road.iter().map(area_ha).fold(0.0, f64::max),
        });
    }
    places
}

/// Returns the stand in which each place lies, by the number that [`Lease::any_stand`] takes.
pub fn stands_of_places(places: &[LoadingPlace], lease: &Lease) -> Vec<Option<usize>> {
    let map = lease.ground().map(|_| StandMap::with_left_out(lease));
    let stand = |place: &LoadingPlace| map.as_ref()?.stand_at(place.at);
    places.iter().map(stand).collect()
}
