//! This module declares and reads `[seasons]`.

use crate::model::Seasons;
use crate::read::project::key::{Key, KeyOr, ProjectTable, TableFile, TableForm, common};
use crate::read::project::kinds::NOT_NEGATIVE;
use crate::read::project::reader::TableReader;

const WINTER_COST_PER_M3: KeyOr<f64> = common("winter_cost_per_m3", NOT_NEGATIVE).or_unlisted(0.0);
const SUMMER_M3: KeyOr<f64> = common("summer_m3", NOT_NEGATIVE).or_unlisted(0.0);
const MAX_WINTER_M3: Key<f64> = common("max_winter_m3", NOT_NEGATIVE);

pub const TABLE: ProjectTable = ProjectTable {
    name: "seasons",
    form: TableForm::Single,
    file: TableFile::None,
    is_common: false,
    keys: &[&WINTER_COST_PER_M3, &SUMMER_M3, &MAX_WINTER_M3],
};

/// Reads the table. `are_named` says whether the project speaks of seasons, here or in any table.
pub fn read(table: &TableReader, are_named: bool) -> Seasons {
    Seasons {
        are_named,
        winter_cost_per_m3: WINTER_COST_PER_M3.read(table),
        summer_m3: SUMMER_M3.read(table),
        max_winter_m3: MAX_WINTER_M3.read(table),
    }
}
