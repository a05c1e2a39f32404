//! A sheet for a layer: the program's own fields, in the plan's language, and then what locates each row.

use rust_xlsxwriter::{Workbook, XlsxError};

use super::stands::{carried, carried_columns};
use crate::accounts::Plan;
use crate::model::{Cell, Lease};
use crate::text::{Language, label};
use crate::write::layers::OutputLayer;
use crate::write::plan_layers::{LOADING, SEASON_FIELDS};
use crate::write::words::{class_name, crossing_kind};
use crate::write::worksheet::{SheetColumn, SheetTable, column};

struct Sheet<'a> {
    layer: &'static str,
    lease: &'a Lease,
    plan: &'a Plan,
    /// Per stand, the first and the last year of its felling.
    years: Vec<Option<[i64; 2]>>,
}

impl Sheet<'_> {
    fn shows(&self, field: &str) -> bool {
        let lease = self.lease;
        match field {
            LOADING | "title" => false,
            "fixed" => lease.has_fixed_roads(),
            "years_used" if lease.rates.has_upkeep() => true,
            _ => lease.rates.seasons.are_named || !SEASON_FIELDS.contains(&field),
        }
    }

    fn cell(&self, row: usize, field: &str, cell: &Cell) -> Cell {
        let (Self { lease, plan, .. }, language) = (self, self.lease.language);
        match (self.layer, field, cell) {
            ("roads", "class", _) => class_name(plan.roads[row].class, lease, language).into(),
            ("crossings", "kind", _) => {
                label(crossing_kind(&plan.crossings[row], lease, plan), language).into()
            }
            ("crossings", "span_m", Cell::Real(0.0)) => Cell::Null,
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

    fn more_columns(&self) -> Vec<SheetColumn> {
        let column = |key| column(key, self.lease);
        match self.layer {
            "stands" => ["quarter", "number", "area_ha", "year", "last_year"]
                .map(column)
                .into_iter()
                .chain(carried_columns(self.lease))
                .collect(),
            "crossings" | "hairpins" => ["road", "year"].map(column).into(),
            _ => Vec::new(),
        }
    }

    fn more_cells(&self, row: usize) -> Vec<Cell> {
        let on_road = |road: usize| {
            vec![
                self.plan.roads[road].name.as_str().into(),
                Cell::Int(self.plan.roads[road].year()),
            ]
        };
        match self.layer {
            "stands" => {
                let (stand, year) = (&self.lease.stands[row], |end: usize| {
                    self.years[row].map(|own| Cell::Int(own[end])).into()
                });
                let area_ha = Some(stand.area_ha()).filter(|&own| own > 0.0);
                [
                    stand.quarter.as_deref().into(),
                    stand.number().into(),
                    area_ha.into(),
                    year(0),
                    year(1),
                ]
                .into_iter()
                .chain(carried(Some(row), self.lease))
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
    let own = Sheet {
        layer: layer.name,
        lease,
        plan,
        years,
    };
    let fields = Vec::from_iter(
        layer.fields[..layer.program_field_count]
            .iter()
            .map(|(name, _)| Some(name.as_str()).filter(|name| own.shows(name))),
    );
    let columns = fields.iter().flatten().map(|&name| {
        column(
            if (layer.name, name) == ("stands", "id") {
                "stand"
            } else {
                name
            },
            lease,
        )
    });
    let rows = layer.rows.iter().enumerate().map(|(number, row)| {
        let cells = row
            .cells()
            .zip(&fields)
            .filter_map(|(cell, &field)| Some(own.cell(number, field?, cell)));
        cells.chain(own.more_cells(number)).collect()
    });
    SheetTable::new(layer.name, columns.chain(own.more_columns())).write(book, lease, rows)
}
