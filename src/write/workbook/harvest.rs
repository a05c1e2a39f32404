//! Adds the sheets of the harvest: stand by stand, in totals by year, and by cutting area.

use std::collections::{BTreeMap, BTreeSet};

use rust_xlsxwriter::{Workbook, XlsxError};

use super::stands::{STOCK_COLUMN_IDS, Stock, carried_cells, carried_columns};
use crate::accounts::{CuttingArea, Haul, Plan, ground_areas_ha};
use crate::model::{Cell, Lease};
use crate::text::label;
use crate::write::machines::{has_several_machines, machine_titles};
use crate::write::words::section_title;
use crate::write::worksheet::{SheetColumn, SheetTable, column};

/// Holds what the three sheets share. Their rows are groups of hauls, each given by its place in the plan.
struct HarvestSheets<'a> {
    lease: &'a Lease,
    plan: &'a Plan,
    /// Holds the area of each haul, in which the storeys of one outline count once.
    areas_ha: Vec<f64>,
    /// These are the numbers of the species of which anything is cut.
    species: Vec<usize>,
    hidden: Vec<&'static str>,
}

pub fn sheets(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let sheets = HarvestSheets {
        lease,
        plan,
        areas_ha: ground_areas_ha(&plan.hauls, lease).collect(),
        species: Stock::of_hauls(&plan.hauls, lease).species(),
        hidden: hidden_columns(lease),
    };
    sheets.by_stand(book)?;
    sheets.by_year(book)?;
    if lease.felling.is_some() {
        sheets.by_cutting_area(book)?;
    }
    Ok(())
}

/// Returns a key by which 9 comes before 10.
fn in_order_of_numbers(name: &str) -> (u64, &str) {
    let digits = name.split(|letter: char| !letter.is_ascii_digit()).next();
    let number = digits.and_then(|digits| digits.parse().ok());
    (number.unwrap_or(u64::MAX), name)
}

/// Lists names in the order of their numbers, each once.
fn listed<'a>(names: impl Iterator<Item = &'a str>) -> Cell {
    let in_order = BTreeSet::from_iter(names.map(in_order_of_numbers));
    Vec::from_iter(in_order.into_iter().map(|(_, name)| name))
        .join(", ")
        .into()
}

/// Returns the ids of the columns that mean nothing in this project.
fn hidden_columns(lease: &Lease) -> Vec<&'static str> {
    let columns = [
        ("cutting_area", lease.felling.is_some()),
        ("cutting_area_count", lease.felling.is_some()),
        (
            "quarter",
            lease.stands.iter().any(|stand| stand.quarter.is_some()),
        ),
        ("section", !lease.sections.is_empty()),
        ("season", lease.rates.seasons.are_named),
        (
            "age_at_cut",
            lease.stands.iter().any(|stand| stand.age.is_some()),
        ),
        ("machine", has_several_machines(lease)),
        ("skid_m", lease.ground().is_some()),
        ("conifer_stock_m3", !lease.species.is_empty()),
        ("conifer_merchantable_m3", !lease.species.is_empty()),
    ];
    let hidden = columns.into_iter().filter(|(_, is_shown)| !is_shown);
    hidden.map(|(id, _)| id).collect()
}

/// Yields the ids of a sheet's leading columns, and then those of the area and the timber.
fn with_timber<'a>(ids: &[&'a str]) -> impl Iterator<Item = &'a str> {
    ids.iter()
        .copied()
        .chain(["area_ha"])
        .chain(STOCK_COLUMN_IDS)
}

