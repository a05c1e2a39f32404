//! Defines what the router is asked: to find a road to the tree for a branch or a load that is *loose*,
//! which means that it has no road to a landing.

use super::position::{GridPosition, position_of_node};
use crate::graph::{Graph, Node};
use crate::search::tree::{Flow, Slot};

/// An origin is a node at which a route may start.
#[derive(Debug, Clone, Copy)]
pub struct Origin {
    pub node: Node,
    pub at: GridPosition,
    /// Starting here costs this much, such as for skidding a load or for turning a branch round.
    pub cost: f32,
    /// This is set if the node is a joint of the loose branch itself, and so is not yet on the tree.
    pub is_on_branch: bool,
}

impl Origin {
    /// Returns an origin that is not on a loose branch.
    pub fn new(graph: &Graph, node: Node, cost: f64) -> Self {
        Self {
            node,
            at: position_of_node(graph, node),
            cost: cost as f32,
            is_on_branch: false,
        }
    }
}

/// Asks for the cheapest route from any of the origins to the tree.
pub struct Query<'a, const N: usize> {
    pub origins: &'a [Origin],
    /// The route must carry this timber.
    pub flow: Flow<N>,
    /// The flow still counts as entering the tree at this joint. It is `NO_SLOT` for a flow that is
    /// new to the tree.
    pub anchor: Slot,
    /// Only a route that costs less than this is wanted. If it is infinite, the router tries much
    /// harder before it gives up.
    pub limit: f64,
    /// The router looks for roads with cheaper haul up to this many cells beyond what the limit can pay for.
    pub lookout: f32,
}

impl<const N: usize> Query<'_, N> {
    /// Returns whether a route is needed at any cost.
    pub(super) fn must_succeed(&self) -> bool {
        self.limit == f64::INFINITY
    }
}
