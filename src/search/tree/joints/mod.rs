//! The joints of the tree and the assignments of the loads, with undo.
//!
//! Every change goes through the journal, so a move is simply made, measured and, if it does not
//! gain, taken back. Undo is exact, down to the order of children, which keeps runs repeatable.

mod designs;
mod harvest;

use std::cmp::Ordering;

use super::flow::Flow;
use super::off_grid::{OffGridIndex, OffGridPiece};
use crate::graph::stencil::HEADINGS;
use crate::graph::{Course, Node};
use crate::model::{Imbalance, Ledger, Load, Merit, Piece, Season};

use crate::search::task::Task;

/// A joint's place in the tree's store.
pub type Slot = u32;
pub const NO_SLOT: Slot = 0;
const NO_NODE: Node = Node::MAX;
const NO_LOAD: u32 = u32::MAX;
/// Marks are read this many at a time.
const WORD: usize = 8;

/// A node of the tree, with the piece of road that leads on from it.
#[derive(Debug, Clone, Copy)]
pub struct Joint<const N: usize> {
    pub node: Node,
    pub parent: Slot,
    /// The parent's node.
    onward: Node,
    child: Slot,
    sibling: Slot,
    load: u32,
    pub course: Course,
    pub is_root: bool,
    pub piece: Piece,
    /// The class that suits the piece at this flow, and its discounted cost in that class.
    pub class: u8,
    pub cost: f64,
    /// What one class for the whole segment that starts here costs more.
    surcharge: f64,
    pub flow: Flow<N>,
}

/// What is done with a load.
#[derive(Debug, Clone, Copy)]
pub struct Assignment<const N: usize> {
    /// `None` while it is left standing.
    stage: Option<u8>,
    /// In which it is hauled, or would be.
    pub season: Season,
    pub slot: Slot,
    next: u32,
    /// Its discounted margin, less skidding.
    pub worth: f64,
    /// Its own volume and, while the tree is grown, that of the loads that will branch off near it.
    pub flow: Flow<N>,
}

#[derive(Clone)]
enum Undo<const N: usize> {
    Joint(Slot, Joint<N>),
    Assignment(u32, Assignment<N>),
}

#[derive(Debug, Clone, Copy)]
struct Totals {
    npv: f64,
    /// Required loads that are not cut.
    unserved: usize,
    free: Slot,
    /// How much of the journal the surcharges take account of.
    settled: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct Checkpoint {
    imbalance: Imbalance,
    totals: Totals,
    touched: usize,
    journal: usize,
    joints: usize,
}

pub struct Tree<'a, const N: usize> {
    pub task: Task<'a>,
    joints: Vec<Joint<N>>,
    assignments: Vec<Assignment<N>>,
    totals: Totals,
    ledger: Ledger<'a>,
    /// Each unit that a demand lacks counts this much against a plan.
    pub shortfall_price: f64,
    /// Nodes at which roads or loads have changed since the last commit.
    touched: Vec<Node>,
    pub(super) off_grid: OffGridIndex,
    /// Per node: 0 if it is free, else the [`mark_of`] its joint's course.
    marks: Vec<u8>,
    slot_of: Vec<Slot>,
    journal: Vec<Undo<N>>,
}

/// The heading of a step plus 1, and for any other course the next number.
fn mark_of(course: Course) -> u8 {
    match course {
        Course::Step(heading) => heading + 1,
        Course::Link | Course::Curve(_) => HEADINGS as u8 + 1,
    }
}

impl Checkpoint {
    pub fn npv(&self) -> f64 {
        self.totals.npv
    }
}

impl<const N: usize> Joint<N> {
    const VACANT: Self = Self {
        node: NO_NODE,
        parent: NO_SLOT,
        onward: NO_NODE,
        child: NO_SLOT,
        sibling: NO_SLOT,
        load: NO_LOAD,
        course: Course::Link,
        is_root: false,
        piece: Piece::NONE,
        class: 0,
        cost: 0.0,
        surcharge: 0.0,
        flow: Flow::ZERO,
    };

    /// Its road, if that is new and no step.
    #[inline]
    fn way(&self) -> Option<OffGridPiece> {
        let is_listed = self.onward != NO_NODE
            && self.piece.is_new()
            && !matches!(self.course, Course::Step(_));
        is_listed.then_some(OffGridPiece {
            ends: [self.node, self.onward],
            course: self.course,
        })
    }

    pub fn is_leaf(&self) -> bool {
        self.child == NO_SLOT
    }

