//! Works out what it costs to let a flow enter the tree at one joint rather than at its anchor.
//!
//! The *anchor* is the joint at which the timber of a loose branch or load still counts as entering the
//! tree. A joint's *way out* is the road from it to the landing. To enter elsewhere adds the flow to
//! the new way out and takes it off the anchor's, up to where the two meet. So the cost may be negative.

use crate::search::tree::{Flow, NO_SLOT, Slot, Tree};

/// Holds the cost of entering at a joint, which is valid only during the query that found it.
#[derive(Clone, Copy, Default)]
struct KnownCost {
    query: u32,
    cost: f64,
}

/// Gives the cost of entering at any joint, for one flow at a time. It prices a joint only when it is
/// needed, and at most once in a query.
pub struct MarginalCosts<const N: usize> {
    flow: Flow<N>,
    /// This is the first joint on the anchor's way out whose cost is not yet in `known`.
    frontier: Slot,
    /// Entering at the frontier costs this much.
    frontier_cost: f64,
    /// The costs are indexed by slot.
    known: Vec<KnownCost>,
    /// Queries are numbered from 1, so that `known` need not be cleared between them.
    query: u32,
    /// A walk keeps the joints that it has passed here, to spare an allocation.
    unpriced: Vec<Slot>,
    /// This counts the work of all queries so far.
    pub joints_priced: u64,
}

impl<const N: usize> MarginalCosts<N> {
    pub fn new() -> Self {
        Self {
            flow: Flow::ZERO,
            frontier: NO_SLOT,
            frontier_cost: 0.0,
            known: Vec::new(),
            query: 0,
            unpriced: Vec::new(),
            joints_priced: 0,
        }
    }

    /// Forgets all costs, and turns to another flow. The anchor is [`NO_SLOT`] for a flow that is new
    /// to the tree. The tree must not change during the query.
    pub fn start_query(&mut self, tree: &Tree<N>, flow: Flow<N>, anchor: Slot) {
        if self.query == u32::MAX {
            self.query = 0;
            self.known = Vec::new();
        }
        self.query += 1;
        if self.known.len() < tree.slots() {
            self.known.resize(tree.slots(), KnownCost::default());
        }
        self.flow = flow;
        self.frontier = anchor;
        self.frontier_cost = 0.0;
    }

    /// Returns the cost of entering at the joint. It is infinite for a joint of a loose branch, and for
    /// one whose way out no class allows for so much timber.
    #[inline]
    pub fn at(&mut self, tree: &Tree<N>, slot: Slot) -> f64 {
        match self.known_cost(slot) {
            Some(cost) => cost,
            None => self.price_way_out(tree, slot),
        }
    }

    /// Returns the cost of delivering the flow straight to a landing that pays no premium. It is minus
    /// all that the flow now costs after its anchor.
    pub fn at_landing(&mut self, tree: &Tree<N>) -> f64 {
        self.advance_frontier(tree, f64::INFINITY);
        self.frontier_cost
    }

    #[inline]
    fn known_cost(&self, slot: Slot) -> Option<f64> {
        let known = self.known[slot as usize];
        (known.query == self.query).then_some(known.cost)
    }

    #[inline]
    fn remember(&mut self, slot: Slot, cost: f64) {
        let query = self.query;
        self.known[slot as usize] = KnownCost { query, cost };
    }

    /// Prices the anchor's way out, as far as its joints carry at most `total_m3`.
    #[inline]
    fn advance_frontier(&mut self, tree: &Tree<N>, total_m3: f64) {
        while self.frontier != NO_SLOT && tree[self.frontier].flow.total() <= total_m3 {
            let slot = self.frontier;
            let joint = &tree[slot];
            self.remember(slot, self.frontier_cost);
            // A flow that enters farther on no longer passes over this piece.
            let cost_without_flow = tree.cost_with(slot, joint.flow - self.flow);
            self.frontier_cost = self.frontier_cost + cost_without_flow - joint.cost;
            self.frontier = joint.parent;
            self.joints_priced += 1;
        }
    }

    /// Walks from the joint toward the landing until it meets a known cost, and then prices the joints
    /// that it has passed, in reverse. Returns the cost at the joint where it began.
    fn price_way_out(&mut self, tree: &Tree<N>, mut slot: Slot) -> f64 {
        let mut cost = loop {
            // Flows grow toward the landing, so this prices the joint if it is on the anchor's way out.
            self.advance_frontier(tree, tree[slot].flow.total());
            if let Some(cost) = self.known_cost(slot) {
                break cost;
            }
            self.unpriced.push(slot);
            match tree[slot].parent {
                NO_SLOT if tree[slot].is_root => break self.at_landing(tree),
                // The walk has come to the top of a loose branch.
                NO_SLOT => break f64::INFINITY,
                parent => slot = parent,
            }
        };
        self.joints_priced += self.unpriced.len() as u64;
        while let Some(slot) = self.unpriced.pop() {
            if cost < f64::INFINITY {
                cost += tree.allowed_cost_with(slot, tree[slot].flow + self.flow) - tree[slot].cost;
            }
            self.remember(slot, cost);
        }
        cost
    }
}
