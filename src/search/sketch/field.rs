//! Measures a straight road between any two places in a few nanoseconds.
//!
//! A *field* divides the grid into square blocks of cells. Each block holds, for each heading, the chord
//! (`chord.rs`) of a metre of road. A road's chord is summed from the blocks along it, so a coarser field
//! is faster and more blurred.

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use super::cell_chords::{MetreChords, metres_in};
use super::chord::{Chord, ChordParts};
use super::streams::Streams;
use crate::graph::stencil::HALF_TURN;
use crate::graph::{Lattice, Node, PackedEffort, pack, unpack_four};
use crate::search::tuning::SketchTuning;
use crate::terrain::Terrain;

/// A block holds a packed chord for each heading of half a turn. The first comes again at the end, so that
/// any two neighbouring headings lie side by side.
type Block = [[PackedEffort; 4]; HALF_TURN + 1];

/// Holds the blocks of one size, row by row.
pub struct ChordField {
    blocks: Vec<Block>,
    cols: usize,
    rows: usize,
    /// The side of a block is this many cells.
    pub block_cells: f32,
    cell_m: f32,
    /// Only the finest field has these, and counts their bridges exactly.
    streams: Option<Streams>,
    /// This is true if some rivers are drawn as polygons, whose bridges only the blocks know.
    has_wide_rivers: bool,
}

fn packed(metres: MetreChords) -> Block {
    std::array::from_fn(|heading| metres[heading % HALF_TURN].to_array().map(pack))
}

#[inline]
fn unpacked(quantities: [PackedEffort; 4]) -> Chord {
    Vec4::from_array(unpack_four(quantities))
}

impl ChordField {
    /// Returns fields whose blocks double in side, from the finest to one of a single block.
    /// `ice_effort_m` is the winter effort that costs as much as a unit of money in ice crossings.
    pub fn pyramid(
        lattice: &Lattice,
        terrain: &Terrain,
        ice_effort_m: f32,
        tuning: &SketchTuning,
    ) -> Vec<Self> {
        let grid = lattice.grid;
        let cell_m = grid.cell_m as f32;
        let cell_metres = |col, row| {
            let cell = (row * grid.cols + col) as Node;
            metres_in(lattice, terrain, cell, ice_effort_m, tuning)
        };
        // A cost raster may have lines that are one cell wide, which larger blocks would blur.
        let mut finest = if terrain.cost_factors.is_some() && grid.cells() <= tuning.most_blocks {
            Self::from_blocks([grid.cols, grid.rows], 1.0, cell_m, cell_metres)
        } else {
            Self::from_quarters([grid.cols, grid.rows], 2.0, cell_m, cell_metres, 0.0)
        };
        finest.streams = Some(Streams::new(terrain));
        finest.has_wide_rivers = terrain.obstacles.has_water();
        std::iter::successors(Some(finest), |field| field.coarser(tuning)).collect()
    }

    /// Returns the field whose blocks have twice the side, or `None` if this one is a single block.
    fn coarser(&self, tuning: &SketchTuning) -> Option<Self> {
        if self.cols.max(self.rows) <= 1 {
            return None;
        }
        let block_metres = |col: usize, row: usize| {
            std::array::from_fn(|heading| unpacked(self.blocks[row * self.cols + col][heading]))
        };
        let choice_of_lane = if self.block_cells > 1.0 {
            tuning.choice_of_lane
        } else {
            0.0
        };
        Some(Self::from_quarters(
            [self.cols, self.rows],
            2.0 * self.block_cells,
            self.cell_m,
            block_metres,
            choice_of_lane,
        ))
    }

    /// Builds a field on all cores. `block_metres` gives the block in a column and a row.
    fn from_blocks(
        [cols, rows]: [usize; 2],
        block_cells: f32,
        cell_m: f32,
        block_metres: impl Fn(usize, usize) -> MetreChords + Sync,
    ) -> Self {
        let blocks = (0..cols * rows)
            .into_par_iter()
            .map(|block| packed(block_metres(block % cols, block / cols)))
            .collect();
        Self {
            blocks,
            cols,
            rows,
            block_cells,
            cell_m,
            streams: None,
            has_wide_rivers: false,
        }
    }

    /// Builds a field in which each block merges four finer ones. An odd last row or column counts twice.
    fn from_quarters(
        [fine_cols, fine_rows]: [usize; 2],
        block_cells: f32,
        cell_m: f32,
        fine_metres: impl Fn(usize, usize) -> MetreChords + Sync,
        choice_of_lane: f32,
    ) -> Self {
        let block_metres = |col: usize, row: usize| {
            let quarters: [_; 4] = std::array::from_fn(|quarter| {
                fine_metres(
                    (2 * col + quarter % 2).min(fine_cols - 1),
                    (2 * row + quarter / 2).min(fine_rows - 1),
                )
            });
            std::array::from_fn(|heading| {
                let chords = quarters.each_ref().map(|metres| metres[heading]);
                metre_through_quarters(chords, heading, choice_of_lane)
            })
        };
        let counts = [fine_cols.div_ceil(2), fine_rows.div_ceil(2)];
        Self::from_blocks(counts, block_cells, cell_m, block_metres)
    }