    pub fn has_loads(&self) -> bool {
        self.load != NO_LOAD
    }
}

impl<const N: usize> std::ops::Index<Slot> for Tree<'_, N> {
    type Output = Joint<N>;

    #[inline]
    fn index(&self, slot: Slot) -> &Joint<N> {
        &self.joints[slot as usize]
    }
}

impl<'a, const N: usize> Tree<'a, N> {
    /// The landings alone.
    pub fn new(task: Task<'a>) -> Self {
        let unserved = task.loads.iter().filter(|load| load.required).count();
        let assignment = |load: &Load| Assignment {
            stage: None,
            season: load.season.unwrap_or_default(),
            slot: NO_SLOT,
            next: NO_LOAD,
            worth: 0.0,
            flow: Flow::ZERO,
        };
        let mut tree = Self {
            task,
            joints: vec![Joint::VACANT],
            assignments: task.loads.iter().map(assignment).collect(),
            ledger: task.rates.ledger(),
            shortfall_price: 0.0,
            totals: Totals {
                npv: 0.0,
                unserved,

                free: NO_SLOT,
                settled: 0,
            },
            touched: Vec::new(),
            off_grid: OffGridIndex::new(task.graph.landscape()),
            marks: vec![0; task.graph.nodes() + WORD],
            slot_of: vec![NO_SLOT; task.graph.nodes()],
            journal: Vec::new(),
        };
        for &root in &task.graph.roots {
            if tree.slot_at(root).is_none() {
                let slot = tree.add_joint(root);
                let joint = tree.edit(slot);
                (joint.is_root, joint.piece) = (true, task.graph.gate(root));
            }
        }
        tree.settle_classes();
        tree.commit();
        tree
    }

    #[inline]
    pub fn slot_at(&self, node: Node) -> Option<Slot> {
        Some(self.slot_of[node as usize]).filter(|&slot| slot != NO_SLOT)
    }

    /// Whether the node has a joint, on a tree or on a loose branch.
    #[inline]
    pub fn holds(&self, node: Node) -> bool {
        self.marks[node as usize] != 0
    }

    /// Calls `visit` with the offset and mark of each joint among `count` nodes from `first`.
    #[inline]
    pub(super) fn scan_marks(&self, first: usize, count: usize, mut visit: impl FnMut(usize, u8)) {
        for start in (0..count).step_by(WORD) {
            let bytes = self.marks[first + start..]
                .first_chunk()
                .expect("the marks are padded");
            let mut word =
                u64::from_le_bytes(*bytes) & u64::MAX >> (8 * (WORD - (count - start).min(WORD)));
            while word != 0 {
                let place = word.trailing_zeros() as usize / 8;
                visit(start + place, bytes[place]);
                word &= !(0xff << (8 * place));
            }
        }
    }

    /// Every slot is below this.
    pub fn slots(&self) -> usize {
        self.joints.len()
    }

    pub fn npv(&self) -> f64 {
        self.totals.npv
    }

    pub fn children(&self, slot: Slot) -> impl Iterator<Item = Slot> + Clone {
        std::iter::successors(Some(self[slot].child), |&child| Some(self[child].sibling))
            .take_while(|&child| child != NO_SLOT)
    }

    pub fn loads_at(&self, slot: Slot) -> impl Iterator<Item = usize> {
        let present = |load: u32| (load != NO_LOAD).then_some(load as usize);
        std::iter::successors(present(self[slot].load), move |&load| {
            present(self.assignments[load].next)
        })
    }

    /// The joint and those after it, up to the landing.
    pub fn way_out(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        std::iter::successors(Some(slot), |&slot| Some(self[slot].parent))
            .take_while(|&slot| slot != NO_SLOT)
    }

    /// Whether the flow may change here: a landing, an end, a junction or a loading point.
    pub fn is_stretch_end(&self, slot: Slot) -> bool {
        let joint = &self[slot];
        joint.parent == NO_SLOT
            || joint.has_loads()
            || joint.is_leaf()
            || self[joint.child].sibling != NO_SLOT
    }

