//! What a search is given.

use std::sync::Arc;

use super::tuning::Tuning;
use crate::graph::{Access, Graph};
use crate::model::{FellingMap, Ledger, Load, Openings, Rates, StageLimits};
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
    /// How the loads lie to each other, if there are felling rules.
    pub felling: Option<&'a Arc<FellingMap>>,
    pub tuning: &'a Tuning,
}

impl<'a> Task<'a> {
    /// Opens a ledger in which nothing is cut, and only the fixed roads are built.
    pub(super) fn empty_ledger(&self) -> Ledger<'a> {
        self.empty_ledger_of(&self.rates.stage_limits)
    }

    /// Opens such a ledger for other limits than the task's.
    pub(super) fn empty_ledger_of<'l>(&self, limits: &'l StageLimits) -> Ledger<'l> {
        let mut ledger = Ledger::new(limits, self.rates.stage_count());
        if ledger.has_budget() {
            // The graph holds each road both ways.
            for link in self.graph.links.all() {
                ledger.spend(self.rates.idle_outlay(&link.piece), 0.5);
            }
        }
        ledger
    }

    /// Returns the openings of a harvest in which nothing is cut, if there are felling rules.
    pub(super) fn empty_openings(&self) -> Option<Openings> {
        let (stages, count) = (self.rates.calendar(), self.rates.stage_count());
        self.felling
            .map(|map| Openings::by_stage(map, stages, count))
    }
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
            5..=10 => $($function)::+::<10>,
            _ => $($function)::+::<{ $crate::model::caps::STAGES }>,
        }
    };
}

pub(super) use for_stages;
