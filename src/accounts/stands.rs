//! Works out what becomes of each stand, and why, from the outcomes of its loads.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::hauls::Haul;
use super::machine_limits::MachineLimits;
use super::network::{Approach, Network, Outcome, Remark};
use super::reasons::{Tally, explain, topic, why_kept, why_unprofitable};
use super::restraints::Restraints;
use super::roads::{Road, premium_from};

use super::verdict::{StandResult, StandStatus};
use crate::graph::Cause;
use crate::model::{Lease, Ledger, Load, Piece, Rates, Season, StageLimit, Stand};
use crate::terrain::{Kept, Parting};
use crate::text::{Amount, Message, Phrase};

/// The sums over the roads from the start of one road to its landing. Money is undiscounted.
#[derive(Clone, Default)]
struct WayOut {
    length_m: f64,
    haul_per_m3: f64,
    /// The cost of building and restoring the roads, each shared among all the timber that passes it.
    roads_per_m3: f64,
    /// The cost of making the way's winter roads all-season.
    raising: f64,
    /// For each stage, how much more the way could carry in the classes that its grades allow.
    spare_m3: Vec<f64>,
    /// For each stage, the cost of restoration and a year's upkeep of the way's roads that are idle then.
    reopening: Vec<f64>,
}

/// The status of a load or a stand, with the reason for it.
#[derive(Clone)]
struct Explanation {
    status: StandStatus,
    /// The kind of reason, as in [`StandResult::topic`].
    topic: &'static str,
    reason: Option<Phrase>,
    crowded_out_by: Option<StageLimit>,
}

impl Explanation {
    /// Timber that is cut needs no reason.
    const CUT: Self = Self {
        status: StandStatus::Cut,
        topic: "",
        reason: None,
        crowded_out_by: None,
    };

    fn new(status: StandStatus, topic: &'static str, reason: Phrase) -> Self {
        Self {
            status,
            topic,
            reason: Some(reason),
            crowded_out_by: None,
        }
    }
}

/// Judges the stands of one plan.
pub struct Assessor<'a> {
    lease: &'a Lease,
    network: &'a Network,
    parting: &'a Parting,
    roads: &'a [Road],
    /// For each vertex, the road that leads on from it.
    road_from: &'a [Option<usize>],
    /// The empty way out at a landing, followed by the way out from the start of each road.
    ways: Vec<WayOut>,
    hauls: &'a [Haul],
    restraints: Restraints<'a>,
}

/// Lists the empty way out at a landing, followed by the way out from the start of each road.
fn ways_out(roads: &[Road], rates: &Rates) -> Vec<WayOut> {
    let mut ways = vec![WayOut {
        reopening: vec![0.0; rates.stage_count()],
        spare_m3: vec![f64::INFINITY; rates.stage_count()],
        ..WayOut::default()
    }];
    for road in roads {
        let mut way = ways[road.next.map_or(0, |next| next + 1)].clone();
        way.length_m += road.piece.length_m;
        way.haul_per_m3 += road.charges.haul_per_m3;
        if road.flow_m3() > 0.0 {
            way.roads_per_m3 += (road.charges.build + road.restore_cost()) / road.flow_m3();
        }
        if road.season == Season::Winter {
            way.raising += road.cost_of_raising(rates);
        }
        let capacity_m3 = rates.capacity_m3(&road.piece);
        for (stage, &flow_m3) in road.flows_m3.iter().enumerate() {
            way.spare_m3[stage] = way.spare_m3[stage].min(capacity_m3 - flow_m3);
            if flow_m3 == 0.0 {
                way.reopening[stage] += road.charges.restoration + road.charges.upkeep;
            }
        }
        ways.push(way);
    }
    ways
}

