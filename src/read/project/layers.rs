//! The tables of the project file that name its layers.

use super::section::{Range, Section, number};
use super::source::{Literal, Value, ValueForm};
use super::spec::{
    FeatureKind, Features, FixedRoads, Landings, LinkTables, Links, Matrices, Roads, SNAP_M, Stands,
};
use super::species::composition;
use crate::model::BySeason;
use crate::text::{Fault, Phrase};

pub fn stands(table: &Section) -> Stands {
    let volume_is_per_ha = table.has("volume_per_ha");
    match (table.has("volume"), volume_is_per_ha) {
        (true, true) => table.fault(
            "volume",
            Fault::GivenTwice {
                other: "volume_per_ha".into(),
            },
        ),
        (false, false) => table.require("volume", Phrase::NameTheStock),
        _ => {}
    }
    let composition = composition(table);
    let price = |key: &'static str, default: f64| {
        if !table.has(key) && (key != "price" || composition.is_none()) {
            table.note_default(key, default, true);
        }
        table.value_or(key, Literal::Number(default))
    };
    Stands {
        source: table.source(),
        id: table.texts("id"),
        quarter: table.text("quarter"),
        carry: table.texts("carry"),
        volume: table.value_or(
            if volume_is_per_ha {
                "volume_per_ha"
            } else {
                "volume"
            },
            Literal::Number(0.0),
        ),
        volume_is_per_ha,
        price: price("price", 2000.0),
        harvest_cost: price("harvest_cost", 1100.0),
        stage: table.value_or("stage", Literal::Number(1.0)),
        required: table.value_or("required", Literal::Flag(false)),
        season: season(table),
        composition,
    }
}

/// A bare word is a season if it names one, and else a field.
fn season(table: &Section) -> Value {
    let mut value = table.value_or("season", Literal::Text(String::new()));
    let word = value
        .field()
        .filter(|_| !table.has_table("season"))
        .map(String::from);
    if let Some(word) = word.filter(|word| ["any", "summer", "winter"].contains(&word.as_str())) {
        value.form = ValueForm::Constant(Literal::Text(word));
    }
    value
}

/// With their premium, unless that is a list.
pub fn landings(table: &Section) -> (Landings, Value) {
    match (table.has("points"), table.has("path")) {
        (true, true) => table.fault(
            "points",
            Fault::GivenTwice {
                other: "path".into(),
            },
        ),
        (true, false) => {}
        (false, _) => {
            return (
                Landings::Layer(table.source()),
                table.value_or("premium", Literal::Number(0.0)),
            );
        }
    }
    let point = |value: &toml::Value| match value.as_array()?.as_slice() {
        [x, y] => Some([number(x)?, number(y)?]),
        _ => None,
    };
    let points = |value: &toml::Value| {
        value
            .as_array()
            .filter(|list| !list.is_empty())?
            .iter()
            .map(point)
            .collect()
    };
    let points: Vec<_> = table
        .read("points", Phrase::AnyPoints, points)
        .unwrap_or_default();
    let premiums = |value: &toml::Value| match value.as_array() {
        Some(list) => list
            .iter()
            .map(number)
            .collect::<Option<Vec<_>>>()
            .filter(|own| own.len() == points.len()),
        None => number(value).map(|own| vec![own; points.len()]),
    };
    let premiums = table
        .read(
            "premium",
            Phrase::AnyPremiums {
                count: points.len(),
            },
            premiums,
        )
        .unwrap_or_default();
    (
        Landings::Points {
            points,
            crs: table.crs(),
            premiums,
        },
        no_premium(),
    )
}

pub fn no_premium() -> Value {
    Value {
        key: "landings.premium".into(),
        form: ValueForm::Constant(Literal::Number(0.0)),
        is_default: true,
    }
}

pub fn fixed_roads(table: &Section) -> FixedRoads {
    FixedRoads {
        source: table.source(),
        class: table.value_or("class", Literal::Text(String::new())),
        stage: table.value_or("stage", Literal::Number(1.0)),
    }
}

pub fn roads(table: &Section) -> Roads {
    Roads {
        source: table.source(),
        class: table.value_or("class", Literal::Text(String::new())),
        restore: table.value_or("restore", Literal::Flag(true)),
        snap_m: table.number_or("snap_m", Range(0.0, 1000.0), SNAP_M),
    }
}

pub fn features(top: &Section, has_winter_roads: bool) -> Vec<Features> {
    let mut all = Vec::new();
    for key in ["rivers", "bogs", "zones", "no_go", "no_cut"] {
        for table in top.tables(key) {
            let value = |key, default| table.value_or(key, Literal::Number(default));
            // Without a default of its own, or without winter roads, winter is as summer.
            let by_season =
                |[key, winter_key]: [&'static str; 2], default, in_winter: Option<f64>| {
                    let (summer, winter) = (
                        value(key, default),
                        value(winter_key, in_winter.unwrap_or(0.0)),
                    );
                    let is_own = has_winter_roads && (in_winter.is_some() || !winter.is_default);
                    BySeason::new(summer.clone(), if is_own { winter } else { summer })
                };
            let kind = match key {
                "rivers" => FeatureKind::Rivers {
                    crossing_cost: by_season(
                        ["crossing_cost", "winter_crossing_cost"],
                        400_000.0,
                        Some(30_000.0),
                    ),
                    bridge_per_m: by_season(
                        ["bridge_per_m", "winter_bridge_per_m"],
                        300_000.0,
                        Some(3000.0),
                    )
                    .into(),
                },
                "bogs" => FeatureKind::Bogs {
                    factor: by_season(["factor", "winter_factor"], 3.0, Some(1.0)),
                },
                "zones" => FeatureKind::Zones {
                    factor: by_season(["factor", "winter_factor"], 2.0, None),
                },
                "no_go" => FeatureKind::NoGo,
                _ => FeatureKind::NoCut,
            };
            all.push(Features {
                source: table.source(),
                buffer_m: value("buffer_m", 0.0),
                kind,
            });
        }
    }
    all
}

pub fn links(table: &Section) -> Links {
    table.require("landings", Phrase::NameTheLandings);
    let matrices = [
        "length_matrix",
        "build_matrix",
        "restore_matrix",
        "winter_build_matrix",
    ];
    let given = matrices.map(|key| table.has(key));
    let tables = if given.contains(&true) {
        if table.has("path") {
            table.fault(
                "path",
                Fault::GivenTwice {
                    other: "length_matrix".into(),
                },
            );
        }
        let source = |place: usize| table.table_source(matrices[place]);
        LinkTables::Matrices(Box::new(Matrices {
            length: source(0),
            build: source(1),
            restore: given[2].then(|| source(2)),
            winter_build: given[3].then(|| source(3)),
        }))
    } else {
        LinkTables::List(table.table_source("path"))
    };
    Links {
        tables,
        landings: table.texts("landings"),
    }
}
