//! How far a straight piece of road is from the ground between its ends.

use super::obstacles::{Crossing, CrossingKind};
use crate::geometry::{Raster, Segment};
use crate::model::{FREE_DEPTH_M, TerrainRules};

/// The depth of a piece is taken at the middles of this many equal parts.
const SAMPLES: usize = 12;
/// The shares of the way along a piece at which [`Sag::is_slight`] tries it.
pub const QUARTERS: [f64; 3] = [0.25, 0.5, 0.75];
/// A piece that is this near the ground at all its [`QUARTERS`] is taken to need no earthwork.
pub const ON_GROUND_M: f64 = FREE_DEPTH_M / 2.0;

/// The height of a chord above the ground, in metres at each sample. The chord is the straight line
/// from the ground at one end of a piece to the ground at the other. A sample is NaN where depth
/// does not count: over water and on nodata.
#[derive(Debug, Clone, Copy)]
pub struct Sag([f32; SAMPLES]);

/// The cuttings and fills of a piece.
#[derive(Debug, Clone, Copy, Default)]
pub struct Depths {
    /// The mean of [`TerrainRules::earthwork`] along the piece.
    pub earthwork: f64,
    /// The depth of the deepest cutting or the highest fill.
    pub deepest_m: f64,
}

/// The share of the way along a piece at which a sample lies.
fn share(sample: usize) -> f64 {
    (sample as f64 + 0.5) / SAMPLES as f64
}

/// Returns a function from a share of the way along the segment to the height of its chord above
/// the ground there.
fn chord_above(heights: &Raster, segment: Segment) -> impl Fn(f64) -> f64 {
    let [from, to] = [segment.0, segment.1].map(|end| heights.bilinear(end));
    move |share| from + (to - from) * share - heights.bilinear(segment.at(share))
}

impl Sag {
    /// The sag where there is no DEM, so that no depth counts.
    pub const NONE: Self = Self([f32::NAN; SAMPLES]);

    /// Samples the ground under a piece, but not under the bridges among its `crossings`.
    pub fn new(heights: &Raster, segment: Segment, crossings: &[Crossing]) -> Self {
        let above = chord_above(heights, segment);
        let is_over_water = |share: f64| {
            crossings.iter().any(|crossing| {
                crossing.kind == CrossingKind::Bridge
                    && (crossing.from..=crossing.to).contains(&share)
            })
        };
        Self(std::array::from_fn(|sample| {
            if is_over_water(share(sample)) {
                f32::NAN
            } else {
                above(share(sample)) as f32
            }
        }))
    }

    /// Whether the chord is near the ground at its [`QUARTERS`]. This quick test spares most pieces
    /// the full sampling.
    pub fn is_slight(heights: &Raster, segment: Segment) -> bool {
        QUARTERS
            .map(chord_above(heights, segment))
            .iter()
            .all(|sag_m| sag_m.abs() <= ON_GROUND_M)
    }

    /// The cuttings and fills of the piece, when its ends are `from` and `to` metres above the
    /// ground.
    #[inline]
    pub fn depths(&self, [from, to]: [f64; 2]) -> Depths {
        let at_end = |sample: usize, lift_m: f64| {
            if self.0[sample].is_nan() {
                0.0
            } else {
                lift_m.abs()
            }
        };
        let mut depths = Depths {
            earthwork: 0.0,
            deepest_m: at_end(0, from).max(at_end(SAMPLES - 1, to)),
        };
        for (sample, &sag_m) in self.0.iter().enumerate() {
            let depth_m = (f64::from(sag_m) + from + (to - from) * share(sample)).abs();
            // NaN fails both tests.
            if depth_m > depths.deepest_m {
                depths.deepest_m = depth_m;
            }
            if depth_m > FREE_DEPTH_M {
                depths.earthwork += TerrainRules::earthwork(depth_m) / SAMPLES as f64;
            }
        }
        depths
    }
}