impl<'a> Assessor<'a> {
    pub fn new(
        lease: &'a Lease,
        network: &'a Network,
        parting: &'a Parting,
        roads: &'a [Road],
        road_from: &'a [Option<usize>],
        hauls: &'a [Haul],
        ledger: &'a Ledger<'a>,
    ) -> Self {
        Self {
            lease,
            network,
            parting,
            roads,
            road_from,
            ways: ways_out(roads, &lease.rates),
            hauls,
            restraints: Restraints::new(lease, parting, network, ledger),
        }
    }

    /// Returns the result of each stand, and the status of each load.
    pub fn assess(&self, machines: &MachineLimits) -> (Vec<StandResult>, Vec<StandStatus>) {
        let stands = (0..self.lease.stands.len()).into_par_iter();
        let (results, statuses): (_, Vec<_>) = stands
            .map(|number| self.assess_stand(number, machines))
            .unzip();
        (results, statuses.concat())
    }

    fn way_from(&self, vertex: usize) -> &WayOut {
        &self.ways[self.road_from[vertex].map_or(0, |road| road + 1)]
    }

    fn premium_from(&self, vertex: usize) -> f64 {
        premium_from(self.network, self.roads, self.road_from, vertex)
    }

    /// Returns the stage in which a load is cut, or `None` if it is left.
    fn stage_of(&self, load: usize) -> Option<usize> {
        match self.network.outcomes[load] {
            Outcome::Cut(cut) => Some(cut.stage),
            _ => None,
        }
    }

    fn volume_m3(&self, loads: impl IntoIterator<Item = usize>) -> f64 {
        loads
            .into_iter()
            .fold(0.0, |sum, load| sum + self.parting.loads[load].volume_m3)
    }

    /// Sums the tallies of loads. Those that are cut count in their own season, and the others in `season`.
    /// The result is `None` if no load has a way out that is known.
    fn tally(&self, loads: &[usize], season: Season) -> Option<Tally> {
        loads
            .iter()
            .filter_map(|&load| self.tally_of_load(load, season))
            .reduce(Tally::with)
    }

    /// Tallies the loads that a stand has left, in the better of the seasons that the stand allows.
    fn tally_of_left(&self, stand: &Stand, left: &[usize]) -> Option<Tally> {
        let season = stand.season.unwrap_or_default();
        let in_season = self.tally(left, season)?;
        if !self.lease.rates.seasons.are_named {
            return Some(in_season);
        }
        match self.tally(left, season.other()) {
            Some(in_other) if in_other.margin() > in_season.margin() => {
                if stand.season.is_none() {
                    Some(in_other)
                } else {
                    // The better season is forbidden, which may be just why the stand is left.
                    Some(Tally {
                        pays_out_of_season: in_other.margin() > 0.0,
                        ..in_season
                    })
                }
            }
            _ => Some(in_season),
        }
    }

    /// Tallies one load. If it is left standing, it counts as hauled in `season`.
    fn tally_of_load(&self, number: usize, season: Season) -> Option<Tally> {
        let load = &self.parting.loads[number];
        let mut tally = match self.network.outcomes[number] {
            Outcome::Cut(cut) => Some(self.tally_of_cut(load, cut.loading_point, cut.season)),
            Outcome::Standing { approach, .. } => approach.map(|(approach, junction)| {
                self.tally_of_standing(load, &approach, junction, season)
            }),
            Outcome::Unreachable(_) => None,
        }?;
        let setup_cost = self.setup_cost(number);
        tally.surplus -= self.edge_cost(number) + setup_cost;
        tally.machine_cost = setup_cost + load.volume_m3 * load.machine.cost_per_m3;
        Some(tally)
    }

    /// Returns what a load pays for the edges of its cut. One that stands counts as cut by itself.
    fn edge_cost(&self, load: usize) -> f64 {
        let Some(map) = &self.parting.felling else {
            return 0.0;
        };
        self.haul_of(load)
            .map_or_else(|| map.outline_cost(load), |haul| haul.edge_cost)
    }

