//! Changes the timber that the joints' pieces of road carry, and prices each piece for its flow.
//!
//! All costs are discounted, and are those of the class that suits the single piece best.

use super::Tree;
use super::records::{NO_SLOT, Slot};
use crate::search::tree::flow::Flow;

impl<const N: usize> Tree<'_, N> {
    /// Returns what the joint's piece would cost with another flow.
    #[inline]
    pub fn cost_with(&self, slot: Slot, flow: Flow<N>) -> f64 {
        let rates = self.task.rates;
        rates.cost(&self[slot].piece, &flow.traffic(rates))
    }

    /// Returns what the joint's piece would cost with another flow, or infinity if no class may carry
    /// that flow over it.
    #[inline]
    pub fn allowed_cost_with(&self, slot: Slot, flow: Flow<N>) -> f64 {
        let rates = self.task.rates;
        rates.allowed_cost(&self[slot].piece, &flow.traffic(rates))
    }

    /// Returns what the joint's piece would cost if that flow passed over it in the other direction.
    #[inline]
    pub fn cost_turned(&self, slot: Slot, flow: Flow<N>) -> f64 {
        let rates = self.task.rates;
        rates.cost(&self[slot].piece.reversed(), &flow.traffic(rates))
    }

    /// Sets the flow of one joint, and brings its class, its cost and the npv up to date.
    #[inline]
    pub fn set_flow(&mut self, slot: Slot, flow: Flow<N>) {
        let rates = self.task.rates;
        let (class, cost) = rates.best_class(&self[slot].piece, &flow.traffic(rates));
        self.totals.npv -= cost - self[slot].cost;
        let outlays = self.outlays_of(slot);
        let joint = self.edit_joint(slot);
        joint.flow = flow;
        joint.class = class as u8;
        joint.built_class = class as u8;
        joint.cost = cost;
        self.rebook_outlays(slot, outlays);
    }

    /// Sets what one class for the whole segment that starts at the joint costs more than its pieces do.
    pub(in crate::search::tree) fn set_surcharge(&mut self, slot: Slot, surcharge: f64) {
        if surcharge != self[slot].surcharge {
            self.totals.npv -= surcharge - self[slot].surcharge;
            self.edit_joint(slot).surcharge = surcharge;
        }
    }

    /// Returns the flow that the joint's loads and children bring to it.
    pub fn inflow(&self, slot: Slot) -> Flow<N> {
        let from_loads = self.loads_at(slot).map(|load| self.assignments[load].flow);
        let from_children = self.children(slot).map(|child| self[child].flow);
        from_loads
            .chain(from_children)
            .fold(Flow::ZERO, |sum, flow| sum + flow)
    }

    /// Makes timber that entered the tree at `from` enter at `to`. Either may be [`NO_SLOT`], for
    /// timber that is new to the tree or leaves it.
    ///
    /// Only the roads up to where the two ways out meet change.
    pub fn shift(&mut self, flow: Flow<N>, mut from: Slot, mut to: Slot) {
        while from != to {
            // Flows grow toward the landing, so the way with the smaller flow has yet to meet the other.
            let old_way_is_behind = to == NO_SLOT
                || (from != NO_SLOT && self[from].flow.total() <= self[to].flow.total());
            if old_way_is_behind {
                self.set_flow(from, self[from].flow - flow);
                from = self[from].parent;
            } else {
                self.set_flow(to, self[to].flow + flow);
                to = self[to].parent;
            }
        }
    }

    /// Sums the flows of the roads afresh from those of the loads. `top_down` must hold every joint,
    /// each after its parent.
    pub fn refresh_flows(&mut self, top_down: &[Slot]) {
        for &slot in top_down.iter().rev() {
            let flow = self.inflow(slot);
            if flow != self[slot].flow {
                self.set_flow(slot, flow);
            }
        }
    }
}
