//! Defines a label: a tentative cost at a node, with the piece of road by which the search came there.

use crate::graph::stencil::HALF_TURN;
use crate::graph::{Course, CurveId, Node};
use crate::search::route::position::GridPosition;
use crate::search::route::query::Origin;

/// This index is beyond every list of labels.
const NO_LABEL: u32 = u32::MAX;

/// Stands for a road from an origin to a node. The labels before it give the rest of that road.
#[derive(Debug, Clone, Copy)]
pub struct Label {
    pub node: Node,
    pub at: GridPosition,
    /// This is the index of the label at the other end of the last piece. At an origin, no label has it.
    pub previous: u32,
    pub via: Via,
    /// This is the cost of the whole road, with that of its origin.
    pub cost: f32,
    pub swing: Swing,
}

/// Names the last piece of a label's road.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Via {
    /// The road starts at this node, and has no piece yet.
    Origin,
    /// The piece is a step from a neighbouring cell, in this heading.
    Step(u8),
    /// The piece is the link of the graph that has this number.
    Link(u32),
    Curve(CurveId),
}

/// Holds how far a road has turned, in headings, from the leftmost and from the rightmost bearing that
/// it has had. Only turns between steps count, and the count starts again after a curve.
#[derive(Debug, Clone, Copy, Default)]
pub struct Swing {
    from_leftmost: u8,
    from_rightmost: u8,
}

impl Label {
    #[inline]
    pub fn at_origin(origin: &Origin) -> Self {
        Self {
            node: origin.node,
            at: origin.at,
            previous: NO_LABEL,
            via: Via::Origin,
            cost: origin.cost,
            swing: Swing::default(),
        }
    }
}

impl Via {
    pub fn course(self) -> Course {
        match self {
            Self::Step(heading) => Course::Step(heading),
            Self::Curve(curve) => Course::Curve(curve),
            Self::Origin | Self::Link(_) => Course::Link,
        }
    }
}

impl Swing {
    /// Returns the swing after a turn by so many headings clockwise.
    #[inline]
    pub fn after_turn(self, turn: i8) -> Self {
        Self {
            from_leftmost: self.from_leftmost.saturating_add_signed(turn),
            from_rightmost: self.from_rightmost.saturating_add_signed(-turn),
        }
    }

    /// Returns whether the road has swung through half a turn, without which it cannot meet itself.
    #[inline]
    pub fn may_loop(self) -> bool {
        self.from_leftmost.max(self.from_rightmost) >= HALF_TURN as u8
    }
}
