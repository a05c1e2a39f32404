//! Finds every way in which an opening could be too wide.
//!
//! A circle fits within an opening if all the plots that it meets are cleared, and it does not cross the *rim*,
//! beyond which nothing is ever cut. So each place for a circle gives a set of plots that may not all count at
//! once. Only the least sets matter, since a set that holds another is forbidden with it.
//!
//! They are found by branch and bound over the centre of the circle. A square of centres is divided only while
//! it may hold a set that is not yet known.

use std::f64::consts::SQRT_2;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::areas::PlotAreas;
use crate::geometry::{Bounds, Segment, SegmentIndex, Vector, Xy, xy};
use crate::model::{CirclesOfPlot, Plot, WideCircles};

/// The circles are this much wider than the limit, so that a strip of just that width is lawful.
const OVERSIZE: f64 = 1.002;
/// A square is not divided once its corners are within this share of the radius from its centre. So a circle
/// that is wider by about this share may be missed.
const PRECISION: f64 = 0.01;

/// Holds a square of centres, and what is known of the circles around them.
struct CentreSquare {
    centre: Xy,
    /// Every such circle meets these plots, which are numbered within the tile.
    surely_met: FixedBitSet,
    /// Some such circles may meet these plots.
    maybe_met: Vec<usize>,
    /// Some such circles may cross these pieces of the rim.
    rim: Vec<Segment>,
}

/// Lists the least sets of plots within which a circle fits that is wider than `width_m`.
pub fn wide_circles(
    areas: &PlotAreas,
    plots: &[Plot],
    rim: &[Segment],
    width_m: f64,
) -> WideCircles {
    let radius_m = OVERSIZE * width_m / 2.0;
    let rim = SegmentIndex::new(rim.iter().map(|&piece| (piece, 0)));
    let in_tile = |[column, row]: [i64; 2]| {
        let centre = xy(column as f64 + 0.5, row as f64 + 0.5) * radius_m;
        sets_in_tile(areas, &rim, centre, radius_m)
    };
    let mut sets: Vec<_> = tiles(areas, radius_m)
        .into_par_iter()
        .flat_map_iter(in_tile)
        .collect();
    sets.sort_by(|a, b| a.len().cmp(&b.len()).then(a.cmp(b)));

    // The smaller sets come first, so each is held against those that it may contain.
    let mut by_plot = vec![Vec::<Box<[u32]>>::new(); plots.len()];
    for set in sets {
        let mut filed = set.iter().flat_map(|&plot| &by_plot[plot as usize]);
        if filed.any(|known| known.iter().all(|plot| set.contains(plot))) {
            continue;
        }
        let middle = middle_plot(areas, &set);
        for &plot in plots[middle as usize].stand_ins.iter().chain([&middle]) {
            by_plot[plot as usize].push(set.clone());
        }
    }
    WideCircles {
        width_m,
        by_plot: by_plot
            .par_iter()
            .map(|circles| CirclesOfPlot::new(circles))
            .collect(),
    }
}

/// Returns the plot that lies nearest to the middle of a set.
fn middle_plot(areas: &PlotAreas, set: &[u32]) -> u32 {
    let centre_of = |plot: u32| areas.bounds(plot as usize).centre();
    let middle = set
        .iter()
        .fold(Xy::zero(), |sum, &plot| sum + centre_of(plot))
        / set.len() as f64;
    let off_middle_m = |plot: u32| centre_of(plot).distance(middle);
    let nearest = set
        .iter()
        .copied()
        .min_by(|&a, &b| off_middle_m(a).total_cmp(&off_middle_m(b)));
    nearest.expect("a circle meets some plot")
}

/// Lists the squares of a grid with that side that touch the box of some plot.
fn tiles(areas: &PlotAreas, side_m: f64) -> Vec<[i64; 2]> {
    let index = |coordinate: f64| (coordinate / side_m).floor() as i64;
    let mut tiles = FxHashSet::default();
    for Bounds { min, max } in (0..areas.len()).map(|plot| areas.bounds(plot)) {
        for column in index(min.x)..=index(max.x) {
            tiles.extend((index(min.y)..=index(max.y)).map(|row| [column, row]));
        }
    }
    tiles.into_iter().collect()
}

