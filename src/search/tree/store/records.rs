//! Defines the two kinds of record that the tree stores: a *joint* for each node of the graph that it
//! uses, and an *assignment* for each load.

use crate::graph::{Course, Node};
use crate::model::{Piece, Season};
use crate::search::tree::flow::Flow;
use crate::search::tree::off_grid::OffGridPiece;

/// A slot is the index of a joint in the tree's store. It is used again once its joint is removed.
pub type Slot = u32;
/// This slot stands for no joint. It can be read, and always holds a vacant joint.
pub const NO_SLOT: Slot = 0;
pub(super) const NO_NODE: Node = Node::MAX;
pub(super) const NO_LOAD: u32 = u32::MAX;

/// Holds a node of the tree, and the piece of road from it to its parent.
#[derive(Debug, Clone, Copy)]
pub struct Joint<const N: usize> {
    pub node: Node,
    /// The parent is the next joint toward the landing. It is [`NO_SLOT`] for a landing, and for the
    /// top of a branch that has been torn loose.
    pub parent: Slot,
    /// The parent's node is copied here, so that undo can tell where the piece lay from this joint alone.
    pub(super) parent_node: Node,
    /// The children form a linked list, which starts here and goes on by `next_sibling`.
    pub(super) first_child: Slot,
    /// In a vacant joint this gives the next vacant slot instead.
    pub(super) next_sibling: Slot,
    /// The loads that are loaded here form a linked list, which goes on through their assignments.
    pub(super) first_load: u32,
    pub course: Course,
    /// A root is the joint of a landing. Its piece has no length, and carries the landing's premium.
    pub is_root: bool,
    pub piece: Piece,
    /// This class suits the piece best at its present flow.
    pub class: u8,
    /// Its construction is booked in this class, which is that of its segment once the classes are settled.
    pub(super) built_class: u8,
    /// This is the discounted cost of the piece in that class.
    pub cost: f64,
    /// One class for the whole segment that starts here costs this much more; see `segments.rs`.
    pub(super) surcharge: f64,
    /// This timber passes over the piece.
    pub flow: Flow<N>,
}

/// Says what is done with a load: when it is cut, and where it is loaded.
#[derive(Debug, Clone, Copy)]
pub struct Assignment<const N: usize> {
    /// The load is cut in this stage. It is `None` while the load is left standing.
    pub(super) stage: Option<u8>,
    /// The load is hauled in this season, or would be if it were cut.
    pub season: Season,
    /// The load is loaded at this joint. It is [`NO_SLOT`] while the load is standing or loose.
    pub slot: Slot,
    /// This is the next load at the same joint.
    pub(super) next_load: u32,
    /// This is the load's discounted margin less skidding, or 0 while it is standing. The set-up of its loading
    /// point is no part of it.
    pub worth: f64,
    /// The load puts this timber on the roads. While the tree is grown, it includes the timber of the
    /// loads that will branch off nearby.
    pub flow: Flow<N>,
}

impl<const N: usize> Joint<N> {
    /// This fills a slot that is not in use.
    pub(super) const VACANT: Self = Self {
        node: NO_NODE,
        parent: NO_SLOT,
        parent_node: NO_NODE,
        first_child: NO_SLOT,
        next_sibling: NO_SLOT,
        first_load: NO_LOAD,
        course: Course::Link,
        is_root: false,
        piece: Piece::NONE,
        class: 0,
        built_class: 0,
        cost: 0.0,
        surcharge: 0.0,
        flow: Flow::ZERO,
    };

    /// Returns the joint's road if that is new, and is a curve or a link rather than a step.
    #[inline]
    pub(super) fn off_grid_piece(&self) -> Option<OffGridPiece> {
        let is_off_grid = self.parent_node != NO_NODE
            && self.piece.is_new()
            && !matches!(self.course, Course::Step(_));
        is_off_grid.then_some(OffGridPiece {
            from: self.node,
            to: self.parent_node,
            course: self.course,
        })
    }

    /// Returns whether no road leads to the joint.
    pub fn is_leaf(&self) -> bool {
        self.first_child == NO_SLOT
    }

    pub fn has_loads(&self) -> bool {
        self.first_load != NO_LOAD
    }
}
