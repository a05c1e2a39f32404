//! Finds the cheapest drivable road from a loose branch or load to the tree, at the true marginal cost
//! of its flow. `tree/mod.rs` explains *loose*, *joint* and *anchor*.
//!
//! The search is A* from several origins at once.
//!
//! | file | job |
//! | --- | --- |
//! | `query`, `router` | what is asked, and the attempts to answer it |
//! | `prices` | what new road costs the flow |
//! | `marginal` | what it costs the flow to enter the tree at each joint |
//! | `guide`, `targets`, `position` | the estimate of the cost that is left, which steers A* |
//! | `expansion`, `visits` | one run of A*, and what it remembers about each node |
//! | `loops` | the check that a finished route does not cross itself |

mod expansion;
mod guide;
mod loops;
mod marginal;
mod position;
mod prices;
mod query;
mod router;
mod targets;
#[cfg(test)]
mod tests;
mod visits;

pub use query::{Origin, Query};
pub use router::Router;
