//! What a straight road between any two points would take, read from the lattice in a few nanoseconds.
//!
//! Each block of cells holds, for each heading, the quantities of a metre of road. A heading that is
//! closed holds those of a zigzag between the nearest open ones.

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use super::streams::Streams;
use crate::geometry::{Segment, Vector};
use crate::graph::stencil::{HALF_TURN, reverse, step_vector};
use crate::graph::{Lattice, Node, PackedEffort, pack, unpack_four};
use crate::model::Season;
use crate::search::tuning::SketchTuning;
use crate::terrain::Terrain;

/// Of a road: its length, its effort in summer, the cost of its bridges, and its effort in winter with
/// the ice crossings in it.
pub type Chord = Vec4;

/// The first heading comes again at the end, so that any two neighbours lie side by side.
type Block = [[PackedEffort; 4]; HALF_TURN + 1];

pub struct Field {
    blocks: Vec<Block>,
    cols: usize,
    rows: usize,
    /// The side of a block.
    pub cells: f32,
    cell_m: f32,
    /// Of a fine field, with whether the blocks know of other water.
    streams: Option<(Streams, bool)>,
}

fn packed(headings: [Chord; HALF_TURN]) -> Block {
    std::array::from_fn(|heading| headings[heading % HALF_TURN].to_array().map(pack))
}

#[inline]
fn unpacked(quantities: [PackedEffort; 4]) -> Chord {
    Vec4::from_array(unpack_four(quantities))
}

impl Field {
    /// Ever coarser. The first is exact about streams. `ice_m` is the winter
    /// effort that costs as much as a unit of money in ice crossings.
    pub fn pyramid(
        lattice: &Lattice,
        terrain: &Terrain,
        ice_m: f32,
        tuning: &SketchTuning,
    ) -> Vec<Self> {
        let (grid, cell_m) = (lattice.grid, lattice.grid.cell_m as f32);
        let of_cell = |col, row| {
            metres_in(
                lattice,
                terrain,
                (row * grid.cols + col) as Node,
                ice_m,
                tuning,
            )
        };
        // A cost raster may have lines of a single cell in it.
        let mut finest = match terrain.cost_factors.is_some() && grid.cells() <= tuning.most_blocks
        {
            true => Self::of_blocks([grid.cols, grid.rows], 1.0, cell_m, of_cell),
            false => Self::of_fours([grid.cols, grid.rows], 2.0, cell_m, of_cell, 0.0),
        };
        finest.streams = Some((Streams::new(terrain), terrain.obstacles.has_water()));
        let halved = |fine: &Self| {
            let of_block = |col: usize, row: usize| {
                std::array::from_fn(|heading| unpacked(fine.blocks[row * fine.cols + col][heading]))
            };
            (fine.cols.max(fine.rows) > 1).then(|| {
                Self::of_fours(
                    [fine.cols, fine.rows],
                    2.0 * fine.cells,
                    cell_m,
                    of_block,
                    if fine.cells > 1.0 {
                        tuning.choice_of_lane
                    } else {
                        0.0
                    },
                )
            })
        };
        std::iter::successors(Some(finest), halved).collect()
    }

    fn of_blocks(
        [cols, rows]: [usize; 2],
        cells: f32,
        cell_m: f32,
        metres: impl Fn(usize, usize) -> [Chord; HALF_TURN] + Sync,
    ) -> Self {
        let blocks = (0..cols * rows)
            .into_par_iter()
            .map(|block| packed(metres(block % cols, block / cols)))
            .collect();
        Self {
            blocks,
            cols,
            rows,
            cells,
            cell_m,
            streams: None,
        }
    }

    /// Each block is made of four finer ones.
    fn of_fours(
        [fine_cols, fine_rows]: [usize; 2],
        cells: f32,
        cell_m: f32,
        fine: impl Fn(usize, usize) -> [Chord; HALF_TURN] + Sync,
        lane: f32,
    ) -> Self {
        let block = |col: usize, row: usize| {
            let four: [_; 4] = std::array::from_fn(|place| {
                fine(
                    (2 * col + place % 2).min(fine_cols - 1),
                    (2 * row + place / 2).min(fine_rows - 1),
                )
            });
            std::array::from_fn(|heading| {
                through(four.each_ref().map(|own| own[heading]), heading, lane)
            })
        };
        Self::of_blocks(
            [fine_cols.div_ceil(2), fine_rows.div_ceil(2)],
            cells,
            cell_m,
            block,
        )
    }

    /// The ends are in cells from the grid's corner.
    #[inline]
    pub fn chord(&self, from: Vec2, to: Vec2) -> Chord {
        let chord = self.blurred(from, to);
        self.streams.as_ref().map_or(chord, |(streams, has_water)| {
            chord.with_z(
                streams
                    .bridges(from, to)
                    .max(if *has_water { chord.z } else { 0.0 }),
            )
        })
    }

