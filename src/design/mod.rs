//! Designs the network. It sees a graph, loads and rates, and no file or map layer.
//!
//! `docs/search.md` explains the search as a whole.

mod approach;
mod context;
mod crew;
mod flow;
mod growth;
mod guide;
mod harvest;
mod layout;
mod marginal;
mod neighbours;
mod reroute;
mod router;
mod schedule;
mod search;
mod surgery;
mod sweep;
mod tariff;
#[cfg(test)]
mod tests;
mod tree;
mod visits;
mod worker;

use crate::graph::{Graph, Load, Node};
use crate::limits;
use crate::progress::Progress;
use crate::rates::{Piece, Rates};
use context::Context;

pub use approach::{Approach, approaches};
pub use layout::crosses_between_ends;

/// How much work the search may do. It is never a time, so a plan does not depend on the machine.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
#[non_exhaustive]
pub enum Effort {
    /// A first good tree.
    Quick,
    /// Close to the best, in seconds.
    #[default]
    Normal,
    /// Several times the work, and never worse than normal.
    Thorough,
}

#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub graph: &'a Graph,
    /// A load without access is left standing.
    pub loads: &'a [Load],
    pub rates: &'a Rates,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cut {
    pub node: Node,
    pub stage: usize,
}

#[derive(Debug, Clone)]
pub struct Design {
    /// Pieces in the loaded direction, each after the one that it leads to.
    pub roads: Vec<(Node, Node, Piece)>,
    pub cuts: Vec<Option<Cut>>,
    /// The search's own figure, with a class chosen for each piece alone.
    pub npv: f64,
    /// Required loads that are not cut.
    pub unserved: i64,
    pub remarks: Vec<Remark>,
}

/// What the search learned about a load, which explains why it may be left standing.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Remark {
    #[default]
    None,
    /// It paid, with its neighbours, before the allowable cut was shared out.
    Paid,
    /// No road to it could be drawn.
    NoRoad,
}

impl Design {
    fn merit(&self) -> (i64, f64) {
        (-self.unserved, self.npv)
    }

    fn is_twin_of(&self, other: &Self) -> bool {
        self.roads.len() == other.roads.len()
            && self.unserved == other.unserved
            && (self.npv - other.npv).abs() <= 1e-9 * self.npv.abs()
    }
}

/// The best design found. `thorough` also returns that of `normal`, first, so that the caller can
/// keep whichever the final accounts prefer.
pub fn optimise(problem: Problem, effort: Effort, seed: u64, progress: &Progress) -> Vec<Design> {
    search_with(problem, Some(effort), seed, progress)
}

/// Chooses loading points, routes and stages on a graph of roads that are already drawn.
pub fn settle(problem: Problem) -> Design {
    search_with(problem, None, 1, &Progress::silent()).swap_remove(0)
}

/// Flows are arrays, so the search is compiled for a few numbers of stages.
fn search_with(problem: Problem, effort: Option<Effort>, seed: u64, progress: &Progress) -> Vec<Design> {
    let search = match problem.rates.stages() {
        1 => search::search::<1>,
        2..=4 => search::search::<4>,
        _ => search::search::<{ limits::STAGES }>,
    };
    search(&Context::new(problem), effort, seed, progress)
}
