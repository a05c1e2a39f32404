//! Designs logging road networks: which roads to build, in which stage and of which class, and which
//! stands pay to reach.
//!
//! The library does what the commands do. It takes a project file, writes the plan's files into a
//! folder, and returns the plan's totals.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path();
//! let project = lesovoz::write_example(folder)?;
//!
//! let mut options = lesovoz::Options::default();
//! options.effort = lesovoz::Effort::Quick;
//! options.overrides.push("terrain.max_grade_pct=8".into());
//! let plan = lesovoz::plan(&project, &folder.join("plan"), &options)?;
//! println!("{:.1} km of new road", plan.totals.new_road_km);
//!
//! let again = lesovoz::evaluate(&project, &folder.join("plan/plan.gpkg"), &folder.join("priced"), &options)?;
//! assert!((again.totals.npv / plan.totals.npv - 1.0).abs() < 0.001);
//! # Ok(())
//! # }
//! ```
//!
//! The first call takes GDAL's network drivers and remote file systems away, for the whole process.

#![warn(missing_docs)]

mod accounts;
mod app;
mod error;
mod geometry;
mod gis;
mod graph;
mod methods;
mod model;
mod progress;
mod read;
mod search;
mod terrain;
#[cfg(test)]
mod testing;
mod text;
mod write;

pub use accounts::{Figures, SpeciesFigures, StageFigures, Summary};
#[doc(hidden)]
pub use app::cli::run as run_command_line;
pub use app::library::{evaluate, plan, write_example};
pub use app::options::Options;
pub use app::problem::{Error, Problem};
pub use methods::{Effort, Method};
pub use write::Output;
