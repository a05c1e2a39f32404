//! Why a stand is left, in words.

use super::verdict::StandResult;
use crate::graph::{Cause, SlopeLimit};
use crate::model::{Lease, Season, Stand};
use crate::terrain::Kept;
use crate::text::{Amount, Phrase};

/// What some loads of one stand come to.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub volume_m3: f64,
    /// After all costs but `reopening`.
    pub surplus: f64,
    /// Restoring idle roads on the way out, and raising winter roads for summer timber, which is paid once for all.
    pub reopening: f64,
    /// Volume times haul distance.
    pub m3_km: f64,
    /// That they would need, if they are left.
    pub new_road_m: f64,
    /// Whether they would pay in the season that their stand does not allow.
    pub pays_out_of_season: bool,
}

impl Tally {
    pub fn with(self, other: Self) -> Self {
        Self {
            volume_m3: self.volume_m3 + other.volume_m3,
            surplus: self.surplus + other.surplus,
            reopening: self.reopening.max(other.reopening),
            m3_km: self.m3_km + other.m3_km,
            new_road_m: self.new_road_m + other.new_road_m,
            ..self
        }
    }

    pub fn margin(self) -> f64 {
        self.surplus - self.reopening
    }
}

pub fn why_kept(kept: Kept) -> (&'static str, Phrase) {
    match kept {
        Kept::Water => (StandResult::NO_CUT, Phrase::InWater),
        Kept::NoCut => (StandResult::NO_CUT, Phrase::InNoCut),
        Kept::NoGo => (topic(Cause::InNoGo), Phrase::InNoGo),
    }
}

pub fn why_unprofitable(stand: &Stand, tally: Option<Tally>) -> (&'static str, Phrase) {
    let price = Amount(stand.price, 0);
    if stand.margin_per_m3() <= 0.0 {
        let cost = Amount(stand.harvest_cost, 0);
        return ("why_price", Phrase::PriceUnderCost { price, cost });
    }
    let Some(tally) = tally.filter(|tally| tally.margin() < 0.0) else {
        return ("why_transport", Phrase::NeverPays);
    };
    let road_km = Amount(tally.new_road_m / 1e3, 2);
    let haul_km = Amount(tally.m3_km / tally.volume_m3, 1);
    let needed = Amount((stand.price - tally.margin() / tally.volume_m3).ceil(), 0);
    match stand.season.filter(|_| tally.pays_out_of_season) {
        Some(Season::Summer) => ("why_season", Phrase::OnlyInSummer { needed, price }),
        Some(Season::Winter) => ("why_season", Phrase::OnlyInWinter { needed, price }),
        None if tally.new_road_m > 0.0 => (
            "why_transport",
            Phrase::RoadTooDear {
                road_km,
                haul_km,
                needed,
                price,
            },
        ),
        None => (
            "why_transport",
            Phrase::HaulTooDear {
                haul_km,
                needed,
                price,
            },
        ),
    }
}

pub fn topic(cause: Cause) -> &'static str {
    match cause {
        Cause::TooSteep(..) | Cause::TooRugged | Cause::ClassTooSteep | Cause::NoRoomToTurn => {
            "why_steep"
        }
        Cause::InNoGo | Cause::CutOffByNoGo => "why_no_go",
        Cause::NoData | Cause::CutOffByNoData => "why_nodata",
        Cause::NoLink | Cause::NoStraightRoad | Cause::NoRoadInReach => "why_no_road",
    }
}

pub fn explain(cause: Cause, lease: &Lease) -> Phrase {
    let (rules, limit) = (lease.terrain, lease.terrain.limits.grade_pct);
    let has_dem = lease
        .ground()
        .is_some_and(|ground| ground.heights.is_some());
    match cause {
        Cause::TooSteep(kind, needed) => {
            let needed = needed as usize;
            match kind {
                SlopeLimit::Grade => Phrase::TooSteep {
                    limit,
                    grade: needed,
                },
                SlopeLimit::Climb => Phrase::ClimbTooSteep {
                    limit: rules.limits.climb_pct,
                    needed,
                },
                SlopeLimit::Depth => Phrase::TooDeep {
                    limit: rules.max_depth_m,
                    needed,
                },
                SlopeLimit::SideSlope => Phrase::SideTooSteep {
                    limit: rules.max_side_slope_pct,
                    needed,
                },
            }
        }
        Cause::TooRugged => Phrase::TooRugged {
            limit,
            depth_m: rules.max_depth_m,
        },
        Cause::ClassTooSteep => Phrase::ClassTooSteep,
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
