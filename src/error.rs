//! Errors that say where the fault is, what it is and how to mend it.

use std::fmt::{self, Display};

/// One fault in the input, or in writing the output.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {fault}\n  {remedy}")]
#[non_exhaustive]
pub struct Problem {
    /// The file, feature or key.
    pub place: String,
    /// What is wrong there.
    pub fault: String,
    /// What the user can do about it.
    pub remedy: String,
}

/// Every problem that stopped a command; never empty.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    problems: Vec<Problem>,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(place: impl Display, fault: impl Display, remedy: impl Display) -> Self {
        let (place, fault, remedy) = (place.to_string(), fault.to_string(), remedy.to_string());
        Self {
            problems: vec![Problem {
                place,
                fault,
                remedy,
            }],
        }
    }

    /// The problems, in the order in which they were found.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.problems.iter().map(Problem::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

/// Collects errors, so that the user sees all of them at once.
#[derive(Debug, Default)]
pub(crate) struct Problems(Vec<Problem>);

impl Problems {
    pub fn add(&mut self, error: Error) {
        for problem in error.problems {
            if !self.0.contains(&problem) {
                self.0.push(problem);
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
            false => Err(Error {
                problems: std::mem::take(&mut self.0),
            }),
        }
    }

    /// A value that is missing only because of a collected error.
    pub fn finish<T>(&mut self, value: Option<T>) -> Result<T> {
        self.stop()?;
        Ok(value.expect("a value is missing only after an error"))
    }
}

/// Gathers the results of many rows; of many errors it keeps the first few and counts the rest.
pub(crate) fn all_rows<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    const SHOWN: usize = 5;
    let (mut values, mut problems, mut faults) = (Vec::new(), Vec::new(), 0);
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => {
                faults += 1;
                if faults <= SHOWN {
                    problems.extend(error.problems);
                }
            }
        }
    }
    match problems.last_mut() {
        None => return Ok(values),
        Some(last) if faults > SHOWN => {
            last.fault += &format!(" (and {} more rows)", faults - SHOWN)
        }
        Some(_) => {}
    }
    Err(Error { problems })
}

/// The known name that a misspelt one most likely means.
pub(crate) fn nearest_name<'a>(
    wrong: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let wrong = wrong.to_lowercase();
    known
        .into_iter()
        .map(|name| (strsim::jaro_winkler(&wrong, &name.to_lowercase()), name))
        .filter(|(likeness, _)| *likeness > 0.7)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| name)
}
