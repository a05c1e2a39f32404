//! Adds the sheet for a layer. It has the fields that lesovoz defines, in the plan's language, and then some
//! extra columns that locate each row.

use rust_xlsxwriter::{Workbook, XlsxError};

use super::stands::{carried_cells, carried_columns};
use crate::accounts::{Figures, Plan};
use crate::model::{Cell, Lease};
use crate::text::{Language, label};
use crate::write::layers::OutputLayer;
use crate::write::plan_layers::{LOADING, SEASON_FIELDS};
use crate::write::words::{crossing_kind, section_title, stated_class_name};
use crate::write::worksheet::{SheetColumn, SheetTable, column};

/// These fields come after the extra columns, so that those keep their places.
const LAST_FIELDS: [&str; 2] = ["section", "age"];

struct LayerSheet<'a> {
    layer_name: &'static str,
    lease: &'a Lease,
    plan: &'a Plan,
    /// Holds the first and the last year of felling for each stand, or `None` if it is not cut.
    years: Vec<Option<[i64; 2]>>,
}

impl LayerSheet<'_> {
    /// Tells whether a field has a column. One that means nothing in this project has none.
    fn shows(&self, field: &str) -> bool {
        let lease = self.lease;
        match field {
            LOADING | "title" => false,
            _ if LAST_FIELDS.contains(&field) => false,
            _ if Figures::is_of_earth(field) => lease.has_dem(),
            "fixed" => lease.has_fixed_roads(),
            "years_used" if lease.rates.has_upkeep() => true,
            _ => lease.rates.seasons.are_named || !SEASON_FIELDS.contains(&field),
        }
    }

    /// Returns a value as the sheet shows it, with words for people in place of codes.
    fn cell(&self, row: usize, field: &str, cell: &Cell) -> Cell {
        let Self { lease, plan, .. } = self;
        let language = lease.language;
        match (self.layer_name, field, cell) {
            ("roads", "class", _) => {
                stated_class_name(plan.roads[row].stated_class(), lease, language).into()
            }
            ("violations", "kind", _) if language != Language::English => {
                let violations = plan.violations.as_deref().unwrap_or_default();
                Cell::Text(label(violations[row].kind.label_id(), language))
            }
            ("crossings", "kind", _) => {
                label(crossing_kind(&plan.crossings[row], lease, plan), language).into()
            }
            (_, "section", Cell::Text(name)) => section_title(name, language).into(),
            // Water that is drawn as a line has no known span.
            ("crossings", "span_m", Cell::Real(0.0)) => Cell::Null,
            // A reader would wonder why a stand with a negative margin is cut.
            ("stands", "reason", Cell::Null)
                if plan.stands[row].margin < Some(0.0) && plan.stands[row].cut_m3 > 0.0 =>
            {
                label("margin_is_shared", language).into()
            }
            (_, "status" | "kind" | "season", Cell::Text(code))
                if language != Language::English =>
            {
                label(code, language).into()
            }
            _ => cell.clone(),
        }
    }

    fn extra_columns(&self) -> Vec<SheetColumn> {
        let column = |id| column(id, self.lease);
        match self.layer_name {
            "stands" => ["quarter", "number", "area_ha", "year", "last_year"]
                .map(column)
                .into_iter()
                .chain(carried_columns(self.lease))
                .collect(),
            "crossings" | "hairpins" => ["road", "year"].map(column).into(),
            _ => Vec::new(),
        }
    }

    fn extra_cells(&self, row: usize) -> Vec<Cell> {
        let on_road = |road: usize| {
            vec![
                self.plan.roads[road].name.as_str().into(),
                Cell::Int(self.plan.roads[road].year()),
            ]
        };
        match self.layer_name {
            "stands" => {
                let stand = &self.lease.stands[row];
                let area_ha = Some(stand.area_ha()).filter(|&area_ha| area_ha > 0.0);
                let [first_year, last_year] = match self.years[row] {
                    Some(years) => years.map(Cell::Int),
                    None => [Cell::Null, Cell::Null],
                };
                [
                    stand.quarter.as_deref().into(),
                    stand.number_in_quarter().into(),
                    area_ha.into(),
                    first_year,
                    last_year,
                ]
                .into_iter()
                .chain(carried_cells(Some(row), self.lease))
                .collect()
            }
            "crossings" => on_road(self.plan.crossings[row].road),
            "hairpins" => on_road(self.plan.hairpins[row].road),
            _ => Vec::new(),
        }
    }
}

pub fn sheet(
    book: &mut Workbook,
    lease: &Lease,
    plan: &Plan,
    layer: &OutputLayer,
) -> Result<(), XlsxError> {
    let mut years = vec![None::<[i64; 2]>; lease.stands.len()];
    for haul in &plan.hauls {
        let [first, last] = years[haul.stand].unwrap_or([haul.year; 2]);
        years[haul.stand] = Some([first.min(haul.year), last.max(haul.year)]);
    }
    let sheet = LayerSheet {
        layer_name: layer.name,
        lease,
        plan,
        years,
    };
    let fields = layer.fields[..layer.program_field_count]
        .iter()
        .map(|(name, _)| name.as_str());
    let mut columns = Vec::new();
    for field in fields.clone().filter(|field| sheet.shows(field)) {
        let is_stand_id = layer.name == "stands" && field == "id";
        columns.push(column(if is_stand_id { "stand" } else { field }, lease));
    }
    columns.extend(sheet.extra_columns());
    let is_last = |field: &&str| LAST_FIELDS.contains(field);
    columns.extend(
        fields
            .clone()
            .filter(is_last)
            .map(|field| column(field, lease)),
    );
    let is_shown = Vec::from_iter(fields.clone().map(|field| sheet.shows(field)));
    let rows = layer.rows.iter().enumerate().map(|(number, row)| {
        let mut cells = Vec::new();
        for ((cell, field), &is_shown) in row.cells().zip(fields.clone()).zip(&is_shown) {
            if is_shown {
                cells.push(sheet.cell(number, field, cell));
            }
        }
        cells.extend(sheet.extra_cells(number));
        let last = row
            .cells()
            .zip(fields.clone())
            .filter(|(_, field)| is_last(field));
        cells.extend(last.map(|(cell, field)| sheet.cell(number, field, cell)));
        cells
    });
    SheetTable::new(layer.name, columns).write(book, lease, rows)
}
