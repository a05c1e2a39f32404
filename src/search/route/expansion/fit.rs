//! Checks that a label's road fits: that it keeps the turning radius, and crosses neither the tree nor
//! itself. A *label* stands for a road from an origin to its node, and only its last piece is new to check.

use super::Expansion;
use super::label::{Label, Via};
use crate::geometry::Segment;
use crate::graph::stencil::STEP_REACH;
use crate::model::{Piece, Ray};
use crate::search::tree::Layout;

impl<const N: usize> Expansion<'_, N> {
    /// Returns a piece that tells whether the road is new or given. Only a link can be given, so a blank
    /// piece of new road stands for any other.
    fn piece_for_status(&self, via: Via) -> &Piece {
        match via {
            Via::Link(number) => &self.graph.links.all()[number as usize].piece,
            Via::Origin | Via::Step(_) | Via::Curve(_) => &Piece::NONE,
        }
    }

    /// Returns the straight line from the label's node back to that of the label before it.
    fn chord_back(&self, layout: Layout<N>, label: Label) -> Segment {
        let previous_node = self.scratch.labels[label.previous as usize].node;
        layout.landscape.segment(label.node, previous_node)
    }

    /// Returns the label's last piece, as seen from the label's node.
    pub(super) fn ray_back(&self, layout: Layout<N>, label: Label) -> Ray {
        let previous_node = self.scratch.labels[label.previous as usize].node;
        let course = label.via.course().reversed();
        let toward = layout.landscape.leaving(label.node, previous_node, course);
        Ray::along(toward, self.piece_for_status(label.via))
    }

    /// Returns whether the label's road may go on along `onward` within the turning radius.
    pub(super) fn may_leave(&self, layout: Layout<N>, label: Label, onward: Ray) -> bool {
        let Some(turning) = self.turning else {
            return true;
        };
        if label.via != Via::Origin {
            let way_in = self.ray_back(layout, label);
            return turning.allows_vertex(Some(onward), std::iter::once(way_in));
        }
        // At an origin, only the roads of a loose branch can make a bend.
        let Some(slot) = self.tree.slot_at(label.node) else {
            return true;
        };
        // The branch will be turned round toward this joint. The road that now leads on from it then
        // feeds it, unless all the timber already passes here and that road is left unused.
        let turned_road = if self.tree[slot].flow != self.goal.flow {
            layout.onward_ray(slot)
        } else {
            None
        };
        turning.allows_vertex(Some(onward), layout.feeder_rays(slot).chain(turned_road))
    }

    /// Returns whether the label's last piece crosses neither the tree nor the label's earlier road.
    /// A search that only spreads does not check this.
    #[inline]
    pub(super) fn is_clear(&self, label: Label) -> bool {
        let Some(layout) = self.layout else {
            return true;
        };
        if !self.goal.seeks_tree {
            return true;
        }
        let crosses_tree = match label.via {
            Via::Origin => return true,
            Via::Curve(curve) => {
                let curve = &layout.landscape.lattice.curves[curve];
                let Segment(end, start) = self.chord_back(layout, label);
                layout.is_crossed_by(curve.bounds.shifted(start), curve.laid(Segment(start, end)))
            }
            // An existing or fixed road lies where it does, whatever it crosses.
            Via::Link(_) if self.piece_for_status(label.via).is_given() => false,
            Via::Link(_) => {
                let chord @ Segment(end, start) = self.chord_back(layout, label);
                layout.is_crossed_by(chord.bounds(), [end, start].into_iter())
            }
            // A step that would cross a step of the tree never gets a label.
            Via::Step(_) => {
                let [col, row, _] = label.at;
                let step = || self.chord_back(layout, label);
                layout.step_crosses_off_grid((col as usize, row as usize), step)
            }
        };
        !(crosses_tree || (label.swing.may_loop() && self.meets_itself(layout, label)))
    }

    /// Returns whether the label's last piece meets one of the pieces shortly before it. It takes curves
    /// for straight lines, and leaves longer loops to `loops.rs`.
    fn meets_itself(&self, layout: Layout<N>, label: Label) -> bool {
        let previous = |label: &Label| self.scratch.labels.get(label.previous as usize);
        // The piece just before the last one shares an end with it, and is skipped.
        let first_to_check = previous(&label).and_then(previous);
        let earlier_labels = std::iter::successors(first_to_check, |earlier| previous(earlier));
        let [col, row, _] = label.at;
        let is_near = |earlier: &&Label| {
            let [earlier_col, earlier_row, _] = earlier.at;
            (earlier_col - col).abs().max((earlier_row - row).abs()) < 2.0 * STEP_REACH as f32
        };
        let meets = |earlier: &Label| {
            earlier.node == label.node
                || (earlier.via != Via::Origin
                    && self
                        .chord_back(layout, label)
                        .crosses_between_ends(self.chord_back(layout, *earlier)))
        };
        earlier_labels
            .take(self.context.task.tuning.routes.loop_memory)
            .filter(is_near)
            .any(meets)
    }
}
