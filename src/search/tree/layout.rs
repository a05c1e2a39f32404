//! Looks at the tree as it lies on the ground: which new roads would cross it, and whether a truck can
//! take the bends at its joints.
//!
//! A *joint* is a node of the tree, with the piece of road that leads on from it. Most pieces are steps
//! between neighbouring cells, which are read from the nodes' marks (`marks.rs`). The rest are *off-grid
//! pieces* (`off_grid.rs`). A *feeder* of a joint is a road that brings timber to it.

use std::sync::LazyLock;

use super::marks::heading_of_mark;
use super::off_grid::OffGridPiece;
use super::store::{NO_SLOT, Slot, Tree};
use crate::geometry::{Bounds, Segment, Xy, xy};
use crate::graph::stencil::{
    HEADINGS, Headings, LONGEST_CELLS, STEP_REACH, headings_where, step_vector,
};
use crate::graph::{Course, Landscape, Node};
use crate::model::Ray;

/// Two steps can cross only if they start within this many columns and rows of each other.
const CROSSING_REACH: usize = 2 * STEP_REACH - 1;
/// The square of cells within that reach has this many cells a side.
const SQUARE_SIDE: usize = 2 * CROSSING_REACH + 1;
/// This is a power of two above every mark. An index that is taken modulo it needs no bounds check.
const MARK_LIMIT: usize = 2 * HEADINGS;
/// Bounds are grown by this much before they are compared, so that rounding hides no crossing.
const BOUNDS_MARGIN_M: f64 = 0.1;

/// Gives the headings from the middle of the square that would cross the step of a joint. It is indexed
/// by the joint's row and column in the square, and then by its mark.
static CROSSED_HEADINGS: LazyLock<[[[Headings; MARK_LIMIT]; SQUARE_SIDE]; SQUARE_SIDE]> =
    LazyLock::new(|| {
        std::array::from_fn(|row| {
            std::array::from_fn(|col| std::array::from_fn(|mark| headings_across(row, col, mark)))
        })
    });

/// Works out one entry of [`CROSSED_HEADINGS`].
fn headings_across(row: usize, col: usize, mark: usize) -> Headings {
    let Some(tree_heading) = heading_of_mark(mark) else {
        return 0;
    };
    let middle = CROSSING_REACH as f64;
    let start = xy(col as f64 - middle, middle - row as f64);
    let tree_step = Segment(start, start + step_vector(tree_heading));
    headings_where(|heading| {
        Segment(Xy::zero(), step_vector(heading)).crosses_between_ends(tree_step)
    })
}

/// Returns the straight pieces between the points of a line.
fn pieces_of(line: impl Iterator<Item = Xy> + Clone) -> impl Iterator<Item = Segment> {
    line.clone()
        .zip(line.skip(1))
        .map(|(from, to)| Segment(from, to))
}

fn crosses(line: impl Iterator<Item = Xy> + Clone, other: Segment) -> bool {
    pieces_of(line).any(|piece| piece.crosses_between_ends(other))
}

/// Pairs a tree with the terrain on which it lies.
#[derive(Clone, Copy)]
pub struct Layout<'t, const N: usize> {
    pub tree: &'t Tree<'t, N>,
    pub landscape: &'t Landscape,
}

impl<'t, const N: usize> Layout<'t, N> {
    /// Returns `None` for a tree on a link table, which has no geometry.
    #[inline]
    pub fn of(tree: &'t Tree<'t, N>) -> Option<Self> {
        Some(Self {
            tree,
            landscape: tree.task.graph.landscape()?,
        })
    }

    /// Returns the headings in which a step from the cell would cross a step of the tree.
    #[inline]
    pub fn crossed_headings(self, col: usize, row: usize) -> Headings {
        let grid = self.landscape.grid();
        let table = &*CROSSED_HEADINGS;
        let cols = col.saturating_sub(CROSSING_REACH)..(col + CROSSING_REACH + 1).min(grid.cols);
        let rows = row.saturating_sub(CROSSING_REACH)..(row + CROSSING_REACH + 1).min(grid.rows);
        let mut crossed = 0;
        for other_row in rows {
            let table_row =
                &table[other_row + CROSSING_REACH - row][cols.start + CROSSING_REACH - col..];
            self.tree.marks.scan(
                other_row * grid.cols + cols.start,
                cols.end - cols.start,
                |offset, mark| crossed |= table_row[offset][mark as usize % MARK_LIMIT],
            );
        }
        crossed
    }

