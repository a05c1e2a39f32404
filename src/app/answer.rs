//! An answer is what a command has to say, for a terminal or as JSON.

use serde::Serialize;
use serde_json::{Value, json};

use super::problem;
use crate::error::{Failure, Finding};
use crate::text::{Language, Phrase, with_key_titles};

/// This is a table of text. Its first row holds the column headings, and each later row starts with
/// its heading.
pub type Rows = Vec<Vec<String>>;

/// A command's answer is put in words once, and then printed as text or sent as JSON.
#[derive(Default, Serialize)]
pub struct Answer {
    /// This is all that the terminal shows on standard output.
    pub text: String,
    /// These are the tables of `text` cell by cell, so that the QGIS panel can lay them out itself.
    pub tables: Vec<Rows>,
    pub warnings: Vec<String>,
    /// Only `init` has these.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub guesses: Vec<GuessNote>,
    /// Only `check` has this. It holds the figures behind its lines on the rules and limits of the harvest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub harvest: Option<Value>,
    /// Only `check` has this, where slopes decide the machine. It holds the timber that falls to each.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slopes: Option<Value>,
}

/// A guess note says what `init` has guessed, found or missed.
#[derive(Serialize)]
pub struct GuessNote {
    /// The note is about this key or table of the project.
    pub key: String,
    pub text: String,
}

impl From<String> for Answer {
    fn from(text: String) -> Self {
        Self {
            text,
            ..Self::default()
        }
    }
}

impl Answer {
    /// Returns the object that `--json` prints, with the problems of `error` if there is one. A
    /// form shows project keys by their titles, so the keys in the warnings are replaced by those.
    pub fn as_json(&self, error: Option<&Failure>, language: Language) -> Value {
        let mut answer = json!(self);
        let titled = |text: &String| with_key_titles(text, language);
        answer["warnings"] = self.warnings.iter().map(titled).collect();
        answer["problems"] = error.map_or(json!([]), |error| problems(error, language));
        answer
    }
}

/// Lists the findings in words, each with the key, feature or scenario that a form should lead to.
fn problems(error: &Failure, language: Language) -> Value {
    let worded = problem::Error::worded(error, language);
    let as_json = |(finding, words): (&Finding, &problem::Problem)| {
        let mut problem = json!({
            "place": words.place,
            "title": finding.place.in_short(language),
            "fault": words.fault,
            "remedy": words.remedy,
            "key": key_of(finding),
        });
        for spot in finding.place.spots() {
            match spot {
                Phrase::AtFeature { number } => problem["feature"] = (*number).into(),
                Phrase::InScenario { name } => problem["scenario"] = name.as_str().into(),
                _ => {}
            }
        }
        problem
    };
    error
        .findings()
        .iter()
        .zip(worded.problems())
        .map(as_json)
        .collect()
}

/// Returns the project key that a finding is about. The key that the fault names is the more exact,
/// so it is preferred, unless it lies outside the table of the finding's place.
fn key_of(finding: &Finding) -> Option<String> {
    match (finding.place.key(), finding.fault.key()) {
        (Some(of_place), Some(of_fault)) if !of_fault.starts_with(of_place) => {
            Some(of_place.into())
        }
        (of_place, of_fault) => of_fault.or(of_place.map(String::from)),
    }
}
