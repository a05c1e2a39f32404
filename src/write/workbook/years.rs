//! Subtotals by year and measure.

use std::collections::BTreeMap;

use rust_xlsxwriter::{Workbook, XlsxError};

use super::stands::{STOCK_KEYS, Stock};
use crate::accounts::{Measure, Plan, Works};
use crate::model::{Cell, Lease};
use crate::text::label;
use crate::write::worksheet::{SheetColumn, SheetTable, column};

#[derive(Default)]
struct Year<'a> {
    cut_m3: f64,
    works: Vec<&'a Works<'a>>,
}

/// By stage and year, since a year may lie in two stages.
fn years<'a>(lease: &Lease, plan: &Plan, works: &'a [Works]) -> BTreeMap<(usize, i64), Year<'a>> {
    let mut years = BTreeMap::<_, Year>::new();
    for stage in 0..lease.rates.stages() {
        let own = lease.stages.year_of(stage)..lease.stages.year_of(stage + 1);
        years.extend(own.map(|year| ((stage, year), Year::default())));
    }
    for haul in &plan.hauls {
        years.entry((haul.stage, haul.year)).or_default().cut_m3 += haul.volume_m3;
    }
    for own in works {
        years
            .entry((own.stage, own.year))
            .or_default()
            .works
            .push(own);
    }
    years
}

fn columns(measures: &[Measure], lease: &Lease) -> Vec<SheetColumn> {
    let word = |id| label(id, lease.language);
    let of_measure = |measure: &Measure| {
        let mut name = word(measure.code());
        name = name
            .chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(name.chars().skip(1))
            .collect();
        [("length_km", "km"), ("area_ha", "ha")].map(|(key, unit)| SheetColumn {
            heading: format!("{name}, {}", word(unit)),
            ..column(key, lease)
        })
    };
    let of_clearings = |key| {
        let own = column(key, lease);
        SheetColumn {
            heading: format!("{}: {}", word("on_clearings"), own.heading.to_lowercase()),
            width: 20.0,
            ..own
        }
    };
    let cut = SheetColumn {
        heading: word("timber_cut"),
        ..column("volume_m3", lease)
    };
    [column("year", lease), column("stage", lease), cut]
        .into_iter()
        .chain(measures.iter().flat_map(of_measure))
        .chain(["network_km", "felled_ha"].map(|key| column(key, lease)))
        .chain(STOCK_KEYS.map(of_clearings))
        .collect()
}

pub fn sheet(
    book: &mut Workbook,
    lease: &Lease,
    plan: &Plan,
    works: &[Works],
) -> Result<(), XlsxError> {
    let occurs = |measure: &Measure| works.iter().any(|own| own.measure == *measure);
    let (measures, mut network_km) = (Vec::from_iter(Measure::ALL.into_iter().filter(occurs)), 0.0);
    let row = |((stage, year), own): ((usize, i64), Year)| {
        let sum =
            |of: &dyn Fn(&Works) -> f64| own.works.iter().fold(0.0, |sum, works| sum + of(works));
        let mut cells = vec![Cell::Int(year), (stage + 1).into(), own.cut_m3.into()];
        for &measure in &measures {
            cells.push(
                sum(&|works| f64::from(works.measure == measure) * works.length_m / 1e3).into(),
            );
            cells.push(sum(&|works| f64::from(works.measure == measure) * works.area_ha).into());
        }
        network_km += sum(&|works| f64::from(works.measure.is_first()) * works.length_m / 1e3);
        cells.extend([network_km, sum(&|works| works.felled_ha)].map(Cell::Real));
        let plots = own
            .works
            .iter()
            .filter_map(|works| Some((works.stand?, works.felled_ha)));
        cells.extend(Stock::on(plots, lease).cells(lease));
        cells
    };
    let table = SheetTable {
        notes: &["year_note", "network_note"],
        ..SheetTable::new("by_year", columns(&measures, lease))
    };
    table.write(book, lease, years(lease, plan, works).into_iter().map(row))
}
