//! Says which limit or cost of its machine keeps a load standing.

use super::network::Network;
use super::reasons::Tally;
use crate::geometry::PointIndex;
use crate::model::{Lease, Load, TrailFault};
use crate::terrain::{SkidView, Terrain};
use crate::text::{Amount, Phrase};

/// Holds a plan's roads against the limits of the machines.
pub struct MachineLimits<'a> {
    lease: &'a Lease,
    network: &'a Network,
    /// Holds the terrain and an index of the network's vertices. It is `None` where no machine minds the relief,
    /// since there is then little to tell.
    roads: Option<(&'a Terrain, PointIndex)>,
}

impl<'a> MachineLimits<'a> {
    pub fn new(lease: &'a Lease, network: &'a Network, terrain: Option<&'a Terrain>) -> Self {
        let places = network.vertices.iter().map(|vertex| vertex.at);
        let roads = match terrain {
            Some(terrain) if lease.skidding.minds_relief() => {
                Some((terrain, PointIndex::new(places.zip(0..))))
            }
            _ => None,
        };
        Self {
            lease,
            network,
            roads,
        }
    }

    /// Says how steep a load is that no machine can work.
    pub fn steepness_of(&self, load: &Load) -> Phrase {
        self.explain(load, TrailFault::SteepPart(load.slope_pct))
    }

    /// Says what keeps the load's machine from the nearest road. Returns `None` if it can get to some road.
    pub fn limit_toward_roads(&self, load: &Load) -> Option<Phrase> {
        let (terrain, index) = self.roads.as_ref()?;
        let view = SkidView::new(terrain, load);
        let place_of = |vertex: u32| self.network.vertices[vertex as usize].at;
        let mut near = index.around(load.centre, load.machine.reach_m);
        if near.any(|vertex| view.reaches(place_of(vertex))) {
            return None;
        }
        let fault = view.fault(place_of(index.nearest(load.centre)?))?;
        Some(self.explain(load, fault))
    }

    /// Says what the machine's set-up and its cost for each m³ come to, if the timber of `tally` would pay without them.
    pub fn cost_that_decides(&self, load: &Load, tally: Tally) -> Option<Phrase> {
        let decides = tally.margin() < 0.0 && tally.margin() + tally.machine_cost > 0.0;
        decides.then(|| Phrase::MachineTooDear {
            machine: self.lease.machine_title(load.machine.number),
            cost: Amount(tally.machine_cost / tally.volume_m3, 0),
        })
    }

    fn explain(&self, load: &Load, fault: TrailFault) -> Phrase {
        // The load's own copy of the machine may allow for rounding, which the planner should not see.
        let as_set = &self.lease.skidding.machines[usize::from(load.machine.number)];
        let limit = as_set.limit_of(fault).unwrap_or_default();
        let machine = self.lease.machine_title(as_set.number);
        // Rounding must not show a value as within its limit.
        let shown = Amount(
            fault
                .measured()
                .map_or(0.0, |value| value.round().max(limit.floor() + 1.0)),
            0,
        );
        match fault {
            TrailFault::SteepPart(_) => Phrase::PartTooSteep {
                slope_pct: shown,
                machine,
                limit,
            },
            TrailFault::TooFar(_) => Phrase::RoadBeyondReach { machine, limit },
            TrailFault::Barred => Phrase::RoadBeyondBarrier { machine },
            TrailFault::OnBridge => Phrase::RoadOnBridge { machine },
            TrailFault::Climb(_) => Phrase::RoadUpClimb {
                machine,
                climb_pct: shown,
                limit,
            },
            TrailFault::SteepTrail(_) => Phrase::RoadOverSteepGround {
                machine,
                slope_pct: shown,
                limit,
            },
            TrailFault::Hump(_) => Phrase::RoadBehindHump {
                machine,
                hump_m: shown,
                limit,
            },
        }
    }
}