    /// Every joint of the trees, each after its parent.
    pub fn top_down(&self) -> Vec<Slot> {
        let mut order: Vec<_> = (1..self.joints.len() as Slot)
            .filter(|&slot| self[slot].is_root)
            .collect();
        let mut next = 0;
        while let Some(&slot) = order.get(next) {
            order.extend(self.children(slot));
            next += 1;
        }
        order
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            imbalance: self.imbalance(),
            totals: self.totals,
            touched: self.touched.len(),
            journal: self.journal.len(),
            joints: self.joints.len(),
        }
    }

    pub fn merit(&self) -> Merit {
        Merit {
            imbalance: self.imbalance(),
            unserved: self.totals.unserved,
            npv: self.totals.npv,
        }
    }

    /// Returns what the changes since the checkpoint are worth, in money.
    ///
    /// It follows the order of [`Merit`], except that a demand counts at [`Self::shortfall_price`], which
    /// rises as the search goes on. This is what keeps every move within the stage limits.
    pub fn gain_since(&self, start: &Checkpoint) -> f64 {
        let imbalance = self.imbalance();
        if imbalance.excess > start.imbalance.excess {
            return f64::NEG_INFINITY;
        }
        match self.totals.unserved.cmp(&start.totals.unserved) {
            Ordering::Less => f64::INFINITY,
            Ordering::Greater => f64::NEG_INFINITY,
            Ordering::Equal => {
                let relief = start.imbalance.shortfall - imbalance.shortfall;
                self.totals.npv - start.totals.npv + self.shortfall_price * relief
            }
        }
    }

    /// Asks for a fresh look at the roads that meet there.
    pub fn touch(&mut self, slot: Slot) {
        self.touched.push(self[slot].node);
    }

    /// For changes that need no second look.
    pub fn forget_touches(&mut self) {
        self.touched.clear();
    }

    /// The nodes at which roads or loads have changed, in order.
    pub fn touched_since(&self, start: &Checkpoint) -> &[Node] {
        &self.touched[start.touched..]
    }

    pub fn changes_since(&self, start: &Checkpoint) -> usize {
        self.journal.len() - start.journal
    }

    pub fn roll_back(&mut self, to: &Checkpoint) {
        while let Some(undo) = (self.journal.len() > to.journal)
            .then(|| self.journal.pop())
            .flatten()
        {
            match undo {
                Undo::Assignment(load, assignment) => {
                    self.restore_assignment(load as usize, assignment)
                }
                Undo::Joint(slot, old) => {
                    let new = std::mem::replace(&mut self.joints[slot as usize], old);
                    self.off_grid
                        .replace(self.task.graph.landscape(), new.way(), old.way());
                    if (new.node, new.course) != (old.node, old.course) {
                        self.mark(new.node, NO_SLOT, 0);
                        self.mark(old.node, slot, mark_of(old.course));
                    }
                }
            }
        }
        self.joints.truncate(to.joints);
        self.touched.truncate(to.touched);
        self.totals = to.totals;
    }

    /// Forgets how to undo, and returns the nodes that were touched.
    pub fn commit(&mut self) -> Vec<Node> {
        debug_assert_eq!(self.totals.settled, self.journal.len());
        self.journal.clear();
        self.totals.settled = 0;
        std::mem::take(&mut self.touched)
    }

    /// The joints that have changed since this was last asked, some more than once.
    pub(super) fn take_unsettled(&mut self) -> Vec<Slot> {
        let from = std::mem::replace(&mut self.totals.settled, self.journal.len());
        let slot_of = |undo: &Undo<N>| match undo {
            Undo::Joint(slot, _) => Some(*slot),
            Undo::Assignment(..) => None,
        };
        self.journal[from..].iter().filter_map(slot_of).collect()
    }

    pub(super) fn set_surcharge(&mut self, slot: Slot, surcharge: f64) {
        if surcharge != self[slot].surcharge {
            self.totals.npv -= surcharge - self[slot].surcharge;
            self.edit(slot).surcharge = surcharge;
        }
    }

    fn mark(&mut self, node: Node, slot: Slot, mark: u8) {
        if node != NO_NODE {
            self.slot_of[node as usize] = slot;
            self.marks[node as usize] = mark;
        }
    }

    #[inline]
    fn edit(&mut self, slot: Slot) -> &mut Joint<N> {
        self.journal.push(Undo::Joint(slot, self[slot]));
        &mut self.joints[slot as usize]
    }

    pub fn add_joint(&mut self, node: Node) -> Slot {
        let slot = match self.totals.free {
            NO_SLOT => {
                self.joints.push(Joint::VACANT);
                self.joints.len() as Slot - 1
            }
            free => std::mem::replace(&mut self.totals.free, self.joints[free as usize].sibling),
        };
        *self.edit(slot) = Joint {
            node,
            ..Joint::VACANT
        };
        self.mark(node, slot, mark_of(Course::Link));
        slot
    }

    /// The joint has no road and no load.
    pub fn remove_joint(&mut self, slot: Slot) {
        self.mark(self[slot].node, NO_SLOT, 0);
        let sibling = std::mem::replace(&mut self.totals.free, slot);
        *self.edit(slot) = Joint {
            sibling,
            ..Joint::VACANT
        };
    }

    /// Lays a piece of road from a joint that has none. Flows after it stay as they are.
    pub fn link(&mut self, slot: Slot, parent: Slot, piece: Piece, course: Course) {
        let sibling = std::mem::replace(&mut self.edit(parent).child, slot);
        let joint = self.edit(slot);
        (joint.parent, joint.sibling) = (parent, sibling);
        self.set_road(slot, parent, piece, course);
    }

    /// Takes away a joint's piece of road. Flows after it stay as they are.
    pub fn unlink(&mut self, slot: Slot) {
        let Joint {
            parent, sibling, ..
        } = self[slot];
        let before = self
            .children(parent)
            .find(|&child| self[child].sibling == slot);
        match before {
            Some(before) => self.edit(before).sibling = sibling,
            None => self.edit(parent).child = sibling,
        }
        let joint = self.edit(slot);
        (joint.parent, joint.sibling) = (NO_SLOT, NO_SLOT);
        self.set_road(slot, parent, Piece::NONE, Course::Link);
    }

    /// The joint is already in the journal.
    fn set_road(&mut self, slot: Slot, other_end: Slot, piece: Piece, course: Course) {
        let onward = self[self[slot].parent].node;
        let joint = &mut self.joints[slot as usize];
        let old = joint.way();
        (joint.piece, joint.course, joint.onward) = (piece, course, onward);
        self.off_grid
            .replace(self.task.graph.landscape(), old, joint.way());
        let Joint { node, flow, .. } = *joint;
        self.marks[node as usize] = mark_of(course);
        self.touched.extend([node, self[other_end].node]);
        self.set_surcharge(slot, 0.0);
        self.set_flow(slot, flow);
    }

    /// What the joint's piece would cost with another flow.
    #[inline]
    pub fn cost_with(&self, slot: Slot, flow: Flow<N>) -> f64 {
        let rates = self.task.rates;
        rates.cost(&self[slot].piece, &flow.traffic(rates))
    }

    /// Infinite if no class could carry that flow over it.
    #[inline]
    pub fn allowed_cost_with(&self, slot: Slot, flow: Flow<N>) -> f64 {
        let rates = self.task.rates;
        rates.allowed_cost(&self[slot].piece, &flow.traffic(rates))
    }

    /// What it would cost with that flow, were it driven the other way.
    #[inline]
    pub fn cost_turned(&self, slot: Slot, flow: Flow<N>) -> f64 {
        let rates = self.task.rates;
        rates.cost(&self[slot].piece.reversed(), &flow.traffic(rates))
    }

    #[inline]
    pub fn set_flow(&mut self, slot: Slot, flow: Flow<N>) {
        let rates = self.task.rates;
        let (class, cost) = rates.best_class(&self[slot].piece, &flow.traffic(rates));
        self.totals.npv -= cost - self[slot].cost;
        let joint = self.edit(slot);
        (joint.flow, joint.class, joint.cost) = (flow, class as u8, cost);
    }

    /// The flow that the joint's loads and children bring.
    pub fn inflow(&self, slot: Slot) -> Flow<N> {
        let flows = self
            .loads_at(slot)
            .map(|load| self.assignments[load].flow)
            .chain(self.children(slot).map(|child| self[child].flow));
        flows.fold(Flow::ZERO, |sum, flow| sum + flow)
    }

    /// Makes timber that entered at `from` enter at `to`; either may be [`NO_SLOT`], for nowhere.
    /// Only the roads up to where the two ways meet change. Flows grow toward the landing, so the
    /// way with the smaller flow is the one that has still to get there.
    pub fn shift(&mut self, flow: Flow<N>, mut from: Slot, mut to: Slot) {
        while from != to {
            if to == NO_SLOT
                || (from != NO_SLOT && self[from].flow.total() <= self[to].flow.total())
            {
                self.set_flow(from, self[from].flow - flow);
                from = self[from].parent;
            } else {
                self.set_flow(to, self[to].flow + flow);
                to = self[to].parent;
            }
        }
    }

    /// Makes the flows of the roads those of the loads again. `top_down` holds every joint.
    pub fn refresh_flows(&mut self, top_down: &[Slot]) {
        for &slot in top_down.iter().rev() {
            let flow = self.inflow(slot);
            if flow != self[slot].flow {
                self.set_flow(slot, flow);
            }
        }
    }
}