    /// Returns what a load pays, or would pay, for the set-up of its loading point.
    fn setup_cost(&self, load: usize) -> f64 {
        match self.network.outcomes[load] {
            Outcome::Standing {
                approach: Some((approach, _)),
                ..
            } => approach.setup_cost,
            _ => self.haul_of(load).map_or(0.0, |haul| haul.setup_cost),
        }
    }

    fn haul_of(&self, load: usize) -> Option<&Haul> {
        let place = self.hauls.binary_search_by_key(&load, |haul| haul.load);
        Some(&self.hauls[place.ok()?])
    }

    /// Tallies a load that is loaded at `vertex`. It pays its share, by volume, of the roads on its way out.
    fn tally_of_cut(&self, load: &Load, vertex: usize, season: Season) -> Tally {
        let way = self.way_from(vertex);
        let skid_m = load.skid_m(self.network.vertices[vertex].at);
        let cost_per_m3 = way.haul_per_m3 + way.roads_per_m3 - self.premium_from(vertex);
        Tally {
            volume_m3: load.volume_m3,
            surplus: self.lease.rates.roadside_margin(load, skid_m, season)
                - load.volume_m3 * cost_per_m3,
            m3_km: load.volume_m3 * way.length_m * 1e-3,
            ..Tally::default()
        }
    }

    /// Estimates what a standing load would come to. It pays for all of its approach, and beyond the
    /// `junction` only for haul and for reopening the way out in the stage in which that is cheapest.
    fn tally_of_standing(
        &self,
        load: &Load,
        approach: &Approach,
        junction: usize,
        season: Season,
    ) -> Tally {
        let way = self.way_from(junction);
        let length_m = approach.length_m + way.length_m;
        let cost_per_m3 =
            approach.haul_per_m3[season] + way.haul_per_m3 - self.premium_from(junction);
        let least_reopening = way.reopening[load.earliest_stage..]
            .iter()
            .copied()
            .fold(f64::INFINITY, f64::min);
        let raising = match season {
            Season::Summer => way.raising,
            Season::Winter => 0.0,
        };
        Tally {
            volume_m3: load.volume_m3,
            surplus: self
                .lease
                .rates
                .roadside_margin(load, approach.skid_m, season)
                - load.volume_m3 * cost_per_m3
                - approach.road_cost[season],
            reopening: least_reopening + raising,
            m3_km: load.volume_m3 * length_m * 1e-3,
            new_road_m: approach.new_road_m,
            season,
            ..Tally::default()
        }
    }

    /// Returns the result of one stand, and the status of each of its loads.
    fn assess_stand(
        &self,
        number: usize,
        machines: &MachineLimits,
    ) -> (StandResult, Vec<StandStatus>) {
        let stand = &self.lease.stands[number];
        let loads = self.parting.loads_of(number);
        let (cut, left): (Vec<_>, Vec<_>) = loads
            .clone()
            .partition(|&load| self.stage_of(load).is_some());
        let left_tally = self.tally_of_left(stand, &left);
        let of_loads: Vec<_> = loads
            .clone()
            .map(|load| {
                let explanation = self.explain_load(stand, load, left_tally);
                self.with_machine(explanation, load, left_tally, machines)
            })
            .collect();
        let statuses: Vec<_> = of_loads
            .iter()
            .map(|explanation| explanation.status)
            .collect();
        let Explanation {
            status,
            topic,
            reason,
            crowded_out_by,
        } = match self.main_explanation(&of_loads, loads.start) {
            None if cut.is_empty() => self.explain_lack_of_loads(number),
            None => Explanation::CUT,
            Some(main) if cut.is_empty() => main,
            Some(main) => Explanation {
                status: StandStatus::PartlyCut,
                topic: main.topic,
                crowded_out_by: main.crowded_out_by,
                reason: main.reason.map(|reason| Phrase::PartsLeft {
                    count: left.len(),
                    all: loads.len(),
                    reason: reason.into(),
                }),
            },
        };
        let tally = if matches!(status, StandStatus::Unreachable | StandStatus::TooSteep) {
            None
        } else if cut.is_empty() {
            left_tally
        } else {
            // The season is not used, since each load that is cut has its own.
            self.tally(&cut, Season::Summer)
        };
        let margin = tally.map(Tally::margin);
        let cut_m3 = self.volume_m3(cut.iter().copied());
        let result = StandResult {
            status,
            reason: reason.map(|reason| reason.say(self.lease.language)),
            topic,
            crowded_out_by,
            stage: cut.iter().filter_map(|&load| self.stage_of(load)).min(),
            // A stand's parts add up to the whole, but for rounding.
            cut_m3: if cut_m3 > (1.0 - 1e-9) * stand.volume_m3 {
                stand.volume_m3
            } else {
                cut_m3
            },
            protected_m3: self.parting.kept[number].map_or(0.0, |(kept_m3, _)| kept_m3),
            haul_km: tally.map(|tally| tally.m3_km / tally.volume_m3),
            margin,
            break_even_price: tally
                .zip(margin)
                .map(|(tally, margin)| stand.price - margin / tally.volume_m3),
        };
        (result, statuses)
    }

