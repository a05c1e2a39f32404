//! The pieces between neighbouring cells, measured once and packed into 18 bytes a cell, or 34 with
//! winter roads.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::links::Node;
use super::rows::measure_row;
use super::stencil::{
    ALL_HEADINGS, HALF_TURN, HEADINGS, Headings, STEPS, headings_in, headings_where, reverse,
    step_vector,
};
use crate::geometry::{Grid, Raster, Vector, Xy};
use crate::model::{BySeason, Piece, Season, Turning};
use crate::terrain::Terrain;

/// The median effort is taken from about this many cells.
const SAMPLED_CELLS: usize = 2000;

pub struct Lattice {
    pub grid: Grid,
    pub turning: Option<Turning>,
    pub lengths_m: [f64; HEADINGS],
    /// The headings that may follow each heading.
    pub may_follow: [Headings; HEADINGS],
    /// Per cell, the headings in which a new road may leave.
    open: Vec<Headings>,
    /// Per cell, the effort per metre of the forward headings. The rest are the neighbours'.
    efforts: Vec<[u16; HALF_TURN]>,
    /// Empty where winter changes nothing.
    winter_efforts: Vec<[u16; HALF_TURN]>,
    offsets: [i32; HEADINGS],
    heights: Option<Arc<Raster>>,
    /// The cells that are in `crossing_costs`.
    beside_water: FixedBitSet,
    crossing_costs: FxHashMap<Node, BySeason<[f32; HEADINGS]>>,
}

/// Efforts are floats of 5 exponent and 11 mantissa bits, from 1/256 up. That is within 0.025 %,
/// which is enough to choose a route; the plan is priced again exactly.
const LEAST_BITS: u32 = (127 - 8) << 23;

fn pack(effort_per_m: f32) -> u16 {
    ((effort_per_m.to_bits().saturating_sub(LEAST_BITS) + (1 << 11)) >> 12).min(u16::MAX as u32)
        as u16
}

#[inline]
fn unpack(effort: u16) -> f32 {
    f32::from_bits(((effort as u32) << 12) + LEAST_BITS)
}

/// A step that is open from one end is open from the other. `forward` holds the forward headings.
fn open_both_ways(forward: &[u8], offsets: &[i32; HEADINGS]) -> Vec<Headings> {
    let open_at = |cell: usize| {
        let from_behind = |step: usize| {
            forward
                .get(cell.wrapping_add_signed(-offsets[step] as isize))
                .map_or(0, |open| open & 1 << step)
        };
        Headings::from_le_bytes([
            forward[cell],
            (0..HALF_TURN).fold(0, |open, step| open | from_behind(step)),
        ])
    };
    (0..forward.len()).into_par_iter().map(open_at).collect()
}

/// What all the rows come to.
struct Measured {
    efforts: Vec<[u16; HALF_TURN]>,
    winter_efforts: Vec<[u16; HALF_TURN]>,
    /// Per cell, the forward headings that are open.
    forward: Vec<u8>,
    /// Cell, heading and cost.
    crossings: Vec<(Node, usize, BySeason<f32>)>,
}

fn measure(terrain: &Terrain) -> Measured {
    let (cells, cols) = (terrain.grid.cells(), terrain.grid.cols);
    let (mut efforts, mut forward) = (vec![[0; HALF_TURN]; cells], vec![0u8; cells]);
    let rows = efforts
        .par_chunks_mut(cols)
        .zip(forward.par_chunks_mut(cols))
        .enumerate();
    let rows = rows.map(|(row, (efforts, forward))| {
        let measured = measure_row(terrain, row);
        for (step, of_step) in measured.effort_per_m.iter().enumerate() {
            for ((packed, open), &effort) in efforts.iter_mut().zip(&mut *forward).zip(of_step) {
                packed[step] = pack(effort);
                *open |= u8::from(!effort.is_nan()) << step;
            }
        }
        (measured.in_winter, measured.crossings)
    });
    let (rows, mut crossings): (Vec<_>, _) = (rows.collect(), Vec::new());
    let mut winter_efforts = if terrain.obstacles.differ_in_winter() {
        efforts.clone()
    } else {
        Vec::new()
    };
    for (row, (in_winter, of_row)) in rows.into_iter().enumerate() {
        for (col, step, effort) in in_winter {
            winter_efforts[row * cols + col][step] = pack(effort);
        }
        let at_cell = |(col, step, cost)| ((row * cols + col) as Node, step, cost);
        crossings.extend(of_row.into_iter().map(at_cell));
    }
    Measured {
        efforts,
        winter_efforts,
        forward,
        crossings,
    }
}

