//! What the caller expects of a source.

use crate::error::Error;
use crate::read::project::Source;
use crate::text::Fault;

/// What the shapes of a layer stand for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Subject {
    Stands,
    Landings,
    Roads,
    Rivers,
    Bogs,
    /// Any other areas.
    Areas,
}

impl Subject {
    /// By the project table that names the layer.
    pub fn of_key(key: &str) -> Self {
        match key.split('.').next() {
            Some("stands") => Self::Stands,
            Some("landings") => Self::Landings,
            Some("roads" | "fixed_roads" | Source::NETWORK) => Self::Roads,
            Some("rivers") => Self::Rivers,
            Some("bogs") => Self::Bogs,
            _ => Self::Areas,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    /// They mark the header of a table that has a title above it.
    pub fields: &'a [&'a str],
    /// The field that a join may add up.
    pub volume_field: Option<&'a str>,
    /// `None` for a table.
    pub subject: Option<Subject>,
    pub most_rows: usize,
}

impl Wanted<'_> {
    pub const ANY_TABLE: Self = Self {
        fields: &[],
        volume_field: None,
        subject: None,
        most_rows: usize::MAX,
    };

    pub fn on_map(source: &Source) -> Self {
        Self {
            subject: Some(Subject::of_key(&source.key)),
            ..Self::ANY_TABLE
        }
    }
}

pub fn too_many_rows(source: &Source, count: usize, most: usize) -> Error {
    Error::new(
        source.path().display(),
        Fault::TooManyRows {
            count,
            most,
            key: source.key.clone(),
        },
    )
}
