//! What becomes of each stand, and why.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::network::{Fate, Network, Remark};
use super::reasons::{Tally, explain, topic, why_kept, why_unprofitable};
use super::roads::{Road, premium_from};
use super::summary::StageFigures;
use super::verdict::{StandResult, StandStatus};
use crate::graph::Cause;
use crate::model::{Lease, Piece, Rates, Season, Stand};
use crate::terrain::Parting;
use crate::text::{Amount, Message, Phrase};

/// A stage with less than this share of its allowable cut left is full.
const FULL_WITHIN: f64 = 0.05;

/// The way from the start of a road to its landing.
#[derive(Clone, Default)]
struct WayOut {
    length_m: f64,
    haul_per_m3: f64,
    /// The share by volume of construction and restoration.
    roads_per_m3: f64,
    /// Making its winter roads all-season.
    raising: f64,
    /// Per stage, what more it could carry in the classes that its grades allow.
    spare_m3: Vec<f64>,
    /// Per stage, the restoration and a year's upkeep of those of its roads that are idle then.
    reopening: Vec<f64>,
}

/// A status, the kind of its reason, and the reason.
type Why = (StandStatus, &'static str, Option<Phrase>);

pub struct Assessor<'a> {
    lease: &'a Lease,
    network: &'a Network,
    parting: &'a Parting,
    roads: &'a [Road],
    road_from: &'a [Option<usize>],
    /// At a landing, and then from each road.
    ways: Vec<WayOut>,
    cut_by_stage_m3: Vec<f64>,
}