    /// Returns the first explanation of the topic that keeps the most timber standing, or `None` if no load
    /// is left. `explanations` are those of the loads from `first_load` on.
    fn main_explanation(
        &self,
        explanations: &[Explanation],
        first_load: usize,
    ) -> Option<Explanation> {
        let mut by_topic = BTreeMap::new();
        for (explanation, load) in explanations.iter().zip(first_load..) {
            if explanation.status != StandStatus::Cut {
                let (left_m3, _) = by_topic
                    .entry(explanation.topic)
                    .or_insert((0.0, explanation));
                *left_m3 += self.parting.loads[load].volume_m3;
            }
        }
        by_topic
            .into_values()
            .max_by(|(a_m3, _), (b_m3, _)| f64::total_cmp(a_m3, b_m3))
            .map(|(_, explanation)| explanation.clone())
    }

    /// Explains why a stand has no loads at all.
    fn explain_lack_of_loads(&self, number: usize) -> Explanation {
        let stand = &self.lease.stands[number];
        let kept = self.parting.kept[number];
        let kept_m3 = kept.map_or(0.0, |(kept_m3, _)| kept_m3);
        let felled_m3 = self.parting.felled_m3[number];
        // Timber that may never be cut has that as its reason, however young it is.
        let has_open_timber = kept_m3 + felled_m3 < (1.0 - 1e-6) * stand.volume_m3;
        if stand.is_immature && has_open_timber {
            let last_start_years =
                (self.lease.rates.stage_count() - 1) as f64 * self.lease.stages.years;
            let reason = Phrase::TooYoung {
                age: Amount(stand.age.unwrap_or_default() + last_start_years, 0),
                min_age: Amount(stand.min_age.unwrap_or_default(), 0),
            };
            Explanation::new(StandStatus::Immature, "why_immature", reason)
        } else if felled_m3 > kept_m3 {
            let (topic, reason) = why_kept(Kept::Felled);
            Explanation::new(StandStatus::NoTimber, topic, reason)
        } else if let Some((_, kept)) = kept {
            let (topic, reason) = why_kept(kept);
            Explanation::new(StandStatus::Protected, topic, reason)
        } else if stand.volume_m3 > 0.0 {
            Explanation::new(StandStatus::Unreachable, "why_no_shape", Phrase::HasNoShape)
        } else if let Some(row) = stand.twin_of {
            Explanation::new(
                StandStatus::NoTimber,
                "",
                Phrase::DrawnTwice { row: row + 1 },
            )
        } else {
            Explanation::new(StandStatus::NoTimber, "", Phrase::HasNoTimber)
        }
    }

