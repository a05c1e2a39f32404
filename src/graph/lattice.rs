//! The pieces between neighbouring cells, priced once and packed into 18 bytes a cell.

use rayon::prelude::*;

use super::Node;
use crate::geometry::{Grid, Vector, Xy, xy};
use crate::terrain::{STEPS, Terrain};

/// A set of the 16 headings, a bit each.
pub type Headings = u16;

#[inline]
pub fn headings_in(mut set: Headings) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let heading = (set != 0).then(|| set.trailing_zeros() as usize & 15);
        set &= set.wrapping_sub(1);
        heading
    })
}

#[inline]
pub const fn reverse(heading: usize) -> usize {
    heading ^ 8
}

pub struct Lattice {
    pub grid: Grid,
    /// Per cell, the headings in which a new road may leave.
    pub open: Vec<Headings>,
    /// Per cell, the effort per metre of the first 8 headings. The rest are the neighbours'.
    efforts: Vec<[u16; 8]>,
    offsets: [i32; 16],
    pub lengths_m: [f64; 16],
    /// The headings that may follow each heading.
    pub may_follow: [Headings; 16],
}

/// Efforts are floats of 5 exponent and 11 mantissa bits, from 1/256 up. That is within 0.025 %,
/// which is enough to choose a route; the plan is priced again exactly.
const LEAST_BITS: u32 = (127 - 8) << 23;

fn pack(effort_per_m: f32) -> u16 {
    ((effort_per_m.to_bits().saturating_sub(LEAST_BITS) + (1 << 11)) >> 12).min(u16::MAX as u32) as u16
}

impl Lattice {
    pub fn none() -> Self {
        Self {
            grid: Grid::NONE,
            open: Vec::new(),
            efforts: Vec::new(),
            offsets: [0; 16],
            lengths_m: [0.0; 16],
            may_follow: [!0; 16],
        }
    }

    /// The lattice, and each node, heading and cost at which it crosses water.
    pub fn new(terrain: &Terrain) -> (Self, Vec<(Node, usize, f32)>) {
        let grid = terrain.grid;
        let (mut efforts, mut forward) = (vec![[0; 8]; grid.cells()], vec![0u8; grid.cells()]);
        let rows = efforts.par_chunks_mut(grid.cols).zip(forward.par_chunks_mut(grid.cols)).enumerate();
        let crossings = rows.flat_map_iter(|(row, (efforts, forward))| {
            let prices = terrain.price_row(row);
            for (step, priced) in prices.effort_per_m.iter().enumerate() {
                for ((packed, open), &effort) in efforts.iter_mut().zip(&mut *forward).zip(priced) {
                    packed[step] = pack(effort);
                    *open |= u8::from(!effort.is_nan()) << step;
                }
            }
            prices.crossings.into_iter().map(move |(col, step, cost)| ((row * grid.cols + col) as Node, step, cost))
        });
        let crossings = crossings.collect();
        let offsets = STEPS.map(|(east, south)| south * grid.cols as i32 + east);
        let open_at = |cell: usize| {
            let from_behind = |step: usize| {
                forward.get(cell.wrapping_add_signed(-offsets[step] as isize)).map_or(0, |open| open & 1 << step)
            };
            Headings::from_le_bytes([forward[cell], (0..8).fold(0, |open, step| open | from_behind(step))])
        };
        let open = (0..grid.cells()).into_par_iter().map(open_at).collect();
        let mut lattice = Self { grid, open, efforts, offsets, ..Self::none() };
        lattice.lengths_m = std::array::from_fn(|heading| lattice.vector(heading).length());
        if let Some(turning) = terrain.turning() {
            lattice.may_follow = std::array::from_fn(|last| {
                lattice.headings_where(|next| turning.allows_bend(-lattice.vector(last), next))
            });
        }
        (lattice, crossings)
    }

    #[inline]
    pub fn vector(&self, heading: usize) -> Xy {
        xy(STEPS[heading].0 as f64, -STEPS[heading].1 as f64) * self.grid.cell_m
    }

    pub fn headings_where(&self, holds: impl Fn(Xy) -> bool) -> Headings {
        (0..16).fold(0, |set, heading| set | Headings::from(holds(self.vector(heading))) << heading)
    }

    /// The heading must be open, or at least stay on the grid.
    #[inline]
    pub fn neighbour(&self, node: Node, heading: usize) -> Node {
        node.wrapping_add_signed(self.offsets[heading])
    }

    #[inline]
    pub fn effort_per_m(&self, node: Node, heading: usize) -> f32 {
        let owner = if heading < 8 { node } else { self.neighbour(node, heading) };
        f32::from_bits(((self.efforts[owner as usize][heading & 7] as u32) << 12) + LEAST_BITS)
    }

    /// The effort per metre that the given share of a sample of the pieces stays under.
    pub fn effort_quantile(&self, share: f64) -> f64 {
        let sample = (0..self.open.len()).step_by(self.open.len() / 2000 + 1).map(|cell| cell as Node);
        let mut efforts: Vec<_> = sample
            .flat_map(|node| headings_in(self.open[node as usize]).map(move |heading| self.effort_per_m(node, heading)))
            .collect();
        efforts.sort_by(f32::total_cmp);
        efforts.get((efforts.len() as f64 * share) as usize).map_or(1.0, |&effort| effort as f64)
    }
}