    /// Each column of blocks on the way, or each row,
    /// gives the two blocks nearest to the road, as in Wu's drawing of lines.
    #[inline]
    fn blurred(&self, from: Vec2, to: Vec2) -> Chord {
        let (mut from, mut to) = (from / self.cells, to / self.cells);
        let along = to - from;
        let is_flat = along.x.abs() >= along.y.abs();
        let (counts, strides) = match is_flat {
            true => ([self.cols, self.rows], [1, self.cols]),
            false => ([self.rows, self.cols], [self.cols, 1]),
        };
        if !is_flat {
            (from, to) = (Vec2::new(from.y, from.x), Vec2::new(to.y, to.x));
        }
        if from.x > to.x {
            (from, to) = (to, from);
        }
        if to.x - from.x < 1e-4 {
            return Chord::ZERO;
        }
        let slope = (to.y - from.y) / (to.x - from.x);
        let bearing = match (is_flat, slope < 0.0) {
            (true, false) => 2.0 * slope,
            (true, true) => 8.0 + 2.0 * slope,
            (false, _) => 4.0 - 2.0 * slope,
        };
        let heading = (bearing as i32 as usize).min(HALF_TURN - 1);
        let (mut sums, mut start, mut column) = ([Chord::ZERO; 2], from.x, from.x as i32);
        while start < to.x {
            let end = ((column + 1) as f32).min(to.x);
            let across = (from.y + slope * ((start + end) / 2.0 - from.x) - 0.5).max(0.0);
            let (row, share) = (across as i32 as usize, across - across as i32 as f32);
            let first = (column.max(0) as usize).min(counts[0] - 1) * strides[0];
            for (row, share) in [(row, 1.0 - share), (row + 1, share)] {
                let block = &self.blocks[first + row.min(counts[1] - 1) * strides[1]];
                sums[0] += unpacked(block[heading]) * (share * (end - start));
                sums[1] += unpacked(block[heading + 1]) * (share * (end - start));
            }
            (start, column) = (end, column + 1);
        }
        sums[0].lerp(sums[1], bearing - heading as f32)
            * ((1.0 + slope * slope).sqrt() * self.cells * self.cell_m)
    }
}

/// A metre through four blocks, which come row by row. A road has some choice of the row or the column
/// that it runs in, and takes the easier. That spares it no bridge.
fn through([a, b, c, d]: [Chord; 4], heading: usize, lane: f32) -> Chord {
    let [rows, cols] = [a + b - c - d, a + c - b - d].map(|difference| difference.abs() / 4.0);
    let spared = match heading {
        0 | 1 | 7 => rows,
        3..=5 => cols,
        _ => rows.min(cols),
    };
    (a + b + c + d) / 4.0 - spared * Chord::new(lane, lane, 0.0, lane)
}

/// The quantities of a metre through the cell in each heading: the mean of the steps to either side.
fn metres_in(
    lattice: &Lattice,
    terrain: &Terrain,
    cell: Node,
    ice_m: f32,
    tuning: &SketchTuning,
) -> [Chord; HALF_TURN] {
    let open = lattice.open_headings(cell);
    let is_open = |heading: usize| open >> heading & 1 != 0;
    let step = |heading: usize| {
        let [summer, winter] =
            Season::ALL.map(|season| lattice.effort_per_m(cell, heading, season));
        Chord::new(1.0, summer, 0.0, winter)
    };
    let both_ways = |heading: usize| match [heading, reverse(heading)].map(is_open) {
        [true, true] => Some((step(heading) + step(reverse(heading))) / 2.0),
        [true, false] => Some(step(heading)),
        [false, true] => Some(step(reverse(heading))),
        [false, false] => None,
    };
    let straight: [_; HALF_TURN] = std::array::from_fn(both_ways);
    let longest = if lattice.ways_on(cell) == 0 {
        tuning.blocked
    } else {
        tuning.zigzag_of_ramps
    };
    let mut metres: [_; HALF_TURN] = std::array::from_fn(|heading| {
        straight[heading].unwrap_or_else(|| zigzag(&straight, heading, longest))
    });
    if terrain
        .obstacles
        .uniform_cover(cell as usize)
        .is_none_or(|cover| cover.bridge_per_m.is_some())
    {
        let (at, listed) = (
            lattice.grid.centre_of(cell as usize),
            Season::ALL.map(|season| lattice.crossing_costs(cell, season)),
        );
        for heading in 0..2 * HALF_TURN {
            // A river's banks are often too steep for a step, and that is no way round its bridge.
            let surveyed = (open != 0 && !is_open(heading)).then(|| {
                terrain
                    .survey(Segment(at, at + lattice.vector(heading)))
                    .piece
                    .crossing_cost
            });
            let [bridges, ice] = surveyed.map_or(listed.map(|costs| costs[heading]), |own| {
                [own.summer as f32, own.winter as f32]
            });
            metres[heading % HALF_TURN] += Chord::new(0.0, 0.0, bridges, ice * ice_m)
                / (2.0 * lattice.lengths_m[heading] as f32);
        }
    }
    metres
}

/// A metre in a closed heading, made of the nearest open ones to its left and right.
fn zigzag(straight: &[Option<Chord>; HALF_TURN], heading: usize, longest: f32) -> Chord {
    let nearest = |turn: usize| {
        let mut others = (1..HALF_TURN).map(|steps| (heading + steps * turn) % (2 * HALF_TURN));
        others.find_map(|other| Some((step_vector(other), straight[other % HALF_TURN]?)))
    };
    let Some(((left, on_left), (right, on_right))) = nearest(1).zip(nearest(2 * HALF_TURN - 1))
    else {
        return Chord::new(1.0, 1.0, 0.0, 1.0) * longest;
    };
    let ahead = step_vector(heading) / step_vector(heading).length();
    let span = left.cross(right).abs().max(1e-6);
    let [to_left, to_right] = [(left, right), (right, left)]
        .map(|(own, other)| (ahead.cross(other).abs() * own.length() / span) as f32);
    let mean = (on_left * to_left + on_right * to_right) / (to_left + to_right);
    mean * (to_left + to_right).min(longest)
}
