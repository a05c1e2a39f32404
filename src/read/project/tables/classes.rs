//! This module declares and reads `[[class]]`, the road classes.

use super::terrain::DefaultGrades;
use crate::model::{Class, GradeLimits, Season, caps, highest_class};
use crate::read::project::default_classes::{
    default_classes, default_winter_classes, similar_class,
};
use crate::read::project::key::{Key, KeyOr, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::{Between, CodeOf, GradePercent, NOT_NEGATIVE, POSITIVE, TEXT};
use crate::read::project::reader::TableReader;
use crate::text::{Fault, Language, Phrase, word};

const NAME: Key<String> = common("name", TEXT);
const SEASON: KeyOr<Season> =
    common("season", &CodeOf(&Season::ALL, Season::road_code)).or_unlisted(Season::Summer);
pub const BUILD_PER_KM: Key<f64> = common("build_per_km", NOT_NEGATIVE);
const HAUL_PER_M3_KM: Key<f64> = common("haul_per_m3_km", NOT_NEGATIVE);
const RESTORE_PER_KM: KeyOr<f64> = common("restore_per_km", NOT_NEGATIVE).or(0.0);
const UPKEEP_PER_KM: KeyOr<f64> = common("upkeep_per_km", NOT_NEGATIVE).or_unlisted(0.0);
const MAX_M3_PER_YEAR: Key<f64> = common("max_m3_per_year", POSITIVE);
const CLEARING_WIDTH_M: Key<f64> = rare("clearing_width_m", &Between(0.0, 1000.0));
pub const BED_WIDTH_M: Key<f64> = rare("bed_width_m", &Between(1.0, 50.0));
const SURFACE: Key<String> = rare("surface", TEXT);
const MAX_GRADE_PCT: Key<f64> = rare("max_grade_pct", &GradePercent);
const MAX_CLIMB_PCT: Key<f64> = rare("max_climb_pct", &GradePercent);

pub const TABLE: ProjectTable = ProjectTable {
    name: "class",
    form: TableForm::Repeated,
    file: TableFile::None,
    is_common: true,
    keys: &[
        &NAME,
        &SEASON,
        &BUILD_PER_KM,
        &HAUL_PER_M3_KM,
        &RESTORE_PER_KM,
        &UPKEEP_PER_KM,
        &MAX_M3_PER_YEAR,
        &CLEARING_WIDTH_M,
        &BED_WIDTH_M,
        &SURFACE,
        &MAX_GRADE_PCT,
        &MAX_CLIMB_PCT,
    ],
};

/// A class that resembles no offered one by name gets a clearing of this width.
const FALLBACK_CLEARING_WIDTH_M: f64 = 20.0;
/// Such a class gets a bed of this width.
const FALLBACK_BED_WIDTH_M: f64 = 6.0;

/// Returns the keys and numbers that would give the class its rates and capacity. It leaves out an
/// upkeep of zero and an unlimited capacity.
pub fn rates_of(class: &Class) -> impl Iterator<Item = (&'static str, f64)> + use<> {
    let mut rates = vec![
        (BUILD_PER_KM.name, class.build_per_km),
        (RESTORE_PER_KM.name, class.restore_per_km),
    ];
    if class.upkeep_per_km > 0.0 {
        rates.push((UPKEEP_PER_KM.name, class.upkeep_per_km));
    }
    rates.push((HAUL_PER_M3_KM.name, class.haul_per_m3_km));
    rates.push((MAX_M3_PER_YEAR.name, class.max_m3_per_year));
    rates.into_iter().filter(|(_, rate)| rate.is_finite())
}

/// Returns whether a key of `rates_of` is money.
fn is_price(key: &str) -> bool {
    key != MAX_M3_PER_YEAR.name
}

/// Returns a table with just the name for each default class, so that `--set` can change its rates.
pub fn default_class_tables() -> toml::Value {
    let table = |class: Class| toml::Table::from_iter([(NAME.name.into(), class.name.into())]);
    Vec::from_iter(default_classes(Language::English).into_iter().map(table)).into()
}

/// Returns the classes, the all-season ones first. A project without any gets the default ones.
///
/// If `are_declared` is not set, the tables are those of `default_class_tables`, with whatever
/// `--set` has changed in them.
pub fn read(
    top: &TableReader,
    language: Language,
    are_declared: bool,
    grades: DefaultGrades,
) -> Vec<Class> {
    let tables = top.repeated_tables(TABLE.name);
    let mut defaults = default_classes(language);
    if tables.is_empty() {
        for class in &mut defaults {
            class.limits = GradeLimits::new(grades.grade_pct, grades.climb_pct);
        }
        note_default_classes(top, &defaults, language);
        return defaults;
    }
    if tables.len() > caps::CLASSES {
        let fault = Fault::TooManyClasses {
            count: tables.len(),
            most: caps::CLASSES,
        };
        top.fault(TABLE.name, fault);
    }
    let mut classes = Vec::new();
    for (index, table) in tables.iter().enumerate() {
        let base = if are_declared {
            None
        } else {
            defaults.get(index)
        };
        let class = read_class(table, base, grades, language);
        check_against_earlier(table, &class, &classes);
        classes.push(class);
    }
    // Any traffic must have an all-season class that can carry it.
    let highest = highest_class(&classes);
    if classes[highest].season == Season::Winter {
        top.fault(TABLE.name, Fault::OnlyWinterClasses);
    } else if classes[highest].max_m3_per_year.is_finite() {
        tables[highest].fault(MAX_M3_PER_YEAR.name, Fault::LastClassLimited);
    }
    note_offered_prices(top, &classes, language);
    classes.sort_by_key(|class| class.season);
    classes
}

/// Reads one class. If the table only changes a default class, `base` is that class, and gives the
/// rates that the table leaves out.
fn read_class(
    table: &TableReader,
    base: Option<&Class>,
    grades: DefaultGrades,
    language: Language,
) -> Class {
    let limits = GradeLimits::new(
        MAX_GRADE_PCT.read(table).unwrap_or(grades.grade_pct),
        MAX_CLIMB_PCT.read(table).or(grades.climb_pct),
    );
    if base.is_none() {
        for key in [NAME.name, BUILD_PER_KM.name, HAUL_PER_M3_KM.name] {
            table.require(key, Phrase::NameTheRates);
        }
    }
    let name = NAME.read(table).unwrap_or_default();
    let season = SEASON.read(table);
    let similar = match (season, base) {
        (Season::Summer, Some(base)) => Some(base.clone()),
        _ => similar_class(&name, season, language),
    };
    let usual_bed_m = similar.as_ref().and_then(|similar| similar.bed_width_m);
    let (usual_surface, usual_width_m) = match similar {
        Some(similar) => (similar.surface, similar.clearing_width_m),
        None => (String::new(), FALLBACK_CLEARING_WIDTH_M),
    };
    let inherit = |key: &str| {
        let (_, rate) = rates_of(base?).find(|&(rate_key, _)| rate_key == key)?;
        let full_key = format!("{}.{name}.{key}", TABLE.name);
        table.findings.note_default(full_key, rate, is_price(key));
        Some(rate)
    };
    let read_rate = |key: Key<f64>| key.read(table).or_else(|| inherit(key.name));
    Class {
        surface: SURFACE.read(table).unwrap_or(usual_surface),
        // A missing cost is already a fault. As NaN, it cannot also seem out of order or free.
        build_per_km: read_rate(BUILD_PER_KM).unwrap_or(f64::NAN),
        restore_per_km: RESTORE_PER_KM
            .read_stated(table)
            .or_else(|| inherit(RESTORE_PER_KM.name))
            .unwrap_or_else(|| RESTORE_PER_KM.read(table)),
        upkeep_per_km: UPKEEP_PER_KM.read(table),
        haul_per_m3_km: read_rate(HAUL_PER_M3_KM).unwrap_or(0.0),
        max_m3_per_year: read_rate(MAX_M3_PER_YEAR).unwrap_or(f64::INFINITY),
        clearing_width_m: CLEARING_WIDTH_M.read_or(table, usual_width_m),
        has_default_width: !table.has(CLEARING_WIDTH_M.name),
        bed_width_m: read_bed_width_m(table, &name, season, usual_bed_m),
        name,
        season,
        limits,
    }
}

/// Reads the width of the bed, and notes a default as a placeholder. A winter class has no bed, but
/// accepts the key, since `--set` may give it to every class at once.
fn read_bed_width_m(
    table: &TableReader,
    name: &str,
    season: Season,
    usual_m: Option<f64>,
) -> Option<f64> {
    let stated_m = BED_WIDTH_M.read(table);
    if season == Season::Winter {
        return None;
    }
    let default_m = usual_m.unwrap_or(FALLBACK_BED_WIDTH_M);
    if !table.has(BED_WIDTH_M.name) {
        let full_key = format!("{}.{name}.{}", TABLE.name, BED_WIDTH_M.name);
        table.findings.note_default(full_key, default_m, true);
    }
    Some(stated_m.unwrap_or(default_m))
}

/// Checks that the class has a new name, and is no cheaper than the last one of its season.
fn check_against_earlier(table: &TableReader, class: &Class, earlier: &[Class]) {
    if earlier.iter().any(|other| other.name == class.name) {
        let name = class.name.clone();
        table.fault(NAME.name, Fault::ClassNamedTwice { name });
    }
    let previous = earlier.iter().rfind(|other| other.season == class.season);
    if previous.is_some_and(|previous| previous.build_per_km > class.build_per_km) {
        table.fault(BUILD_PER_KM.name, Fault::ClassOutOfOrder);
    }
}

/// Notes the default classes as one placeholder, which shows the prices of each.
fn note_default_classes(top: &TableReader, defaults: &[Class], language: Language) {
    let describe = |class: &Class| format!("{} {}", word(&class.name, language), price_list(class));
    let descriptions: Vec<_> = defaults.iter().map(describe).collect();
    top.note_default(TABLE.name, descriptions.join(", "), true);
}

/// Notes each class that still has the prices that the program offered.
///
/// A project with winter classes must write out all its classes, so `init` writes its placeholders
/// as if they were the user's. They are reported as placeholders until they are changed.
fn note_offered_prices(top: &TableReader, classes: &[Class], language: Language) {
    if classes.iter().all(|class| class.season == Season::Summer) {
        return;
    }
    let offered = [default_classes(language), default_winter_classes(language)].concat();
    for class in classes {
        let is_same =
            |offer: &Class| offer.name == class.name && prices_of(offer).eq(prices_of(class));
        if offered.iter().any(is_same) {
            top.note_default(&TABLE.full_key(&class.name), price_list(class), true);
        }
    }
}

fn prices_of(class: &Class) -> impl Iterator<Item = (&'static str, f64)> + use<> {
    rates_of(class).filter(|(key, _)| is_price(key))
}

/// Returns the class's prices with slashes between them, such as `900000/300000/30`.
fn price_list(class: &Class) -> String {
    let prices: Vec<_> = prices_of(class)
        .map(|(_, price)| price.to_string())
        .collect();
    prices.join("/")
}
