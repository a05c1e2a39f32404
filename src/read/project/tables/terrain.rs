//! This module declares and reads `[terrain]`.

use crate::model::{Batters, FREE_DEPTH_M, GradeLimits, TerrainRules};
use crate::read::project::key::{Key, KeyOr, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::{Between, GradePercent, POSITIVE};
use crate::read::project::reader::TableReader;

const COST_WEIGHT: &Between = &Between(0.0, 100.0);
/// A batter is rise over run, so this range refuses one that is typed in percent or in degrees.
const BATTER: &Between = &Between(0.1, 10.0);

const MAX_GRADE_PCT: KeyOr<f64> = common("max_grade_pct", &GradePercent).or(10.0);
const MIN_RADIUS_M: KeyOr<f64> = common("min_radius_m", &Between(0.0, 10_000.0)).or(20.0);
const CELL_M: KeyOr<f64> = common("cell_m", &Between(0.5, 10_000.0)).or(30.0);
const MAX_CLIMB_PCT: Key<f64> = rare("max_climb_pct", &GradePercent);
const MAX_DEPTH_M: KeyOr<f64> = rare("max_depth_m", &Between(FREE_DEPTH_M, 1000.0)).or(10.0);
const MAX_SIDE_SLOPE_PCT: Key<f64> = rare("max_side_slope_pct", POSITIVE);
const GRADE_COST: KeyOr<f64> = rare("grade_cost", COST_WEIGHT).or(0.03);
const SIDE_SLOPE_COST: KeyOr<f64> = rare("side_slope_cost", COST_WEIGHT).or(0.01);
const BENCH_COST: KeyOr<f64> = rare("bench_cost", COST_WEIGHT).or(0.0);
pub const DEPTH_COST: KeyOr<f64> = rare("depth_cost", COST_WEIGHT).or_placeholder(0.3);
pub const CUT_BATTER: KeyOr<f64> = rare("cut_batter", BATTER).or_placeholder(1.0);
pub const FILL_BATTER: KeyOr<f64> = rare("fill_batter", BATTER).or_placeholder(0.67);

pub const TABLE: ProjectTable = ProjectTable {
    name: "terrain",
    form: TableForm::Single,
    file: TableFile::None,
    is_common: true,
    keys: &[
        &MAX_GRADE_PCT,
        &MIN_RADIUS_M,
        &CELL_M,
        &MAX_CLIMB_PCT,
        &MAX_DEPTH_M,
        &MAX_SIDE_SLOPE_PCT,
        &GRADE_COST,
        &SIDE_SLOPE_COST,
        &BENCH_COST,
        &DEPTH_COST,
        &CUT_BATTER,
        &FILL_BATTER,
    ],
};

/// Holds the limits on grades that a road class takes unless it states others.
#[derive(Clone, Copy)]
pub struct DefaultGrades {
    pub grade_pct: f64,
    pub climb_pct: Option<f64>,
}

/// Returns the rules, which have yet to be fitted to the road classes, and the grades for those.
pub fn read(table: &TableReader) -> (TerrainRules, DefaultGrades) {
    let grade_pct = MAX_GRADE_PCT.read(table);
    let climb_pct = MAX_CLIMB_PCT.read(table);
    let rules = TerrainRules {
        cell_m: CELL_M.read(table),
        limits: GradeLimits::new(grade_pct, climb_pct),
        design_grades_pct: [grade_pct; 4],
        grade_cost: GRADE_COST.read(table),
        side_slope_cost: SIDE_SLOPE_COST.read(table),
        bench_cost: BENCH_COST.read(table),
        depth_cost: DEPTH_COST.read(table),
        max_depth_m: MAX_DEPTH_M.read(table),
        max_side_slope_pct: MAX_SIDE_SLOPE_PCT.read(table).unwrap_or(f64::INFINITY),
        min_radius_m: MIN_RADIUS_M.read(table),
        batters: Batters {
            cut: CUT_BATTER.read(table),
            fill: FILL_BATTER.read(table),
        },
    };
    let grades = DefaultGrades {
        grade_pct,
        climb_pct,
    };
    (rules, grades)
}
