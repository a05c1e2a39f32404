//! The rivers that are drawn as lines. A field blurs them, and annealing would find the ways through the blur.

use glam::Vec2;

use super::board::in_cells;
use super::buckets::Buckets;
use crate::terrain::Terrain;

/// In cells.
const PIECE: f32 = 4.0;
const BUCKET: f32 = 4.0;

/// Each piece has its two ends and the cost of a bridge, and is filed by its middle.
pub struct Streams(Buckets<(Vec2, Vec2, f32)>);

impl Streams {
    pub fn new(terrain: &Terrain) -> Self {
        let (grid, mut pieces) = (&terrain.grid, Vec::new());
        for (whole, cost) in terrain
            .obstacles
            .streams()
            .filter(|own| own.0.bounds().overlaps(grid.bounds()))
        {
            let mut from = whole.0;
            for to in whole.divided(f64::from(PIECE) * grid.cell_m) {
                let [from, to] =
                    [std::mem::replace(&mut from, to), to].map(|end| in_cells(grid, end));
                pieces.push((from.midpoint(to), (from, to, cost.summer as f32)));
            }
        }
        Self(Buckets::new(
            pieces.into_iter(),
            [Vec2::ZERO, Vec2::new(grid.cols as f32, grid.rows as f32)],
            BUCKET,
        ))
    }

    /// Of a straight road.
    #[inline]
    pub fn bridges(&self, from: Vec2, to: Vec2) -> f32 {
        let parts = |[a, b]: [Vec2; 2], [c, d]: [Vec2; 2]| {
            ((b - a).perp_dot(c - a) > 0.0) != ((b - a).perp_dot(d - a) > 0.0)
        };
        let mut sum = 0.0;
        for row in self
            .0
            .within(from.min(to) - PIECE / 2.0, from.max(to) + PIECE / 2.0)
        {
            for &(start, end, cost) in row {
                if parts([from, to], [start, end]) && parts([start, end], [from, to]) {
                    sum += cost;
                }
            }
        }
        sum
    }
}
