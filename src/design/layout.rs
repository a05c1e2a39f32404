//! The tree as it lies on the ground: which pieces would cross it, and which of its vertices a truck can take.

use std::sync::LazyLock;

use super::tree::{Joint, NO_HEADING, NO_SLOT, Slot, Tree};
use crate::geometry::{Bounds, Segment, xy};
use crate::graph::{Headings, Node};
use crate::terrain::{Ray, STEPS};

/// A lattice piece that crosses another starts within this many cells of it.
const REACH: usize = 3;
const SIDE: usize = 2 * REACH + 1;
/// No piece of the graph is longer, in cells.
const LONGEST_CELLS: f64 = 2.3;

/// By row, column and mark of a joint near a node: the node's headings that cross the joint's piece.
static CROSSED: LazyLock<[[[Headings; 32]; SIDE]; SIDE]> = LazyLock::new(|| {
    let step = |heading: usize| xy(STEPS[heading].0 as f64, STEPS[heading].1 as f64);
    let crossed = |row: usize, col: usize, mark: usize| {
        let start = xy(col as f64 - REACH as f64, row as f64 - REACH as f64);
        let theirs = Segment(start, start + step((mark + 15) % 16));
        let crosses = |&heading: &usize| crosses_between_ends(Segment(xy(0.0, 0.0), step(heading)), theirs);
        (0..16)
            .filter(crosses)
            .filter(|_| (1..=NO_HEADING as usize).contains(&mark))
            .fold(0, |set, heading| set | 1 << heading)
    };
    std::array::from_fn(|row| std::array::from_fn(|col| std::array::from_fn(|mark| crossed(row, col, mark))))
});

/// Pieces that share an end meet at a junction; any other contact is a crossing.
pub fn crosses_between_ends(a: Segment, b: Segment) -> bool {
    a.meets(b, 0.01) && ![a.0, a.1].iter().any(|end| [b.0, b.1].contains(end))
}

impl<const N: usize> Tree<'_, N> {
    /// Calls `visit` with the offset and mark of each joint among `count` cells of a row.
    #[inline]
    fn scan(&self, first: usize, count: usize, mut visit: impl FnMut(usize, u8)) {
        for start in (0..count).step_by(8) {
            let bytes = self.marks[first + start..].first_chunk().expect("the marks are padded");
            let mut word = u64::from_le_bytes(*bytes) & u64::MAX >> (8 * (8 - (count - start).min(8)));
            while word != 0 {
                let place = word.trailing_zeros() as usize / 8;
                visit(start + place, bytes[place]);
                word &= !(0xff << (8 * place));
            }
        }
    }

    /// The headings from a cell that would cross a lattice piece of the tree.
    #[inline]
    pub fn crossed_headings(&self, col: usize, row: usize) -> Headings {
        let (grid, table) = (self.problem.graph.grid(), &*CROSSED);
        let left = col.saturating_sub(REACH);
        let mut crossed = 0;
        for other_row in row.saturating_sub(REACH)..(row + REACH + 1).min(grid.rows) {
            let table = &table[other_row + REACH - row][left + REACH - col..];
            self.scan(other_row * grid.cols + left, (col + REACH + 1).min(grid.cols) - left, |offset, mark| {
                crossed |= table[offset][mark as usize & 31]
            });
        }
        crossed
    }

    /// Calls `visit` with each cell within the bounds that has a joint, and its column and row.
    pub fn scan_cells(&self, bounds: Bounds, mut visit: impl FnMut(Node, usize, usize)) {
        let grid = self.problem.graph.grid();
        let (left, top) = grid.nearest_col_row(xy(bounds.min.x, bounds.max.y));
        let (right, bottom) = grid.nearest_col_row(xy(bounds.max.x, bounds.min.y));
        for row in top..=bottom {
            let first = row * grid.cols + left;
            self.scan(first, right + 1 - left, |offset, _| visit((first + offset) as Node, left + offset, row));
        }
    }

    /// The new pieces of the tree that could cross a piece within the bounds.
    pub fn new_pieces_near(&self, bounds: Bounds, mut visit: impl FnMut(Segment, &Joint<N>)) {
        let graph = self.problem.graph;
        let bounds = bounds.grown(LONGEST_CELLS * graph.grid().cell_m);
        let mut visit_node = |node: Node| {
            let road = self
                .slot_at(node)
                .map(|slot| &self[slot])
                .filter(|joint| joint.parent != NO_SLOT && joint.piece.is_new());
            road.into_iter()
                .for_each(|joint| visit(Segment(graph.place(node), graph.place(self[joint.parent].node)), joint));
        };
        self.scan_cells(bounds, |node, _, _| visit_node(node));
        graph.listed_within(bounds).for_each(visit_node);
    }

    /// The headings from a cell that would cross a new link of the tree, which the table cannot tell.
    pub fn headings_across_links(&self, node: Node) -> Headings {
        let (graph, mut crossed) = (self.problem.graph, 0);
        let at = graph.place(node);
        self.new_pieces_near(Bounds::around(at, 2.0 * graph.grid().cell_m), |piece, joint| {
            if joint.heading == NO_HEADING {
                crossed |= graph.lattice.headings_where(|step| crosses_between_ends(Segment(at, at + step), piece));
            }
        });
        crossed
    }

    /// The piece of `owner`, as seen from the end `from` toward the end `to`.
    fn ray(&self, from: Slot, to: Slot, owner: Slot) -> Ray {
        let graph = self.problem.graph;
        Ray { toward: graph.place(self[to].node) - graph.place(self[from].node), is_new: self[owner].piece.is_new() }
    }

    pub fn onward_ray(&self, slot: Slot) -> Option<Ray> {
        (self[slot].parent != NO_SLOT).then(|| self.ray(slot, self[slot].parent, slot))
    }

    pub fn feeder_rays(&self, slot: Slot) -> impl Iterator<Item = Ray> + Clone {
        self.children(slot).map(move |child| self.ray(slot, child, child))
    }

    /// Whether the joint is drivable, with one more feeder if given.
    pub fn is_drivable(&self, slot: Slot, feeder: Option<Ray>) -> bool {
        self.problem
            .graph
            .turning
            .is_none_or(|turning| turning.allows_vertex(self.onward_ray(slot), self.feeder_rays(slot).chain(feeder)))
    }
}
