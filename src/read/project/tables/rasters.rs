//! This module declares and reads `[dem]` and `[cost_raster]`.

use crate::read::project::key::{Key, ProjectTable, TableFile, TableForm, rare};
use crate::read::project::kinds::OneOf;
use crate::read::project::reader::TableReader;
use crate::read::project::source::{self, Source};

/// Each unit of height reads as its length in metres.
const UNIT: Key<f64> = rare(
    "unit",
    &OneOf(&[("m", 1.0), ("ft", 0.3048), ("dm", 0.1), ("cm", 0.01)]),
);

pub const DEM: ProjectTable = ProjectTable {
    name: "dem",
    form: TableForm::Single,
    file: TableFile::Raster,
    is_common: true,
    keys: &[&UNIT],
};

pub const COST_RASTER: ProjectTable = ProjectTable {
    name: "cost_raster",
    form: TableForm::Single,
    file: TableFile::Raster,
    is_common: false,
    keys: &[],
};

#[derive(Debug, Clone)]
pub struct Dem {
    pub source: Source,
    /// This overrules the unit of height that the file states.
    pub metres_per_unit: Option<f64>,
}

pub fn read_dem(top: &TableReader) -> Option<Dem> {
    let table = top.table(DEM.name)?;
    Some(Dem {
        source: source::read_raster(&table),
        metres_per_unit: UNIT.read(&table),
    })
}

pub fn read_cost_raster(top: &TableReader) -> Option<Source> {
    let table = top.table(COST_RASTER.name)?;
    Some(source::read_raster(&table))
}
