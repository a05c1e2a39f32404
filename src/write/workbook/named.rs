//! Adds the sheet with a row for each named road.

use rust_xlsxwriter::{Workbook, XlsxError};
use rustc_hash::FxHashMap;

use crate::accounts::{Figures, NamedRoad, Plan, Road, Works, named_roads};
use crate::model::{Cell, Lease, Season};
use crate::text::label;
use crate::write::words::stated_class_name;
use crate::write::worksheet::{SheetColumn, SheetTable, column};

const COLUMN_IDS: [&str; 17] = [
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

/// Holds what is summed for a named road from its works and its crossings.
#[derive(Clone, Copy, Default)]
struct RoadTotals {
    right_of_way_ha: f64,
    felled_ha: f64,
    crossing_count: f64,
}

/// Returns the totals by the name of the road. One without works or crossings has no entry.
fn road_totals<'a>(plan: &'a Plan, works: &[Works<'a>]) -> FxHashMap<&'a str, RoadTotals> {
    let mut by_name = FxHashMap::<&str, RoadTotals>::default();
    // Later measures lie on the same ground as the first.
    for job in works.iter().filter(|job| job.measure.is_first()) {
        let totals = by_name.entry(job.name).or_default();
        totals.right_of_way_ha += job.area_ha;
        totals.felled_ha += job.felled_ha;
    }
    for crossing in &plan.crossings {
        by_name
            .entry(&plan.roads[crossing.road].name)
            .or_default()
            .crossing_count += 1.0;
    }
    by_name
}

/// Names the groups into which `group_of` divides a road, from the landing outward. If there are several,
/// each is followed by its length.
fn describe_groups<G: Ord>(
    named: &NamedRoad,
    lease: &Lease,
    group_of: impl Fn(&Road) -> G,
    name_of: impl Fn(&Road) -> String,
) -> Cell {
    let language = lease.language;
    let groups = named.divided(group_of);
    if let [only] = groups.as_slice() {
        return name_of(only.first()).into();
    }
    let with_length = |group: &NamedRoad| {
        let km = language.number(group.sum(|road| road.piece.length_m) / 1e3, 2);
        format!("{} {km} {}", name_of(group.first()), label("km", language))
    };
    Vec::from_iter(groups.iter().map(with_length))
        .join("; ")
        .into()
}

/// Returns a cell for each of [`COLUMN_IDS`] and, with a DEM, of [`Figures::EARTH_IDS`].
fn row(named: &NamedRoad, totals: RoadTotals, lease: &Lease) -> Vec<Cell> {
    let language = lease.language;
    let class = |road: &Road| stated_class_name(road.stated_class(), lease, language);
    let season = |road: &Road| label(road.season.road_code(), language);
    let status = |road: &Road| label(road.status().code(), language);
    let mut cells = vec![
        named.name.into(),
        describe_groups(named, lease, Road::stated_class, class),
        describe_groups(named, lease, |road| road.season as usize, season),
        describe_groups(named, lease, Road::status, status),
        named
            .roads()
            .map(|road| road.first_stage() + 1)
            .min()
            .into(),
        named.roads().map(Road::year).min().map(Cell::Int).into(),
        named.roads().map(Road::year).max().map(Cell::Int).into(),
    ];
    let figures = [
        named.sum(|road| road.piece.length_m) / 1e3,
        named.sum(|road| f64::from(road.piece.is_new()) * road.piece.length_m) / 1e3,
        totals.right_of_way_ha,
        totals.felled_ha,
        totals.crossing_count,
        named.roads().map(Road::flow_m3).fold(0.0, f64::max),
        named.sum(|road| road.crossing_cost(Season::Summer)),
        named.sum(|road| road.charges.build),
        named.sum(Road::restore_cost),
        named.sum(Road::haul_cost),
    ];
    cells.extend(figures.map(Cell::Real));
    if lease.has_dem() {
        let earths = named.roads().filter_map(|road| road.earth);
        let volumes_m3 = earths.map(|earth| earth.volumes_m3).reduce(|a, b| a + b);
        cells.push(volumes_m3.map(|volumes_m3| volumes_m3.cut).into());
        cells.push(volumes_m3.map(|volumes_m3| volumes_m3.fill).into());
    }
    cells
}

pub fn sheet(
    book: &mut Workbook,
    lease: &Lease,
    plan: &Plan,
    works: &[Works],
) -> Result<(), XlsxError> {
    let totals_by_name = road_totals(plan, works);
    let rows = named_roads(&plan.roads).into_iter().map(|named| {
        let totals = totals_by_name.get(named.name).copied().unwrap_or_default();
        row(&named, totals, lease)
    });
    let earth_ids = Figures::EARTH_IDS.into_iter().filter(|_| lease.has_dem());
    let columns = COLUMN_IDS.into_iter().chain(earth_ids).map(|id| match id {
        "class" | "season" | "status" => SheetColumn {
            width: 38.0,
            ..column(id, lease)
        },
        _ => column(id, lease),
    });
    SheetTable::new("named_roads", columns).write(book, lease, rows)
}
