//! Adds the sheet of subtotals by year and measure.

use std::collections::BTreeMap;

use rust_xlsxwriter::{Workbook, XlsxError};

use super::stands::{STOCK_COLUMN_IDS, Stock};
use crate::accounts::{Measure, Plan, Works};
use crate::model::{Cell, Lease};
use crate::text::{capitalised, label};
use crate::write::worksheet::{SheetColumn, SheetTable, column};

/// Holds what is cut and what is done on the roads in one year of one stage.
#[derive(Default)]
struct YearActivity<'a> {
    cut_m3: f64,
    works: Vec<&'a Works<'a>>,
}

/// Groups the hauls and the works by stage and year, since a year may lie in two stages. A year in which
/// nothing happens has an entry too.
fn years<'a>(
    lease: &Lease,
    plan: &Plan,
    works: &'a [Works],
) -> BTreeMap<(usize, i64), YearActivity<'a>> {
    let mut years = BTreeMap::<_, YearActivity>::new();
    for stage in 0..lease.rates.stage_count() {
        let stage_years = lease.stages.year_of(stage)..lease.stages.year_of(stage + 1);
        years.extend(stage_years.map(|year| ((stage, year), YearActivity::default())));
    }
    for haul in &plan.hauls {
        years.entry((haul.stage, haul.year)).or_default().cut_m3 += haul.volume_m3;
    }
    for job in works {
        years
            .entry((job.stage, job.year))
            .or_default()
            .works
            .push(job);
    }
    years
}

fn columns(measures: &[Measure], lease: &Lease) -> Vec<SheetColumn> {
    let word = |id| label(id, lease.language);
    let measure_columns = |measure: &Measure| {
        let name = capitalised(&word(measure.code()));
        [("length_km", "km"), ("area_ha", "ha")].map(|(id, unit)| SheetColumn {
            heading: format!("{name}, {}", word(unit)),
            ..column(id, lease)
        })
    };
    let clearing_column = |id| SheetColumn {
        width: 20.0,
        ..column(id, lease).with_prefix(&word("on_clearings"))
    };
    let cut = SheetColumn {
        heading: word("timber_cut"),
        ..column("volume_m3", lease)
    };
    [column("year", lease), column("stage", lease), cut]
        .into_iter()
        .chain(measures.iter().flat_map(measure_columns))
        .chain(["network_km", "felled_ha"].map(|id| column(id, lease)))
        .chain(STOCK_COLUMN_IDS.map(clearing_column))
        .collect()
}

pub fn sheet(
    book: &mut Workbook,
    lease: &Lease,
    plan: &Plan,
    works: &[Works],
) -> Result<(), XlsxError> {
    let occurs = |measure: &Measure| works.iter().any(|job| job.measure == *measure);
    let measures = Vec::from_iter(Measure::ALL.into_iter().filter(occurs));
    // The network's length runs on from row to row.
    let mut network_km = 0.0;
    let row = |((stage, year), activity): ((usize, i64), YearActivity)| {
        let sum = |quantity: &dyn Fn(&Works) -> f64| {
            activity
                .works
                .iter()
                .fold(0.0, |sum, job| sum + quantity(job))
        };
        let mut cells = vec![Cell::Int(year), (stage + 1).into(), activity.cut_m3.into()];
        for &measure in &measures {
            let length_km = sum(&|job| f64::from(job.measure == measure) * job.length_m / 1e3);
            let area_ha = sum(&|job| f64::from(job.measure == measure) * job.area_ha);
            cells.extend([length_km, area_ha].map(Cell::Real));
        }
        network_km += sum(&|job| f64::from(job.measure.is_first()) * job.length_m / 1e3);
        cells.extend([network_km, sum(&|job| job.felled_ha)].map(Cell::Real));
        let plots = activity.works.iter().flat_map(|job| job.felled_plots());
        cells.extend(Stock::on(plots, lease).cells(lease));
        cells
    };
    let table = SheetTable {
        notes: &["year_note", "network_note"],
        ..SheetTable::new("by_year", columns(&measures, lease))
    };
    table.write(book, lease, years(lease, plan, works).into_iter().map(row))
}
