//! What a search is given.

use super::tuning::Tuning;
use crate::graph::{Access, Graph};
use crate::model::{Load, Rates};
use crate::terrain::Terrain;

/// One problem to solve: which roads of the graph to use, and which loads to cut.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub graph: &'a Graph,
    pub loads: &'a [Load],
    /// The nodes to which each load can be skidded.
    pub access: &'a [Access],
    /// The ground, if new roads may go anywhere on it. It measures the roads that the graph does not hold.
    pub terrain: Option<&'a Terrain>,
    pub rates: &'a Rates,
    pub tuning: &'a Tuning,
}

/// Picks the copy of a function that is compiled for the task's number of stages.
///
/// Most of the search is generic over `N`, the length of the array in which a road keeps its flow in each
/// stage. Most projects have few stages, and short arrays make them much faster.
macro_rules! for_stages {
    ($task:expr, $($function:ident)::+) => {
        match $task.rates.stage_count() {
            1 => $($function)::+::<1>,
            2..=4 => $($function)::+::<4>,
            _ => $($function)::+::<{ $crate::model::caps::STAGES }>,
        }
    };
}

pub(super) use for_stages;
