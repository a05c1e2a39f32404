//! Counts exactly the bridges of a straight road over streams, which are the rivers that are drawn as lines.
//!
//! The blocks of a field (`field.rs`) blur a stream, and annealing would find the cheap ways through the blur.

use glam::Vec2;

use super::board::{in_cells, size_in_cells};
use super::buckets::Buckets;
use crate::terrain::Terrain;

/// Streams are cut into pieces of at most this many cells, which is also the side of a bucket.
const PIECE_CELLS: f32 = 4.0;

#[derive(Clone, Copy, PartialEq)]
struct StreamPiece {
    ends: [Vec2; 2],
    bridge_cost: f32,
}

/// Holds the pieces of the streams, each in the bucket of its midpoint.
pub struct Streams {
    pieces: Buckets<StreamPiece>,
}

impl Streams {
    pub fn new(terrain: &Terrain) -> Self {
        let grid = &terrain.grid;
        let mut pieces = Vec::new();
        for (segment, crossing_cost) in terrain.obstacles.streams() {
            if !segment.bounds().overlaps(grid.bounds()) {
                continue;
            }
            let mut from = in_cells(grid, segment.0);
            for end in segment.divided(f64::from(PIECE_CELLS) * grid.cell_m) {
                let to = in_cells(grid, end);
                let piece = StreamPiece {
                    ends: [from, to],
                    bridge_cost: crossing_cost.summer as f32,
                };
                pieces.push((from.midpoint(to), piece));
                from = to;
            }
        }
        let bounds = [Vec2::ZERO, size_in_cells(grid)];
        Self {
            pieces: Buckets::new(pieces.into_iter(), bounds, PIECE_CELLS),
        }
    }

    /// Returns the cost of the bridges on the straight road between two places.
    #[inline]
    pub fn bridge_cost(&self, from: Vec2, to: Vec2) -> f32 {
        // A piece that crosses the road has its midpoint within half its length of the road.
        let low = from.min(to) - PIECE_CELLS / 2.0;
        let high = from.max(to) + PIECE_CELLS / 2.0;
        let mut cost = 0.0;
        for row in self.pieces.within(low, high) {
            for piece in row {
                if separates([from, to], piece.ends) && separates(piece.ends, [from, to]) {
                    cost += piece.bridge_cost;
                }
            }
        }
        cost
    }
}

/// Returns whether the line through `start` and `end` has the two points on different sides.
#[inline]
fn separates([start, end]: [Vec2; 2], [first, second]: [Vec2; 2]) -> bool {
    let side_of = |point: Vec2| (end - start).perp_dot(point - start) > 0.0;
    side_of(first) != side_of(second)
}
