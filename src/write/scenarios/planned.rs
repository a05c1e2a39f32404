//! Holds a scenario together with its plan.

use crate::accounts::{Plan, built_in};
use crate::model::Lease;
use crate::text::{Language, word};

/// Holds a scenario with the plan that was made for it. In any list of these the base comes first.
pub struct PlannedScenario<'a> {
    pub name: &'a str,
    /// Names the folder of the scenario's plan, within that of the comparison.
    pub folder: String,
    /// Lists what the scenario sets, each as `KEY=VALUE`.
    pub set: &'a [String],
    pub lease: &'a Lease,
    pub plan: &'a Plan,
}

impl PlannedScenario<'_> {
    /// Returns the scenario's name for people. Only that of the base is translated, and no scenario of the
    /// user's can have that name.
    pub fn title(&self, language: Language) -> String {
        if self.name == "base" {
            word(self.name, language)
        } else {
            self.name.into()
        }
    }

    /// Tells, for each road of this scenario's plan, whether the other has it too.
    pub(super) fn roads_in(&self, other: &Self) -> Vec<bool> {
        built_in((self.lease, self.plan), (other.lease, other.plan))
    }
}

/// Returns the share of the scenarios that have a road of the base. `has_road` is indexed by scenario, and
/// then by road.
pub fn share_with_road(has_road: &[Vec<bool>], road: usize) -> f64 {
    let count = has_road
        .iter()
        .filter(|in_scenario| in_scenario[road])
        .count();
    count as f64 / has_road.len() as f64
}
