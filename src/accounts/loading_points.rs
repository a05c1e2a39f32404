//! Gathers the loads that are cut into the loading points at which they are put on trucks.

use super::hauls::Haul;
use crate::geometry::Xy;
use crate::model::Skidding;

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
