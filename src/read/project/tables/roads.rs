//! This module declares and reads `[roads]`, which exist, and `[[fixed_roads]]`, which must be built.

use crate::read::project::key::{Key, KeyOr, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::Between;
use crate::read::project::reader::TableReader;
use crate::read::project::source::{self, Source};
use crate::read::project::value::{PerFeature, Value, ValueKey};

const CLASS: Key<Value> = common("class", &PerFeature::Class);
const RESTORE: ValueKey<bool> = rare("restore", &PerFeature::Flag).or_unlisted(true);
pub const SNAP_M: KeyOr<f64> = rare("snap_m", &Between(0.0, 1000.0)).or(5.0);
const STAGE: ValueKey<f64> = common("stage", &PerFeature::Number).or_unlisted(1.0);

pub const EXISTING: ProjectTable = ProjectTable {
    name: "roads",
    form: TableForm::Single,
    file: TableFile::Layer(&["line"]),
    is_common: true,
    keys: &[&CLASS, &RESTORE, &SNAP_M],
};

pub const FIXED: ProjectTable = ProjectTable {
    name: "fixed_roads",
    form: TableForm::Repeated,
    file: TableFile::Layer(&["line"]),
    is_common: true,
    keys: &[&CLASS, &STAGE],
};

#[derive(Debug, Clone)]
pub struct Roads {
    pub source: Source,
    pub class: Value,
    pub restore: Value,
    /// Gaps between roads of up to this width are closed.
    pub snap_m: f64,
}

#[derive(Debug, Clone)]
pub struct FixedRoads {
    pub source: Source,
    pub class: Value,
    pub stage: Value,
}

pub fn read_existing(top: &TableReader) -> Option<Roads> {
    let table = top.table(EXISTING.name)?;
    Some(Roads {
        source: source::read_layer(&table),
        class: CLASS.read_or_blank(&table, ""),
        restore: RESTORE.read(&table),
        snap_m: SNAP_M.read(&table),
    })
}

pub fn read_fixed(table: &TableReader) -> FixedRoads {
    FixedRoads {
        source: source::read_layer(table),
        class: CLASS.read_or_blank(table, ""),
        stage: STAGE.read(table),
    }
}