impl HarvestSheets<'_> {
    /// Returns the columns of `ids` that the project shows, followed by those of the area and the timber.
    fn columns(&self, ids: &[&str]) -> Vec<SheetColumn> {
        let mut columns = Vec::new();
        for id in with_timber(ids).filter(|id| !self.hidden.contains(id)) {
            let mut column = column(id, self.lease);
            match id {
                "area_ha" => column.decimals = Some(2),
                "stand" | "cutting_area" | "season" | "age_at_cut" => column.width = 11.0,
                "stands" | "loading_roads" => column.width = 28.0,
                _ => {}
            }
            columns.push(column);
        }
        for &species in &self.species {
            columns.extend(Stock::species_columns(species, self.lease));
        }
        columns
    }

    /// Returns the row of a group of hauls for [`Self::columns`]. `leading` has a cell for each of `ids`.
    fn row<const N: usize>(
        &self,
        ids: [&str; N],
        leading: [Cell; N],
        hauls: &[usize],
    ) -> Vec<Cell> {
        let area_ha: f64 = hauls.iter().map(|&haul| self.areas_ha[haul]).sum();
        let area = (area_ha > 0.0).then_some(area_ha).into();
        let stock = Stock::of_hauls(self.hauls(hauls), self.lease);
        let all = leading
            .into_iter()
            .chain([area])
            .chain(stock.cells(self.lease));
        let shown = all
            .zip(with_timber(&ids))
            .filter(|(_, id)| !self.hidden.contains(id));
        let by_species = self
            .species
            .iter()
            .flat_map(|&species| stock.species_cells(species));
        shown.map(|(cell, _)| cell).chain(by_species).collect()
    }

    fn hauls(&self, places: &[usize]) -> impl Iterator<Item = &Haul> {
        places.iter().map(|&place| &self.plan.hauls[place])
    }

    /// Groups the hauls by a key, in its order.
    fn grouped<K: Ord>(&self, key_of: impl Fn(&Haul) -> K) -> BTreeMap<K, Vec<usize>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (place, haul) in self.plan.hauls.iter().enumerate() {
            groups.entry(key_of(haul)).or_default().push(place);
        }
        groups
    }

    fn section_cell(&self, section: Option<u16>) -> Cell {
        let name = section.map(|section| &self.lease.sections[usize::from(section)].name);
        name.map(|name| section_title(name, self.lease.language))
            .into()
    }

    /// Adds the sheet with a row for what is cut of a stand in one year, cutting area and season, by one machine.
    fn by_stand(&self, book: &mut Workbook) -> Result<(), XlsxError> {
        let Self { lease, plan, .. } = *self;
        let groups = self.grouped(|haul| {
            let stand = &lease.stands[haul.stand];
            let quarter = stand.quarter.as_deref().map(in_order_of_numbers);
            let place = (
                quarter,
                in_order_of_numbers(stand.number_in_quarter()),
                haul.stand,
            );
            (
                haul.year,
                haul.stage,
                place,
                haul.cutting_area,
                haul.season,
                haul.machine,
            )
        });
        let ids = [
            "year",
            "stage",
            "quarter",
            "stand",
            "cutting_area",
            "section",
            "season",
            "age_at_cut",
            "machine",
        ];
        let columns = self.columns(&ids);
        let row = |hauls: Vec<usize>| {
            let haul = &plan.hauls[hauls[0]];
            let stand = &lease.stands[haul.stand];
            let years_gone = (haul.year - lease.stages.year_of(0)) as f64;
            let leading = [
                Cell::Int(haul.year),
                (haul.stage + 1).into(),
                stand.quarter.as_deref().into(),
                stand.number_in_quarter().into(),
                haul.cutting_area
                    .map(|area| plan.cutting_areas[area].name())
                    .into(),
                self.section_cell(stand.section),
                label(haul.season.code(), lease.language).into(),
                stand.age.map(|age| age + years_gone).into(),
                lease.machine_title(haul.machine).into(),
            ];
            let mut cells = self.row(ids, leading, &hauls);
            cells.extend(carried_cells(Some(haul.stand), lease));
            cells
        };
        let table = SheetTable {
            title: Some("harvest_title"),
            notes: &["harvest_note"],
            ..SheetTable::new(
                "harvest_sheet",
                columns.into_iter().chain(carried_columns(lease)),
            )
        };
        table.write(book, lease, groups.into_values().map(row))
    }

    /// Adds the sheet with a row for each year and section. With several sections, each year and each section
    /// also has a subtotal.
    fn by_year(&self, book: &mut Workbook) -> Result<(), XlsxError> {
        let lease = self.lease;
        let word = |id| Cell::from(label(id, lease.language));
        let section_of = |haul: &Haul| lease.stands[haul.stand].section;
        let ids = ["year", "section", "cutting_area_count"];
        let mut columns = self.columns(&ids);
        columns[0].width = 14.0;
        let row = |year: Cell, section: Cell, hauls: &[usize]| {
            let areas = BTreeSet::from_iter(self.hauls(hauls).map(|haul| haul.cutting_area));
            self.row(ids, [year, section, Cell::Real(areas.len() as f64)], hauls)
        };
        let by_section = self.grouped(section_of);
        let by_both = self.grouped(|haul| (haul.year, section_of(haul)));
        let has_subtotals = by_section.len() > 1;
        // Each row is paired with whether it is a subtotal.
        let mut rows = Vec::new();
        for (year, of_year) in self.grouped(|haul| haul.year) {
            for (&(_, section), hauls) in by_both.range((year, None)..(year + 1, None)) {
                rows.push((
                    row(Cell::Int(year), self.section_cell(section), hauls),
                    false,
                ));
            }
            if has_subtotals {
                rows.push((row(Cell::Int(year), word("all_sections"), &of_year), true));
            }
        }
        for (&section, hauls) in by_section.iter().filter(|_| has_subtotals) {
            rows.push((
                row(word("all_years"), self.section_cell(section), hauls),
                true,
            ));
        }
        let (rows, is_subtotal): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let table = SheetTable {
            title: Some("harvest_by_year"),
            counts_in_total: &|row| !is_subtotal[row],
            is_bold: &|row| is_subtotal[row],
            ..SheetTable::new("harvest_by_year", columns)
        };
        table.write(book, lease, rows.into_iter())
    }

    /// Adds the list of the cutting areas, by year and quarter.
    fn by_cutting_area(&self, book: &mut Workbook) -> Result<(), XlsxError> {
        let Self { lease, plan, .. } = *self;
        let ids = [
            "cutting_area",
            "year",
            "stage",
            "quarter",
            "stands",
            "section",
            "season",
            "loading_roads",
            "skid_m",
            "haul_km",
            "machine",
        ];
        let columns = self.columns(&ids);
        let row = |area: &CuttingArea| {
            let hauls = || self.hauls(&area.hauls);
            let mean = |distance_of: fn(&Haul) -> f64| {
                let weighted = hauls().map(|haul| haul.volume_m3 * distance_of(haul));
                Cell::Real(weighted.sum::<f64>() / area.volume_m3)
            };
            let leading = [
                area.name().into(),
                Cell::Int(area.year),
                (area.stage + 1).into(),
                area.quarter.as_deref().into(),
                listed(hauls().map(|haul| lease.stands[haul.stand].number_in_quarter())),
                self.section_cell(area.section),
                label(area.season.code(), lease.language).into(),
                listed(hauls().filter_map(|haul| Some(plan.roads[haul.road?].name.as_str()))),
                mean(|haul| haul.skid_m),
                mean(|haul| haul.haul_m / 1e3),
                machine_titles(hauls(), lease).into(),
            ];
            self.row(ids, leading, &area.hauls)
        };
        let mut areas = Vec::from_iter(&plan.cutting_areas);
        areas.sort_by_key(|&area| (area.year, area.quarter.as_deref().map(in_order_of_numbers)));
        let table = SheetTable {
            title: Some("cutting_areas"),
            notes: &["cutting_areas_note"],
            ..SheetTable::new("cutting_areas", columns)
        };
        table.write(book, lease, areas.into_iter().map(row))
    }
}
