//! A tree with the means to change it, and the list of moves.

use fastrand::Rng;

use super::router::Router;
use super::tree::{Checkpoint, Slot, Tree};
use super::{Context, Remark};
use crate::graph::Node;

/// A move is a pure function of the tree, its kind and its seed, so that every copy of the tree
/// that makes it ends up the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Move {
    /// Replace the stretch of road that starts here by the best one from anywhere on its branch.
    Reconnect(Node),
    /// Find the best place for the junction or loading point here.
    Junction(Node),
    /// Tear down the roads around here, and rebuild them in another order.
    Rebuild(Node),
    /// Make a change for the worse around here, and search on from it.
    Shake(Node),
    /// Move the timber behind this node to another stage, or leave it standing.
    RetimeBranch(Node),
    /// Skid a load to another place.
    Reskid(usize),
    /// Move a load to another stage, or leave it standing.
    Retime(usize),
    /// Cut a load that is left standing, together with its neighbours.
    Adopt(usize),
    /// Give a waiting load the place of others in a full stage.
    Displace(usize),
}

#[derive(Clone)]
pub struct Worker<'a, const N: usize> {
    pub context: &'a Context<'a>,
    pub tree: Tree<'a, N>,
    pub router: Router<N>,
    pub random: Rng,
    /// Unset while the tree is grown, when every load stays in.
    pub decides_harvest: bool,
    pub remarks: Vec<Remark>,
    /// Work outside the router.
    pub steps: u64,
}

impl<'a, const N: usize> Worker<'a, N> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let (tree, router) = (Tree::new(context.problem), Router::new(context.problem.graph));
        Self {
            context,
            tree,
            router,
            random: Rng::with_seed(0),
            decides_harvest: false,
            remarks: vec![Remark::None; context.problem.loads.len()],
            steps: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.router.work() + 40 * self.steps
    }

    /// Makes the move, and keeps it if it gains.
    pub fn attempt(&mut self, change: Move) -> bool {
        self.keep_if_better(|worker| worker.make(change))
    }

    /// `change` returns false where it has left the tree broken or unchanged.
    pub fn keep_if_better(&mut self, change: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.tree.checkpoint();
        let is_better = change(self) && self.has_gained(&start);
        if !is_better {
            self.steps += 8 + self.tree.changes_since(&start) as u64;
            self.tree.roll_back(&start);
        }
        is_better
    }

    /// By more than rounding could explain.
    pub fn has_gained(&self, start: &Checkpoint<N>) -> bool {
        self.tree.gain_since(start) > 1e-11 * (self.context.gross_margin + start.totals.npv.abs())
    }

    pub fn make(&mut self, change: Move) -> bool {
        let at = |worker: &Self, node: Node| worker.tree.slot_at(node).filter(|&slot| worker.tree.is_key(slot));
        let is_cut = |worker: &Self, load: usize| worker.tree.berths[load].stage.is_some();
        match change {
            Move::Reconnect(node) => at(self, node).is_some_and(|slot| self.reconnect(slot)),
            Move::Junction(node) => at(self, node).is_some_and(|slot| self.move_junction(slot)),
            Move::Rebuild(node) => at(self, node).is_some_and(|slot| self.rebuild(slot)),
            Move::Shake(node) => at(self, node).is_some_and(|slot| self.shake(slot)),
            Move::RetimeBranch(node) => at(self, node).is_some_and(|slot| self.retime_branch(slot)),
            Move::Reskid(load) => is_cut(self, load) && self.reskid(load),
            Move::Retime(load) => is_cut(self, load) && self.retime(&[load], self.tree.berths[load].slot),
            Move::Adopt(load) => !is_cut(self, load) && self.adopt(load),
            Move::Displace(load) => self.displace(load),
        }
    }

    /// The key joints at both ends of the stretches on which these nodes lie.
    pub fn keys_near(&self, nodes: &[Node]) -> Vec<Slot> {
        let tree = &self.tree;
        let mut keys = Vec::new();
        for slot in nodes.iter().filter_map(|&node| tree.slot_at(node)) {
            // Inside a stretch that was laid whole, its ends were touched too.
            if tree.is_key(slot) {
                keys.push(slot);
            } else if tree
                .children(slot)
                .chain([tree[slot].parent])
                .any(|next| nodes.binary_search(&tree[next].node).is_err())
            {
                let chain = tree.chain(slot);
                keys.extend([chain[0], tree[chain[chain.len() - 1]].parent]);
            }
        }
        keys.sort_unstable_by_key(|&slot| tree[slot].node);
        keys.dedup();
        keys
    }

    /// The quick moves at these key joints.
    pub fn local_moves(&self, keys: &[Slot], with_junctions: bool) -> Vec<Move> {
        let tree = &self.tree;
        let mut moves = Vec::new();
        for &slot in keys {
            let (joint, has_road) = (&tree[slot], !tree[slot].is_root);
            moves.extend(has_road.then_some(Move::Reconnect(joint.node)));
            let can_move = |&load: &usize| tree.problem.loads[load].nodes().nth(1).is_some();
            let is_alone = has_road && joint.is_leaf() && tree.loads_at(slot).nth(1).is_none();
            moves.extend(tree.loads_at(slot).filter(can_move).filter(|_| !is_alone).map(Move::Reskid));
            moves.extend((with_junctions && !is_alone).then_some(Move::Junction(joint.node)));
        }
        moves
    }
}
