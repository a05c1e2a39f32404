//! Why a stand is left, in words.

use super::network::Approach;
use crate::graph::Cause;
use crate::model::{Lease, Stand};
use crate::text::{Amount, Phrase};

/// A load's volume, its margin, and its volume times its haul distance.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub volume_m3: f64,
    pub margin: f64,
    pub m3_km: f64,
}

pub fn why_unprofitable(stand: &Stand, approach: Option<Approach>, tally: Option<Tally>) -> Phrase {
    let price = Amount(stand.price, 0);
    if stand.margin_per_m3() <= 0.0 {
        let cost = Amount(stand.harvest_cost, 0);
        return Phrase::PriceUnderCost { price, cost };
    }
    let Some((approach, tally)) = approach.zip(tally).filter(|(_, tally)| tally.margin < 0.0)
    else {
        return Phrase::NeverPays;
    };
    let road_km = Amount(approach.new_road_m / 1e3, 2);
    let haul_km = Amount(tally.m3_km / tally.volume_m3, 1);
    let needed = Amount((stand.price - tally.margin / tally.volume_m3).ceil(), 0);
    match approach.new_road_m > 0.0 {
        true => Phrase::RoadTooDear {
            road_km,
            haul_km,
            needed,
            price,
        },
        false => Phrase::HaulTooDear {
            haul_km,
            needed,
            price,
        },
    }
}

pub fn topic(cause: Cause) -> &'static str {
    match cause {
        Cause::TooSteep(_) | Cause::NoRoomToTurn => "why_steep",
        Cause::InNoGo | Cause::CutOffByNoGo => "why_no_go",
        Cause::NoData | Cause::CutOffByNoData => "why_nodata",
        Cause::NoLink | Cause::NoStraightRoad | Cause::NoRoadInReach => "why_no_road",
    }
}

pub fn explain(cause: Cause, lease: &Lease) -> Phrase {
    let limit = lease.terrain.max_grade_pct;
    let has_dem = lease
        .ground()
        .is_some_and(|ground| ground.heights.is_some());
    match cause {
        Cause::TooSteep(grade) => Phrase::TooSteep {
            limit,
            grade: grade as usize,
        },
        Cause::InNoGo => Phrase::InNoGo,
        Cause::CutOffByNoGo => Phrase::BehindNoGo,
        Cause::NoData => Phrase::OnNoData { has_dem },
        Cause::CutOffByNoData => Phrase::BehindNoData { has_dem },
        Cause::NoRoomToTurn => Phrase::NoRoomToTurn {
            radius_m: lease.terrain.min_radius_m,
            limit,
            cell_m: lease.terrain.cell_m,
        },
        Cause::NoLink => Phrase::NoChainOfLinks,
        Cause::NoStraightRoad => Phrase::NoStraightRoad,
        Cause::NoRoadInReach => Phrase::NoRoadInReach {
            skid_m: lease.skidding.max_distance_m,
        },
    }
}
