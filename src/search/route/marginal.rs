//! What it costs to let a flow enter the tree at one joint rather than at its anchor.

use crate::search::tree::{Flow, NO_SLOT, Slot, Tree};

/// Answers for one flow at a time, and remembers every joint on the ways that it has walked.
pub struct Marginal<const N: usize> {
    flow: Flow<N>,
    /// The first joint on the anchor's way out that is not yet known, and its cost.
    frontier: (Slot, f64),
    /// Per slot: the question for which it is known, and the cost.
    known: Vec<(u32, f64)>,
    question: u32,
    way: Vec<Slot>,
    pub steps: u64,
}

impl<const N: usize> Marginal<N> {
    pub fn new() -> Self {
        Self {
            flow: Flow::ZERO,
            frontier: (NO_SLOT, 0.0),
            known: Vec::new(),
            question: 0,
            way: Vec::new(),
            steps: 0,
        }
    }

    /// Without an anchor the flow is new to the tree.
    pub fn ask(&mut self, tree: &Tree<N>, flow: Flow<N>, anchor: Slot) {
        if self.question == u32::MAX {
            (self.question, self.known) = (0, Vec::new());
        }
        self.question += 1;
        self.known
            .resize(self.known.len().max(tree.slots()), (0, 0.0));
        (self.flow, self.frontier) = (flow, (anchor, 0.0));
    }

    /// Follows the anchor's way out past every joint that carries at most `total_m3`.
    #[inline]
    fn follow_anchor(&mut self, tree: &Tree<N>, total_m3: f64) {
        while let (slot, cost) = self.frontier
            && slot != NO_SLOT
            && tree[slot].flow.total() <= total_m3
        {
            self.known[slot as usize] = (self.question, cost);
            self.frontier = (
                tree[slot].parent,
                cost + tree.cost_with(slot, tree[slot].flow - self.flow) - tree[slot].cost,
            );
            self.steps += 1;
        }
    }

    /// The cost at a landing: less than nothing by all that the flow now costs after its anchor.
    pub fn at_landing(&mut self, tree: &Tree<N>) -> f64 {
        self.follow_anchor(tree, f64::INFINITY);
        self.frontier.1
    }

    /// Infinite for a joint of a loose branch, and for one whose way out is too steep for so much timber.
    #[inline]
    pub fn at(&mut self, tree: &Tree<N>, slot: Slot) -> f64 {
        match self.known[slot as usize] {
            (question, cost) if question == self.question => cost,
            _ => self.walk_from(tree, slot),
        }
    }

    fn walk_from(&mut self, tree: &Tree<N>, mut slot: Slot) -> f64 {
        let mut cost = loop {
            // Flows grow toward the landing, so this meets the joint if it is on the anchor's way.
            self.follow_anchor(tree, tree[slot].flow.total());
            if self.known[slot as usize].0 == self.question {
                break self.known[slot as usize].1;
            }
            self.way.push(slot);
            match tree[slot].parent {
                NO_SLOT if tree[slot].is_root => break self.at_landing(tree),
                NO_SLOT => break f64::INFINITY,
                parent => slot = parent,
            }
        };
        self.steps += self.way.len() as u64;
        while let Some(slot) = self.way.pop() {
            if cost < f64::INFINITY {
                cost += tree.allowed_cost_with(slot, tree[slot].flow + self.flow) - tree[slot].cost;
            }
            self.known[slot as usize] = (self.question, cost);
        }
        cost
    }
}
