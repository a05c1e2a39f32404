//! This module declares and reads `[stands]`.

use crate::read::project::key::{Key, KeyKind, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::{Convertible, FIELD, FIELDS};
use crate::read::project::reader::TableReader;
use crate::read::project::source::{self, Source};
use crate::read::project::value::{PerFeature, Value, ValueForm, ValueKey};
use crate::text::{Fault, Phrase};

const NUMBER: &PerFeature = &PerFeature::Number;
const SEASON_WORDS: &[&str] = &["any", "summer", "winter"];

const QUARTER: Key<String> = common("quarter", FIELD);
pub const ID: Key<Vec<String>> = common("id", FIELDS);
pub const VOLUME: Key<Value> = common("volume", NUMBER).instead_of("volume_per_ha");
pub const VOLUME_PER_HA: Key<Value> = common("volume_per_ha", NUMBER).instead_of("volume");
const COMPOSITION: Key<Composition> = common("composition", COMPOSITION_FIELDS).instead_of("price");
const PRICE: ValueKey<f64> = common("price", NUMBER)
    .instead_of("composition")
    .or_placeholder(2000.0);
const HARVEST_COST: ValueKey<f64> = common("harvest_cost", NUMBER).or_placeholder(1100.0);
const STAGE: ValueKey<f64> = common("stage", NUMBER).or_unlisted(1.0);
pub const AGE: Key<Value> = common("age", NUMBER);
pub const MIN_AGE: Key<Value> = common("min_age", NUMBER);
pub const INVENTORY_YEAR: Key<Value> = rare("inventory_year", NUMBER);
pub const SECTION: Key<Value> = common("section", &PerFeature::Text);
pub const AREA_HA: Key<Value> = rare("area_ha", NUMBER);
const SEASON: ValueKey<&str> = rare("season", &PerFeature::Word(SEASON_WORDS)).or_unlisted("any");
const REQUIRED: ValueKey<bool> = rare("required", &PerFeature::Flag).or_unlisted(false);
pub const SPECIES: Key<String> = rare("species", FIELD);
const CARRY: Key<Vec<String>> = rare("carry", FIELDS);

pub const TABLE: ProjectTable = ProjectTable {
    name: "stands",
    form: TableForm::Single,
    file: TableFile::Layer(&["polygon", "point", "table"]),
    is_common: true,
    keys: &[
        &QUARTER,
        &ID,
        &VOLUME,
        &VOLUME_PER_HA,
        &COMPOSITION,
        &PRICE,
        &HARVEST_COST,
        &STAGE,
        &AGE,
        &MIN_AGE,
        &INVENTORY_YEAR,
        &SECTION,
        &SEASON,
        &REQUIRED,
        &SPECIES,
        &CARRY,
        &AREA_HA,
    ],
};

#[derive(Debug, Clone)]
pub struct Stands {
    pub source: Source,
    pub id: Vec<String>,
    pub quarter: Option<String>,
    pub carry: Vec<String>,
    pub volume: Value,
    pub volume_is_per_ha: bool,
    pub composition: Option<Composition>,
    /// This is not used if there is a composition, as each species then has its price.
    pub price: Value,
    pub harvest_cost: Value,
    pub stage: Value,
    pub required: Value,
    pub season: Value,
    pub age: Option<Value>,
    pub min_age: Option<Value>,
    pub inventory_year: Option<Value>,
    pub section: Option<Value>,
    /// Only the stands of a link table have this.
    pub area_ha: Option<Value>,
}

/// Says where a stand's species and their shares are found.
#[derive(Debug, Clone, PartialEq)]
pub enum Composition {
    /// This field holds a formula, such as `7С3Б`.
    Formula(String),
    /// Each pair names the field of a species and the field of its share.
    Pairs(Vec<[String; 2]>),
    /// This field of the joined table names each row's species.
    Rows(String),
}

impl Composition {
    pub fn fields(&self) -> Vec<&str> {
        match self {
            Self::Formula(field) | Self::Rows(field) => vec![field],
            Self::Pairs(pairs) => pairs.iter().flatten().map(String::as_str).collect(),
        }
    }
}

pub fn read(table: &TableReader) -> Stands {
    let volume_is_per_ha = table.has(VOLUME_PER_HA.name);
    if !volume_is_per_ha {
        table.require(VOLUME.name, Phrase::NameTheStock);
    } else if table.has(VOLUME.name) {
        table.given_twice(VOLUME.name, VOLUME_PER_HA.name);
    }
    let volume_key = if volume_is_per_ha {
        VOLUME_PER_HA
    } else {
        VOLUME
    };
    let composition = read_composition(table);
    Stands {
        source: source::read_layer(table),
        id: ID.read(table).unwrap_or_default(),
        quarter: QUARTER.read(table),
        carry: CARRY.read(table).unwrap_or_default(),
        volume: volume_key.read_or_blank(table, 0.0),
        volume_is_per_ha,
        price: PRICE.read_noting_if(table, composition.is_none()),
        harvest_cost: HARVEST_COST.read(table),
        stage: STAGE.read(table),
        required: REQUIRED.read(table),
        season: read_season(table),
        age: AGE.read(table),
        min_age: MIN_AGE.read(table),
        inventory_year: INVENTORY_YEAR.read(table),
        section: SECTION.read(table),
        area_ha: AREA_HA.read(table),
        composition,
    }
}

/// Reads the season. A bare word is a season if it names one, and otherwise a field.
fn read_season(table: &TableReader) -> Value {
    let mut season = SEASON.read(table);
    if let Some(word) = season.field()
        && SEASON_WORDS.contains(&word)
        && !table.has_table(SEASON.name)
    {
        season.form = ValueForm::Constant(word.into());
    }
    season
}

/// Reads the composition from `composition` or `species`, which exclude each other and `price`.
fn read_composition(table: &TableReader) -> Option<Composition> {
    let in_fields = COMPOSITION.read(table);
    let in_rows = SPECIES.read(table).map(Composition::Rows);
    if in_fields.is_some() && in_rows.is_some() {
        table.given_twice(SPECIES.name, COMPOSITION.name);
    }
    let composition = in_fields.or(in_rows);
    if composition.is_some() && table.has(PRICE.name) {
        table.fault(PRICE.name, Fault::PriceWithSpecies);
    }
    composition
}

const COMPOSITION_FIELDS: &Convertible<Composition> = &Convertible {
    kind: KeyKind::Composition,
    expected: Phrase::AnyComposition,
    convert: as_composition,
};

fn as_composition(value: &toml::Value) -> Option<Composition> {
    let as_pair = |item: &toml::Value| match item.as_array()?.as_slice() {
        [species, share] => Some([species.as_str()?.into(), share.as_str()?.into()]),
        _ => None,
    };
    match value {
        toml::Value::String(field) => Some(Composition::Formula(field.clone())),
        toml::Value::Array(items) if !items.is_empty() => {
            let pairs: Option<Vec<_>> = items.iter().map(as_pair).collect();
            pairs.map(Composition::Pairs)
        }
        _ => None,
    }
}
