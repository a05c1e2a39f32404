//! The places from which a lot can be fetched, as a polygon round its centre.

use glam::Vec2;

use crate::graph::stencil::{HEADINGS, STEPS};

/// Per heading of the lattice: how many times its step is longer than the way to the edge.
#[derive(Clone, Copy)]
pub struct Range {
    steps: [f32; HEADINGS],
    /// The mean, in cells.
    pub radius: f32,
}

/// A range of nothing is this wide, in cells.
const POINT: f32 = 1e-3;

impl Range {
    /// `cells` gives the way to the edge in a direction.
    pub fn new(cells: impl Fn(Vec2) -> f32) -> Self {
        let steps = STEPS.map(|(east, south)| Vec2::new(east as f32, south as f32));
        let radii = steps.map(|step| cells(step.normalize()).max(POINT));
        Self {
            steps: std::array::from_fn(|heading| steps[heading].length() / radii[heading]),
            radius: radii.iter().sum::<f32>() / HEADINGS as f32,
        }
    }

    /// How many times an offset from the centre is longer than the way to the edge.
    #[inline]
    pub fn excess(&self, offset: Vec2) -> f32 {
        let Vec2 { x, y } = offset.abs();
        let (longer, shorter) = if x > y { (x, y) } else { (y, x) };
        // In a quadrant, the odd heading is the knight's move, and the offset lies to one side of it.
        let (odd, straight) = if x > y { (1, 0) } else { (3, 4) };
        let (even, of_even, of_odd) = match 2.0 * shorter <= longer {
            true => (straight, longer - 2.0 * shorter, shorter),
            false => (2, 2.0 * shorter - longer, longer - shorter),
        };
        let mirrored = |heading: usize| {
            let heading = if offset.x < 0.0 { 8 - heading } else { heading };
            self.steps[if offset.y < 0.0 {
                16 - heading
            } else {
                heading
            } % HEADINGS]
        };
        of_even * mirrored(even) + of_odd * mirrored(odd)
    }
}
