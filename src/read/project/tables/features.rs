//! This module declares and reads the layers that make roads dearer, or forbid roads or cutting.

use crate::model::BySeason;
use crate::read::project::key::{Key, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::reader::TableReader;
use crate::read::project::source::{self, Source};
use crate::read::project::value::{PerFeature, Value, ValueKey};

const NUMBER: &PerFeature = &PerFeature::Number;
/// Lines and points make areas once they have a buffer.
const AREAS: TableFile = TableFile::Layer(&["polygon", "line", "point"]);

const BUFFER_M: ValueKey<f64> = rare("buffer_m", NUMBER).or_unlisted(0.0);

const CROSSING_COST: ValueKey<f64> = common("crossing_cost", NUMBER).or_placeholder(400_000.0);
const BRIDGE_PER_M: ValueKey<f64> = rare("bridge_per_m", NUMBER).or_placeholder(300_000.0);
const WINTER_CROSSING_COST: ValueKey<f64> =
    rare("winter_crossing_cost", NUMBER).or_placeholder(30_000.0);
const WINTER_BRIDGE_PER_M: ValueKey<f64> =
    rare("winter_bridge_per_m", NUMBER).or_placeholder(3000.0);

pub const RIVERS: ProjectTable = ProjectTable {
    name: "rivers",
    form: TableForm::Repeated,
    file: TableFile::Layer(&["line", "polygon"]),
    is_common: true,
    keys: &[
        &CROSSING_COST,
        &BRIDGE_PER_M,
        &WINTER_CROSSING_COST,
        &WINTER_BRIDGE_PER_M,
        &BUFFER_M,
    ],
};

const BOG_FACTOR: ValueKey<f64> = common("factor", NUMBER).or_placeholder(3.0);
const BOG_WINTER_FACTOR: ValueKey<f64> = rare("winter_factor", NUMBER).or_placeholder(1.0);

pub const BOGS: ProjectTable = ProjectTable {
    name: "bogs",
    form: TableForm::Repeated,
    file: AREAS,
    is_common: true,
    keys: &[&BOG_FACTOR, &BOG_WINTER_FACTOR, &BUFFER_M],
};

const ZONE_FACTOR: ValueKey<f64> = common("factor", NUMBER).or_placeholder(2.0);
const ZONE_WINTER_FACTOR: Key<Value> = rare("winter_factor", NUMBER);

pub const ZONES: ProjectTable = ProjectTable {
    name: "zones",
    form: TableForm::Repeated,
    file: AREAS,
    is_common: true,
    keys: &[&ZONE_FACTOR, &ZONE_WINTER_FACTOR, &BUFFER_M],
};

/// A closed area is often a strip along a river, so forms show its buffer at once.
const CLOSED_BUFFER_M: ValueKey<f64> =
    common(BUFFER_M.name, NUMBER).or_unlisted(BUFFER_M.default.value);

pub const NO_GO: ProjectTable = ProjectTable {
    name: "no_go",
    form: TableForm::Repeated,
    file: AREAS,
    is_common: true,
    keys: &[&CLOSED_BUFFER_M],
};

pub const NO_CUT: ProjectTable = ProjectTable {
    name: "no_cut",
    ..NO_GO
};

/// Holds one table of `rivers`, `bogs`, `zones`, `no_go` or `no_cut`.
#[derive(Debug, Clone)]
pub struct Features {
    pub source: Source,
    pub buffer_m: Value,
    pub kind: FeatureKind,
}

#[derive(Debug, Clone)]
pub enum FeatureKind {
    Rivers {
        crossing_cost: BySeason<Value>,
        bridge_per_m: Box<BySeason<Value>>,
    },
    Bogs {
        factor: BySeason<Value>,
    },
    Zones {
        factor: BySeason<Value>,
    },
    NoGo,
    NoCut,
}

/// Reads all five kinds of table. Without winter roads, each winter value is that of summer.
pub fn read(top: &TableReader, has_winter_roads: bool) -> Vec<Features> {
    let by_season = |summer: Value, winter: Option<Value>| match winter {
        Some(winter) if has_winter_roads => BySeason::new(summer, winter),
        _ => BySeason::new(summer.clone(), summer),
    };
    // These placeholders are noted when the layer is read, and only if some feature needs them.
    let read_price = |table: &TableReader, key: ValueKey<f64>| key.read_noting_if(table, false);
    let read_prices = |table: &TableReader, summer_key, winter_key| {
        by_season(
            read_price(table, summer_key),
            Some(read_price(table, winter_key)),
        )
    };
    let mut all = Vec::new();
    for table in top.repeated_tables(RIVERS.name) {
        let kind = FeatureKind::Rivers {
            crossing_cost: read_prices(&table, CROSSING_COST, WINTER_CROSSING_COST),
            bridge_per_m: read_prices(&table, BRIDGE_PER_M, WINTER_BRIDGE_PER_M).into(),
        };
        all.push(read_features(&table, BUFFER_M, kind));
    }
    for table in top.repeated_tables(BOGS.name) {
        let factor = read_prices(&table, BOG_FACTOR, BOG_WINTER_FACTOR);
        all.push(read_features(
            &table,
            BUFFER_M,
            FeatureKind::Bogs { factor },
        ));
    }
    for table in top.repeated_tables(ZONES.name) {
        let factor = by_season(
            read_price(&table, ZONE_FACTOR),
            ZONE_WINTER_FACTOR.read(&table),
        );
        all.push(read_features(
            &table,
            BUFFER_M,
            FeatureKind::Zones { factor },
        ));
    }
    for table in top.repeated_tables(NO_GO.name) {
        all.push(read_features(&table, CLOSED_BUFFER_M, FeatureKind::NoGo));
    }
    for table in top.repeated_tables(NO_CUT.name) {
        all.push(read_features(&table, CLOSED_BUFFER_M, FeatureKind::NoCut));
    }
    all
}

fn read_features(table: &TableReader, buffer_key: ValueKey<f64>, kind: FeatureKind) -> Features {
    Features {
        source: source::read_layer(table),
        buffer_m: buffer_key.read(table),
        kind,
    }
}
