//! This module declares and reads `[felling]` and `[[recent_cuts]]`.

use crate::model::{FellingRules, OpeningLimits};
use crate::read::project::key::{Key, KeyOr, ProjectTable, TableFile, TableForm, common};
use crate::read::project::kinds::{Between, NOT_NEGATIVE, WholeBetween};
use crate::read::project::reader::TableReader;
use crate::read::project::source::{self, Source};
use crate::read::project::value::{PerFeature, Value, ValueKey};
use crate::text::Phrase;

const NUMBER: &PerFeature = &PerFeature::Number;
const USUAL: FellingRules = FellingRules::USUAL;

const MAX_AREA_HA: ValueKey<f64> =
    common("max_area_ha", NUMBER).or_placeholder(OpeningLimits::USUAL_AREA_HA);
const MAX_WIDTH_M: Key<Value> = common("max_width_m", NUMBER);
const GAP_M: KeyOr<f64> = common("gap_m", &Between(0.0, 2000.0)).or_placeholder(USUAL.gap_m);
const GREEN_UP_YEARS: KeyOr<i64> =
    common("green_up_years", &WholeBetween(1, 100)).or_placeholder(USUAL.green_up_years);
const EDGE_COST_PER_KM: KeyOr<f64> =
    common("edge_cost_per_km", NOT_NEGATIVE).or_placeholder(USUAL.edge_cost_per_km);

pub const TABLE: ProjectTable = ProjectTable {
    name: "felling",
    form: TableForm::Single,
    file: TableFile::None,
    is_common: true,
    keys: &[
        &MAX_AREA_HA,
        &MAX_WIDTH_M,
        &GAP_M,
        &GREEN_UP_YEARS,
        &EDGE_COST_PER_KM,
    ],
};

const YEAR: Key<Value> = common("year", NUMBER);

pub const RECENT_CUTS: ProjectTable = ProjectTable {
    name: "recent_cuts",
    form: TableForm::Repeated,
    file: TableFile::Layer(&["polygon"]),
    is_common: true,
    keys: &[&YEAR],
};

/// Holds the felling rules. The limits of an opening are read from the stands' fields.
#[derive(Debug, Clone)]
pub struct Felling {
    pub rules: FellingRules,
    pub max_area_ha: Value,
    pub max_width_m: Option<Value>,
}

/// Holds one table of `recent_cuts`.
#[derive(Debug, Clone)]
pub struct RecentCuts {
    pub source: Source,
    pub year: Value,
}

/// Reads the rules, which an empty table switches on too. A link table has no gaps and no edges, so their
/// defaults are noted only if `is_on_map`.
pub fn read(top: &TableReader, is_on_map: bool) -> Option<Felling> {
    let table = &top.table(TABLE.name)?;
    Some(Felling {
        max_area_ha: MAX_AREA_HA.read(table),
        max_width_m: MAX_WIDTH_M.read(table).filter(|_| is_on_map),
        rules: FellingRules {
            gap_m: GAP_M.read_noting_if(table, is_on_map),
            green_up_years: GREEN_UP_YEARS.read(table),
            edge_cost_per_km: EDGE_COST_PER_KM.read_noting_if(table, is_on_map),
        },
    })
}

pub fn read_recent_cuts(table: &TableReader) -> RecentCuts {
    table.require(YEAR.name, Phrase::NameTheYear);
    RecentCuts {
        source: source::read_layer(table),
        year: YEAR.read_or_blank(table, 2000.0),
    }
}
