//! Curves: the roads by which a steep cell is left, besides its steps. Flat ground has none.
//!
//! A curve is a ramp, a hairpin or a fork. Its shape is stored once for the whole lattice, and each
//! cell lists the ramps and hairpins that fit there as its *exits*.

mod curve;
mod forks;
mod hairpins;
mod ramps;
mod siting;

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::links::Node;
use super::packed::{PackedEffort, pack, unpack};
use super::stencil::{Headings, STEPS};
use crate::model::{BySeason, Season};
use crate::terrain::Terrain;

use siting::SitedCurve;

pub use curve::Curve;

/// The number of a shape. An even number and the odd one after it are the same shape in its two
/// directions.
pub type CurveId = u32;

/// The same shape, driven the other way.
pub fn reverse(curve: CurveId) -> CurveId {
    curve ^ 1
}

/// A curve that leaves some cell, with the effort that it takes there.
#[derive(Debug, Clone, Copy, Default)]
pub struct Exit {
    pub curve: CurveId,
    effort_per_m: BySeason<PackedEffort>,
}

impl Exit {
    pub fn new(curve: CurveId, effort_per_m: BySeason<f32>) -> Self {
        Self {
            curve,
            effort_per_m: BySeason::from_fn(|season| pack(effort_per_m[season])),
        }
    }

    #[inline]
    pub fn effort_per_m(&self, season: Season) -> f32 {
        unpack(self.effort_per_m[season])
    }
}

/// All the shapes of curves, indexed by [`CurveId`], and the exits of every cell.
#[derive(Default)]
pub struct Curves {
    shapes: Vec<Curve>,
    /// The forks that span so many columns east and rows south. The ranges count each shape once,
    /// so a number is doubled to give its [`CurveId`].
    forks: FxHashMap<(i32, i32), Range<CurveId>>,
    /// The number of columns of the grid.
    cols: i32,
    /// The exits, in the order of the cells that they leave.
    exits: Vec<Exit>,
    /// For each cell, the index in `exits` of its first exit. A last entry holds the number of
    /// exits. Where no cell has an exit, this and `gates` are empty.
    starts: Vec<u32>,
    /// For each cell, the [`Curve::gate`] of all its exits together.
    gates: Vec<Headings>,
}

impl std::ops::Index<CurveId> for Curves {
    type Output = Curve;

    #[inline]
    fn index(&self, curve: CurveId) -> &Curve {
        &self.shapes[curve as usize]
    }
}

impl Curves {
    /// Finds and measures the ramps and hairpins of every steep cell, and designs the forks.
    pub fn new(terrain: &Terrain) -> Self {
        let Some(heights) = &terrain.heights else {
            return Self::default();
        };
        let (mut shapes, sited) = siting::site(terrain, heights);
        if sited.is_empty() {
            return Self::default();
        }
        let grid = terrain.grid;
        let turning = terrain.rules.turning();
        // Every ramp and every step has its forks.
        let ramps = shapes.iter().filter(|shape| !shape.is_hairpin);
        let straight = Vec::from_iter(ramps.map(|ramp| ramp.cells).chain(STEPS));
        let forks = straight.into_iter().map(|cells| {
            let first = shapes.len() as CurveId;
            shapes.extend(forks::shapes(cells, &terrain.rules));
            (cells, first..shapes.len() as CurveId)
        });
        let mut curves = Self {
            forks: forks.collect(),
            shapes: shapes
                .into_iter()
                .flat_map(|shape| [shape.clone(), shape.reversed(grid.cell_m, turning)])
                .collect(),
            cols: grid.cols as i32,
            exits: Vec::new(),
            starts: vec![0; grid.cells() + 1],
            gates: vec![0; grid.cells()],
        };
        curves.add_exits(&sited);
        curves
    }

    /// Makes each sited curve an exit of the cells at both its ends.
    fn add_exits(&mut self, sited: &[SitedCurve]) {
        let both_ways = |&SitedCurve {
                             cell,
                             shape,
                             effort_per_m,
                         }: &SitedCurve| {
            let curve = 2 * shape as CurveId;
            [
                (cell, Exit::new(curve, effort_per_m)),
                (
                    self.end(cell, curve),
                    Exit::new(reverse(curve), effort_per_m),
                ),
            ]
        };
        let mut exits: Vec<_> = sited.iter().flat_map(both_ways).collect();
        // A ramp may have been chosen from both its ends, as two shapes. So ramps are told apart by
        // their ends alone, and hairpins by their shapes too.
        let identity = |&(cell, exit): &(Node, Exit)| {
            let shape = &self[exit.curve];
            (cell, shape.cells, shape.is_hairpin.then_some(exit.curve))
        };
        exits.par_sort_by_key(identity);
        exits.dedup_by_key(|cell_and_exit| identity(cell_and_exit));
        for &(cell, exit) in &exits {
            self.starts[cell as usize + 1] += 1;
            self.gates[cell as usize] |= self.shapes[exit.curve as usize].gate;
        }
        for cell in 0..self.gates.len() {
            self.starts[cell + 1] += self.starts[cell];
        }
        self.exits = exits.into_iter().map(|(_, exit)| exit).collect();
    }

    /// The forks that could take the place of a straight road over so many columns east and rows
    /// south.
    pub fn forks(&self, cells: (i32, i32)) -> impl Iterator<Item = CurveId> + use<> {
        self.forks
            .get(&cells)
            .cloned()
            .into_iter()
            .flatten()
            .map(|shape| 2 * shape)
    }

    /// Whether no cell has an exit.
    pub fn is_empty(&self) -> bool {
        self.exits.is_empty()
    }

    /// The curves that leave a node. A node that is not a cell has none.
    #[inline]
    pub fn from(&self, node: Node) -> &[Exit] {
        match self.starts.get(node as usize..node as usize + 2) {
            Some(&[first, end]) => &self.exits[first as usize..end as usize],
            _ => &[],
        }
    }

    /// The headings nearest to the directions in which the node's curves leave it.
    #[inline]
    pub fn first_headings(&self, node: Node) -> Headings {
        self.gates.get(node as usize).copied().unwrap_or(0)
    }

    /// The cell at which a curve from this cell ends.
    #[inline]
    pub fn end(&self, cell: Node, curve: CurveId) -> Node {
        let (east, south) = self[curve].cells;
        cell.wrapping_add_signed(south * self.cols + east)
    }
}
