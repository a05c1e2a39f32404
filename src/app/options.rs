//! The options say how a command is run.

use std::path::{Path, PathBuf};

use crate::error::{Failure, Result};
use crate::methods::{Effort, Method, Search};
use crate::read::project;
use crate::text::{Fault, Language, Phrase};
use crate::write::Output;

/// Deep trees and nested geometries need more than a thread's usual stack.
const STACK_BYTES: usize = 16 << 20;

/// The options say how a plan is made and written. Start from `Options::default()` and change what
/// you need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// This method designs the network.
    pub method: Method,
    /// This sets how much work the default method may do.
    pub effort: Effort,
    /// The same input and seed give the same plan.
    pub seed: u64,
    /// This is the number of threads, where 0 uses every core. The plan does not depend on it.
    pub threads: usize,
    /// These override keys of the project file, each as `KEY=VALUE`.
    pub overrides: Vec<String>,
    /// Only these kinds of file are written. An empty list means all kinds.
    pub only: Vec<Output>,
    /// The default method starts from the stored plan in this folder.
    pub from: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            effort: Effort::default(),
            seed: 1,
            threads: 0,
            overrides: Vec::new(),
            only: Vec::new(),
            from: None,
        }
    }
}

impl Options {
    /// Returns the part of the options that steers the search.
    pub(super) fn search(&self) -> Search {
        Search {
            effort: self.effort,
            seed: self.seed,
        }
    }

    /// Runs the work in a new thread pool of the size that the options ask for.
    pub(super) fn on_threads<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .stack_size(STACK_BYTES)
            .build();
        pool.map_err(|error| {
            Failure::new(
                "--threads",
                Fault::NoThreads {
                    why: Phrase::of_library(error),
                },
            )
        })?
        .install(work)
    }
}

/// Returns the language of the messages for a user who names none: the project's, or else the
/// system's.
pub(super) fn message_language(project: &Path, overrides: &[String]) -> Language {
    project::stated_language(project, overrides).unwrap_or_else(Language::of_system)
}
