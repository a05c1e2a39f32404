//! The `[[class]]` tables, and the classes of a project that has none.

use super::section::{NOT_NEGATIVE, POSITIVE, Range, Section};
use crate::model::{Class, DefaultUsed, GradeLimits, Season, caps, highest_class};
use crate::text::{Fault, Language, Phrase, Warning, label, word};

/// What the default classes are called in Russian, in their order.
const RUSSIAN_NAMES: [&[&str]; 3] = [
    &["ус", "усы"],
    &["ветка", "ветки"],
    &["магистраль", "магистрали", "магистральная"],
];
/// Of a class whose name tells nothing.
const CLEARING_WIDTH_M: f64 = 20.0;

/// Placeholders for a first look, not a norm.
pub fn default_classes(language: Language) -> Vec<Class> {
    let class = |name: &str, surface: &str, [build, restore, haul, max, width]: [f64; 5]| Class {
        name: name.into(),
        surface: label(surface, language),
        season: Season::Summer,
        upkeep_per_km: 0.0,
        limits: GradeLimits::default(),
        build_per_km: build,
        restore_per_km: restore,
        haul_per_m3_km: haul,
        max_m3_per_year: max,
        clearing_width_m: width,
        has_default_width: true,
    };
    vec![
        class("spur", "earth", [9e5, 3e5, 30.0, 15_000.0, 12.0]),
        class("branch", "gravel", [24e5, 4e5, 15.0, 150_000.0, 20.0]),
        class(
            "main",
            "crushed_stone",
            [50e5, 6e5, 9.0, f64::INFINITY, 30.0],
        ),
    ]
}

/// Placeholders that `init` offers, at a fifth of the spur and the branch to build.
pub fn default_winter_classes(language: Language) -> Vec<Class> {
    let class =
        |(like, (name, [restore, upkeep, haul, max, width])): (Class, (&str, [f64; 5]))| Class {
            name: name.into(),
            surface: label("snow", language),
            season: Season::Winter,
            build_per_km: like.build_per_km / 5.0,
            restore_per_km: restore,
            upkeep_per_km: upkeep,
            haul_per_m3_km: haul,
            max_m3_per_year: max,
            clearing_width_m: width,
            ..like
        };
    let own = [
        ("winter spur", [0.0, 5e4, 28.0, 15_000.0, 8.0]),
        ("winter road", [1e5, 14e4, 17.0, 100_000.0, 12.0]),
    ];
    default_classes(language)
        .into_iter()
        .zip(own)
        .map(class)
        .collect()
}

/// The keys and numbers that would give the class its rates and capacity.
pub fn rates_of(class: &Class) -> impl Iterator<Item = (&'static str, f64)> + use<> {
    let rates = [
        ("build_per_km", class.build_per_km),
        ("restore_per_km", class.restore_per_km),
        (
            "upkeep_per_km",
            Some(class.upkeep_per_km)
                .filter(|rate| *rate > 0.0)
                .unwrap_or(f64::NAN),
        ),
        ("haul_per_m3_km", class.haul_per_m3_km),
        ("max_m3_per_year", class.max_m3_per_year),
    ];
    rates.into_iter().filter(|(_, rate)| rate.is_finite())
}

/// A table for each default class, so that `--set` can change one of its rates.
pub fn default_class_tables() -> toml::Value {
    let table = |class: Class| toml::Table::from_iter([("name".to_string(), class.name.into())]);
    Vec::from_iter(default_classes(Language::English).into_iter().map(table)).into()
}

/// A limit on the grade, in percent.
pub fn grade(table: &Section, key: &'static str) -> Option<f64> {
    /// No truck climbs these in percent, and Russian norms give such figures in ‰.
    const LIKELY_PER_MILLE: std::ops::RangeInclusive<f64> = 30.0..=200.0;
    let typed = table.number(key, POSITIVE)?;
    if LIKELY_PER_MILLE.contains(&typed) {
        let warning = Warning::GradeInPerMille {
            key: table.key(key),
            typed,
            meant: typed / 10.0,
        };
        table.findings.warnings.borrow_mut().push(warning);
    }
    Some(typed)
}