impl Lattice {
    pub fn new(terrain: &Terrain) -> Self {
        let (grid, turning) = (terrain.grid, terrain.rules.turning());
        let Measured {
            efforts,
            winter_efforts,
            forward,
            crossings,
        } = measure(terrain);
        let offsets = STEPS.map(|(east, south)| south * grid.cols as i32 + east);
        let vector = |heading: usize| step_vector(heading) * grid.cell_m;
        let may_follow = |last: usize| {
            turning.map_or(ALL_HEADINGS, |turning| {
                headings_where(|next| turning.allows_bend(-vector(last), vector(next)))
            })
        };
        let mut lattice = Self {
            grid,
            turning,
            lengths_m: std::array::from_fn(|heading| vector(heading).length()),
            may_follow: std::array::from_fn(may_follow),
            open: open_both_ways(&forward, &offsets),
            efforts,
            winter_efforts,
            offsets,
            heights: terrain.heights.clone(),
            beside_water: FixedBitSet::with_capacity(grid.cells()),
            crossing_costs: FxHashMap::default(),
        };
        for (cell, heading, cost) in crossings {
            for (cell, heading) in [
                (cell, heading),
                (lattice.neighbour(cell, heading), reverse(heading)),
            ] {
                lattice.beside_water.insert(cell as usize);
                let costs = lattice.crossing_costs.entry(cell).or_default();
                (costs.summer[heading], costs.winter[heading]) = (cost.summer, cost.winter);
            }
        }
        lattice
    }

    #[inline]
    pub fn vector(&self, heading: usize) -> Xy {
        step_vector(heading) * self.grid.cell_m
    }

    #[inline]
    pub fn col_row(&self, cell: Node) -> (usize, usize) {
        let cols = self.grid.cols as Node;
        ((cell % cols) as usize, (cell / cols) as usize)
    }

    /// None for a node that is not a cell.
    #[inline]
    pub fn open_headings(&self, node: Node) -> Headings {
        self.open.get(node as usize).copied().unwrap_or(0)
    }

    /// The heading must be open, or at least stay on the grid.
    #[inline]
    pub fn neighbour(&self, cell: Node, heading: usize) -> Node {
        cell.wrapping_add_signed(self.offsets[heading])
    }

    #[inline]
    pub fn effort_per_m(&self, cell: Node, heading: usize, season: Season) -> f32 {
        let owner = if heading < HALF_TURN {
            cell
        } else {
            self.neighbour(cell, heading)
        };
        let efforts = if season == Season::Winter && !self.winter_efforts.is_empty() {
            &self.winter_efforts
        } else {
            &self.efforts
        };
        unpack(efforts[owner as usize][heading % HALF_TURN])
    }

    #[inline]
    pub fn crossing_costs(&self, cell: Node, season: Season) -> &[f32; HEADINGS] {
        if self.beside_water.contains(cell as usize) {
            &self.crossing_costs[&cell][season]
        } else {
            &[0.0; HEADINGS]
        }
    }

    /// The open heading that leads from one node to the other, if any.
    pub fn heading_between(&self, from: Node, to: Node) -> Option<usize> {
        headings_in(self.open_headings(from)).find(|&heading| self.neighbour(from, heading) == to)
    }

    /// The heading must be open.
    pub fn piece(&self, cell: Node, heading: usize) -> Piece {
        let length_m = self.lengths_m[heading];
        let effort_m =
            BySeason::from_fn(|season| length_m * self.effort_per_m(cell, heading, season) as f64);
        let rise_m = self.heights.as_ref().map_or(0.0, |heights| {
            heights.values[self.neighbour(cell, heading) as usize] - heights.values[cell as usize]
        });
        let crossing_cost =
            BySeason::from_fn(|season| self.crossing_costs(cell, season)[heading] as f64);
        Piece::measured(length_m, effort_m, crossing_cost).rising(100.0 * rise_m as f64 / length_m)
    }

    /// The median effort per metre; 1 where no road can run.
    pub fn usual_effort(&self) -> f64 {
        let sample = (0..self.open.len() as Node).step_by(self.open.len() / SAMPLED_CELLS + 1);
        let mut efforts: Vec<_> = sample
            .flat_map(|cell| {
                headings_in(self.open_headings(cell))
                    .map(move |heading| self.effort_per_m(cell, heading, Season::Summer))
            })
            .collect();
        efforts.sort_by(f32::total_cmp);
        efforts
            .get(efforts.len() / 2)
            .map_or(1.0, |&effort| effort as f64)
    }
}
