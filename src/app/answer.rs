//! What a command has to say, for a terminal or as JSON.

use serde::Serialize;
use serde_json::{Value, json};

use super::problem;
use crate::error::{Error, Finding};
use crate::text::{Language, Phrase, with_key_titles};

/// A row of headings, and then rows that each start with their own.
pub type Rows = Vec<Vec<String>>;

#[derive(Default, Serialize)]
pub struct Answer {
    pub text: String,
    /// Those of the text, cell by cell.
    pub tables: Vec<Rows>,
    pub warnings: Vec<String>,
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
    /// A form shows keys by their titles, so the warnings have those.
    pub fn as_json(&self, error: Option<&Error>, language: Language) -> Value {
        let mut answer = json!(self);
        let titled = |text: &String| with_key_titles(text, language);
        answer["warnings"] = self.warnings.iter().map(titled).collect();
        answer["problems"] = error.map_or(json!([]), |error| problems(error, language));
        answer
    }
}

fn problems(error: &Error, language: Language) -> Value {
    let worded = problem::Error::worded(error, language);
    let one = |(finding, words): (&Finding, &problem::Problem)| {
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
        .map(one)
        .collect()
}

/// The fault may name a key of the table that its place is in.
fn key_of(finding: &Finding) -> Option<String> {
    match (finding.place.key(), finding.fault.key()) {
        (Some(table), Some(key)) if !key.starts_with(table) => Some(table.into()),
        (table, key) => key.or(table.map(String::from)),
    }
}
