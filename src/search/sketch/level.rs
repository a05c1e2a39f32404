//! The lease at one degree of detail.

use glam::Vec2;

use super::field::{Chord, Field};
use super::given::Given;
use super::lots::Lot;
use super::prices::{Prices, Timber};
use crate::geometry::Grid;
use crate::search::context::Context;
use crate::search::tuning::{SketchTuning, Switch};

pub struct Level<'a, const N: usize> {
    pub prices: &'a Prices<'a, N>,
    pub field: &'a Field,
    pub tuning: &'a SketchTuning,
    pub ends_waiting: bool,
    pub lots: Vec<Lot<N>>,
    /// These are the first vertices of every sketch.
    pub given: Vec<Given>,
    /// The grid's columns and rows.
    pub size: Vec2,
    /// A cell's length of road on usual ground.
    pub usual: Chord,
    /// The usual distance between neighbouring lots, in cells.
    pub spacing: f32,
    /// What a road of that length costs a usual lot. Temperatures are shares of it.
    pub stake: f32,
}

/// The median.
pub fn spacing_of<const N: usize>(lots: &[Lot<N>]) -> f32 {
    let to_third = |lot: &Lot<N>| {
        lot.neighbours
            .iter()
            .take(3)
            .next_back()
            .map(|&other| lot.centre.distance(lots[other as usize].centre))
    };
    median(lots.iter().filter_map(to_third)).max(1.0)
}

fn median(values: impl Iterator<Item = f32>) -> f32 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f32::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

impl<'a, const N: usize> Level<'a, N> {
    pub fn new(
        prices: &'a Prices<'a, N>,
        field: &'a Field,
        lots: Vec<Lot<N>>,
        given: Vec<Given>,
        context: &Context<'a>,
        grid: &Grid,
    ) -> Self {
        let usual_effort = context.usual_effort;
        let usual =
            Chord::new(1.0, usual_effort as f32, 0.0, usual_effort as f32) * grid.cell_m as f32;
        let spacing = spacing_of(&lots);
        let cheapest = |lot: &Lot<N>| {
            let first = lot
                .offers
                .iter()
                .filter(|own| own.stage == lot.offers[0].stage);
            first
                .map(|own| prices.of_chord(usual, &own.timber).cost)
                .fold(f32::INFINITY, f32::min)
        };
        let stake = spacing * median(lots.iter().map(cheapest));
        Self {
            prices,
            field,
            tuning: &context.task.tuning.sketch,
            ends_waiting: context.task.tuning.is_on(Switch::SketchWaiting),
            lots,
            given,
            size: Vec2::new(grid.cols as f32, grid.rows as f32),
            usual,
            spacing,
            stake,
        }
    }

    /// What a cell's length of new road costs for the timber.
    #[inline]
    pub fn pull(&self, timber: &Timber<N>) -> f32 {
        self.prices.of_chord(self.usual, timber).cost
    }
}
