//! This module declares and reads `[stages]`.

use crate::model::{Stages, caps};
use crate::read::project::key::{Key, KeyOr, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::{Between, POSITIVE, WholeBetween};
use crate::read::project::reader::TableReader;

const COUNT: Key<i64> = common("count", &WholeBetween(1, caps::STAGES as i64));
const YEARS: KeyOr<f64> = common("years", &Between(0.01, 100.0)).or(5.0);
const FIRST_YEAR: Key<i64> = common("first_year", &WholeBetween(1900, 2200));
const DISCOUNT_PCT: KeyOr<f64> = common("discount_pct", &Between(0.0, 100.0)).or(0.0);
const ALLOWABLE_CUT_M3: Key<f64> = common("allowable_cut_m3", POSITIVE);
const YEARLY_LOT_M3: KeyOr<f64> = rare("yearly_lot_m3", POSITIVE).or(10_000.0);

pub const TABLE: ProjectTable = ProjectTable {
    name: "stages",
    form: TableForm::Single,
    file: TableFile::None,
    is_common: true,
    keys: &[
        &COUNT,
        &YEARS,
        &FIRST_YEAR,
        &DISCOUNT_PCT,
        &ALLOWABLE_CUT_M3,
        &YEARLY_LOT_M3,
    ],
};

/// Reads the table. `yearly_lot_m3` matters only if some roads have yearly costs.
pub fn read(table: &TableReader, has_yearly_costs: bool) -> Stages {
    Stages {
        m3_per_year_of_use: YEARLY_LOT_M3.read_noting_if(table, has_yearly_costs),
        count: COUNT.read(table).map(|count| count as usize),
        years: YEARS.read(table),
        discount_pct: DISCOUNT_PCT.read(table),
        allowable_cut_m3: ALLOWABLE_CUT_M3.read(table),
        first_year: FIRST_YEAR.read(table),
    }
}
