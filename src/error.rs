//! Errors that say where the fault is, what it is and how to mend it.

use std::fmt::Display;

use crate::text::{Fault, Language, Message, Phrase, key_title};

/// A file or a key, and the way to the spot within it.
#[derive(Debug, Clone, Default)]
pub struct Place {
    name: String,
    within: Vec<Phrase>,
    /// The key or table of the project that leads there.
    key: Option<String>,
}

/// A fault in a file that two tables name is one fault.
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
    pub fn of_key(mut self, key: &str) -> Self {
        self.key = Some(key.into());
        self
    }

    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    pub fn spots(&self) -> &[Phrase] {
        &self.within
    }

    pub fn at(mut self, spot: Phrase) -> Self {
        self.within.push(spot);
        self
    }

    /// With the title of a key, or the name of a file without its folder.
    pub fn in_short(&self, language: Language) -> String {
        let name = match self
            .key()
            .filter(|key| self.name.ends_with(&format!(": {key}")))
        {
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

    pub fn say(&self, language: Language) -> String {
        let spots = self
            .within
            .iter()
            .map(|spot| format!(", {}", spot.say(language)));
        std::iter::once(self.name.clone()).chain(spots).collect()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    pub place: Place,
    pub fault: Fault,
    /// Further rows with faults, which are not listed.
    pub more_rows: usize,
}

/// Everything that stopped a command; never empty.
#[derive(Debug, Clone, PartialEq)]
pub struct Error(Vec<Finding>);

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn new(place: impl Into<Place>, fault: Fault) -> Self {
        Self(vec![Finding {
            place: place.into(),
            fault,
            more_rows: 0,
        }])
    }

    /// The same faults, as they show at a spot of the project.
    pub fn at(mut self, spot: &Phrase) -> Self {
        self.0
            .iter_mut()
            .for_each(|own| own.place.within.push(spot.clone()));
        self
    }

    /// In the order in which they were found.
    pub fn findings(&self) -> &[Finding] {
        &self.0
    }
}

/// Collects errors, so that the user sees all of them at once.
#[derive(Debug, Default)]
pub struct Problems(Vec<Finding>);

impl Problems {
    pub fn add(&mut self, error: Error) {
        for finding in error.0 {
            if !self.0.contains(&finding) {
                self.0.push(finding);
            }
        }
    }

    /// The value, or `None` with the error kept for later.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.add(error)).ok()
    }

    /// Fails if anything was collected.
    pub fn stop(&mut self) -> Result<()> {
        match self.0.is_empty() {
            true => Ok(()),
            false => Err(Error(std::mem::take(&mut self.0))),
        }
    }

    /// A value that is missing only because of a collected error.
    pub fn finish<T>(&mut self, value: Option<T>) -> Result<T> {
        self.stop()?;
        Ok(value.expect("a value is missing only after an error"))
    }
}

/// Gathers the results of many rows; of many errors it keeps the first few and counts the rest.
pub fn all_rows<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    const SHOWN: usize = 5;
    let (mut values, mut findings, mut faults) = (Vec::new(), Vec::new(), 0usize);
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => {
                faults += 1;
                findings.extend(error.0.into_iter().filter(|_| faults <= SHOWN));
            }
        }
    }
    let Some(last) = findings.last_mut() else {
        return Ok(values);
    };
    last.more_rows += faults.saturating_sub(SHOWN);
    Err(Error(findings))
}

/// The known name that a misspelt one most likely means.
pub fn nearest_name<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Jaro–Winkler's likeness; below this, short names are alike by chance.
    const LEAST_LIKENESS: f64 = 0.7;
    let wrong = wrong.to_lowercase();
    known
        .into_iter()
        .map(|name| (strsim::jaro_winkler(&wrong, &name.to_lowercase()), name))
        .filter(|(likeness, _)| *likeness > LEAST_LIKENESS)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| name)
}
