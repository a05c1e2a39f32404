//! The accounts turn a network into a plan: its roads, hauls and totals, the verdict on each stand, and
//! the check of every limit. Every method's network goes through them, so no method reports its own figures.
//!
//! A method hands over a [`Network`], which is a tree of short pieces. The accounts join the pieces into
//! segments ([`Road`]), and the segments into the roads that maps and tables name ([`NamedRoad`]).
//! [`Plan`] holds the result.

mod calendar;
pub mod check;
mod crowding;
mod cutting_areas;
mod earth;
mod felling_years;
mod hairpins;
mod hauls;
mod indicators;
mod inputs;
mod junctions;
mod likeness;
mod limit_use;
mod loading_points;
mod machine_limits;
mod machine_work;
mod named;
mod network;
mod openings;
mod plan;
mod profile;
mod reasons;
mod restart;
mod restraints;
mod right_of_way;
mod roads;
mod stand_map;
mod stands;
mod summary;
mod track;
mod verdict;
mod violations;
mod works;

pub use check::Gauge;
pub use cutting_areas::{CuttingArea, ground_areas_ha};
pub use hairpins::vertices_in_hairpins;
pub use hauls::Haul;
pub use indicators::indicators;
pub use likeness::built_in;
pub use limit_use::LimitUse;
pub use loading_points::{LoadingSite, loading_places, stands_of_places};
pub use machine_work::{MachineWork, machine_work};
pub use named::{Chain, NamedRoad, main_roads, named_roads};
pub use network::{Approach, Network, Outcome, Remark, Vertex};
pub use plan::{Drawn, Plan, npv_of};
pub use profile::WaterCrossing;
pub use right_of_way::RightOfWay;
pub use roads::{Road, RoadStatus, roads_of};
pub use stand_map::without_slivers;
pub(crate) use summary::Figure;
pub use summary::{Figures, SpeciesFigures, StageFigures, Summary, season_figures};
pub use track::{Leg, Track};
pub use verdict::{StandResult, StandStatus};
pub use violations::{Broken, Violation};
pub use works::{Measure, Works, works};
