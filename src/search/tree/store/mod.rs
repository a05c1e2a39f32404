//! Stores the tree: its joints, the assignments of the loads, and the running totals.
//!
//! A *joint* is a node of the tree with the piece of road that leads on from it, and an *assignment*
//! says what is done with a load. Only the files of this folder change them. Every change is first
//! written to a journal, so a move is simply made, measured and, if it does not gain, taken back.
//!
//! | file | job |
//! | --- | --- |
//! | `records` | what a joint and an assignment hold |
//! | `walks` | finds children, stretches and subtrees |
//! | `roads` | adds and removes joints and pieces of road |
//! | `flows` | changes the flows of the roads, and prices them |
//! | `harvest` | changes where and when each load is cut |
//! | `setups` | says which loads share the set-up of a loading point |
//! | `outlays` | books construction against the budget |
//! | `openings` | says what the felling rules allow |
//! | `journal` | takes changes back, or commits them |
//! | `gain` | says what changes are worth |
//! | `designs` | turns the tree into a design |

mod designs;
mod flows;
mod gain;
mod harvest;
mod journal;
mod openings;
mod outlays;
mod records;
mod roads;
mod setups;
mod walks;

use std::cell::{Cell, RefCell};

use super::flow::Flow;
use super::marks::NodeMarks;
use super::off_grid::OffGridIndex;
use crate::graph::Node;
use crate::model::{Imbalance, Ledger, Load, Openings};
use crate::search::task::Task;
use records::{Assignment, NO_LOAD};

pub use records::{Joint, NO_SLOT, Slot};

/// Holds a tree of roads for each landing, and any branches that a move has torn loose.
/// `tree[slot]` gives a joint. `N` is at least the number of stages.
pub struct Tree<'a, const N: usize> {
    pub task: Task<'a>,
    /// The joints are indexed by slot.
    joints: Vec<Joint<N>>,
    /// The assignments are indexed by load.
    assignments: Vec<Assignment<N>>,
    totals: RunningTotals,
    ledger: Ledger<'a>,
    /// This holds the ledger's imbalance until the ledger changes, since every move asks for it several times.
    known_imbalance: Cell<Option<Imbalance>>,
    /// There are none without felling rules. Asking about them changes only the marks of a walk.
    openings: Option<RefCell<Openings>>,
    /// Each unit that a demand lacks counts this much against a plan.
    pub shortfall_price: f64,
    /// Roads or loads have changed at these nodes since the last commit. A node may come more than once.
    touched: Vec<Node>,
    pub(super) off_grid: OffGridIndex,
    pub(super) marks: NodeMarks,
    /// This gives the slot of each node's joint, or [`NO_SLOT`].
    slot_of_node: Vec<Slot>,
    /// The journal holds the old value of each record that has changed since the last commit, in order.
    journal: Vec<Undo<N>>,
}

/// Holds a record as it was before a change.
#[derive(Clone)]
enum Undo<const N: usize> {
    Joint(Slot, Joint<N>),
    Assignment(u32, Assignment<N>),
}

/// Holds the running values that a checkpoint copies whole, so that they need no journal.
#[derive(Debug, Clone, Copy)]
struct RunningTotals {
    npv: f64,
    /// This many required loads are not cut.
    unserved: usize,
    /// The linked list of vacant slots starts here.
    first_vacant: Slot,
    /// The surcharges of `segments.rs` take account of this many entries of the journal.
    settled_entries: usize,
}

/// Records a state of the tree, to compare with or to go back to. It is valid until the next commit.
#[derive(Debug, Clone, Copy)]
pub struct Checkpoint {
    imbalance: Imbalance,
    totals: RunningTotals,
    touched_len: usize,
    journal_len: usize,
    joints_len: usize,
}

impl<const N: usize> std::ops::Index<Slot> for Tree<'_, N> {
    type Output = Joint<N>;

    #[inline]
    fn index(&self, slot: Slot) -> &Joint<N> {
        &self.joints[slot as usize]
    }
}

impl<'a, const N: usize> Tree<'a, N> {
    /// Returns a tree that has only the landings, with every load left standing.
    pub fn new(task: Task<'a>) -> Self {
        let left_standing = |load: &Load| Assignment {
            stage: None,
            season: load.season.unwrap_or_default(),
            slot: NO_SLOT,
            next_load: NO_LOAD,
            worth: 0.0,
            flow: Flow::ZERO,
        };
        let mut tree = Self {
            task,
            joints: vec![Joint::VACANT],
            assignments: task.loads.iter().map(left_standing).collect(),
            ledger: task.empty_ledger(),
            known_imbalance: Cell::new(None),
            openings: task.empty_openings().map(RefCell::new),
            shortfall_price: 0.0,
            totals: RunningTotals {
                npv: 0.0,
                unserved: task.loads.iter().filter(|load| load.required).count(),
                first_vacant: NO_SLOT,
                settled_entries: 0,
            },
            touched: Vec::new(),
            off_grid: OffGridIndex::new(task.graph.landscape()),
            marks: NodeMarks::new(task.graph.nodes()),
            slot_of_node: vec![NO_SLOT; task.graph.nodes()],
            journal: Vec::new(),
        };
        for &root in &task.graph.roots {
            // Several landings may share a node.
            if tree.slot_at(root).is_none() {
                let slot = tree.add_joint(root);
                let joint = tree.edit_joint(slot);
                joint.is_root = true;
                joint.piece = task.graph.gate(root);
            }
        }
        tree.settle_classes();
        tree.commit();
        tree
    }

    /// Returns the ledger, to be changed.
    #[inline]
    fn edit_ledger(&mut self) -> &mut Ledger<'a> {
        self.known_imbalance.set(None);
        &mut self.ledger
    }

    /// Returns the slot of the node's joint, if it has one.
    #[inline]
    pub fn slot_at(&self, node: Node) -> Option<Slot> {
        Some(self.slot_of_node[node as usize]).filter(|&slot| slot != NO_SLOT)
    }

    /// Returns whether the node has a joint, on a tree or on a loose branch.
    #[inline]
    pub fn holds(&self, node: Node) -> bool {
        self.marks.has_joint(node)
    }

    /// Returns the length that a table needs to be indexed by slot. Some slots may be vacant.
    pub fn slots(&self) -> usize {
        self.joints.len()
    }
}
