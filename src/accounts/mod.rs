//! The accounts. Every method's network goes through them, so no method reports its own figures.

mod clearing;
mod hauls;
mod network;
mod plan;
mod profile;
mod reasons;
mod roads;
mod stands;
mod summary;
mod violations;

pub use clearing::{Measure, Works, works};
pub use network::{Approach, Fate, Network, Remark, Vertex};
pub use plan::Plan;
pub use roads::{Road, RoadStatus, roads_of};
pub use stands::{StandResult, StandStatus};
pub use summary::{Figures, StageFigures, Summary};
pub use violations::{Broken, Violation};
