//! These errors say where a fault is, what it is and how to mend it. They hold typed messages,
//! which become words only when the reader's language is known.

use std::fmt::Display;
use std::path::Path;

use crate::text::{Fault, Language, Message, Phrase, key_title};

/// A place is a file, key or flag, and the way to a spot within it.
#[derive(Debug, Clone, Default)]
pub struct Place {
    name: String,
    /// These lead to the spot from the outside in, such as a row and then a field.
    within: Vec<Phrase>,
    /// This is the key or table of the project that leads to the place.
    key: Option<String>,
    /// This is true if the place is that key itself, and not a file that it names.
    is_key: bool,
}

/// The key is not compared, so that a fault in a file that two tables name counts as one fault.
impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.within) == (&other.name, &other.within)
    }
}

impl<T: Display> From<T> for Place {
    fn from(name: T) -> Self {
        Self {
            name: name.to_string(),
            ..Self::default()
        }
    }
}

impl Place {
    /// Makes the place of a key or a table of the project in `file`.
    pub fn of_key_in(file: &Path, key: &str) -> Self {
        Self {
            is_key: true,
            ..Self::from(format!("{}: {key}", file.display())).of_key(key)
        }
    }

    /// Notes the key or table of the project that leads to this place.
    pub fn of_key(mut self, key: &str) -> Self {
        self.key = Some(key.into());
        self
    }

    /// Returns the key or table of the project that leads to this place, if one was noted.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// Returns the way to the spot within the file, key or flag, from the outside in.
    pub fn spots(&self) -> &[Phrase] {
        &self.within
    }

    /// Narrows the place to a spot within it, such as a row or a field.
    pub fn at(mut self, spot: Phrase) -> Self {
        self.within.push(spot);
        self
    }

    /// Names the place briefly, for a form: a key by its title, and a file without its folder.
    pub fn in_short(&self, language: Language) -> String {
        let name = match self.key().filter(|_| self.is_key) {
            Some(key) => key_title(key, language),
            None => self
                .name
                .rsplit(['/', '\\'])
                .next()
                .unwrap_or_default()
                .into(),
        };
        Self {
            name,
            ..self.clone()
        }
        .say(language)
    }

    /// Names the place in full, with its spots after commas.
    pub fn say(&self, language: Language) -> String {
        let spots = self
            .within
            .iter()
            .map(|spot| format!(", {}", spot.say(language)));
        std::iter::once(self.name.clone()).chain(spots).collect()
    }
}

/// A finding is one fault at one place.
#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    pub place: Place,
    pub fault: Fault,
    /// This counts the further rows with faults, which are not listed.
    pub more_rows: usize,
}

/// A failure holds every finding that stopped a command, and always at least one.
#[derive(Debug, Clone, PartialEq)]
pub struct Failure(Vec<Finding>);

pub type Result<T, E = Failure> = std::result::Result<T, E>;

impl Failure {
    pub fn new(place: impl Into<Place>, fault: Fault) -> Self {
        Self(vec![Finding {
            place: place.into(),
            fault,
            more_rows: 0,
        }])
    }

    /// Adds a spot, such as the scenario in which they arose, to the places of all the findings.
    pub fn at(mut self, spot: &Phrase) -> Self {
        for finding in &mut self.0 {
            finding.place.within.push(spot.clone());
        }
        self
    }

    /// Returns the findings in the order in which they were found.
    pub fn findings(&self) -> &[Finding] {
        &self.0
    }
}

/// Collects errors, so that the user sees all of them at once.
#[derive(Debug, Default)]
pub struct Problems(Vec<Finding>);

impl Problems {
    /// Collects the findings of an error, but for those that are already here.
    pub fn add(&mut self, error: Failure) {
        for finding in error.0 {
            if !self.0.contains(&finding) {
                self.0.push(finding);
            }
        }
    }

    /// Returns the value of a result, or collects its error and returns `None`.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.add(error)).ok()
    }

    /// Fails with all that was collected, if there is anything, and leaves the collection empty.
    pub fn stop(&mut self) -> Result<()> {
        if self.0.is_empty() {
            Ok(())
        } else {
            Err(Failure(std::mem::take(&mut self.0)))
        }
    }

    /// Fails with all that was collected, or else returns the value. It panics if the value is
    /// `None` although no error was collected.
    pub fn finish<T>(&mut self, value: Option<T>) -> Result<T> {
        self.stop()?;
        Ok(value.expect("a value is missing only after an error"))
    }
}

/// Gathers the results of many rows; of many errors it keeps the first few and counts the rest.
pub fn all_rows<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    const SHOWN: usize = 5;
    let mut values = Vec::new();
    let mut findings = Vec::new();
    let mut faulty_rows = 0usize;
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => {
                faulty_rows += 1;
                if faulty_rows <= SHOWN {
                    findings.extend(error.0);
                }
            }
        }
    }
    let Some(last) = findings.last_mut() else {
        return Ok(values);
    };
    last.more_rows += faulty_rows.saturating_sub(SHOWN);
    Err(Failure(findings))
}

/// Returns the known name that a misspelt one most likely means, by Jaro–Winkler similarity without
/// regard to case. Returns `None` if no name is near.
pub fn nearest_name<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Below this similarity, short names are alike by chance.
    const LEAST_LIKENESS: f64 = 0.7;
    let wrong = wrong.to_lowercase();
    known
        .into_iter()
        .map(|name| (strsim::jaro_winkler(&wrong, &name.to_lowercase()), name))
        .filter(|(likeness, _)| *likeness > LEAST_LIKENESS)
        .max_by(|(likeness, _), (other_likeness, _)| likeness.total_cmp(other_likeness))
        .map(|(_, name)| name)
}
