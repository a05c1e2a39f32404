//! The felling rules, which limit the size of clear-cuts and make the next one wait.
//!
//! A cut *counts* from its year until it has *greened up*. An *opening* is a connected set of the cuts that
//! count at one time, where cuts that are closer than the gap are connected. Every opening that holds a planned
//! cut must keep the limits. Taking a cut away therefore never breaks a rule.
//!
//! A [`FellingMap`] says how the parts of a lease lie to each other, and [`Openings`] holds a harvest against it.

mod map;
mod openings;
mod rules;
#[cfg(test)]
mod tests;

pub use map::{Border, CirclesOfPlot, FellingMap, Plot, WideCircles};
pub use openings::{Opening, Openings};
pub use rules::{FellingRules, OpeningLimits, RecentCut};
