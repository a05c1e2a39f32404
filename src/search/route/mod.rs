//! Finds the cheapest drivable road from something loose to the tree, at the true marginal cost of its flow.

mod expansion;
mod guide;
mod marginal;
mod query;
mod router;
mod targets;
mod tariff;
#[cfg(test)]
mod tests;
mod visits;

pub use query::{Origin, Query};
pub use router::Router;
