//! The places at which a lot (a load or a group of loads) may be loaded onto a road.

use glam::Vec2;

use crate::graph::stencil::{HALF_TURN, HEADINGS, STEPS};

/// A range is a polygon round a lot's centre, with a corner in each of the lattice's sixteen headings.
#[derive(Clone, Copy)]
pub struct LoadingRange {
    /// Holds the [`Self::distance_ratio`] of each heading's step.
    step_ratios: [f32; HEADINGS],
    /// This is the mean distance to the corners, in cells.
    pub radius: f32,
}

/// No corner is nearer to the centre than this many cells, which avoids a division by zero.
const LEAST_RADIUS: f32 = 1e-3;

impl LoadingRange {
    /// `cells_to_edge` gives the distance from the centre to the edge, along a unit vector.
    pub fn new(cells_to_edge: impl Fn(Vec2) -> f32) -> Self {
        let steps = STEPS.map(|(east, south)| Vec2::new(east as f32, south as f32));
        let radii = steps.map(|step| cells_to_edge(step.normalize()).max(LEAST_RADIUS));
        Self {
            step_ratios: std::array::from_fn(|heading| steps[heading].length() / radii[heading]),
            radius: radii.iter().sum::<f32>() / HEADINGS as f32,
        }
    }

    /// Returns the length of an offset from the centre, divided by the distance to the edge in that
    /// direction. The ratio is at most 1 inside the range.
    ///
    /// The offset is written as a sum of the steps in the two headings beside it. The ratio is linear
    /// between those, so it needs no root and no angle.
    #[inline]
    pub fn distance_ratio(&self, offset: Vec2) -> f32 {
        // The offset is mirrored into the first quadrant, which has the headings 0 to 4.
        const DIAGONAL: usize = 2;
        let Vec2 { x, y } = offset.abs();
        let (longer, shorter) = if x > y { (x, y) } else { (y, x) };
        let (knights_move, axis) = if x > y { (1, 0) } else { (3, 4) };
        // One of the two headings is the knight's move. The other leads to an adjacent cell.
        let (adjacent, adjacent_steps, knights_steps) = if 2.0 * shorter <= longer {
            (axis, longer - 2.0 * shorter, shorter)
        } else {
            (DIAGONAL, 2.0 * shorter - longer, longer - shorter)
        };
        let mirrored_ratio = |mut heading: usize| {
            if offset.x < 0.0 {
                heading = HALF_TURN - heading;
            }
            if offset.y < 0.0 {
                heading = HEADINGS - heading;
            }
            self.step_ratios[heading % HEADINGS]
        };
        adjacent_steps * mirrored_ratio(adjacent) + knights_steps * mirrored_ratio(knights_move)
    }
}
