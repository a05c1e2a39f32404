//! These are errors as the caller gets them, already put in words.

use std::fmt::{self, Display};

use crate::error::{self, Finding};
use crate::text::{Language, Message, Phrase};

/// A problem is one fault in the input, or in writing the output.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {fault}\n  {remedy}")]
#[non_exhaustive]
pub struct Problem {
    /// This names the file, feature or key that is at fault.
    pub place: String,
    /// This says what is wrong.
    pub fault: String,
    /// This says what the user can do about it.
    pub remedy: String,
}

/// An error holds every problem that stopped a command, and always at least one. They are in the
/// project's language or, where it names none, in the system's.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    problems: Vec<Problem>,
}

impl Error {
    /// Puts each finding of an internal error into words.
    pub(crate) fn worded(error: &error::Failure, language: Language) -> Self {
        let problem = |finding: &Finding| {
            let mut fault = finding.fault.say(language);
            if let count @ 1.. = finding.more_rows {
                fault = format!("{fault} {}", Phrase::MoreRows { count }.say(language));
            }
            Problem {
                place: finding.place.say(language),
                fault,
                remedy: finding.fault.remedy(language),
            }
        };
        Self {
            problems: error.findings().iter().map(problem).collect(),
        }
    }

    /// Returns the problems, in the order in which they were found.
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
