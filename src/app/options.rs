//! How a command is run.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::methods::{Effort, Method, Search};
use crate::read::project;
use crate::text::{Fault, Language, Phrase};
use crate::write::Output;

/// Deep trees and nested geometries need more than a thread's usual stack.
const STACK_BYTES: usize = 16 << 20;

/// How to run. Start from `Options::default()` and change what you need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// How the network is designed.
    pub method: Method,
    /// How much work the default method may do.
    pub effort: Effort,
    /// The same input and seed give the same plan.
    pub seed: u64,
    /// 0 uses every core. The plan does not depend on it.
    pub threads: usize,
    /// Project keys to override, each as `KEY=VALUE`.
    pub overrides: Vec<String>,
    /// The kinds of file to write; empty means all.
    pub only: Vec<Output>,
    /// The folder of a stored plan, for the default method to start from.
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
    pub(super) fn search(&self) -> Search {
        Search {
            effort: self.effort,
            seed: self.seed,
        }
    }

    pub(super) fn on_threads<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .stack_size(STACK_BYTES)
            .build();
        pool.map_err(|error| {
            Error::new(
                "--threads",
                Fault::NoThreads {
                    why: Phrase::of_library(error),
                },
            )
        })?
        .install(work)
    }
}

/// The language of the messages where the user names none: the project's, or else the system's.
pub(super) fn message_language(project: &Path, overrides: &[String]) -> Language {
    project::stated_language(project, overrides).unwrap_or_else(Language::of_system)
}