/// Finds the sets of the circles whose centres lie in one tile, which is a square as wide as the radius.
fn sets_in_tile(
    areas: &PlotAreas,
    rim: &SegmentIndex,
    centre: Xy,
    radius_m: f64,
) -> Vec<Box<[u32]>> {
    let window = Bounds::around(centre, 1.5 * radius_m);
    let plots = areas.near(window);
    let mut squares = vec![CentreSquare {
        centre,
        surely_met: FixedBitSet::with_capacity(plots.len()),
        maybe_met: (0..plots.len()).collect(),
        rim: rim.within(window).map(|(piece, _)| piece).collect(),
    }];
    let mut sets = Vec::<FixedBitSet>::new();
    let mut half_side_m = radius_m / 2.0;
    // All the squares of one size go before the smaller ones, since their sets rule most of those out.
    while !squares.is_empty() {
        let corner_m = SQRT_2 * half_side_m;
        squares.retain_mut(|square| {
            let Some(crosses_rim) = square.test_rim(radius_m, corner_m) else {
                return false;
            };
            let met = square.test_plots(areas, &plots, radius_m, corner_m);
            if !crosses_rim && !met.is_clear() && !sets.iter().any(|known| known.is_subset(&met)) {
                sets.retain(|known| !met.is_subset(known));
                sets.push(met);
            }
            true
        });
        if corner_m <= PRECISION * radius_m {
            break;
        }
        squares.retain(|square| {
            let meets_some = !(square.surely_met.is_clear() && square.maybe_met.is_empty());
            meets_some && !sets.iter().any(|known| known.is_subset(&square.surely_met))
        });
        half_side_m /= 2.0;
        squares = Vec::from_iter(
            squares
                .iter()
                .flat_map(|square| square.quarters(half_side_m)),
        );
    }
    let renumbered = |set: &FixedBitSet| set.ones().map(|plot| plots[plot] as u32).collect();
    sets.iter().map(renumbered).collect()
}

impl CentreSquare {
    /// Returns whether the circle round the centre crosses the rim, or `None` if every circle of the square
    /// does. The corners of the square are `corner_m` from its centre.
    fn test_rim(&mut self, radius_m: f64, corner_m: f64) -> Option<bool> {
        let mut least_m2 = f64::INFINITY;
        self.rim.retain(|piece| {
            let square_m2 = piece.squared_distance(self.centre);
            least_m2 = least_m2.min(square_m2);
            square_m2 < (radius_m + corner_m).powi(2)
        });
        let least_m = least_m2.sqrt();
        (least_m >= radius_m - corner_m).then_some(least_m < radius_m)
    }

    /// Returns the plots that the circle round the centre meets, and settles what it can for the whole square.
    fn test_plots(
        &mut self,
        areas: &PlotAreas,
        plots: &[usize],
        radius_m: f64,
        corner_m: f64,
    ) -> FixedBitSet {
        let mut met = self.surely_met.clone();
        self.maybe_met.retain(|&plot| {
            let distance_m = areas.distance_m(plots[plot], self.centre);
            met.set(plot, distance_m < radius_m);
            self.surely_met.set(plot, distance_m < radius_m - corner_m);
            (radius_m - corner_m..radius_m + corner_m).contains(&distance_m)
        });
        met
    }

    fn quarters(&self, half_side_m: f64) -> [Self; 4] {
        [xy(1.0, 1.0), xy(1.0, -1.0), xy(-1.0, 1.0), xy(-1.0, -1.0)].map(|toward| Self {
            centre: self.centre + toward * half_side_m,
            surely_met: self.surely_met.clone(),
            maybe_met: self.maybe_met.clone(),
            rim: self.rim.clone(),
        })
    }
}
