//! The lease at one degree of detail, with all that stays fixed while it is annealed.
//!
//! At the finest level each load is a lot. At each coarser one, a lot is a group of the finer level's lots.
//! A level's *spacing* and *stake* are its units of distance and of money, so one tuning fits every level.

use glam::Vec2;

use super::board::size_in_cells;
use super::chord::Chord;
use super::field::ChordField;
use super::given::GivenVertex;
use super::ids::LotId;
use super::lots::Lot;
use super::prices::Prices;
use super::timber::Timber;
use super::turns::Turns;
use crate::geometry::Grid;
use crate::model::{Ledger, Openings, Resource};
use crate::search::context::Context;
use crate::search::limit_prices::PriceScale;
use crate::search::tuning::{SketchTuning, Switch};

pub struct Level<'a, const N: usize> {
    pub prices: &'a Prices<'a, N>,
    /// This measures the level's straight roads.
    pub field: &'a ChordField,
    pub tuning: &'a SketchTuning,
    /// This is true if the step in `waiting.rs` is taken.
    pub ends_undue_waiting: bool,
    /// A run has at most this many passes if this is the finest level.
    pub most_passes: usize,
    pub lots: Vec<Lot<N>>,
    /// The landings and given roads are the first vertices of every sketch of the level.
    pub given: Vec<GivenVertex>,
    /// Holds the numbers of the grid's columns and rows.
    pub size: Vec2,
    /// This is the chord of a road that is one cell long, on ground of the median effort.
    pub usual_chord: Chord,
    /// The spacing is the usual distance between neighbouring lots, in cells.
    pub spacing: f32,
    /// The stake is what a road of one spacing costs for a usual lot.
    pub stake: f32,
    /// Temperatures are shares of this. It is the stake, or more where limits make the timber matter more than the roads.
    pub heat_unit: f32,
    /// This is true if the stages have limits or there are felling rules, so that the harvest must be booked.
    pub has_limits: bool,
    pub price_scale: PriceScale,
    pub empty_ledger: Ledger<'a>,
    /// Only the finest level has openings, and only under felling rules.
    pub empty_openings: Option<Openings>,
    /// With openings, this holds the lot of each load that has one.
    pub lot_of_load: Vec<LotId>,
    pub turns: &'a Turns,
    /// This is true if the lots may wait for any reason. Under limits they may, since the sketch cannot tell
    /// whether a stage is full.
    pub waits_freely: bool,
}

impl<'a, const N: usize> Level<'a, N> {
    pub fn new(
        prices: &'a Prices<'a, N>,
        field: &'a ChordField,
        lots: Vec<Lot<N>>,
        given: Vec<GivenVertex>,
        context: &Context<'a>,
        grid: &Grid,
        turns: &'a Turns,
    ) -> Self {
        let task = context.task;
        let median_effort_per_m = context.median_effort_per_m as f32;
        let usual_chord =
            Chord::new(1.0, median_effort_per_m, 0.0, median_effort_per_m) * grid.cell_m as f32;
        let spacing = spacing_of(&lots);
        // Only the earliest stage counts, since discounting makes the later ones look cheap.
        let least_cost_per_cell = |lot: &Lot<N>| {
            lot.offers
                .iter()
                .filter(|offer| offer.stage == lot.offers[0].stage)
                .map(|offer| prices.of_chord(usual_chord, &offer.timber).cost)
                .fold(f32::INFINITY, f32::min)
        };
        let stake = spacing * median(lots.iter().map(least_cost_per_cell));
        let is_finest = lots.iter().all(|lot| lot.members.is_empty());
        let empty_openings = if is_finest {
            task.empty_openings()
        } else {
            None
        };
        let mut lot_of_load = Vec::new();
        if empty_openings.is_some() {
            lot_of_load.resize(task.loads.len(), LotId::MAX);
            for (lot, id) in lots.iter().zip(0..) {
                lot_of_load[lot.loads[0] as usize] = id;
            }
        }
        let has_limits = !task.rates.stage_limits.is_empty() || task.felling.is_some();
        let waits_freely = has_limits || context.waits_freely;
        let usual_m3 =
            f64::from(lots.iter().map(|lot| lot.volume_m3).sum::<f32>()) / lots.len() as f64;
        let usual_price = context.usual_price();
        let usual_worth = usual_price * usual_m3;
        let tuning = &task.tuning.sketch;
        Self {
            prices,
            field,
            tuning,
            ends_undue_waiting: !waits_freely && task.tuning.is_on(Switch::SketchWaiting),
            most_passes: if context.is_order_of_branches_decisive() {
                tuning.most_passes_of_full_stages
            } else {
                tuning.most_passes
            },
            has_limits,
            heat_unit: if has_limits {
                stake.max((tuning.heat_share_of_worth * usual_worth) as f32)
            } else {
                stake
            },
            price_scale: PriceScale {
                stake: f64::from(stake).max(tuning.price_share_of_worth * usual_worth),
                usual_m3,
                usual_price,
                // The roads are priced only between rounds, so their price must not swing with a few of them.
                usual_outlay: task
                    .rates
                    .stage_limits
                    .most_of(Resource::Construction)
                    .max(usual_worth),
            },
            empty_ledger: task.empty_ledger(),
            empty_openings,
            lot_of_load,
            turns,
            waits_freely,
            lots,
            given,
            size: size_in_cells(grid),
            usual_chord,
            spacing,
            stake,
        }
    }

    #[inline]
    pub fn lot(&self, lot: LotId) -> &Lot<N> {
        &self.lots[lot as usize]
    }

    /// Returns what a cell's length of new road on usual ground costs for the timber, haul included.
    #[inline]
    pub fn cost_per_cell(&self, timber: &Timber<N>) -> f32 {
        self.prices.of_chord(self.usual_chord, timber).cost
    }

    /// Returns the nearest place that is at least half a cell inside the grid.
    #[inline]
    pub fn within_grid(&self, at: Vec2) -> Vec2 {
        at.clamp(Vec2::splat(0.5), self.size - 0.5)
    }
}

/// Returns the median distance from a lot to its third nearest neighbour, or to its farthest if it has
/// fewer. The result is at least one cell.
pub fn spacing_of<const N: usize>(lots: &[Lot<N>]) -> f32 {
    let distance_to_third = |lot: &Lot<N>| {
        let &third = lot.neighbours.iter().take(3).next_back()?;
        Some(lot.centre.distance(lots[third as usize].centre))
    };
    median(lots.iter().filter_map(distance_to_third)).max(1.0)
}

/// Returns the upper median, or 0 if there are no values.
fn median(values: impl Iterator<Item = f32>) -> f32 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f32::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}
