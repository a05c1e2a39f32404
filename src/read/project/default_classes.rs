//! This module holds the road classes that the program offers. Their rates are placeholders for a
//! first look, not a norm.

use crate::model::{Class, GradeLimits, Season};
use crate::text::{Language, label};

/// These are the Russian words for the default classes, in the same order.
const RUSSIAN_NAMES: [&[&str]; 3] = [
    &["ус", "усы"],
    &["ветка", "ветки"],
    &["магистраль", "магистрали", "магистральная"],
];

/// Returns the classes of a project that declares none, from the cheapest to the dearest.
pub fn default_classes(language: Language) -> Vec<Class> {
    let spur = Class {
        name: "spur".into(),
        surface: label("earth", language),
        season: Season::Summer,
        limits: GradeLimits::default(),
        build_per_km: 900_000.0,
        restore_per_km: 300_000.0,
        upkeep_per_km: 0.0,
        haul_per_m3_km: 30.0,
        max_m3_per_year: 15_000.0,
        clearing_width_m: 12.0,
        has_default_width: true,
        bed_width_m: Some(4.5),
    };
    let branch = Class {
        name: "branch".into(),
        surface: label("gravel", language),
        build_per_km: 2_400_000.0,
        restore_per_km: 400_000.0,
        haul_per_m3_km: 15.0,
        max_m3_per_year: 150_000.0,
        clearing_width_m: 20.0,
        bed_width_m: Some(6.0),
        ..spur
    };
    let main = Class {
        name: "main".into(),
        surface: label("crushed_stone", language),
        build_per_km: 5_000_000.0,
        restore_per_km: 600_000.0,
        haul_per_m3_km: 9.0,
        max_m3_per_year: f64::INFINITY,
        clearing_width_m: 30.0,
        bed_width_m: Some(8.0),
        ..spur
    };
    vec![spur, branch, main]
}

/// Returns the winter classes that `init` offers. They cost a fifth of the spur and of the branch
/// to build.
pub fn default_winter_classes(language: Language) -> Vec<Class> {
    let all_season = default_classes(language);
    let (spur, branch) = (&all_season[0], &all_season[1]);
    let winter_spur = Class {
        name: "winter spur".into(),
        surface: label("snow", language),
        season: Season::Winter,
        build_per_km: spur.build_per_km / 5.0,
        restore_per_km: 0.0,
        upkeep_per_km: 50_000.0,
        haul_per_m3_km: 28.0,
        max_m3_per_year: 15_000.0,
        clearing_width_m: 8.0,
        bed_width_m: None,
        ..*spur
    };
    let winter_road = Class {
        name: "winter road".into(),
        surface: label("snow", language),
        season: Season::Winter,
        build_per_km: branch.build_per_km / 5.0,
        restore_per_km: 100_000.0,
        upkeep_per_km: 140_000.0,
        haul_per_m3_km: 17.0,
        max_m3_per_year: 100_000.0,
        clearing_width_m: 12.0,
        bed_width_m: None,
        ..*branch
    };
    vec![winter_spur, winter_road]
}

/// Returns the offered class that a user's class resembles by name, as `spur` and «Лесовозный ус»
/// both resemble the spur. A winter class whose name tells nothing resembles the winter road.
pub fn similar_class(name: &str, season: Season, language: Language) -> Option<Class> {
    match season {
        Season::Summer => namesake(name, &default_classes(language)).cloned(),
        Season::Winter => {
            let offered = default_winter_classes(language);
            namesake(name, &offered).or(offered.last()).cloned()
        }
    }
}

/// Returns the first class for which the name holds the last word of its name, or a Russian word.
fn namesake<'a>(name: &str, offered: &'a [Class]) -> Option<&'a Class> {
    let name = name.to_lowercase();
    for (class, russian_names) in offered.iter().zip(RUSSIAN_NAMES) {
        let english_name = class.name.rsplit(' ').next();
        let mut words = name.split(|letter: char| !letter.is_alphabetic());
        if words.any(|word| Some(word) == english_name || russian_names.contains(&word)) {
            return Some(class);
        }
    }
    None
}
