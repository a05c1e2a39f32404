//! The roads of a timetable: the tree's segments, each with its flows and its price.
//!
//! Timber that joins a road mostly adds only its haul. A road is priced afresh only where its flow passes a
//! *step* of the model's prices, or its season changes. Otherwise it keeps its class until the next pass.

use crate::model::{Outlay, Piece, Rates, Season};
use crate::search::tree::{Slot, Tree};

/// Roads are numbered depth first, so those behind a road follow it without a gap.
pub type RoadNumber = u32;

/// This is the road after a landing.
pub const NO_ROAD: RoadNumber = RoadNumber::MAX;

/// Holds what never changes about a road.
pub struct HaulRoad {
    /// The road starts at this joint, where loads may be put on it.
    pub start: Slot,
    pub piece: Piece,
    /// The roads behind it, itself included, end before this number.
    pub end_of_branch: RoadNumber,
}

/// Holds all of a road that a walk to the landing needs, but for its flows.
#[derive(Clone, Copy)]
struct RoadState {
    onward: RoadNumber,
    summer_m3: f64,
    /// This is its discounted cost in its present class.
    cost: f64,
    /// Hauling a m³ over it costs this much in that class, undiscounted.
    haul_per_m3: f64,
}

/// Holds a road as it was before a change.
struct OldRoad {
    road: RoadNumber,
    stage: u32,
    flow_m3: f64,
    state: RoadState,
}

/// A shipment is timber that is to be added to the roads from one of them on. A negative volume takes it away.
#[derive(Clone, Copy)]
pub struct Shipment {
    pub from: RoadNumber,
    pub stage: usize,
    pub season: Season,
    pub volume_m3: f64,
}

/// Says that the construction of a road has moved to another stage or class.
pub struct OutlayChange {
    road: RoadNumber,
    pub before: Outlay,
    pub after: Outlay,
}

pub struct HaulRoads<'a> {
    rates: &'a Rates,
    pub roads: Vec<HaulRoad>,
    states: Vec<RoadState>,
    /// Holds the flows road after road, and within a road stage after stage.
    flows_m3: Vec<f64>,
    /// These are kept only under a budget.
    outlays: Vec<Outlay>,
    /// Holds the cost of hauling a m³ from each road to the landing, as it was at the start of the pass.
    hauls_out: Vec<f64>,
    steps_m3: Vec<f64>,
    has_budget: bool,
    /// With this every change prices its roads afresh.
    pub is_exact: bool,
    journal: Vec<OldRoad>,
    /// Holds the changes to the outlays since the last commit, for the caller to book.
    pub outlay_changes: Vec<OutlayChange>,
}

impl<'a> HaulRoads<'a> {
    /// Divides a tree into roads that carry nothing yet. A road starts wherever the flow or the kind of road may
    /// change, and at each joint for which `must_start` holds.
    pub fn of_tree<const N: usize>(tree: &Tree<'a, N>, must_start: impl Fn(Slot) -> bool) -> Self {
        let rates = tree.task.rates;
        let mut roads = Vec::new();
        let mut states = Vec::new();
        let landings = tree
            .top_down()
            .into_iter()
            .take_while(|&slot| tree[slot].is_root);
        // Each entry is a joint, the road that its own will lead to, and the pieces between the two.
        let mut waiting = Vec::from_iter(landings.map(|slot| (slot, NO_ROAD, None)));
        while let Some((slot, onward, pieces_after)) = waiting.pop() {
            let mut piece = tree[slot].piece;
            if let Some(pieces_after) = &pieces_after {
                piece.extend(pieces_after);
            }
            if !must_start(slot) && !tree.is_segment_start(slot) {
                waiting.extend(
                    tree.children(slot)
                        .map(|child| (child, onward, Some(piece))),
                );
                continue;
            }
            let number = roads.len() as RoadNumber;
            waiting.extend(tree.children(slot).map(|child| (child, number, None)));
            roads.push(HaulRoad {
                start: slot,
                piece,
                end_of_branch: number + 1,
            });
            states.push(RoadState {
                onward,
                summer_m3: 0.0,
                cost: 0.0,
                haul_per_m3: 0.0,
            });
        }
        for (number, state) in states.iter().enumerate().rev() {
            let end = roads[number].end_of_branch;
            if let Some(onward) = roads.get_mut(state.onward as usize) {
                onward.end_of_branch = onward.end_of_branch.max(end);
            }
        }
        Self {
            rates,
            flows_m3: vec![0.0; roads.len() * rates.stage_count()],
            // The ledger starts with what the fixed roads cost in any case.
            outlays: roads
                .iter()
                .map(|road| rates.idle_outlay(&road.piece))
                .collect(),
            hauls_out: vec![0.0; roads.len()],
            steps_m3: rates.price_steps_m3(),
            has_budget: tree.ledger().has_budget(),
            is_exact: false,
            journal: Vec::new(),
            outlay_changes: Vec::new(),
            roads,
            states,
        }
    }

    #[inline]
    pub fn onward(&self, road: RoadNumber) -> RoadNumber {
        self.states[road as usize].onward
    }

