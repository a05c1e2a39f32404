//! This module declares and reads `[landings]`, which names a layer or lists points.

use crate::read::project::key::{Key, KeyKind, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::{Convertible, as_number};
use crate::read::project::reader::TableReader;
use crate::read::project::source::{self, CRS, PATH, Source};
use crate::read::project::value::{PerFeature, Value, ValueKey};
use crate::text::Phrase;

pub const POINTS: Key<Vec<[f64; 2]>> = common("points", POINT_LIST).instead_of(PATH.name);
const PREMIUM: ValueKey<f64> = rare("premium", &PerFeature::Number).or_unlisted(0.0);

pub const TABLE: ProjectTable = ProjectTable {
    name: "landings",
    form: TableForm::Single,
    file: TableFile::Layer(&["point", "polygon"]),
    is_common: true,
    keys: &[&POINTS, &PREMIUM],
};

#[derive(Debug, Clone)]
pub enum Landings {
    Layer(Source),
    Points {
        points: Vec<[f64; 2]>,
        crs: Option<String>,
        /// This holds one premium for each point, or none at all.
        premiums: Vec<f64>,
    },
}

/// Returns the landings if the project has them, and the premium that applies to a layer of them.
pub fn read(top: &TableReader) -> (Option<Landings>, Value) {
    let no_premium = Value::by_default(TABLE.full_key(PREMIUM.name), PREMIUM.default.value);
    match top.table(TABLE.name) {
        None => (None, no_premium),
        Some(table) if table.has(POINTS.name) => (Some(read_points(&table)), no_premium),
        Some(table) => {
            let layer = Landings::Layer(source::read_layer(&table));
            (Some(layer), PREMIUM.read(&table))
        }
    }
}

fn read_points(table: &TableReader) -> Landings {
    if table.has(PATH.name) {
        table.given_twice(POINTS.name, PATH.name);
    }
    let points = POINTS.read(table).unwrap_or_default();
    let count = points.len();
    // Points have no fields, so their premium is one number for all, or a list with one for each.
    let as_premiums = |value: &toml::Value| match value.as_array() {
        Some(list) if list.len() == count => list.iter().map(as_number).collect(),
        Some(_) => None,
        None => as_number(value).map(|premium| vec![premium; count]),
    };
    let premiums = table.convert(PREMIUM.name, Phrase::AnyPremiums { count }, as_premiums);
    Landings::Points {
        points,
        crs: CRS.read(table),
        premiums: premiums.unwrap_or_default(),
    }
}

const POINT_LIST: &Convertible<Vec<[f64; 2]>> = &Convertible {
    kind: KeyKind::Points,
    expected: Phrase::AnyPoints,
    convert: as_points,
};

/// Reads a list of at least one `[x, y]`.
fn as_points(value: &toml::Value) -> Option<Vec<[f64; 2]>> {
    let as_point = |item: &toml::Value| match item.as_array()?.as_slice() {
        [x, y] => Some([as_number(x)?, as_number(y)?]),
        _ => None,
    };
    let items = value.as_array().filter(|items| !items.is_empty())?;
    items.iter().map(as_point).collect()
}
