//! Reads links from square matrices: one of lengths, one of construction costs, and optional ones
//! of the costs of restoration and of construction in winter.

use super::named_links::{NamedLinks, link_amount};
use super::remarks;
use crate::error::{Failure, Place, Result, all_rows};
use crate::model::{Cell, Notes, TableLink, caps};
use crate::read::project::{Matrices, Source};
use crate::read::sources::open;
use crate::read::sources::sheet::body;
use crate::read::sources::sheet::rows::{RawSheet, SheetRow};
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::AttributeTable;
use crate::read::tables::{totals, units};
use crate::text::{Fault, Phrase};

/// Reads the matrices. A pair of nodes is a link if it has a cost of construction. It fails for
/// such a pair without a length, and for a pair with a winter cost but no ordinary one.
pub fn read(sources: &Matrices, notes: &mut Notes) -> Result<NamedLinks> {
    let mut named = NamedLinks::default();
    let read_matrix = |source: Option<&Source>| {
        source
            .map(|source| Matrix::read(source, &mut named, notes))
            .transpose()
    };
    let matrices = all_rows(sources.all().map(read_matrix))?;
    let [
        Some(lengths),
        Some(build_costs),
        restore_costs,
        winter_build_costs,
    ] = &matrices[..]
    else {
        unreachable!("the lengths and the costs of construction are always given");
    };
    let link = |ends: [usize; 2]| {
        let optional = |matrix: &Option<Matrix>| matrix.as_ref()?.get(ends);
        let refuse =
            |matrix: &Matrix, fault| Some(Err(Failure::new(matrix.place(ends, &named), fault)));
        let winter_build_cost = optional(winter_build_costs);
        match (lengths.get(ends), build_costs.get(ends)) {
            (_, None) if winter_build_cost.is_some() => {
                refuse(build_costs, Fault::LinkOnlyInWinter)
            }
            (_, None) => None,
            (None, Some(_)) => refuse(lengths, Fault::LinkWithoutLength),
            (Some(length_m), Some(build_cost)) => Some(Ok(TableLink {
                ends,
                length_m,
                build_cost,
                restore_cost: optional(restore_costs),
                winter_build_cost,
                ..TableLink::default()
            })),
        }
    };
    named.links = all_rows(node_pairs(named.nodes.len()).filter_map(link))?;
    Ok(named)
}

/// A matrix is a square table with the names of the nodes along its top and down its side, in any
/// order. It is symmetric, or has one side of its diagonal left empty.
struct Matrix {
    file: String,
    /// The amounts are indexed by the nodes of their row and their column. `None` means no link.
    amounts: Vec<Vec<Option<f64>>>,
}

impl Matrix {
    /// Reads one matrix. The first one that is read defines the nodes, and the others must name
    /// the same.
    fn read(source: &Source, named: &mut NamedLinks, notes: &mut Notes) -> Result<Self> {
        let (table, width) = read_table(source, notes)?;
        let file = table.file.clone();
        table.note_as_source(None, &[], notes);
        if named.nodes.is_empty() {
            for field in &table.fields[1..width] {
                named.add_node(&Cell::of_text(&field.name));
            }
        }
        let count = named.nodes.len();
        if count * count / 2 > caps::LINKS {
            let most = caps::LINKS;
            return Err(Failure::new(&file, Fault::MatrixTooLarge { count, most }));
        }
        let column_headings = (1..width).map(|column| {
            let spot = Phrase::AtColumnNumber { number: column + 1 };
            (spot, table.fields[column].name.clone())
        });
        let row_headings = table
            .rows
            .iter()
            .zip(&table.row_numbers)
            .map(|(cells, &number)| (Phrase::AtRow { number }, cells[0].to_string()));
        let columns = heading_of_each_node(&file, named, column_headings)?;
        let rows = heading_of_each_node(&file, named, row_headings)?;
        // The first column of the table holds the headings of the rows.
        let columns: Vec<_> = columns
            .iter()
            .map(|&heading| NumberColumn::new(&table, heading + 1))
            .collect();
        let amounts_of_row = |&row: &usize| {
            columns
                .iter()
                .map(|numbers| link_amount(numbers, row))
                .collect()
        };
        let amounts = all_rows(rows.iter().map(amounts_of_row))?;
        let matrix = Self { file, amounts };
        if !matrix.is_triangle() {
            all_rows(node_pairs(count).map(|ends| matrix.check_mirror(ends, named)))?;
        }
        Ok(matrix)
    }

    /// Names the cell of two nodes, for a message.
    fn place(&self, [from, to]: [usize; 2], named: &NamedLinks) -> Place {
        let name = |node: usize| named.nodes[node].clone();
        Place::from(&self.file)
            .at(Phrase::AtNamedRow { name: name(from) })
            .at(Phrase::AtColumn { name: name(to) })
    }

    /// Fails if the cell of two nodes differs from its mirror across the diagonal.
    fn check_mirror(&self, [from, to]: [usize; 2], named: &NamedLinks) -> Result<()> {
        let cell = self.amounts[from][to];
        let mirror = self.amounts[to][from];
        if cell == mirror {
            return Ok(());
        }
        let shown = |amount: Option<f64>| amount.map_or(Phrase::Nothing, Phrase::verbatim);
        let fault = Fault::AsymmetricMatrix {
            cell: shown(cell),
            mirror: shown(mirror),
        };
        Err(Failure::new(self.place([from, to], named), fault))
    }

