//! Reads links from a table with one link in each row.

use super::named_links::{NamedLinks, link_amount};
use crate::error::{Failure, Place, Result, all_rows};
use crate::model::{Cell, Notes, TableLink, caps, highest_class};
use crate::read::project::{Project, Source};
use crate::read::sources::open;
use crate::read::sources::request::ReadRequest;
use crate::read::tables::numbers::{NumberColumn, means_no_value};
use crate::read::tables::table::AttributeTable;
use crate::read::tables::units;
use crate::read::tables::values::{find_class, parse_flag};
use crate::text::{Fault, Phrase, Warning, first_few};

const REQUIRED_FIELDS: [&str; 4] = ["from", "to", "length_m", "build_cost"];

/// Reads the list. A link from a node to itself is dropped with a warning, but its node stays.
pub fn read(source: &Source, project: &Project, notes: &mut Notes) -> Result<NamedLinks> {
    let request = ReadRequest {
        fields: &REQUIRED_FIELDS,
        most_rows: caps::LINKS,
        ..ReadRequest::ANY_TABLE
    };
    let table = open::read(source, request, notes)?.table;
    let columns = ListColumns::find(&table, notes)?;
    let mut named = NamedLinks::default();
    let rows = 0..table.rows.len();
    named.links = all_rows(rows.map(|row| columns.link(row, &mut named, project)))?;
    named.links.retain(|link| link.ends[0] != link.ends[1]);
    let count = table.rows.len() - named.links.len();
    if count > 0 {
        let file = table.file.clone();
        notes.warn(Warning::LinksToItself { file, count });
    }
    if !named.look_alikes.is_empty() {
        notes.warn(Warning::LookAlikeKeys {
            file: table.file.clone(),
            count: named.look_alikes.len(),
            few: first_few(&named.look_alikes),
        });
    }
    Ok(named)
}

/// Refuses a column under whose heading stands another unit than the metre, or than whole money.
fn check_unit(table: &AttributeTable, column: usize, is_length: bool) -> Result<()> {
    let field = &table.fields[column];
    let is_other_unit = |heading: &&String| {
        units::is_unit(heading)
            && (units::has_multiple(heading) || (is_length && units::has_other_length(heading)))
    };
    let Some(unit) = field.headings.iter().find(is_other_unit).cloned() else {
        return Ok(());
    };
    let place = Place::from(&table.file).at(Phrase::AtColumn {
        name: field.name.clone(),
    });
    Err(Failure::new(place, Fault::LinksInOtherUnit { unit }))
}

/// This holds the columns of a list of links.
struct ListColumns<'a> {
    table: &'a AttributeTable,
    ends: [usize; 2],
    length_m: NumberColumn<'a>,
    build_cost: NumberColumn<'a>,
    restore_cost: Option<NumberColumn<'a>>,
    winter_build_cost: Option<NumberColumn<'a>>,
    existing: Option<usize>,
}

impl<'a> ListColumns<'a> {
    /// Finds the columns, and notes the table as a source with the fields that it has.
    fn find(table: &'a AttributeTable, notes: &mut Notes) -> Result<Self> {
        let required = all_rows(REQUIRED_FIELDS.map(|name| table.column(name, "[links]")))?;
        let [from, to, length_m, build_cost] = required[..] else {
            unreachable!("there is a column for each required field");
        };
        // A DBF cuts names to ten letters.
        let optional = |name: &str| {
            let short_name = &name[..name.len().min(10)];
            let name = if table.find(name).is_some() {
                name
            } else {
                short_name
            };
            table.optional_column(name, "[links]")
        };
        let restore_cost = optional("restore_cost")?;
        let winter_build_cost = optional("winter_build_cost")?;
        let existing = optional("existing")?;
        let amounts = [length_m, build_cost]
            .into_iter()
            .chain(restore_cost)
            .chain(winter_build_cost);
        all_rows(amounts.map(|column| check_unit(table, column, column == length_m)))?;
        let used_fields: Vec<_> = required
            .iter()
            .chain(&restore_cost)
            .chain(&winter_build_cost)
            .chain(&existing)
            .map(|&column| table.fields[column].name.as_str())
            .collect();
        table.note_as_source(None, &used_fields, notes);
        let numbers = |column| NumberColumn::new(table, column);
        Ok(Self {
            table,
            ends: [from, to],
            length_m: numbers(length_m),
            build_cost: numbers(build_cost),
            restore_cost: restore_cost.map(numbers),
            winter_build_cost: winter_build_cost.map(numbers),
            existing,
        })
    }

    /// Reads the link of one row, and adds its ends to the nodes.
    fn link(&self, row: usize, named: &mut NamedLinks, project: &Project) -> Result<TableLink> {
        let cells = &self.table.rows[row];
        for column in self.ends {
            if cells[column] == Cell::Null {
                return Err(Failure::new(
                    self.table.cell_place(row, column),
                    Fault::EmptyCell,
                ));
            }
        }
        let existing = self.existing_class(row, project)?;
        let required = |numbers: &NumberColumn| {
            link_amount(numbers, row)?.ok_or_else(|| numbers.error(row, Fault::EmptyCell))
        };
        let optional = |numbers: &Option<NumberColumn>| match numbers {
            Some(numbers) => link_amount(numbers, row),
            None => Ok(None),
        };
        Ok(TableLink {
            ends: self.ends.map(|column| named.add_node(&cells[column])),
            length_m: required(&self.length_m)?,
            // A road that exists needs no cost of construction.
            build_cost: if existing.is_some() {
                link_amount(&self.build_cost, row)?.unwrap_or(0.0)
            } else {
                required(&self.build_cost)?
            },
            restore_cost: optional(&self.restore_cost)?,
            winter_build_cost: optional(&self.winter_build_cost)?,
            existing,
            is_class_assumed: self
                .existing
                .is_some_and(|column| parse_flag(&cells[column].to_string()) == Some(true)),
        })
    }

    /// Returns the class of the link if it exists already. The cell may name a class, or say yes
    /// for the highest one.
    fn existing_class(&self, row: usize, project: &Project) -> Result<Option<u8>> {
        let Some(column) = self.existing else {
            return Ok(None);
        };
        let text = self.table.rows[row][column].to_string();
        if let Some(is_existing) = parse_flag(&text) {
            return Ok(is_existing.then_some(highest_class(&project.classes) as u8));
        }
        match find_class(&text, &project.classes) {
            Some(class) => Ok(Some(class as u8)),
            None if means_no_value(&text) => Ok(None),
            None => Err(Failure::new(
                self.table.cell_place(row, column),
                Fault::NotExistingOrClass { text },
            )),
        }
    }
}
