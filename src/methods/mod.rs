//! The ways from a lease to a plan.

mod budget;
mod choices;
mod evaluate;
mod optimise;
mod preflight;
mod published;
mod solving;
mod stored;
mod together;

pub use choices::{Effort, Method, Search};
pub use evaluate::evaluate;
pub use preflight::check;
pub use published::{Study, study};
pub use solving::solve;
pub use together::solve_together;
