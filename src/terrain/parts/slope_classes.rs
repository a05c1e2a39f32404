//! Cuts a piece of a stand into parts for several machines, so that the parts follow its slope classes.
//!
//! A *slope class* is the ground that one machine works, or that none can. The true border between two classes
//! is too ragged to mark in the forest. So the piece is cut along the straight line that parts them best, as a
//! decision tree does it: by the fall in the Gini impurity. Where no line does that well, the piece is halved
//! as usual, and the halves are looked at again.

use std::f64::consts::PI;

use super::cutting::{Size, halve, sliced_along};
use crate::geometry::{Raster, Rings, Vector, Xy, xy};
use crate::model::Skidding;
use crate::terrain::slopes::{SlopeSample, mean_slope_pct, sample_slopes};

/// A smaller patch of another class goes with the ground around it, and no cut takes off less.
const LEAST_PATCH_M2: f64 = 10_000.0;
/// A cut between classes leaves no piece whose area, over half its perimeter, is less than this.
const LEAST_WIDTH_M: f64 = 35.0;
/// A line must take away this share of the impurity.
const LEAST_GAIN: f64 = 0.3;
/// Lines are tried in this many directions.
const DIRECTIONS: usize = 12;

/// Cuts the pieces of one stand.
pub struct ClassCutter<'a> {
    pub slopes: &'a Raster,
    pub skidding: &'a Skidding,
    /// Holds the size of the parts of each machine. It is `None` for one that needs no piece cut up.
    pub sizes: &'a [Option<Size>],
}

impl ClassCutter<'_> {
    /// Cuts a connected piece, and adds each part to `parts` with its mean slope. Each part has the size of the
    /// machine that its slope calls for.
    pub fn cut_up(&self, piece: Rings, parts: &mut Vec<(Rings, f64)>) {
        let samples = sample_slopes(self.slopes, &piece);
        let slope_pct = mean_slope_pct(&samples);
        let machine = self.skidding.nearest_machine_for(slope_pct);
        let halves = || halve(&piece, self.sizes[usize::from(machine.number)]?);
        match self.between_classes(&piece, &samples).or_else(halves) {
            Some(pieces) => {
                for piece in pieces {
                    self.cut_up(piece, parts);
                }
            }
            None => parts.push((piece, slope_pct)),
        }
    }

    /// Returns the number of the machine for a slope, or the next number if it is too steep for all.
    fn class_of(&self, slope_pct: f64) -> usize {
        let machine = self.skidding.machine_for(slope_pct);
        machine.map_or(self.skidding.machines.len(), |machine| {
            machine.number.into()
        })
    }

    /// Cuts a piece along the line that parts its classes best. Returns `None` if no line is worth a cut.
    fn between_classes(&self, piece: &Rings, samples: &[SlopeSample]) -> Option<Vec<Rings>> {
        let mut areas_m2 = vec![0.0; self.skidding.machines.len() + 1];
        for sample in samples {
            areas_m2[self.class_of(sample.slope_pct)] += sample.area_m2;
        }
        let largest_m2 = areas_m2.iter().copied().fold(0.0, f64::max);
        if areas_m2.iter().sum::<f64>() - largest_m2 < LEAST_PATCH_M2 {
            return None;
        }
        let axis_of = |direction: usize| {
            let (north, east) = libm::sincos(PI * direction as f64 / DIRECTIONS as f64);
            xy(east, north)
        };
        let most_impurity = (1.0 - LEAST_GAIN) * impurity(&areas_m2);
        let mut lines = Vec::from_iter(
            (0..DIRECTIONS)
                .filter_map(|direction| self.best_line(axis_of(direction), samples, &areas_m2)),
        );
        lines.retain(|line| line.impurity <= most_impurity);
        lines.sort_by(|a, b| a.impurity.total_cmp(&b.impurity));
        let is_workable = |piece: &Rings| {
            // The samples give the area only roughly.
            piece.area() >= 0.8 * LEAST_PATCH_M2
                && 2.0 * piece.area() / piece.perimeter() >= LEAST_WIDTH_M
        };
        lines
            .iter()
            .filter_map(|line| sliced_along(piece, line.axis, line.level, 0.0))
            .find(|pieces| pieces.iter().all(is_workable))
    }

    /// Finds the line across an axis that leaves the least impurity, with enough ground on each side.
    fn best_line(&self, axis: Xy, samples: &[SlopeSample], areas_m2: &[f64]) -> Option<Divide> {
        let mut in_order = samples.to_vec();
        in_order.sort_by(|a, b| a.at.dot(axis).total_cmp(&b.at.dot(axis)));
        let mut below_m2 = vec![0.0; areas_m2.len()];
        let mut above_m2 = areas_m2.to_vec();
        let mut best: Option<Divide> = None;
        for pair in in_order.windows(2) {
            let class = self.class_of(pair[0].slope_pct);
            below_m2[class] += pair[0].area_m2;
            above_m2[class] -= pair[0].area_m2;
            let is_enough = |side_m2: &[f64]| side_m2.iter().sum::<f64>() >= LEAST_PATCH_M2;
            let left = impurity(&below_m2) + impurity(&above_m2);
            if is_enough(&below_m2)
                && is_enough(&above_m2)
                && best.is_none_or(|best| left < best.impurity)
            {
                best = Some(Divide {
                    axis,
                    level: (pair[0].at + pair[1].at).dot(axis) / 2.0,
                    impurity: left,
                });
            }
        }
        best
    }
}

/// A divide is a line across `axis` at `level`, with the impurity that is left on its two sides together.
#[derive(Clone, Copy)]
struct Divide {
    axis: Xy,
    level: f64,
    impurity: f64,
}

/// Returns the Gini impurity of ground that has these areas of each class, times its whole area.
fn impurity(areas_m2: &[f64]) -> f64 {
    let whole_m2: f64 = areas_m2.iter().sum();
    whole_m2
        - areas_m2
            .iter()
            .map(|area_m2| area_m2 * area_m2)
            .sum::<f64>()
            / whole_m2
}
