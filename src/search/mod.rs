//! Designs the network. It sees a graph, loads and rates, and no file.
//!
//! `docs/search.md` explains the search as a whole. There are four ways in: `sketching` for most leases,
//! `strategy` where there is no sketch, `revising` for a stored plan, and `frozen` for roads that are already drawn.
//! Each puts together the steps of `rounds`, which try `moves` on a `tree`.

mod approach;
mod breaches;
mod chance;
mod context;
mod demand_cost;
mod design;
mod finished_roads;
mod frozen;
mod grading;
mod growth;
mod handover;
mod limit_prices;
mod many_starts;
mod moves;
mod neighbours;
mod planting;
mod pool;
mod revising;
mod rounds;
mod route;
mod schedule;
mod seasons;
mod sketch;
mod sketching;
mod smoothing;
mod strategy;
mod sweep;
mod task;
#[cfg(test)]
mod tests;
mod timetable;
mod tracing;
mod tree;
mod tuning;
mod worker;

pub use demand_cost::cost_of_demands;
pub use design::{Design, NOWHERE};
pub use finished_roads::load_finished_roads;
pub use frozen::{settle, still_allowed};
pub use grading::grade;
pub use handover::network_of;
pub use revising::{Revision, revise};
pub use sketching::{polish, sketches};
pub use smoothing::smooth;
pub use strategy::optimise;
pub use task::Task;
pub use tracing::Tracing;
pub use tuning::{DEFAULT_TUNING, Tuning, Workload};
