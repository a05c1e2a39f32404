//! The tree as it lies on the ground: which pieces would cross it, and which of its vertices a truck can take.

use std::sync::LazyLock;

use super::joints::{NO_SLOT, Slot, Tree};
use super::off_grid::OffGridPiece;
use crate::geometry::{Bounds, Segment, Xy, xy};
use crate::graph::stencil::{
    HEADINGS, Headings, LONGEST_CELLS, STEP_REACH, headings_where, step_vector,
};
use crate::graph::{Course, Landscape, Node};
use crate::model::Ray;

/// A step that crosses another starts within this many cells of it.
const REACH: usize = 2 * STEP_REACH - 1;
const SIDE: usize = 2 * REACH + 1;
/// A power of two above every mark, which spares the check of an index.
const MARKS: usize = 2 * HEADINGS;

/// By row, column and mark of a joint near a node: the node's headings that cross the joint's step.
static CROSSED: LazyLock<[[[Headings; MARKS]; SIDE]; SIDE]> = LazyLock::new(|| {
    let crossed = |row: usize, col: usize, mark: usize| {
        let Some(heading) = mark.checked_sub(1).filter(|&heading| heading < HEADINGS) else {
            return 0;
        };
        let start = xy(col as f64 - REACH as f64, REACH as f64 - row as f64);
        let theirs = Segment(start, start + step_vector(heading));
        headings_where(|own| Segment(Xy::zero(), step_vector(own)).crosses_between_ends(theirs))
    };
    std::array::from_fn(|row| {
        std::array::from_fn(|col| std::array::from_fn(|mark| crossed(row, col, mark)))
    })
});

/// No two roads that meet are farther apart than this.
const CLEAR_M: f64 = 0.1;

fn pieces_of(line: impl Iterator<Item = Xy> + Clone) -> impl Iterator<Item = Segment> {
    line.clone()
        .zip(line.skip(1))
        .map(|(from, to)| Segment(from, to))
}

fn crosses(line: impl Iterator<Item = Xy> + Clone, other: Segment) -> bool {
    pieces_of(line).any(|piece| piece.crosses_between_ends(other))
}

#[derive(Clone, Copy)]
pub struct Layout<'t, const N: usize> {
    pub tree: &'t Tree<'t, N>,
    pub landscape: &'t Landscape,
}

impl<'t, const N: usize> Layout<'t, N> {
    /// `None` unless the tree is on terrain.
    #[inline]
    pub fn of(tree: &'t Tree<'t, N>) -> Option<Self> {
        Some(Self {
            tree,
            landscape: tree.task.graph.landscape()?,
        })
    }

    /// The headings from a cell that would cross a step of the tree.
    #[inline]
    pub fn crossed_headings(self, col: usize, row: usize) -> Headings {
        let (grid, table) = (self.landscape.grid(), &*CROSSED);
        let (left, right) = (col.saturating_sub(REACH), (col + REACH + 1).min(grid.cols));
        let mut crossed = 0;
        for other_row in row.saturating_sub(REACH)..(row + REACH + 1).min(grid.rows) {
            let table = &table[other_row + REACH - row][left + REACH - col..];
            self.tree.scan_marks(
                other_row * grid.cols + left,
                right - left,
                |offset, mark| crossed |= table[offset][mark as usize % MARKS],
            );
        }
        crossed
    }

    /// Calls `visit` with each cell within the bounds that has a joint, and its column and row.
    pub fn scan_cells(self, bounds: Bounds, mut visit: impl FnMut(Node, usize, usize)) {
        let grid = self.landscape.grid();
        let (left, top) = grid.nearest_col_row(xy(bounds.min.x, bounds.max.y));
        let (right, bottom) = grid.nearest_col_row(xy(bounds.max.x, bounds.min.y));
        for row in top..=bottom {
            let first = row * grid.cols + left;
            self.tree.scan_marks(first, right + 1 - left, |offset, _| {
                visit((first + offset) as Node, left + offset, row)
            });
        }
    }

    /// Whether a new road, which lies within the bounds, would cross one of the tree's.
    pub fn is_crossed_by(self, bounds: Bounds, line: impl Iterator<Item = Xy> + Clone) -> bool {
        let (Self { tree, landscape }, mut is_crossed) = (self, false);
        self.scan_cells(
            bounds.grown(LONGEST_CELLS * landscape.grid().cell_m),
            |node, _, _| {
                if let Some(Course::Step(heading)) =
                    tree.slot_at(node).map(|slot| tree[slot].course)
                {
                    let step =
                        landscape.segment(node, landscape.lattice.neighbour(node, heading.into()));
                    is_crossed = is_crossed
                        || (step.bounds().overlaps(bounds.grown(CLEAR_M))
                            && crosses(line.clone(), step));
                }
            },
        );
        is_crossed || self.has_across(tree.off_grid.near(landscape, bounds), bounds, line)
    }

    /// Whether a step to a cell would cross a curve or a link of the tree, which the table cannot tell.
    #[inline]
    pub fn has_way_across(
        self,
        (col, row): (usize, usize),
        step: impl FnOnce() -> Segment,
    ) -> bool {
        let off_grid = self.tree.off_grid.beside(self.landscape, col, row);
        !off_grid.is_empty() && {
            let step = step();
            self.has_across(off_grid.iter(), step.bounds(), [step.0, step.1].into_iter())
        }
    }

    #[inline]
    fn has_across<'w>(
        self,
        mut off_grid: impl Iterator<Item = &'w (OffGridPiece, Bounds)>,
        bounds: Bounds,
        line: impl Iterator<Item = Xy> + Clone,
    ) -> bool {
        let (landscape, bounds) = (self.landscape, bounds.grown(CLEAR_M));
        let is_across = |way: &OffGridPiece| {
            let ends = landscape.segment(way.ends[0], way.ends[1]);
            match way.course {
                Course::Curve(curve) => pieces_of(landscape.lattice.curves[curve].laid(ends))
                    .any(|other| other.bounds().overlaps(bounds) && crosses(line.clone(), other)),
                _ => crosses(line.clone(), ends),
            }
        };
        off_grid.any(|(way, own)| own.overlaps(bounds) && is_across(way))
    }

    /// The road of `owner`, as it leaves the end `from` for the end `to`.
    fn ray(self, from: Slot, to: Slot, owner: Slot) -> Ray {
        let (tree, joint) = (self.tree, &self.tree[owner]);
        let course = if from == owner {
            joint.course
        } else {
            joint.course.reversed()
        };
        Ray::along(
            self.landscape
                .leaving(tree[from].node, tree[to].node, course),
            &joint.piece,
        )
    }

    pub fn onward_ray(self, slot: Slot) -> Option<Ray> {
        let parent = self.tree[slot].parent;
        (parent != NO_SLOT).then(|| self.ray(slot, parent, slot))
    }

    pub fn feeder_rays(self, slot: Slot) -> impl Iterator<Item = Ray> + Clone {
        self.tree
            .children(slot)
            .map(move |child| self.ray(slot, child, child))
    }

    /// Whether the joint is drivable, with one more feeder if given.
    pub fn is_drivable(self, slot: Slot, feeder: Option<Ray>) -> bool {
        let turning = self.landscape.lattice.turning;
        turning.is_none_or(|turning| {
            turning.allows_vertex(self.onward_ray(slot), self.feeder_rays(slot).chain(feeder))
        })
    }
}
