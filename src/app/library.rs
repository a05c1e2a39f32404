//! This module offers the commands as functions for other programs.

use std::path::{Path, PathBuf};

use super::commands::example;
use super::commands::plan::{self, NetworkToPrice};
use super::options::{Options, message_language};
use super::problem::Error;
use crate::accounts::Summary;
use crate::progress::Progress;
use crate::text::Language;

/// Designs the network of a project, and writes the plan into the folder `out`.
///
/// # Errors
/// It fails on bad input, or if the files cannot be written. An earlier plan in `out` then stays as
/// it was.
pub fn plan(project: &Path, out: &Path, options: &Options) -> Result<Summary, Error> {
    let language = message_language(project, &options.overrides);
    let finished = plan::plan(project, out, options, language, &Progress::silent());
    finished
        .map(|finished| finished.summary)
        .map_err(|error| Error::worded(&error, language))
}

/// Prices the roads of the line layer `network`, and writes that plan into the folder `out`.
/// The method, effort, seed and start of the options play no part.
///
/// # Errors
/// It fails on bad input, or if the files cannot be written. A broken limit is no error; it is
/// counted in [`Summary::violations`].
pub fn evaluate(
    project: &Path,
    network: &Path,
    out: &Path,
    options: &Options,
) -> Result<Summary, Error> {
    let language = message_language(project, &options.overrides);
    let network = NetworkToPrice {
        file: network,
        layer: None,
        against: None,
    };
    let finished = plan::evaluate(
        project,
        network,
        out,
        options,
        language,
        &Progress::silent(),
    );
    finished
        .map(|finished| finished.summary)
        .map_err(|error| Error::worded(&error, language))
}

/// Writes the demo project into a folder, and returns the path of its project file.
///
/// # Errors
/// It fails if the folder holds a different file under one of the names, or cannot be written.
pub fn write_example(folder: &Path) -> Result<PathBuf, Error> {
    example::write(folder, Language::English)
        .map_err(|error| Error::worded(&error, Language::of_system()))
}
