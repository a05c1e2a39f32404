//! What a plan was made from, so that two runs can be told apart.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::model::{Fingerprint, Keys, Lease, Sizing};

/// A plan of an earlier release has none of it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Inputs {
    /// Every key that the project or an override sets.
    pub keys: Keys,
    pub overrides: Vec<String>,
    pub defaults: BTreeMap<String, String>,
    pub files: Vec<Fingerprint>,
    /// Of the default method.
    pub effort: Option<String>,
    pub seed: Option<u64>,
    /// The name of the plan or the scenario that it started from.
    pub from: Option<String>,
    pub parts: Option<Sizing>,
}

impl Inputs {
    pub fn of(lease: &Lease) -> Self {
        let notes = &lease.notes;
        Self {
            keys: notes.keys.clone(),
            overrides: notes.overrides.clone(),
            defaults: notes
                .defaults
                .iter()
                .map(|used| (used.key.clone(), used.value.clone()))
                .collect(),
            files: notes.fingerprints.clone(),
            parts: lease.ground().map(|_| lease.sizing()),
            ..Self::default()
        }
    }
}
