//! Holds what a route search remembers about each node, packed into eight bytes.
//!
//! A *label* is a tentative cost at a node, and a *heading* is one of the 16 directions of a step.
//!
//! | bits | content |
//! | --- | --- |
//! | 32 to 63 | the [`cheapness`] of the node's best label, or 0 if it has none |
//! | 16 to 31 | the headings in which that label may go on |
//! | 0 to 15 | the headings that have been tried from the node |

use crate::graph::Node;
use crate::graph::stencil::Headings;

/// Holds the state of each node. Zeroed memory is a clean state, so it costs little to make, and a
/// search cleans only the nodes that it has labelled.
pub struct Visits(Vec<u64>);

impl Visits {
    pub fn new(nodes: usize) -> Self {
        Self(vec![0; nodes])
    }

    pub fn forget(&mut self, node: Node) {
        self.0[node as usize] = 0;
    }

    /// Keeps routes off the node, as if it had an unbeatable label and every heading had been tried.
    pub fn ban(&mut self, node: Node) {
        self.0[node as usize] = u64::MAX;
    }

    #[inline]
    fn best_cheapness(&self, node: Node) -> u32 {
        (self.0[node as usize] >> 32) as u32
    }

    /// Returns whether a label of that cost would be cheaper than every label that the node has.
    #[inline]
    pub fn is_new_best(&self, node: Node, cost: f32) -> bool {
        cheapness(cost) > self.best_cheapness(node)
    }

    /// Returns whether the node has a label that is cheaper than that cost.
    #[inline]
    pub fn has_cheaper_label(&self, node: Node, cost: f32) -> bool {
        cheapness(cost) < self.best_cheapness(node)
    }

    /// Records the node's best label, and the headings in which it may go on.
    pub fn set_best(&mut self, node: Node, cost: f32, allowed: Headings) {
        let state = &mut self.0[node as usize];
        let tried = *state & Headings::MAX as u64;
        *state = (cheapness(cost) as u64) << 32 | (allowed as u64) << Headings::BITS | tried;
    }

    /// Returns the headings that have been tried from the node, or that its best label will try.
    pub fn covered_headings(&self, node: Node) -> Headings {
        let state = self.0[node as usize];
        (state >> Headings::BITS | state) as Headings
    }

    /// Marks the headings as tried, and returns those that had not been tried before.
    pub fn try_headings(&mut self, node: Node, headings: Headings) -> Headings {
        let state = &mut self.0[node as usize];
        let untried = headings & !(*state as Headings);
        *state |= headings as u64;
        untried
    }
}

/// Maps floats to integers that sort in the same order. It flips every bit of a negative number, and
/// only the sign bit of any other.
#[inline]
pub fn sortable_bits(value: f32) -> u32 {
    let bits = value.to_bits();
    bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)
}

/// Returns a number that is higher for a lower cost, and is above 0 for any real cost.
#[inline]
fn cheapness(cost: f32) -> u32 {
    !sortable_bits(cost)
}
