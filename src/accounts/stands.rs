//! What becomes of each stand, and why.

use super::network::{Fate, Network, Remark};
use super::reasons::{Tally, explain, topic, why_unprofitable};
use super::roads::Road;
use super::summary::StageFigures;
use crate::model::{Lease, Load, Rates, Stand};
use crate::text::{Amount, Message, Phrase};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum StandStatus {
    Cut,
    PartlyCut,
    Unprofitable,
    Unreachable,
    OverAllowableCut,
    NoTimber,
}

impl StandStatus {
    pub const ALL: [Self; 6] = [
        Self::Cut,
        Self::PartlyCut,
        Self::Unprofitable,
        Self::Unreachable,
        Self::OverAllowableCut,
        Self::NoTimber,
    ];

    pub fn code(self) -> &'static str {
        [
            "cut",
            "partly_cut",
            "unprofitable",
            "unreachable",
            "over_allowable_cut",
            "no_timber",
        ][self as usize]
    }
}

#[derive(Debug, Clone)]
pub struct StandResult {
    pub status: StandStatus,
    pub reason: Option<String>,
    /// The kind of reason, as a key of the report's words; empty for a stand that is cut whole.
    pub topic: &'static str,
    /// The first in which any of it is cut.
    pub stage: Option<usize>,
    pub cut_m3: f64,
    pub haul_km: Option<f64>,
    /// Of what is cut; for a stand that is left, an estimate with a road of its own.
    pub margin: Option<f64>,
    pub break_even_price: Option<f64>,
}

impl StandResult {
    pub const CROWDED_OUT: &'static str = "why_crowded_out";
}

/// The way from the start of a road to its landing.
#[derive(Clone, Default)]
struct WayOut {
    length_m: f64,
    haul_per_m3: f64,
    /// The share by volume of construction and restoration.
    roads_per_m3: f64,
    /// Per stage, the restoration of those of its roads that are idle then.
    reopening: Vec<f64>,
}

pub struct Assessor<'a> {
    lease: &'a Lease,
    network: &'a Network,
    loads: &'a [Load],
    rates: &'a Rates,
    roads: &'a [Road],
    road_from: &'a [Option<usize>],
    cut_by_stage_m3: Vec<f64>,
}

impl<'a> Assessor<'a> {
    pub fn new(
        lease: &'a Lease,
        network: &'a Network,
        loads: &'a [Load],
        roads: &'a [Road],
        road_from: &'a [Option<usize>],
        stages: &[StageFigures],
    ) -> Self {
        let cut_by_stage_m3 = stages.iter().map(|stage| stage.figures.volume_m3).collect();
        Self {
            lease,
            network,
            loads,
            rates: &lease.rates,
            roads,
            road_from,
            cut_by_stage_m3,
        }
    }

    pub fn assess(&self) -> Vec<StandResult> {
        let mut ways = vec![WayOut {
            reopening: vec![0.0; self.rates.stages()],
            ..WayOut::default()
        }];
        for road in self.roads {
            let mut way = ways[road.next.map_or(0, |next| next + 1)].clone();
            way.length_m += road.piece.length_m;
            way.haul_per_m3 += road.charges.haul_per_m3;
            way.roads_per_m3 += (road.charges.build + road.restore_cost()) / road.flow_m3();
            way.reopening
                .iter_mut()
                .zip(&road.flows_m3)
                .filter(|(_, flow)| **flow == 0.0)
                .for_each(|(cost, _)| *cost += road.charges.restoration);
            ways.push(way);
        }
        let mut first = 0;
        let result = |(number, stand): (usize, &Stand)| {
            let start = first;
            first += self.loads[start..]
                .iter()
                .take_while(|load| load.stand == number)
                .count();
            self.assess_stand(stand, start..first, &ways)
        };
        self.lease.stands.iter().enumerate().map(result).collect()
    }

    fn tally(&self, number: usize, ways: &[WayOut]) -> Option<Tally> {
        let load = &self.loads[number];
        let way_from = |vertex: usize| &ways[self.road_from[vertex].map_or(0, |road| road + 1)];
        let (skid_m, length_m, per_m3, fixed) = match self.network.fates[number] {
            Fate::Cut { vertex, .. } => {
                let way = way_from(vertex);
                (
                    load.skid_m(self.network.vertices[vertex].at),
                    way.length_m,
                    way.haul_per_m3 + way.roads_per_m3,
                    0.0,
                )
            }
            Fate::Standing {
                approach: Some((approach, vertex)),
                ..
            } => {
                let way = way_from(vertex);
                let reopening = way.reopening[load.stage..]
                    .iter()
                    .copied()
                    .fold(f64::INFINITY, f64::min);
                (
                    approach.skid_m,
                    approach.length_m + way.length_m,
                    approach.haul_per_m3 + way.haul_per_m3,
                    approach.build_cost + reopening,
                )
            }
            _ => return None,
        };
        let margin = self.rates.roadside_margin(load, skid_m) - load.volume_m3 * per_m3 - fixed;
        Some(Tally {
            volume_m3: load.volume_m3,
            margin,
            m3_km: load.volume_m3 * length_m * 1e-3,
        })
    }

