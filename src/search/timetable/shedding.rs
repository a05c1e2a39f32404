//! Brings a timetable within the budget, by leaving whole branches standing.
//!
//! A road is saved only with the last of its loads, so moves of single loads cannot find the way out of a budget
//! that is far exceeded. Here construction gets a price, and every branch goes that does not pay at that price.
//! The least price that saves enough is found by bisection.
//!
//! Timber that is cut for a demand pays least, and would go first. Once the budget is spent elsewhere, no move
//! could bring it back. So it gets the least bonus with which the demands stay as well met as they are.

use super::roads::{NO_ROAD, RoadNumber};
use super::state::{Timetable, stage_of};

/// The price on a unit of construction is sought between these, by so many halvings of their ratio.
const PRICES: (f64, f64) = (1e-3, 1e9);
const HALVINGS: usize = 24;
/// A m³ that a demand wants counts these many usual prices more, step by step, until the demands lose nothing.
const DEMAND_BONUSES: [f64; 6] = [0.0, 0.3, 1.0, 3.0, 10.0, 1e3];

/// Holds what a road carries and costs up to the end of one stage.
#[derive(Clone, Copy, Default)]
struct RoadAccount {
    /// The loads that are put on it leave this much after their haul, discounted.
    worth: f64,
    /// This much of its construction would be saved without any timber.
    saving: f64,
}

/// Leaves timber standing until each stage is within the budget, as far as that can be.
pub fn shed_to_budget(timetable: &mut Timetable) {
    for stage in 0..timetable.context.task.rates.stage_count() {
        let excess = timetable.excess_over_budget(stage);
        if excess == 0.0 {
            continue;
        }
        let mut best: Option<(f64, Vec<usize>)> = None;
        for usual_prices in DEMAND_BONUSES {
            let bonus_per_m3 = usual_prices * timetable.context.usual_price();
            let loads = loads_to_shed(timetable, stage, excess, bonus_per_m3);
            let shortfall = timetable.shortfall_added_without(&loads);
            if best.as_ref().is_none_or(|(least, _)| shortfall < *least) {
                best = Some((shortfall, loads));
            }
            if shortfall == 0.0 {
                break;
            }
        }
        for load in best.into_iter().flat_map(|(_, loads)| loads) {
            timetable.propose(load, None);
            timetable.keep_at_any_cost();
        }
    }
}

/// Lists the loads of the poorest branches that save `excess` up to the end of a stage. Each m³ that counts toward
/// a demand is worth `bonus_per_m3` more.
fn loads_to_shed(
    timetable: &Timetable,
    stage: usize,
    excess: f64,
    bonus_per_m3: f64,
) -> Vec<usize> {
    let accounts = road_accounts(timetable, stage, bonus_per_m3);
    let (mut low, mut high) = PRICES;
    for _ in 0..HALVINGS {
        let price = (low * high).sqrt();
        let is_shed = shed_roads(timetable, &accounts, price);
        let savings = accounts.iter().zip(is_shed).filter(|&(_, is_shed)| is_shed);
        if savings.map(|(account, _)| account.saving).sum::<f64>() >= excess {
            high = price;
        } else {
            low = price;
        }
    }
    let is_shed = shed_roads(timetable, &accounts, high);
    let is_on_shed_road = |&load: &usize| {
        road_until(timetable, load, stage).is_some_and(|road| is_shed[road as usize])
    };
    timetable
        .choices
        .loads
        .iter()
        .copied()
        .filter(is_on_shed_road)
        .collect()
}

/// Returns the road that a load is put on, if it is cut in that stage or before.
fn road_until(timetable: &Timetable, load: usize, last_stage: usize) -> Option<RoadNumber> {
    let booking = timetable.bookings()[load]
        .filter(|&booking| stage_of(Some(booking)) <= Some(last_stage))?;
    Some(timetable.choices.points[load][usize::from(booking.point)].road)
}

fn road_accounts(timetable: &Timetable, last_stage: usize, bonus_per_m3: f64) -> Vec<RoadAccount> {
    let roads = &timetable.roads;
    let of_road = |road| RoadAccount {
        worth: 0.0,
        saving: roads.saving_until(road, last_stage),
    };
    let mut accounts = Vec::from_iter((0..roads.roads.len() as RoadNumber).map(of_road));
    for &load in &timetable.choices.loads {
        if let Some(road) = road_until(timetable, load, last_stage) {
            // Timber that is cut at a loss, for a demand, must not go unless that saves a road.
            accounts[road as usize].worth += timetable.worth_at_landing(load).max(0.0)
                + bonus_per_m3 * timetable.amount_in_demand(load);
        }
    }
    accounts
}

/// Returns, for each road, whether it is in a branch that does not pay at that price of construction.
fn shed_roads(timetable: &Timetable, accounts: &[RoadAccount], price: f64) -> Vec<bool> {
    let onward = |road: usize| {
        Some(timetable.roads.onward(road as RoadNumber))
            .filter(|&onward| onward != NO_ROAD)
            .map(|onward| onward as usize)
    };
    let mut gains = Vec::from_iter(
        accounts
            .iter()
            .map(|account| account.worth - price * account.saving),
    );
    for road in (0..gains.len()).rev() {
        if let Some(onward) = onward(road) {
            gains[onward] += gains[road].max(0.0);
        }
    }
    let mut is_shed = Vec::with_capacity(gains.len());
    for (road, &gain) in gains.iter().enumerate() {
        is_shed.push(gain < 0.0 || onward(road).is_some_and(|onward| is_shed[onward]));
    }
    is_shed
}
