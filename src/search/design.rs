//! What a search finds.

use rustc_hash::FxHashMap;

use crate::accounts::Remark;
use crate::graph::{CurveId, Node};
use crate::model::{Piece, Season};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cut {
    pub node: Node,
    pub stage: usize,
    pub season: Season,
}

#[derive(Debug, Clone)]
pub struct Design {
    /// Pieces in the loaded direction, each after the one that it leads to.
    pub roads: Vec<(Node, Node, Piece)>,
    /// Of those that are curves, by their first node.
    pub curves: FxHashMap<Node, CurveId>,
    /// Per load, as are the remarks.
    pub cuts: Vec<Option<Cut>>,
    pub remarks: Vec<Remark>,
    pub npv: f64,
    /// Required loads that are not cut.
    pub unserved: i64,
    /// What the summer demand lacks.
    pub shortfall_m3: f64,
}

impl Design {
    pub(super) fn merit(&self) -> (i64, f64, f64) {
        (-self.unserved, -self.shortfall_m3, self.npv)
    }

    /// Whether the two are the same, as far as can be told cheaply.
    pub(super) fn is_twin_of(&self, other: &Self) -> bool {
        self.roads.len() == other.roads.len()
            && self.unserved == other.unserved
            && (self.npv - other.npv).abs() <= 1e-9 * self.npv.abs()
    }
}
