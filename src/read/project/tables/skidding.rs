//! This module declares and reads `[skidding]`.

use crate::model::Skidding;
use crate::read::project::key::{KeyOr, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::{NOT_NEGATIVE, POSITIVE};
use crate::read::project::reader::TableReader;

pub const MAX_DISTANCE_M: KeyOr<f64> = common("max_distance_m", NOT_NEGATIVE).or(300.0);
const COST_PER_M3_KM: KeyOr<f64> = common("cost_per_m3_km", NOT_NEGATIVE).or_placeholder(400.0);
const MAX_PART_HA: KeyOr<f64> = rare("max_part_ha", POSITIVE).or(25.0);

pub const TABLE: ProjectTable = ProjectTable {
    name: "skidding",
    form: TableForm::Single,
    file: TableFile::None,
    is_common: true,
    keys: &[&MAX_DISTANCE_M, &COST_PER_M3_KM, &MAX_PART_HA],
};

pub fn read(table: &TableReader) -> Skidding {
    let max_distance_m = MAX_DISTANCE_M.read(table);
    Skidding {
        max_distance_m,
        cost_per_m3_km: COST_PER_M3_KM.read_noting_if(table, max_distance_m > 0.0),
        max_part_ha: MAX_PART_HA.read(table),
    }
}
