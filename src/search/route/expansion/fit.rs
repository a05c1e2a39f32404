//! Whether a label's road fits: that it keeps the radius, and crosses neither the tree nor itself.

use super::{Expansion, Label, Via};
use crate::geometry::Segment;
use crate::graph::stencil::{HALF_TURN, STEP_REACH};
use crate::model::{Piece, Ray};
use crate::search::tree::Layout;

impl<const N: usize> Expansion<'_, N> {
    /// Only a link's says more than that it is new.
    fn piece(&self, via: Via) -> &Piece {
        match via {
            Via::Link(number) => &self.graph.links.all()[number as usize].piece,
            Via::Start | Via::Heading(_) | Via::Curve(_) => &Piece::NONE,
        }
    }

    /// From the label back to the one before it.
    fn last_piece(&self, layout: Layout<N>, label: Label) -> Segment {
        layout
            .landscape
            .segment(label.node, self.scratch.labels[label.before as usize].node)
    }

    pub(super) fn ray_back(&self, layout: Layout<N>, label: Label) -> Ray {
        let before = self.scratch.labels[label.before as usize].node;
        let toward = layout
            .landscape
            .leaving(label.node, before, label.via.course().reversed());
        Ray::along(toward, self.piece(label.via))
    }

    pub(super) fn may_leave(&self, layout: Layout<N>, label: Label, onward: Ray) -> bool {
        let Some(turning) = self.turning else {
            return true;
        };
        if label.via != Via::Start {
            return turning
                .allows_vertex(Some(onward), std::iter::once(self.ray_back(layout, label)));
        }
        // Once a branch is turned round, the road that led on from its start feeds it.
        self.tree.slot_at(label.node).is_none_or(|slot| {
            let turned = layout
                .onward_ray(slot)
                .filter(|_| self.tree[slot].flow != self.goal.flow);
            turning.allows_vertex(Some(onward), layout.feeder_rays(slot).chain(turned))
        })
    }

    /// Whether the label's last piece crosses neither its own road nor what the table of steps leaves out.
    #[inline]
    pub(super) fn is_clear(&self, label: Label) -> bool {
        let Some(layout) = self
            .layout
            .filter(|_| label.via != Via::Start && self.goal.seeks_tree)
        else {
            return true;
        };
        let (curves, back) = (&layout.landscape.lattice.curves, || {
            self.last_piece(layout, label)
        });
        let is_crossed = match label.via {
            Via::Curve(curve) => {
                let Segment(end, start) = back();
                layout.is_crossed_by(
                    curves[curve].bounds.shifted(start),
                    curves[curve].laid(Segment(start, end)),
                )
            }
            Via::Link(_) => {
                !self.piece(label.via).is_given()
                    && layout.is_crossed_by(back().bounds(), [back().0, back().1].into_iter())
            }
            _ => layout.step_crosses_off_grid((label.at[0] as usize, label.at[1] as usize), back),
        };
        // Only a road that has swung through about a half turn can meet itself.
        let may_loop = label.swing[0].max(label.swing[1]) >= HALF_TURN as u8;
        !(is_crossed || may_loop && self.meets_itself(layout, label))
    }

    fn meets_itself(&self, layout: Layout<N>, label: Label) -> bool {
        let before = |label: &Label| self.scratch.labels.get(label.before as usize);
        let earlier =
            std::iter::successors(before(&label).and_then(before), |earlier| before(earlier));
        let is_near = |earlier: &&Label| {
            (earlier.at[0] - label.at[0])
                .abs()
                .max((earlier.at[1] - label.at[1]).abs())
                < 2.0 * STEP_REACH as f32
        };
        let meets = |earlier: &Label| {
            earlier.node == label.node
                || (earlier.via != Via::Start
                    && self
                        .last_piece(layout, label)
                        .crosses_between_ends(self.last_piece(layout, *earlier)))
        };
        earlier
            .take(self.context.task.tuning.routes.loop_memory)
            .filter(is_near)
            .any(meets)
    }
}
