//! Adds the bill of quantities: what is built on each road in each year.

use std::collections::BTreeMap;

use rust_xlsxwriter::{Workbook, XlsxError};
use rustc_hash::FxHashMap;

use super::stands::Stock;
use crate::accounts::{Figures, Plan, Road, RoadStatus, Works, loading_places, named_roads};
use crate::model::{Cell, Lease};
use crate::text::label;
use crate::write::relief::is_flat;
use crate::write::words::{crossing_kind, stated_class_name};
use crate::write::worksheet::{SheetTable, column};

/// Holds the amounts of one row, by the ids of their columns.
type Quantities = BTreeMap<&'static str, f64>;

/// Says which row a job belongs to. The rows are in the order of these fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct BillLine {
    year: i64,
    /// The place of the road's name among the names of all roads.
    road: usize,
    class: Option<usize>,
}

struct Bill<'a> {
    names: Vec<&'a str>,
    places: FxHashMap<&'a str, usize>,
    lines: BTreeMap<BillLine, Quantities>,
}

impl<'a> Bill<'a> {
    fn new(lease: &Lease, plan: &'a Plan, works: &[Works]) -> Self {
        let names = Vec::from_iter(named_roads(&plan.roads).iter().map(|named| named.name));
        let mut bill = Self {
            places: names.iter().copied().zip(0..).collect(),
            names,
            lines: BTreeMap::new(),
        };
        for road in &plan.roads {
            bill.book_road(road);
        }
        for job in works.iter().filter(|job| job.felled_ha > 0.0) {
            let timber_m3 = Stock::on(job.felled_plots(), lease).gross_m3();
            let amounts = [("felled_ha", job.felled_ha), ("felled_m3", timber_m3)];
            bill.book(job.year, job.name, job.class, &amounts);
        }
        for crossing in &plan.crossings {
            let amounts: &[_] = match crossing_kind(crossing, lease, plan) {
                "ice" => &[("ice_count", 1.0)],
                "stream" => &[("stream_count", 1.0)],
                _ => &[("bridge_count", 1.0), ("bridge_m", crossing.span_m)],
            };
            let road = &plan.roads[crossing.road];
            bill.book(road.year(), &road.name, road.stated_class(), amounts);
        }
        for place in loading_places(&plan.loading_points, &plan.roads, &lease.skidding) {
            let road = &plan.roads[place.road];
            let amounts = [
                ("loading_point_count", 1.0),
                ("loading_points_ha", place.area_ha),
            ];
            bill.book(place.year, &road.name, road.stated_class(), &amounts);
        }
        bill
    }

    fn book_road(&mut self, road: &Road) {
        let length_id = match road.status() {
            RoadStatus::New => "new_road_km",
            RoadStatus::Upgraded => "upgrade_km",
            RoadStatus::Existing => return,
        };
        let earth_m3 = road.earth.unwrap_or_default().volumes_m3;
        let amounts = [
            (length_id, road.piece.length_m / 1e3),
            ("earth_cut_m3", earth_m3.cut),
            ("earth_fill_m3", earth_m3.fill),
        ];
        self.book(road.year(), &road.name, road.stated_class(), &amounts);
    }

    fn book(
        &mut self,
        year: i64,
        name: &str,
        class: Option<usize>,
        amounts: &[(&'static str, f64)],
    ) {
        let road = self.places[name];
        let quantities = self
            .lines
            .entry(BillLine { year, road, class })
            .or_default();
        for &(id, amount) in amounts {
            *quantities.entry(id).or_default() += amount;
        }
    }
}

/// Lists the columns of amounts. Those that cannot be known in this project are left out.
fn amount_ids(lease: &Lease) -> Vec<&'static str> {
    let mut ids = vec!["new_road_km", "upgrade_km", "felled_ha", "felled_m3"];
    if lease.has_dem() {
        ids.extend(Figures::EARTH_IDS);
    }
    if lease.ground().is_some() {
        ids.extend(["stream_count", "bridge_count", "bridge_m"]);
        ids.extend(lease.rates.has_winter_roads().then_some("ice_count"));
    }
    ids.extend(["loading_point_count", "loading_points_ha"]);
    ids
}

/// Adds a row for each year, road and class, and a subtotal for each year. An amount of nothing stays empty.
pub fn sheet(
    book: &mut Workbook,
    lease: &Lease,
    plan: &Plan,
    works: &[Works],
) -> Result<(), XlsxError> {
    let language = lease.language;
    let bill = Bill::new(lease, plan, works);
    let ids = amount_ids(lease);
    let row = |leading: [Cell; 3], lines: &[(&BillLine, &Quantities)]| {
        let sum = |id| {
            let amounts = lines
                .iter()
                .filter_map(|(_, quantities)| quantities.get(id));
            Cell::from(Some(amounts.sum::<f64>()).filter(|&amount| amount > 0.0))
        };
        Vec::from_iter(leading.into_iter().chain(ids.iter().map(sum)))
    };
    let (mut rows, mut is_subtotal) = (Vec::new(), Vec::new());
    for of_year in Vec::from_iter(&bill.lines).chunk_by(|(a, _), (b, _)| a.year == b.year) {
        let year = of_year[0].0.year;
        for &entry @ (line, _) in of_year {
            let class = stated_class_name(line.class, lease, language);
            rows.push(row(
                [Cell::Int(year), bill.names[line.road].into(), class.into()],
                &[entry],
            ));
            is_subtotal.push(false);
        }
        rows.push(row(
            [
                Cell::Int(year),
                label("all_roads", language).into(),
                Cell::Null,
            ],
            of_year,
        ));
        is_subtotal.push(true);
    }
    let column_ids = ["year", "road", "class"].iter().chain(&ids);
    let mut notes = vec!["quantities_note"];
    if lease.has_dem() {
        notes.extend(["earth_note", "earth_roughness_note"]);
    }
    notes.extend(is_flat(lease).then_some("flat_ground"));
    let table = SheetTable {
        title: Some("quantities"),
        counts_in_total: &|row| !is_subtotal[row],
        is_bold: &|row| is_subtotal[row],
        notes: &notes,
        ..SheetTable::new("quantities", column_ids.map(|id| column(id, lease)))
    };
    table.write(book, lease, rows.into_iter())
}
