//! The ramps and hairpins by which a road leaves a steep cell, besides its steps. Flat ground has none.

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

pub use curve::Curve;

/// The number of a shape. The next, or the one before, is the same shape the other way.
pub type CurveId = u32;

pub fn reverse(curve: CurveId) -> CurveId {
    curve ^ 1
}

/// A curve that leaves some cell.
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

#[derive(Default)]
pub struct Curves {
    shapes: Vec<Curve>,
    /// By the cells that they span.
    forks: FxHashMap<(i32, i32), Range<CurveId>>,
    cols: i32,
    /// In the order of their cells.
    exits: Vec<Exit>,
    /// Per cell and one more, the number of its first exit. It is empty without any, as are the gates.
    starts: Vec<u32>,
    /// Per cell, those of all its curves.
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
    pub fn new(terrain: &Terrain) -> Self {
        let sited = terrain
            .heights
            .as_ref()
            .map(|heights| siting::site(terrain, heights));
        let Some((mut shapes, sited)) = sited.filter(|own| !own.1.is_empty()) else {
            return Self::default();
        };
        let (grid, turning) = (terrain.grid, terrain.rules.turning());
        let straight = Vec::from_iter(
            shapes
                .iter()
                .filter(|own| !own.is_hairpin)
                .map(|own| own.cells)
                .chain(STEPS),
        );
        let forks = straight.into_iter().map(|cells| {
            let first = shapes.len() as CurveId;
            shapes.extend(forks::shapes(cells, &terrain.rules));
            (cells, first..shapes.len() as CurveId)
        });
        let mut curves = Self {
            forks: forks.collect(),
            shapes: shapes
                .into_iter()
                .flat_map(|own| [own.clone(), own.reversed(grid.cell_m, turning)])
                .collect(),
            cols: grid.cols as i32,
            exits: Vec::new(),
            starts: vec![0; grid.cells() + 1],
            gates: vec![0; grid.cells()],
        };
        let both_ways = |&(cell, shape, effort_per_m): &siting::Sited| {
            let curve = 2 * shape as CurveId;
            [
                (cell, Exit::new(curve, effort_per_m)),
                (
                    curves.end(cell, curve),
                    Exit::new(reverse(curve), effort_per_m),
                ),
            ]
        };
        let mut exits: Vec<_> = sited.iter().flat_map(both_ways).collect();
        let ends = |(cell, exit): &(Node, Exit)| {
            (
                *cell,
                curves[exit.curve].cells,
                curves[exit.curve].is_hairpin.then_some(exit.curve),
            )
        };
        exits.par_sort_by_key(ends);
        // A ramp may have been chosen from both its ends.
        exits.dedup_by_key(|own| ends(own));
        for (cell, exit) in &exits {
            curves.starts[*cell as usize + 1] += 1;
            curves.gates[*cell as usize] |= curves.shapes[exit.curve as usize].gate;
        }
        (0..grid.cells()).for_each(|cell| curves.starts[cell + 1] += curves.starts[cell]);
        curves.exits = exits.into_iter().map(|own| own.1).collect();
        curves
    }

    /// Those that could take the place of a straight road over so many columns and rows.
    pub fn forks(&self, cells: (i32, i32)) -> impl Iterator<Item = CurveId> + use<> {
        self.forks
            .get(&cells)
            .cloned()
            .into_iter()
            .flatten()
            .map(|shape| 2 * shape)
    }

    pub fn is_empty(&self) -> bool {
        self.exits.is_empty()
    }

    /// None for a node that is not a cell.
    #[inline]
    pub fn from(&self, node: Node) -> &[Exit] {
        match self.starts.get(node as usize..node as usize + 2) {
            Some(&[first, end]) => &self.exits[first as usize..end as usize],
            _ => &[],
        }
    }

    /// The headings nearest to those in which they leave.
    #[inline]
    pub fn gates(&self, node: Node) -> Headings {
        self.gates.get(node as usize).copied().unwrap_or(0)
    }

    #[inline]
    pub fn end(&self, cell: Node, curve: CurveId) -> Node {
        let (east, south) = self[curve].cells;
        cell.wrapping_add_signed(south * self.cols + east)
    }
}
