//! How far a straight piece of road is from the ground between its ends.

use super::obstacles::{Crossing, CrossingKind};
use crate::geometry::{Raster, Segment};
use crate::model::{FREE_DEPTH_M, TerrainRules};

const SAMPLES: usize = 12;
/// The shares of the way at which a piece is first tried.
pub const QUARTERS: [f64; 3] = [0.25, 0.5, 0.75];
/// One that is this near the ground there has no earthwork.
pub const ON_GROUND_M: f64 = FREE_DEPTH_M / 2.0;

/// At even steps: the height of the chord between the ground at both ends, above the ground. It is NaN
/// where depth does not count: over water and on nodata.
#[derive(Debug, Clone, Copy)]
pub struct Sag([f32; SAMPLES]);

/// The cuttings and fills of a piece.
#[derive(Debug, Clone, Copy, Default)]
pub struct Depths {
    /// The mean of [`TerrainRules::earthwork`].
    pub earthwork: f64,
    pub deepest_m: f64,
}

fn share(sample: usize) -> f64 {
    (sample as f64 + 0.5) / SAMPLES as f64
}

fn chord_above(heights: &Raster, segment: Segment) -> impl Fn(f64) -> f64 {
    let [from, to] = [segment.0, segment.1].map(|end| heights.bilinear(end));
    move |share| from + (to - from) * share - heights.bilinear(segment.at(share))
}

impl Sag {
    /// Without a DEM nothing counts.
    pub const NONE: Self = Self([f32::NAN; SAMPLES]);

    pub fn new(heights: &Raster, segment: Segment, crossings: &[Crossing]) -> Self {
        let above = chord_above(heights, segment);
        let is_over_water = |share: f64| {
            crossings
                .iter()
                .any(|own| own.kind == CrossingKind::Bridge && (own.from..=own.to).contains(&share))
        };
        Self(std::array::from_fn(|sample| {
            if is_over_water(share(sample)) {
                f32::NAN
            } else {
                above(share(sample)) as f32
            }
        }))
    }

    /// A quick test that spares most pieces the full one.
    pub fn is_slight(heights: &Raster, segment: Segment) -> bool {
        QUARTERS
            .map(chord_above(heights, segment))
            .iter()
            .all(|sag_m| sag_m.abs() <= ON_GROUND_M)
    }

    /// `lifts_m` are the heights of the road's ends above the ground.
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
