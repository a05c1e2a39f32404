//! A row for each named road.

use rust_xlsxwriter::{Workbook, XlsxError};
use rustc_hash::FxHashMap;

use crate::accounts::{NamedRoad, Plan, Road, Works, named_roads};
use crate::model::{Cell, Lease, Season};
use crate::text::label;
use crate::write::words::class_name;
use crate::write::worksheet::{SheetColumn, SheetTable, column};

const KEYS: [&str; 17] = [
    "road",
    "class",
    "season",
    "status",
    "stage",
    "year",
    "last_year",
    "length_km",
    "new_road_km",
    "way_ha",
    "felled_ha",
    "crossing_count",
    "most_flow_m3",
    "crossing_cost",
    "build_cost",
    "restore_cost",
    "haul_cost",
];

/// What the road is, from the landing outward; where it is several things, each with its length.
fn kinds<K: Ord>(
    road: &NamedRoad,
    lease: &Lease,
    key: impl Fn(&Road) -> K,
    name: impl Fn(&Road) -> String,
) -> Cell {
    let (parts, language) = (road.divided(key), lease.language);
    let with_length = |own: &NamedRoad| match parts.len() {
        1 => name(own.first()),
        _ => format!(
            "{} {} {}",
            name(own.first()),
            language.number(own.sum(|road| road.piece.length_m) / 1e3, 2),
            label("km", language)
        ),
    };
    Vec::from_iter(parts.iter().map(with_length))
        .join("; ")
        .into()
}

pub fn sheet(
    book: &mut Workbook,
    lease: &Lease,
    plan: &Plan,
    works: &[Works],
) -> Result<(), XlsxError> {
    let language = lease.language;
    // Its right of way, what of that is felled, and its crossings.
    let mut sums = FxHashMap::<&str, [f64; 3]>::default();
    for own in works.iter().filter(|own| own.measure.is_first()) {
        let sums = sums.entry(own.name).or_default();
        (sums[0], sums[1]) = (sums[0] + own.area_ha, sums[1] + own.felled_ha);
    }
    for crossing in &plan.crossings {
        sums.entry(&plan.roads[crossing.road].name).or_default()[2] += 1.0;
    }
    let row = |own: NamedRoad| {
        let mut cells = vec![
            own.name.into(),
            kinds(
                &own,
                lease,
                |road| road.class,
                |road| class_name(road.class, lease, language),
            ),
            kinds(
                &own,
                lease,
                |road| road.season as usize,
                |road| label(road.season.road_code(), language),
            ),
            kinds(&own, lease, Road::status, |road| {
                label(road.status().code(), language)
            }),
            own.roads().map(|road| road.first_stage() + 1).min().into(),
            own.roads().map(Road::year).min().map(Cell::Int).into(),
            own.roads().map(Road::year).max().map(Cell::Int).into(),
        ];
        let lengths_m = [
            own.sum(|road| road.piece.length_m),
            own.sum(|road| f64::from(road.piece.is_new()) * road.piece.length_m),
        ];
        let most_m3 = own.roads().map(Road::flow_m3).fold(0.0, f64::max);
        let costs: [fn(&Road) -> f64; 4] = [
            |road| road.crossing_cost(Season::Summer),
            |road| road.charges.build,
            Road::restore_cost,
            Road::haul_cost,
        ];
        let figures = (lengths_m.map(|length_m| length_m / 1e3).into_iter())
            .chain(sums.get(own.name).copied().unwrap_or_default())
            .chain([most_m3])
            .chain(costs.map(|of| own.sum(of)));
        cells.extend(figures.map(Cell::Real));
        cells
    };
    let columns = KEYS.map(|key| match key {
        "class" | "season" | "status" => SheetColumn {
            width: 38.0,
            ..column(key, lease)
        },
        _ => column(key, lease),
    });
    SheetTable::new("named_roads", columns).write(
        book,
        lease,
        named_roads(&plan.roads).into_iter().map(row),
    )
}