    /// Measures the straight road between two places, which are in cells from the grid's corner.
    #[inline]
    pub fn chord(&self, from: Vec2, to: Vec2) -> Chord {
        let chord = self.blurred_chord(from, to);
        let Some(streams) = &self.streams else {
            return chord;
        };
        // The blocks mix the bridges of streams and of wide rivers, so adding the two would count streams twice.
        let blurred_cost = if self.has_wide_rivers {
            chord.bridge_cost()
        } else {
            0.0
        };
        chord.with_bridge_cost(streams.bridge_cost(from, to).max(blurred_cost))
    }

    /// Sums the blocks along a road as Wu's algorithm draws a line: each column on the way gives the two
    /// blocks nearest to the road, weighted by their nearness. The two nearest headings are blended too.
    /// Beyond the grid, the blocks at its edge count.
    #[inline]
    fn blurred_chord(&self, from: Vec2, to: Vec2) -> Chord {
        let (mut from, mut to) = (from / self.block_cells, to / self.block_cells);
        let along = to - from;
        // Rows and columns change places for a road that runs more north to south, so that x is the longer axis.
        let runs_east_west = along.x.abs() >= along.y.abs();
        let ([columns, rows], [column_stride, row_stride]) = if runs_east_west {
            ([self.cols, self.rows], [1, self.cols])
        } else {
            ([self.rows, self.cols], [self.cols, 1])
        };
        if !runs_east_west {
            (from, to) = (Vec2::new(from.y, from.x), Vec2::new(to.y, to.x));
        }
        if from.x > to.x {
            (from, to) = (to, from);
        }
        if to.x - from.x < 1e-4 {
            return Chord::ZERO;
        }
        let slope = (to.y - from.y) / (to.x - from.x);
        // The bearing is a heading with a fraction. Neighbouring headings differ by a half in slope.
        let bearing = match (runs_east_west, slope < 0.0) {
            (true, false) => 2.0 * slope,
            (true, true) => 8.0 + 2.0 * slope,
            (false, _) => 4.0 - 2.0 * slope,
        };
        let heading = (bearing as i32 as usize).min(HALF_TURN - 1);

        let mut in_heading = Chord::ZERO;
        let mut in_next_heading = Chord::ZERO;
        let mut start = from.x;
        let mut column = from.x as i32;
        while start < to.x {
            let end = ((column + 1) as f32).min(to.x);
            // This is where the road passes the column, counted from the middle of the first row.
            let across = (from.y + slope * ((start + end) / 2.0 - from.x) - 0.5).max(0.0);
            let row = across as i32 as usize;
            let next_row_share = across - across as i32 as f32;
            let column_start = (column.max(0) as usize).min(columns - 1) * column_stride;
            for (row, share) in [(row, 1.0 - next_row_share), (row + 1, next_row_share)] {
                let block = &self.blocks[column_start + row.min(rows - 1) * row_stride];
                in_heading += unpacked(block[heading]) * (share * (end - start));
                in_next_heading += unpacked(block[heading + 1]) * (share * (end - start));
            }
            start = end;
            column += 1;
        }
        let metres_per_column = (1.0 + slope * slope).sqrt() * self.block_cells * self.cell_m;
        in_heading.lerp(in_next_heading, bearing - heading as f32) * metres_per_column
    }
}

/// Returns the chord of a metre through four blocks. It is below their mean, because a road has some
/// choice of the row or the column that it runs in, and takes the easier. That spares it no bridge.
fn metre_through_quarters(
    [north_west, north_east, south_west, south_east]: [Chord; 4],
    heading: usize,
    choice_of_lane: f32,
) -> Chord {
    let saved_by_row = (north_west + north_east - south_west - south_east).abs() / 4.0;
    let saved_by_column = (north_west + south_west - north_east - south_east).abs() / 4.0;
    // Heading 0 runs along a row, 4 along a column, and 2 and 6 are the diagonals.
    let saved = match heading {
        0 | 1 | 7 => saved_by_row,
        3..=5 => saved_by_column,
        _ => saved_by_row.min(saved_by_column),
    };
    let mean = (north_west + north_east + south_west + south_east) / 4.0;
    mean - saved * Chord::splat(choice_of_lane).with_bridge_cost(0.0)
}
