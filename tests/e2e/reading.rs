//! Tests of reading need no search, so they ask `check` what it understood.

use crate::lab::{Lab, Run};

impl Lab {
    /// Checks `project.toml` with each `KEY=VALUE` set.
    pub fn check(&self, sets: &[&str]) -> Run {
        let options = sets.iter().flat_map(|&set| ["--set", set]);
        self.run(["check", "project.toml"].into_iter().chain(options))
    }
}

impl Run {
    /// The run of `check` succeeded, and found this many m³ in all.
    #[track_caller]
    pub fn finds_stock(self, m3: &str) -> Self {
        self.ok().says(&[&format!("Total stock: {m3} m³")])
    }

    /// The run of `check` shows a table with these cells, one after another.
    #[track_caller]
    pub fn shows(self, cells: &str) -> Self {
        let words = Vec::from_iter(self.stdout.split_whitespace()).join(" ");
        assert!(words.contains(cells), "{}{}", self.stdout, self.stderr);
        self
    }
}