/// The grade and the climb are those of `[terrain]`, which a class may overrule.
pub fn classes(
    top: &Section,
    language: Language,
    are_own: bool,
    (grade_pct, climb_pct): (f64, Option<f64>),
) -> Vec<Class> {
    let (tables, mut defaults) = (top.tables("class"), default_classes(language));
    defaults
        .iter_mut()
        .for_each(|class| class.limits = GradeLimits::new(grade_pct, climb_pct));
    if tables.is_empty() {
        let rates = |c: &Class| {
            format!(
                "{} {}/{}/{}",
                word(&c.name, language),
                c.build_per_km,
                c.restore_per_km,
                c.haul_per_m3_km
            )
        };
        top.note_default(
            "class",
            defaults.iter().map(rates).collect::<Vec<_>>().join(", "),
            true,
        );
        return defaults;
    }
    if tables.len() > caps::CLASSES {
        top.fault(
            "class",
            Fault::TooManyClasses {
                count: tables.len(),
                most: caps::CLASSES,
            },
        );
    }
    let mut classes: Vec<Class> = Vec::new();
    for (place, table) in tables.iter().enumerate() {
        let limits = GradeLimits::new(
            grade(table, "max_grade_pct").unwrap_or(grade_pct),
            grade(table, "max_climb_pct").or(climb_pct),
        );
        let class = Class {
            limits,
            ..class(table, defaults.get(place).filter(|_| !are_own), language)
        };
        if classes.iter().any(|earlier| earlier.name == class.name) {
            let name = class.name.clone();
            table.fault("name", Fault::ClassNamedTwice { name });
        }
        let before = classes
            .iter()
            .rfind(|earlier| earlier.season == class.season);
        if before.is_some_and(|earlier| earlier.build_per_km > class.build_per_km) {
            table.fault("build_per_km", Fault::ClassOutOfOrder);
        }
        classes.push(class);
    }
    let highest = highest_class(&classes);
    match &classes[highest] {
        class if class.season == Season::Winter => top.fault("class", Fault::OnlyWinterClasses),
        class if class.max_m3_per_year.is_finite() => {
            tables[highest].fault("max_m3_per_year", Fault::LastClassLimited)
        }
        _ => {}
    }
    note_offered_rates(top, &classes, language);
    classes.sort_by_key(|class| class.season);
    classes
}

/// Winter classes need all the classes written out, so `init` writes its placeholders as if they were
/// the user's. They are named until they are changed.
fn note_offered_rates(top: &Section, classes: &[Class], language: Language) {
    if classes.iter().all(|class| class.season == Season::Summer) {
        return;
    }
    let offered = [default_classes(language), default_winter_classes(language)].concat();
    let prices =
        |class: &Class| Vec::from_iter(rates_of(class).filter(|own| own.0.ends_with("_km")));
    for class in classes {
        if offered
            .iter()
            .any(|own| own.name == class.name && prices(own) == prices(class))
        {
            let rates = Vec::from_iter(prices(class).iter().map(|own| own.1.to_string()));
            top.note_default(&format!("class.{}", class.name), rates.join("/"), true);
        }
    }
}

/// The default class that a name stands for: `spur`, or «Лесовозный ус».
fn namesake<'a>(name: &str, defaults: &'a [Class]) -> Option<&'a Class> {
    let name = name.to_lowercase();
    let words: Vec<_> = name.split(|letter: char| !letter.is_alphabetic()).collect();
    let is_named = |(class, russian): &(&Class, &[&str])| {
        words.iter().any(|word| {
            class.name.ends_with(&format!(" {word}"))
                || *word == class.name
                || russian.contains(word)
        })
    };
    defaults
        .iter()
        .zip(RUSSIAN_NAMES)
        .find(is_named)
        .map(|own| own.0)
}

/// `base` is the default class that the table changes. Its other rates stay placeholders.
fn class(table: &Section, base: Option<&Class>, language: Language) -> Class {
    let defaults = &default_classes(language);
    for key in ["name", "build_per_km", "haul_per_m3_km"]
        .into_iter()
        .filter(|_| base.is_none())
    {
        table.require(key, Phrase::NameTheRates);
    }
    let name = table.text("name").unwrap_or_default();
    let rate = |key: &'static str, range: Range| {
        let placeholder = base.and_then(|class| rates_of(class).find(|own| own.0 == key));
        table.number(key, range).or_else(|| {
            let (_, rate) = placeholder?;
            let key = format!("class.{name}.{key}");
            let (value, is_price) = (rate.to_string(), key.ends_with("_km"));
            table.findings.defaults.borrow_mut().push(DefaultUsed {
                key,
                value,
                is_price,
            });
            Some(rate)
        })
    };
    let season = table
        .choice("season", &Season::ALL.map(|own| (own.road_code(), own)))
        .unwrap_or_default();
    let in_winter = default_winter_classes(language);
    let like = match season {
        Season::Summer => base.or(namesake(&name, defaults)),
        Season::Winter => namesake(&name, &in_winter).or(in_winter.last()),
    };
    let width_m = like.map_or(CLEARING_WIDTH_M, |class| class.clearing_width_m);
    Class {
        surface: table
            .text("surface")
            .or(like.map(|class| class.surface.clone()))
            .unwrap_or_default(),
        build_per_km: rate("build_per_km", NOT_NEGATIVE).unwrap_or(f64::NAN),
        restore_per_km: rate("restore_per_km", NOT_NEGATIVE)
            .unwrap_or_else(|| table.number_or("restore_per_km", NOT_NEGATIVE, 0.0)),
        season,
        limits: GradeLimits::default(),
        upkeep_per_km: table.number("upkeep_per_km", NOT_NEGATIVE).unwrap_or(0.0),
        haul_per_m3_km: rate("haul_per_m3_km", NOT_NEGATIVE).unwrap_or(0.0),
        max_m3_per_year: rate("max_m3_per_year", POSITIVE).unwrap_or(f64::INFINITY),
        clearing_width_m: table.number_or("clearing_width_m", Range(0.0, 1000.0), width_m),
        has_default_width: !table.has("clearing_width_m"),
        name,
    }
}
