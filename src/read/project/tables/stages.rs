//! This module declares and reads `[stages]`.

use crate::model::{Cell, Stages, caps};
use crate::read::project::key::{Key, KeyOr, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::{Between, NOT_NEGATIVE, POSITIVE, WholeBetween, as_number};
use crate::read::project::reader::TableReader;
use crate::text::Phrase;

const COUNT: Key<i64> = common("count", &WholeBetween(1, caps::STAGES as i64));
pub const YEARS: KeyOr<f64> = common("years", &Between(0.01, 100.0)).or(5.0);
pub const FIRST_YEAR: Key<i64> = common("first_year", &WholeBetween(caps::YEARS.0, caps::YEARS.1));
const DISCOUNT_PCT: KeyOr<f64> = common("discount_pct", &Between(0.0, 100.0)).or(0.0);
pub const ALLOWABLE_CUT_M3: Key<f64> = common("allowable_cut_m3", POSITIVE).or_table();
const BUILD_BUDGET: Key<f64> = common("build_budget", NOT_NEGATIVE);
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
        &BUILD_BUDGET,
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
        allowable_cut_m3: if table.has_table(ALLOWABLE_CUT_M3.name) {
            None
        } else {
            ALLOWABLE_CUT_M3.read(table)
        },
        build_budget: BUILD_BUDGET.read(table),
        first_year: FIRST_YEAR.read(table),
    }
}

/// Reads the allowable cut if it is a table by section. A section may have 0, and is then not cut.
pub fn read_section_cuts(table: &TableReader) -> Vec<(String, f64)> {
    if !table.has_table(ALLOWABLE_CUT_M3.name) {
        return Vec::new();
    }
    let as_cuts = |value: &toml::Value| {
        let entries = value.as_table()?;
        let mut names = Vec::from_iter(
            entries
                .keys()
                .map(|name| Cell::of_text(name).as_identifier()),
        );
        names.sort();
        names.dedup();
        if names.len() != entries.len() || !(1..=caps::SECTIONS).contains(&names.len()) {
            return None;
        }
        let as_cut = |(name, cut): (&String, &toml::Value)| {
            Some((
                name.clone(),
                as_number(cut).filter(|&cut_m3| cut_m3 >= 0.0)?,
            ))
        };
        entries.iter().map(as_cut).collect()
    };
    table
        .convert(ALLOWABLE_CUT_M3.name, Phrase::AnySectionCuts, as_cuts)
        .unwrap_or_default()
}
