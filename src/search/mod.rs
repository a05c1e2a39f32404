//! Designs the network. It sees a graph, loads and rates, and no file.
//!
//! `docs/search.md` explains the search as a whole.

mod approach;
mod breaches;
mod context;
mod demand_cost;
mod design;
mod frozen;
mod grading;
mod growth;
mod handover;
mod moves;
mod neighbours;
mod newly_reached;
mod planting;
mod pool;
mod rounds;
mod route;
mod schedule;
mod seasons;
mod sketch;
mod smoothing;
mod starts;
mod strategy;
mod sweep;
mod task;
#[cfg(test)]
mod tests;
mod tracing;
mod tree;
mod tuning;
mod worker;

pub use demand_cost::cost_of_demands;
pub use design::{Design, NOWHERE};
pub use frozen::{settle, still_allowed};
pub use grading::grade;
pub use handover::network_of;
pub use newly_reached::cut_newly_reached;
pub use smoothing::smooth;
pub use starts::{polish, revise, sketches};
pub use strategy::optimise;
pub use task::Task;
pub use tracing::Tracing;
pub use tuning::{DEFAULT_TUNING, Tuning, Workload};