    /// Adds to the explanation of a load which limit or cost of its machine keeps it standing, if any does.
    fn with_machine(
        &self,
        explanation: Explanation,
        number: usize,
        left_tally: Option<Tally>,
        machines: &MachineLimits,
    ) -> Explanation {
        let load = &self.parting.loads[number];
        if load.is_too_steep {
            return Explanation::new(
                StandStatus::TooSteep,
                "why_too_steep",
                machines.steepness_of(load),
            );
        }
        let limit = match (explanation.status, self.network.outcomes[number]) {
            (StandStatus::Unreachable, _) => machines.limit_toward_roads(load),
            (StandStatus::Unprofitable, Outcome::Standing { approach, .. }) => {
                let needs_road = approach.is_none_or(|(approach, _)| approach.new_road_m > 0.0);
                let cost = left_tally.and_then(|tally| machines.cost_that_decides(load, tally));
                cost.or_else(|| needs_road.then(|| machines.limit_toward_roads(load))?)
            }
            _ => None,
        };
        match (limit, explanation.reason.clone()) {
            (Some(limit), Some(reason)) => Explanation {
                reason: Some(Phrase::MachineAndReason {
                    limit: limit.into(),
                    reason: reason.into(),
                }),
                ..explanation
            },
            _ => explanation,
        }
    }

    /// Explains the outcome of load `number`. `left_tally` covers all the loads that its stand has left,
    /// since they would share one road.
    fn explain_load(&self, stand: &Stand, number: usize, left_tally: Option<Tally>) -> Explanation {
        let load = &self.parting.loads[number];
        let rates = &self.lease.rates;
        let unreachable = |cause| {
            Explanation::new(
                StandStatus::Unreachable,
                topic(cause),
                explain(cause, load, self.lease),
            )
        };
        let (approach, remark) = match self.network.outcomes[number] {
            Outcome::Cut(_) => return Explanation::CUT,
            Outcome::Unreachable(cause) => return unreachable(cause),
            Outcome::Standing { approach, remark } => (approach, remark),
        };
        // The load overloads its way out if, in every stage that it allows, some steep road has no room for it.
        let overloads = approach.is_some_and(|(_, junction)| {
            let by_stage = &self.way_from(junction).spare_m3[load.earliest_stage..];
            by_stage.iter().all(|&spare_m3| spare_m3 < load.volume_m3)
        });
        if remark == Remark::NoRoad {
            // The load has access to the graph, so either its class or the least radius stopped the road.
            let steepest = Piece::NONE.rising(-self.lease.terrain.limits.grade_pct);
            let is_too_much = overloads || load.volume_m3 > rates.capacity_m3(&steepest);
            return unreachable(if is_too_much {
                Cause::ClassTooSteep
            } else {
                Cause::NoRoomToTurn
            });
        }
        // A load that pays is left only because of a rule, a limit of its stages, or the capacity of steep roads.
        let season = left_tally.map_or(load.season.unwrap_or_default(), |tally| tally.season);
        let has_margin = |tally: Option<Tally>| tally.is_some_and(|tally| tally.margin() > 0.0);
        // Felling rules leave single parts among others, so such a part is also judged by itself.
        let pays = load.required
            || remark == Remark::Paid
            || has_margin(left_tally)
            || (self.lease.felling.is_some() && has_margin(self.tally_of_load(number, season)));
        let road_cost = approach.map_or(f64::MIN_POSITIVE, |(approach, _)| {
            approach.road_cost[season]
        });
        if pays && let Some(restraint) = self.restraints.of(number, season, road_cost) {
            return Explanation {
                crowded_out_by: restraint.crowded_out_by,
                ..Explanation::new(restraint.status, restraint.topic, restraint.reason)
            };
        }
        if pays && overloads {
            return unreachable(Cause::ClassTooSteep);
        }
        let (topic, reason) = why_unprofitable(stand, left_tally);
        Explanation::new(StandStatus::Unprofitable, topic, reason)
    }
}