    fn assess_stand(
        &self,
        stand: &Stand,
        loads: std::ops::Range<usize>,
        ways: &[WayOut],
    ) -> StandResult {
        let language = self.lease.language;
        let stage_of = |&load: &usize| {
            if let Fate::Cut { stage, .. } = self.network.fates[load] {
                Some(stage)
            } else {
                None
            }
        };
        let (cut, left): (Vec<_>, Vec<_>) = loads.partition(|load| stage_of(load).is_some());
        let sum = |loads: &[usize]| {
            let add = |a: Tally, b: Tally| Tally {
                volume_m3: a.volume_m3 + b.volume_m3,
                margin: a.margin + b.margin,
                m3_km: a.m3_km + b.m3_km,
            };
            loads
                .iter()
                .filter_map(|&load| self.tally(load, ways))
                .reduce(add)
        };
        let why_left = left
            .iter()
            .map(|&load| self.why_left(stand, load, self.tally(load, ways), sum(&left)))
            .max_by_key(|why| why.0);
        let topic = why_left.as_ref().map_or(
            if cut.is_empty() && stand.volume_m3 > 0.0 {
                "why_no_shape"
            } else {
                ""
            },
            |why| why.1,
        );
        let (status, reason) = match (cut.is_empty(), why_left) {
            (true, Some((status, _, reason))) => (status, Some(reason)),
            (true, None) if stand.volume_m3 > 0.0 => {
                (StandStatus::Unreachable, Some(Phrase::HasNoShape))
            }
            (true, None) => {
                let twin = stand.twin_of.map(|row| Phrase::DrawnTwice { row: row + 1 });
                (StandStatus::NoTimber, twin.or(Some(Phrase::HasNoTimber)))
            }
            (false, Some((.., reason))) => {
                let (count, all) = (left.len(), left.len() + cut.len());
                (
                    StandStatus::PartlyCut,
                    Some(Phrase::PartsLeft {
                        count,
                        all,
                        reason: reason.into(),
                    }),
                )
            }
            (false, None) => (StandStatus::Cut, None),
        };
        // The estimate ignores bends and upgrades, so it cannot show that an unprofitable stand pays.
        let tally = sum(if cut.is_empty() { &left } else { &cut }).map(|tally| {
            if status == StandStatus::Unprofitable {
                Tally {
                    margin: tally.margin.min(0.0),
                    ..tally
                }
            } else {
                tally
            }
        });
        let tally = tally.filter(|_| status != StandStatus::Unreachable);
        StandResult {
            status,
            reason: reason.map(|reason| reason.say(language)),
            topic,
            stage: cut.iter().filter_map(stage_of).min(),
            cut_m3: if left.is_empty() && !cut.is_empty() {
                stand.volume_m3
            } else {
                cut.iter()
                    .fold(0.0, |sum, &load| sum + self.loads[load].volume_m3)
            },
            haul_km: tally.map(|tally| tally.m3_km / tally.volume_m3),
            margin: tally.map(|tally| tally.margin),
            break_even_price: tally.map(|tally| stand.price - tally.margin / tally.volume_m3),
        }
    }

    fn why_left(
        &self,
        stand: &Stand,
        number: usize,
        own: Option<Tally>,
        all_left: Option<Tally>,
    ) -> (StandStatus, &'static str, Phrase) {
        let load = &self.loads[number];
        let (approach, remark) = match self.network.fates[number] {
            Fate::Unreachable(cause) => {
                return (
                    StandStatus::Unreachable,
                    topic(cause),
                    explain(cause, self.lease),
                );
            }
            Fate::Standing { approach, remark } => (approach.map(|(approach, _)| approach), remark),
            Fate::Cut { .. } => (None, Remark::None),
        };
        let cap_m3 = self.rates.stage_cut_m3;
        let is_full = |cut_m3: &f64| cut_m3 + load.volume_m3.max(0.05 * cap_m3) > cap_m3;
        let pays =
            load.required || remark == Remark::Paid || own.is_some_and(|tally| tally.margin > 0.0);
        if pays && self.cut_by_stage_m3[load.stage..].iter().any(is_full) {
            let reason = match load.volume_m3 > self.rates.room_m3() {
                true => Phrase::LargerThanStage {
                    volume_m3: Amount(load.volume_m3, 0),
                    allowed_m3: Amount(cap_m3, 0),
                },
                false => Phrase::CrowdedOut,
            };
            return (
                StandStatus::OverAllowableCut,
                StandResult::CROWDED_OUT,
                reason,
            );
        }
        (
            StandStatus::Unprofitable,
            if stand.price <= stand.harvest_cost {
                "why_price"
            } else {
                "why_transport"
            },
            why_unprofitable(stand, approach, all_left),
        )
    }
}
