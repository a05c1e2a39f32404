//! What a plan was made from, so that two runs can be told apart.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::model::{Fingerprint, Lease, ProjectKeys, Sizing};

/// The record of a run's settings and files, which `summary.json` keeps. It is empty in the plans of
/// releases that did not write it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Inputs {
    /// Every key that the project or an override sets.
    pub keys: ProjectKeys,
    /// The `key=value` settings that were given on top of the project file.
    pub overrides: Vec<String>,
    /// The value that was used for each key that the project leaves out.
    pub defaults: BTreeMap<String, String>,
    /// The fingerprints of the input files.
    pub files: Vec<Fingerprint>,
    /// The value of `--effort`. Only the default method records it and `seed`.
    pub effort: Option<String>,
    pub seed: Option<u64>,
    /// The name of the plan or the scenario that this plan started from.
    pub from: Option<String>,
    /// What the stands were divided into parts by. A link table has no parts.
    pub parts: Option<Sizing>,
}

impl Inputs {
    /// Records what the lease knows of its inputs. The caller fills in `effort`, `seed` and `from`.
    pub fn of(lease: &Lease, parts: Option<Sizing>) -> Self {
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
            parts,
            ..Self::default()
        }
    }
}