fn ways_out(roads: &[Road], rates: &Rates) -> Vec<WayOut> {
    let mut ways = vec![WayOut {
        reopening: vec![0.0; rates.stages()],
        spare_m3: vec![f64::INFINITY; rates.stages()],
        ..WayOut::default()
    }];
    for road in roads {
        let mut way = ways[road.next.map_or(0, |next| next + 1)].clone();
        way.length_m += road.piece.length_m;
        way.haul_per_m3 += road.charges.haul_per_m3;
        if road.flow_m3() > 0.0 {
            way.roads_per_m3 += (road.charges.build + road.restore_cost()) / road.flow_m3();
        }
        let cost = |season| rates.cost(&road.piece, &rates.traffic(&road.flows_m3, season));
        if road.season == Season::Winter {
            way.raising += cost(Season::Summer) - cost(Season::Winter);
        }
        let capacity_m3 = rates.capacity_m3(&road.piece);
        way.spare_m3
            .iter_mut()
            .zip(&road.flows_m3)
            .for_each(|(spare_m3, flow_m3)| *spare_m3 = spare_m3.min(capacity_m3 - flow_m3));
        let idle = way
            .reopening
            .iter_mut()
            .zip(&road.flows_m3)
            .filter(|(_, flow)| **flow == 0.0);
        idle.for_each(|(cost, _)| *cost += road.charges.restoration + road.charges.upkeep);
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
        stages: &[StageFigures],
    ) -> Self {
        Self {
            lease,
            network,
            parting,
            roads,
            road_from,
            ways: ways_out(roads, &lease.rates),
            cut_by_stage_m3: stages.iter().map(|stage| stage.figures.volume_m3).collect(),
        }
    }

    /// The result of each stand, and the status of each load.
    pub fn assess(&self) -> (Vec<StandResult>, Vec<StandStatus>) {
        let stands = (0..self.lease.stands.len()).into_par_iter();
        let (results, statuses): (_, Vec<_>) =
            stands.map(|number| self.assess_stand(number)).unzip();
        (results, statuses.concat())
    }

    fn way_from(&self, vertex: usize) -> &WayOut {
        &self.ways[self.road_from[vertex].map_or(0, |road| road + 1)]
    }

    fn premium_from(&self, vertex: usize) -> f64 {
        premium_from(self.network, self.roads, self.road_from, vertex)
    }

    fn stage_of(&self, load: usize) -> Option<usize> {
        match self.network.fates[load] {
            Fate::Cut { stage, .. } => Some(stage),
            _ => None,
        }
    }

    fn volume_m3(&self, loads: impl IntoIterator<Item = usize>) -> f64 {
        loads
            .into_iter()
            .fold(0.0, |sum, load| sum + self.parting.loads[load].volume_m3)
    }

    /// Loads that are cut count in their own season, and the others in this.
    fn tally(&self, loads: &[usize], season: Season) -> Option<Tally> {
        loads
            .iter()
            .filter_map(|&load| self.tally_of(load, season))
            .reduce(Tally::with)
    }

    /// Of what a stand has left, in the better of the seasons that it allows.
    fn tally_of_left(&self, stand: &Stand, left: &[usize]) -> Option<Tally> {
        let rates = &self.lease.rates;
        let season = stand.season.unwrap_or_default();
        let own = self.tally(left, season);
        let other = self
            .tally(left, season.other())
            .filter(|_| rates.seasons.are_named);
        match own
            .zip(other)
            .filter(|(own, other)| other.margin() > own.margin())
        {
            Some((_, other)) if stand.season.is_none() => Some(other),
            Some((own, other)) => Some(Tally {
                pays_out_of_season: other.margin() > 0.0,
                ..own
            }),
            None => own,
        }
    }

    fn tally_of(&self, number: usize, season: Season) -> Option<Tally> {
        let load = &self.parting.loads[number];
        let season = match self.network.fates[number] {
            Fate::Cut { season, .. } => season,
            _ => season,
        };
        let tally = |skid_m: f64, length_m: f64, per_m3: f64, build_cost: f64| Tally {
            volume_m3: load.volume_m3,
            surplus: self.lease.rates.roadside_margin(load, skid_m, season)
                - load.volume_m3 * per_m3
                - build_cost,
            m3_km: load.volume_m3 * length_m * 1e-3,
            ..Tally::default()
        };
        match self.network.fates[number] {
            Fate::Cut { vertex, .. } => {
                let (way, skid_m) = (
                    self.way_from(vertex),
                    load.skid_m(self.network.vertices[vertex].at),
                );
                Some(tally(
                    skid_m,
                    way.length_m,
                    way.haul_per_m3 + way.roads_per_m3 - self.premium_from(vertex),
                    0.0,
                ))
            }
            Fate::Standing { approach, .. } => approach.map(|(own, vertex)| {
                let way = self.way_from(vertex);
                let (length_m, per_m3) = (
                    own.length_m + way.length_m,
                    own.haul_per_m3[season] + way.haul_per_m3 - self.premium_from(vertex),
                );
                Tally {
                    new_road_m: own.new_road_m,
                    reopening: way.reopening[load.stage..]
                        .iter()
                        .copied()
                        .fold(f64::INFINITY, f64::min)
                        + if season == Season::Summer {
                            way.raising
                        } else {
                            0.0
                        },
                    ..tally(own.skid_m, length_m, per_m3, own.road_cost[season])
                }
            }),
            Fate::Unreachable(_) => None,
        }
    }

    fn assess_stand(&self, number: usize) -> (StandResult, Vec<StandStatus>) {
        let (stand, loads) = (&self.lease.stands[number], self.parting.loads_of(number));
        let (cut, left): (Vec<_>, Vec<_>) = loads
            .clone()
            .partition(|&load| self.stage_of(load).is_some());
        let of_left = self.tally_of_left(stand, &left);
        let whys: Vec<_> = loads
            .clone()
            .map(|load| self.why(stand, load, of_left))
            .collect();
        let statuses: Vec<_> = whys.iter().map(|why| why.0).collect();
        let (status, topic, reason) = match self.main_why(&whys, loads.start) {
            None if cut.is_empty() => self.why_without_loads(number),
            None => (StandStatus::Cut, "", None),
            Some(why) if cut.is_empty() => why,
            Some((_, topic, reason)) => {
                let (count, all) = (left.len(), loads.len());
                let reason = reason.map(|own| Phrase::PartsLeft {
                    count,
                    all,
                    reason: own.into(),
                });
                (StandStatus::PartlyCut, topic, reason)
            }
        };
        let tally = if cut.is_empty() {
            of_left
        } else {
            self.tally(&cut, Season::Summer)
        };
        let tally = tally.filter(|_| status != StandStatus::Unreachable);
        // The estimate ignores bends and upgrades, so it cannot show that an unprofitable stand pays.
        let most = if status == StandStatus::Unprofitable {
            0.0
        } else {
            f64::INFINITY
        };
        let margin = tally.map(|tally| tally.margin().min(most));
        let cut_m3 = self.volume_m3(cut.iter().copied());
        let result = StandResult {
            status,
            reason: reason.map(|reason| reason.say(self.lease.language)),
            topic,
            stage: cut.iter().filter_map(|&load| self.stage_of(load)).min(),
            // Its parts add up to the whole but for rounding.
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
                .map(|(own, margin)| stand.price - margin / own.volume_m3),
        };
        (result, statuses)
    }

    /// The reason that keeps the most timber standing. `whys` are of the loads from `first` on.
    fn main_why(&self, whys: &[Why], first: usize) -> Option<Why> {
        let mut by_topic = BTreeMap::new();
        for (why, load) in whys
            .iter()
            .zip(first..)
            .filter(|own| own.0.0 != StandStatus::Cut)
        {
            by_topic.entry(why.1).or_insert((0.0, why)).0 += self.volume_m3([load]);
        }
        let most = by_topic.into_values().max_by(|a, b| a.0.total_cmp(&b.0));
        most.map(|(_, why)| why.clone())
    }

    fn why_without_loads(&self, number: usize) -> Why {
        let stand = &self.lease.stands[number];
        match (self.parting.kept[number], stand.twin_of) {
            (Some((_, kept)), _) => {
                let (topic, reason) = why_kept(kept);
                (StandStatus::Protected, topic, Some(reason))
            }
            _ if stand.volume_m3 > 0.0 => (
                StandStatus::Unreachable,
                "why_no_shape",
                Some(Phrase::HasNoShape),
            ),
            (_, Some(row)) => (
                StandStatus::NoTimber,
                "",
                Some(Phrase::DrawnTwice { row: row + 1 }),
            ),
            _ => (StandStatus::NoTimber, "", Some(Phrase::HasNoTimber)),
        }
    }

    /// `of_left` is of all that the stand has left, which would share one road.
    fn why(&self, stand: &Stand, number: usize, of_left: Option<Tally>) -> Why {
        let (load, rates) = (&self.parting.loads[number], &self.lease.rates);
        let unreachable = |cause| {
            (
                StandStatus::Unreachable,
                topic(cause),
                Some(explain(cause, self.lease)),
            )
        };
        let (approach, remark) = match self.network.fates[number] {
            Fate::Cut { .. } => return (StandStatus::Cut, "", None),
            Fate::Unreachable(cause) => return unreachable(cause),
            Fate::Standing { approach, remark } => (approach, remark),
        };
        let spare_m3 = approach.map(|(_, vertex)| &self.way_from(vertex).spare_m3[load.stage..]);
        let overloads =
            spare_m3.is_some_and(|by_stage| by_stage.iter().all(|&own| own < load.volume_m3));
        if remark == Remark::NoRoad {
            let steepest = Piece::NONE.rising(-self.lease.terrain.limits.grade_pct);
            let is_too_much = overloads || load.volume_m3 > rates.capacity_m3(&steepest);
            return unreachable(if is_too_much {
                Cause::ClassTooSteep
            } else {
                Cause::NoRoomToTurn
            });
        }
        let cap_m3 = rates.stage_cut_m3;
        let is_full = |cut_m3: &f64| cut_m3 + load.volume_m3.max(FULL_WITHIN * cap_m3) > cap_m3;
        let pays = load.required
            || remark == Remark::Paid
            || of_left.is_some_and(|tally| tally.margin() > 0.0);
        if pays && self.cut_by_stage_m3[load.stage..].iter().any(is_full) {
            let (volume_m3, allowed_m3) = (Amount(load.volume_m3, 0), Amount(cap_m3, 0));
            let reason = match load.volume_m3 > rates.room_m3() {
                true => Phrase::LargerThanStage {
                    volume_m3,
                    allowed_m3,
                },
                false => Phrase::CrowdedOut,
            };
            return (
                StandStatus::OverAllowableCut,
                StandResult::CROWDED_OUT,
                Some(reason),
            );
        }
        if pays && overloads {
            return unreachable(Cause::ClassTooSteep);
        }
        let (topic, reason) = why_unprofitable(stand, of_left);
        (StandStatus::Unprofitable, topic, Some(reason))
    }
}
