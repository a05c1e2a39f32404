//! What came of one scenario.

use crate::accounts::{Plan, built_in};
use crate::model::Lease;
use crate::text::{Language, word};

/// A scenario with its plan. The base comes first.
pub struct Outcome<'a> {
    pub name: &'a str,
    pub folder: String,
    /// What it sets, each as `KEY=VALUE`.
    pub set: &'a [String],
    pub lease: &'a Lease,
    pub plan: &'a Plan,
}

impl Outcome<'_> {
    /// Its name for people. No scenario of the user's is called as the base is.
    pub fn title(&self, language: Language) -> String {
        if self.name == "base" {
            word(self.name, language)
        } else {
            self.name.into()
        }
    }

    /// Per road of its plan, whether the other has it too.
    pub(super) fn roads_in(&self, other: &Self) -> Vec<bool> {
        built_in((self.lease, self.plan), (other.lease, other.plan))
    }
}

/// The share of the outcomes that have a road of the base.
pub fn share(has_road: &[Vec<bool>], road: usize) -> f64 {
    has_road.iter().filter(|own| own[road]).count() as f64 / has_road.len() as f64
}
