//! Describes what the caller expects of a source.

use crate::error::Failure;
use crate::read::project::Source;
use crate::text::Fault;

/// The subject is what the shapes of a layer stand for. It helps to choose among the layers of a
/// file, and tells whether a closed line is an outline.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Subject {
    Stands,
    Landings,
    Roads,
    Rivers,
    Bogs,
    /// These are any other areas, such as zones.
    Areas,
}

impl Subject {
    /// Returns the subject of the layer that a table of the project names.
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

/// For each key of the project, these are the stems that the name of its layer usually holds.
const NAME_STEMS: [(&str, &str); 8] = [
    ("stands", "stand vyd videl выд"),
    ("landings", "landing sklad склад"),
    ("roads", "road dorog дорог"),
    ("rivers", "river stream reki рек руч"),
    ("bogs", "bog bolot болот"),
    ("zones", "zone зон"),
    ("no_cut", "no_cut protect охран защит"),
    ("no_go", "no_go reserve запрет оопт"),
];

/// Returns the keys of the project for which a layer of this name seems to be meant.
pub fn keys_suggested_by(layer_name: &str) -> Vec<&'static str> {
    let name = layer_name.to_lowercase();
    let is_suggested = |(_, stems): &(&str, &str)| stems.split(' ').any(|stem| name.contains(stem));
    NAME_STEMS
        .into_iter()
        .filter(is_suggested)
        .map(|(key, _)| key)
        .collect()
}

/// A request says what the caller will use of a source, and how large the source may be.
#[derive(Clone, Copy)]
pub struct ReadRequest<'a> {
    /// These fields will be used. They also help to choose a layer, and to find the header of a
    /// table that has a title above it.
    pub fields: &'a [&'a str],
    /// This is the field that a join may add up.
    pub volume_field: Option<&'a str>,
    /// This is `None` for a table, whose shapes are not read.
    pub subject: Option<Subject>,
    /// The source is refused if more rows than this are left after its `where`.
    pub most_rows: usize,
}

impl ReadRequest<'_> {
    /// This asks for the attributes alone, of any number of rows.
    pub const ANY_TABLE: Self = Self {
        fields: &[],
        volume_field: None,
        subject: None,
        most_rows: usize::MAX,
    };

    /// Asks for the shapes too, with the subject that the key of the source implies.
    pub fn on_map(source: &Source) -> Self {
        Self {
            subject: Some(Subject::of_key(&source.key)),
            ..Self::ANY_TABLE
        }
    }
}

pub fn too_many_rows(source: &Source, count: usize, most: usize) -> Failure {
    Failure::new(
        source.path().display(),
        Fault::TooManyRows {
            count,
            most,
            key: source.key.clone(),
        },
    )
}
