//! Puts into words why a stand is left. Each reason has a *topic*: the id of the message under which
//! the report counts it.

use super::verdict::StandResult;
use crate::graph::{Cause, SlopeLimit};
use crate::model::{Lease, Load, Season, Stand};
use crate::terrain::Kept;
use crate::text::{Amount, Phrase};

/// The sums over some loads of one stand, from which its margin is found. Money is undiscounted.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub volume_m3: f64,
    /// The revenue less all costs but `reopening`.
    pub surplus: f64,
    /// The cost of restoring idle roads on the way out, and of raising its winter roads for summer timber.
    /// It is paid once for all the loads.
    pub reopening: f64,
    /// This much of the costs is the machines' set-up and their cost for each m³.
    pub machine_cost: f64,
    /// The sum of each load's volume times its haul distance.
    pub m3_km: f64,
    /// The length of new road that the loads would need, if they are left standing.
    pub new_road_m: f64,
    /// Whether the loads would pay in the season that their stand does not allow.
    pub pays_out_of_season: bool,
    /// Loads that are left standing count as hauled in this season.
    pub season: Season,
}

impl Tally {
    /// Adds another tally to this one. Only the greater `reopening` is paid.
    pub fn with(self, other: Self) -> Self {
        Self {
            volume_m3: self.volume_m3 + other.volume_m3,
            surplus: self.surplus + other.surplus,
            reopening: self.reopening.max(other.reopening),
            machine_cost: self.machine_cost + other.machine_cost,
            m3_km: self.m3_km + other.m3_km,
            new_road_m: self.new_road_m + other.new_road_m,
            ..self
        }
    }

    /// Returns the revenue less every cost.
    pub fn margin(self) -> f64 {
        self.surplus - self.reopening
    }
}

/// Returns the topic and the reason for timber that may not be cut.
pub fn why_kept(kept: Kept) -> (&'static str, Phrase) {
    match kept {
        Kept::Water => (StandResult::NO_CUT, Phrase::InWater),
        Kept::Felled => ("", Phrase::AlreadyFelled),
        Kept::NoCut => (StandResult::NO_CUT, Phrase::InNoCut),
        Kept::NoGo => (topic(Cause::InNoGo), Phrase::InNoGo),
    }
}

/// Returns the topic and the reason for timber that is left as unprofitable. `tally` covers the loads that the stand
/// has left.
pub fn why_unprofitable(stand: &Stand, tally: Option<Tally>) -> (&'static str, Phrase) {
    // Either the estimate leaves out a cost, or the search has missed the stand. The planner must know.
    if let Some(tally) = tally.filter(|tally| tally.margin().round() > 0.0) {
        let margin = Amount(tally.margin(), 0);
        return (StandResult::MAY_PAY, Phrase::MayPay { margin });
    }
    let price = Amount(stand.price, 0);
    if stand.margin_per_m3() <= 0.0 {
        let cost = Amount(stand.harvest_cost, 0);
        return ("why_price", Phrase::PriceUnderCost { price, cost });
    }
    // An estimate that just breaks even has no figures that would explain why the stand is left.
    let Some(tally) = tally.filter(|tally| tally.margin() < 0.0) else {
        return ("why_transport", Phrase::NeverPays);
    };
    let road_km = Amount(tally.new_road_m / 1e3, 2);
    let haul_km = Amount(tally.m3_km / tally.volume_m3, 1);
    let needed = Amount((stand.price - tally.margin() / tally.volume_m3).ceil(), 0);
    match stand.season {
        Some(Season::Summer) if tally.pays_out_of_season => {
            ("why_season", Phrase::OnlyInSummer { needed, price })
        }
        Some(Season::Winter) if tally.pays_out_of_season => {
            ("why_season", Phrase::OnlyInWinter { needed, price })
        }
        _ if tally.new_road_m > 0.0 => (
            "why_transport",
            Phrase::RoadTooDear {
                road_km,
                haul_km,
                needed,
                price,
            },
        ),
        _ => (
            "why_transport",
            Phrase::HaulTooDear {
                haul_km,
                needed,
                price,
            },
        ),
    }
}

/// Returns the topic for timber that no road can reach.
pub fn topic(cause: Cause) -> &'static str {
    match cause {
        Cause::TooSteep(..) | Cause::TooRugged | Cause::ClassTooSteep | Cause::NoRoomToTurn => {
            "why_steep"
        }
        Cause::InNoGo | Cause::CutOffByNoGo => "why_no_go",
        Cause::NoData | Cause::CutOffByNoData => "why_nodata",
        Cause::NoLink | Cause::NoStraightRoad | Cause::NoRoadInReach | Cause::OnlyHairpin => {
            "why_no_road"
        }
    }
}

/// Says why no road can reach some timber, with the lease's limit that is in the way.
pub fn explain(cause: Cause, load: &Load, lease: &Lease) -> Phrase {
    let rules = lease.terrain;
    let limit = rules.limits.grade_pct;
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
            radius_m: rules.min_radius_m,
            limit,
            cell_m: rules.cell_m,
        },
        Cause::OnlyHairpin => Phrase::OnlyHairpin,
        Cause::NoLink => Phrase::NoChainOfLinks,
        Cause::NoStraightRoad => Phrase::NoStraightRoad,
        Cause::NoRoadInReach => Phrase::NoRoadInReach {
            skid_m: lease.skidding.machines[usize::from(load.machine.number)].reach_m,
        },
    }
}
