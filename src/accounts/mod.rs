//! The accounts. Every method's network goes through them, so no method reports its own figures.

pub mod check;
mod clearing;
mod hairpins;
mod hauls;
mod inputs;
mod likeness;
mod network;
mod plan;
mod profile;
mod reasons;
mod restart;
mod roads;
mod stands;
mod summary;
mod track;
mod verdict;
mod violations;

pub use check::Gauge;
pub use clearing::{Works, works};
pub use hauls::Haul;
pub use likeness::built_in;
pub use network::{Approach, Fate, Network, Remark, Vertex};
pub use plan::{Drawn, Plan, npv_of};
pub use roads::{Road, RoadStatus, roads_of};
pub(crate) use summary::Figure;
pub use summary::{Figures, SpeciesFigures, StageFigures, Summary, season_figures};
pub use track::{Leg, Track};
pub use verdict::{StandResult, StandStatus};
pub use violations::{Broken, Violation};
