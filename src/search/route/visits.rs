//! What a route search remembers about each node, in eight bytes.

use crate::graph::{Node, stencil::Headings};

/// Per node: the cost of its best label as an inverted [`order`], so that 0 means none; the headings
/// that this label allows; and the headings already tried. Zeroed memory is a clean state, and a
/// search cleans only the nodes that it labelled.
pub struct Visits(Vec<u64>);

impl Visits {
    pub fn new(nodes: usize) -> Self {
        Self(vec![0; nodes])
    }

    pub fn forget(&mut self, node: Node) {
        self.0[node as usize] = 0;
    }

    /// No label can enter the node.
    pub fn ban(&mut self, node: Node) {
        self.0[node as usize] = u64::MAX;
    }

    #[inline]
    pub fn is_beaten_by(&self, node: Node, cost: f32) -> bool {
        !order(cost) > (self.0[node as usize] >> 32) as u32
    }

    #[inline]
    pub fn is_better_than(&self, node: Node, cost: f32) -> bool {
        !order(cost) < (self.0[node as usize] >> 32) as u32
    }

    pub fn set_best(&mut self, node: Node, cost: f32, allowed: Headings) {
        let state = &mut self.0[node as usize];
        *state = (!order(cost) as u64) << 32
            | (allowed as u64) << Headings::BITS
            | *state & Headings::MAX as u64;
    }

    pub fn covered(&self, node: Node) -> Headings {
        (self.0[node as usize] >> Headings::BITS | self.0[node as usize]) as Headings
    }

    /// Returns those of the headings that had not been tried.
    pub fn try_headings(&mut self, node: Node, headings: Headings) -> Headings {
        let fresh = headings & !(self.0[node as usize] as Headings);
        self.0[node as usize] |= headings as u64;
        fresh
    }
}

/// Maps floats to integers in the same order.
#[inline]
pub fn order(value: f32) -> u32 {
    let bits = value.to_bits();
    bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)
}