    /// Returns whether all of one side of the diagonal is left empty. With two nodes that side is a
    /// single cell, which does not count.
    fn is_triangle(&self) -> bool {
        let count = self.amounts.len();
        count > 2
            && (node_pairs(count).all(|[from, to]| self.amounts[from][to].is_none())
                || node_pairs(count).all(|[from, to]| self.amounts[to][from].is_none()))
    }

    /// Returns the amount between two nodes, from whichever side of the diagonal has it.
    fn get(&self, [from, to]: [usize; 2]) -> Option<f64> {
        self.amounts[from][to].or(self.amounts[to][from])
    }
}

/// Returns the table of a matrix, and the number of its columns up to the last with a heading. It
/// fails for a row that is shorter than that.
fn read_table(source: &Source, notes: &mut Notes) -> Result<(AttributeTable, usize)> {
    let mut sheet = open::read_sheet(source, notes)?;
    let file = source.path().display();
    // Whatever stands above the row of names is a title, and has far fewer cells.
    let widest = sheet
        .rows
        .iter()
        .map(SheetRow::filled_count)
        .max()
        .unwrap_or(0);
    let is_header = |row: &SheetRow| row.filled_count() > (widest / 2).max(1);
    let Some(title_rows) = sheet.rows.iter().position(is_header) else {
        return Err(Failure::new(&file, Fault::EmptyMatrix));
    };
    sheet.rows.drain(..title_rows);
    remarks::drop_columns(&mut sheet, source, notes);
    trim_margins(&mut sheet);
    drop_plain_units(&mut sheet);
    let header = &sheet.rows[0];
    let width = header.width();
    if width < 2 {
        return Err(Failure::new(&file, Fault::EmptyMatrix));
    }
    if let Some(short_row) = sheet.rows.iter().find(|row| row.cells.len() < width) {
        let place = Place::from(&file)
            .at(Phrase::AtNodeRow {
                number: short_row.number,
                node: short_row.cells[0].to_string(),
            })
            .at(Phrase::AtColumn {
                name: header.cells[short_row.cells.len()].to_string(),
            });
        return Err(Failure::new(place, Fault::RaggedMatrix));
    }
    Ok((body::matrix(sheet, source)?, width))
}

/// Takes off the empty columns to the left of a matrix, and its row and its column of totals.
fn trim_margins(sheet: &mut RawSheet) {
    let first_filled = sheet
        .rows
        .iter()
        .filter_map(|row| Some(row.filled().next()?.0));
    let margin = first_filled.min().unwrap_or(0);
    let header = &sheet.rows[0];
    let last = header.width().saturating_sub(1);
    let end = if totals::is_label(header.cell(last)) && header.filled_count() > 2 {
        last
    } else {
        usize::MAX
    };
    for row in &mut sheet.rows {
        row.cells.truncate(end);
        row.cells.drain(..margin.min(row.cells.len()));
    }
    for merged in &mut sheet.merged_cells {
        merged.column = merged.column.saturating_sub(margin);
    }
    if let [_, .., last_row] = &sheet.rows[..]
        && totals::is_label(last_row.cell(0))
    {
        sheet.rows.pop();
    }
}

/// Takes off a row of units under the names, unless they are other than metres and whole money.
fn drop_plain_units(sheet: &mut RawSheet) {
    let is_plain_unit = |unit: String| {
        units::is_unit(&unit) && !units::has_multiple(&unit) && !units::has_other_length(&unit)
    };
    if let [_, row, ..] = &sheet.rows[..]
        && *row.cell(0) == Cell::Null
        && row
            .filled()
            .all(|(_, cell)| is_plain_unit(cell.to_string()))
    {
        sheet.rows.remove(1);
    }
}

/// Returns for each node the index of its heading. The headings come with their spots for
/// messages, and must name every node once.
fn heading_of_each_node(
    file: &str,
    named: &NamedLinks,
    headings: impl Iterator<Item = (Phrase, String)>,
) -> Result<Vec<usize>> {
    let mut indices = vec![None; named.nodes.len()];
    for (index, (spot, name)) in headings.enumerate() {
        let fail = |fault| Err(Failure::new(Place::from(file).at(spot), fault));
        match named.node(&name) {
            None => return fail(Fault::StrangeNode { name }),
            Some(node) if indices[node].is_some() => return fail(Fault::NodeNamedTwice { name }),
            Some(node) => indices[node] = Some(index),
        }
    }
    let missing = |name: &String| Failure::new(file, Fault::MatrixNotSquare { name: name.clone() });
    indices
        .into_iter()
        .zip(&named.nodes)
        .map(|(index, name)| index.ok_or_else(|| missing(name)))
        .collect()
}

/// Returns every pair of two different nodes once, with the lower first.
fn node_pairs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(move |from| (from + 1..count).map(move |to| [from, to]))
}