    #[inline]
    pub fn is_used_in(&self, road: RoadNumber, stage: usize) -> bool {
        self.flows_m3[road as usize * self.rates.stage_count() + stage] > 0.0
    }

    /// Returns how much less would be spent on construction up to the end of a stage, if the road had no timber
    /// until then.
    pub fn saving_until(&self, road: RoadNumber, last_stage: usize) -> f64 {
        let spent = |outlay: Outlay| {
            if outlay.stage <= last_stage {
                outlay.money
            } else {
                0.0
            }
        };
        let idle = self.rates.idle_outlay(&self.roads[road as usize].piece);
        spent(self.outlays[road as usize]) - spent(idle)
    }

    /// Carries a shipment toward the landing, and returns what that adds to the discounted cost of the roads. It
    /// stops before the first road that has over `trunk_m3` of such timber with or without it, and leaves the
    /// shipment there.
    #[inline]
    pub fn carry(&mut self, shipment: &mut Shipment, trunk_m3: f64) -> f64 {
        let Shipment {
            stage, volume_m3, ..
        } = *shipment;
        let stage_count = self.rates.stage_count();
        let discounted_m3 = volume_m3 * self.rates.discounts[stage];
        let summer_m3 = if shipment.season == Season::Summer {
            volume_m3
        } else {
            0.0
        };
        let mut added_cost = 0.0;
        while let Some(&state) = self.states.get(shipment.from as usize) {
            let road = shipment.from;
            let index = road as usize * stage_count + stage;
            let flow_m3 = self.flows_m3[index];
            let least_m3 = flow_m3 + volume_m3.min(0.0);
            let changes_season = (state.summer_m3 > 0.0) != (state.summer_m3 + summer_m3 > 0.0);
            if least_m3 > trunk_m3 && !changes_season {
                break;
            }
            self.journal.push(OldRoad {
                road,
                stage: stage as u32,
                flow_m3,
                state,
            });
            self.flows_m3[index] += volume_m3;
            self.states[road as usize].summer_m3 += summer_m3;
            let most_m3 = least_m3 + volume_m3.abs();
            let passes_step = self
                .steps_m3
                .iter()
                .any(|&step_m3| least_m3 <= step_m3 && step_m3 < most_m3);
            if passes_step || changes_season || self.is_exact {
                added_cost += self.reprice(road);
            } else {
                let haul = state.haul_per_m3 * discounted_m3;
                self.states[road as usize].cost += haul;
                added_cost += haul;
            }
            shipment.from = state.onward;
        }
        added_cost
    }

    /// Estimates what the rest of a shipment's way adds to the cost of the roads, from its haul alone.
    #[inline]
    pub fn haul_to_come(&self, shipment: &Shipment) -> f64 {
        let haul_per_m3 = self.hauls_out.get(shipment.from as usize).unwrap_or(&0.0);
        haul_per_m3 * shipment.volume_m3 * self.rates.discounts[shipment.stage]
    }

    /// Gives a road its best class, and returns what that adds to its cost.
    fn reprice(&mut self, road: RoadNumber) -> f64 {
        let (rates, index) = (self.rates, road as usize);
        let piece = &self.roads[index].piece;
        let state = &mut self.states[index];
        let flows_m3 = &self.flows_m3[index * rates.stage_count()..][..rates.stage_count()];
        let (class, cost) = rates.best_class(
            piece,
            &rates.traffic(flows_m3, Season::to_serve(state.summer_m3)),
        );
        state.haul_per_m3 = rates.charges(piece, class).haul_per_m3;
        if self.has_budget {
            let after = rates.outlay(piece, class, flows_m3);
            let before = std::mem::replace(&mut self.outlays[index], after);
            if before != after {
                self.outlay_changes.push(OutlayChange {
                    road,
                    before,
                    after,
                });
            }
        }
        cost - std::mem::replace(&mut state.cost, cost)
    }

    /// Gives every road its best class, and returns what that adds to their cost. It cannot be rolled back.
    pub fn refresh(&mut self) -> f64 {
        let mut added_cost = 0.0;
        for road in 0..self.roads.len() {
            added_cost += self.reprice(road as RoadNumber);
            let RoadState {
                onward,
                haul_per_m3,
                ..
            } = self.states[road];
            self.hauls_out[road] =
                haul_per_m3 + self.hauls_out.get(onward as usize).unwrap_or(&0.0);
        }
        added_cost
    }

    #[inline]
    pub fn commit(&mut self) {
        self.journal.clear();
        self.outlay_changes.clear();
    }

    /// Takes back every change since the last commit.
    #[inline]
    pub fn roll_back(&mut self) {
        let stage_count = self.rates.stage_count();
        for old in self.journal.drain(..).rev() {
            self.flows_m3[old.road as usize * stage_count + old.stage as usize] = old.flow_m3;
            self.states[old.road as usize] = old.state;
        }
        for change in self.outlay_changes.drain(..).rev() {
            self.outlays[change.road as usize] = change.before;
        }
    }
}
