//! Errors as the caller gets them: in words.

use std::fmt::{self, Display};

use crate::error::{self, Finding};
use crate::text::{Language, Message, Phrase};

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

/// Every problem that stopped a command; never empty. They are in the project's language or, where it
/// names none, in the system's.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    problems: Vec<Problem>,
}

impl Error {
    pub(crate) fn worded(error: &error::Error, language: Language) -> Self {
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
