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

use std::path::Path;

pub use accounts::{Figures, StageFigures, Summary};
#[doc(hidden)]
pub use app::cli::run as run_command_line;
pub use app::commands::Options;
pub use app::commands::example::write_example;
pub use error::{Error, Problem};
pub use methods::Effort;
pub use methods::Method;
pub use write::Output;

use app::commands;
use progress::Progress;

/// Designs the network of a project, and writes the plan into the folder `out`.
///
/// # Errors
/// On bad input, or if the files cannot be written. An earlier plan in `out` then stays as it was.
pub fn plan(project: &Path, out: &Path, options: &Options) -> Result<Summary, Error> {
    commands::plan(project, out, options, &Progress::silent()).map(|done| done.summary)
}

/// Prices the roads of the line layer `network`, and writes that plan into the folder `out`.
/// The method, effort and seed of the options play no part.
///
/// # Errors
/// As for [`plan()`]. A broken limit is no error; it is counted in [`Summary::violations`].
pub fn evaluate(
    project: &Path,
    network: &Path,
    out: &Path,
    options: &Options,
) -> Result<Summary, Error> {
    let drawn = commands::Drawn {
        file: network,
        layer: None,
        against: None,
    };
    commands::evaluate(project, drawn, out, options, &Progress::silent()).map(|done| done.summary)
}