    /// Calls `visit` with each cell within the bounds that has a joint, and with its column and row.
    pub fn scan_cells(self, bounds: Bounds, mut visit: impl FnMut(Node, usize, usize)) {
        let grid = self.landscape.grid();
        let (left, top) = grid.nearest_col_row(xy(bounds.min.x, bounds.max.y));
        let (right, bottom) = grid.nearest_col_row(xy(bounds.max.x, bounds.min.y));
        for row in top..=bottom {
            let first = row * grid.cols + left;
            self.tree.marks.scan(first, right + 1 - left, |offset, _| {
                visit((first + offset) as Node, left + offset, row)
            });
        }
    }

    /// Returns whether a new road along the line would cross a step or an off-grid piece of the tree.
    /// The line must lie within the bounds.
    pub fn is_crossed_by(self, bounds: Bounds, line: impl Iterator<Item = Xy> + Clone) -> bool {
        let Self { tree, landscape } = self;
        let within_a_step = bounds.grown(LONGEST_CELLS * landscape.grid().cell_m);
        let mut crosses_a_step = false;
        self.scan_cells(within_a_step, |node, _, _| {
            if let Some(slot) = tree.slot_at(node)
                && let Course::Step(heading) = tree[slot].course
            {
                let next_cell = landscape.lattice.neighbour(node, heading.into());
                let step = landscape.segment(node, next_cell);
                crosses_a_step = crosses_a_step
                    || (step.bounds().overlaps(bounds.grown(BOUNDS_MARGIN_M))
                        && crosses(line.clone(), step));
            }
        });
        crosses_a_step
            || self.crosses_any(tree.off_grid.near_bounds(landscape, bounds), bounds, line)
    }

    /// Returns whether a step to the cell would cross an off-grid piece, which
    /// [`Self::crossed_headings`] cannot tell. Few cells have one near, so `step` is seldom called.
    #[inline]
    pub fn step_crosses_off_grid(
        self,
        (col, row): (usize, usize),
        step: impl FnOnce() -> Segment,
    ) -> bool {
        let nearby = self.tree.off_grid.near_cell(self.landscape, col, row);
        if nearby.is_empty() {
            return false;
        }
        let step @ Segment(from, to) = step();
        self.crosses_any(nearby.iter(), step.bounds(), [from, to].into_iter())
    }

    /// Returns whether the line, which lies within the bounds, crosses any of the off-grid pieces.
    #[inline]
    fn crosses_any<'p>(
        self,
        mut pieces: impl Iterator<Item = &'p (OffGridPiece, Bounds)>,
        bounds: Bounds,
        line: impl Iterator<Item = Xy> + Clone,
    ) -> bool {
        let landscape = self.landscape;
        let bounds = bounds.grown(BOUNDS_MARGIN_M);
        let is_crossed = |piece: &OffGridPiece| {
            let chord = landscape.segment(piece.from, piece.to);
            match piece.course {
                Course::Curve(curve) => pieces_of(landscape.lattice.curves[curve].laid(chord))
                    .any(|part| part.bounds().overlaps(bounds) && crosses(line.clone(), part)),
                _ => crosses(line.clone(), chord),
            }
        };
        pieces.any(|(piece, piece_bounds)| piece_bounds.overlaps(bounds) && is_crossed(piece))
    }

    /// Returns the road between two adjacent joints, as it leaves `from`. The `child` is whichever of
    /// the two is farther from the landing, and so holds the piece.
    fn ray(self, from: Slot, to: Slot, child: Slot) -> Ray {
        let tree = self.tree;
        let joint = &tree[child];
        let course = if from == child {
            joint.course
        } else {
            joint.course.reversed()
        };
        let direction = self
            .landscape
            .leaving(tree[from].node, tree[to].node, course);
        Ray::along(direction, &joint.piece)
    }

    /// Returns the road that leads on from the joint, or `None` if the joint has no parent.
    pub fn onward_ray(self, slot: Slot) -> Option<Ray> {
        match self.tree[slot].parent {
            NO_SLOT => None,
            parent => Some(self.ray(slot, parent, slot)),
        }
    }

    /// Returns the joint's feeders, as seen from the joint.
    pub fn feeder_rays(self, slot: Slot) -> impl Iterator<Item = Ray> + Clone {
        self.tree
            .children(slot)
            .map(move |child| self.ray(slot, child, child))
    }

    /// Returns whether the roads that meet at the joint keep the turning radius, counting
    /// `new_feeder` among them if it is given.
    pub fn is_drivable(self, slot: Slot, new_feeder: Option<Ray>) -> bool {
        let turning = self.landscape.lattice.turning;
        turning.is_none_or(|turning| {
            let feeders = self.feeder_rays(slot).chain(new_feeder);
            turning.allows_vertex(self.onward_ray(slot), feeders)
        })
    }
}
