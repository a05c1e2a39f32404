//! Candidate roads given as a list of links or as square matrices, in place of terrain.

use rustc_hash::FxHashMap;

use crate::error::{Error, Place, Problems, Result, all_rows};
use crate::model::{Cell, LinkTable, Notes, Site, Stand, TableLink, caps, highest_class};
use crate::read::project::{self, LinkTables, Matrices, Project, Source};
use crate::read::sources::open;
use crate::read::sources::request::Wanted;
use crate::read::stands::{self, Inventory};
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::Table;
use crate::read::tables::values::{find_class, parse_flag};
use crate::text::{Fault, Phrase, Warning};

/// The nodes and links that have been read so far.
#[derive(Debug, Default)]
struct Links {
    nodes: Vec<String>,
    links: Vec<TableLink>,
    by_key: FxHashMap<String, usize>,
}

impl Links {
    fn add_node(&mut self, name: &Cell) -> usize {
        *self.by_key.entry(name.key()).or_insert_with(|| {
            self.nodes.push(name.to_string());
            self.nodes.len() - 1
        })
    }

    fn node(&self, name: &str) -> Option<usize> {
        self.by_key.get(&Cell::of_text(name).key()).copied()
    }
}

pub fn read(
    project: &Project,
    spec: &project::Links,
    notes: &mut Notes,
) -> Result<(Inventory, Site)> {
    let mut problems = Problems::default();
    let fields = stands::fields_used(&project.stands);
    let layer = open::read(
        &project.stands.source,
        stands::wanted(project, &fields),
        notes,
    );
    let inventory = problems.keep(layer.and_then(|layer| {
        layer.table.describe(None, &fields, notes);
        stands::read(layer, project, notes)
    }));
    let links = problems.keep(match &spec.tables {
        LinkTables::List(source) => read_list(source, project, notes),
        LinkTables::Matrices(sources) => read_matrices(sources, notes),
    });
    let (inventory, links) = problems.finish(inventory.zip(links))?;
    let has_winter_costs = links
        .links
        .iter()
        .any(|link| link.winter_build_cost.is_some());
    if let Some(class) = project
        .first_winter_class()
        .filter(|class| has_winter_costs && class.build_per_km == 0.0)
    {
        return Err(Error::new(
            format!("class.{}.build_per_km", class.name),
            Fault::FreeFirstClass,
        ));
    }
    let (stands, attributes) = (&inventory.stands, &inventory.table);
    let unknown =
        |place: Place, name: &str| Error::new(place, Fault::UnknownNode { name: name.into() });
    let landing = |name: &String| {
        links
            .node(name)
            .ok_or_else(|| unknown("links.landings".into(), name))
    };
    let id_column = attributes.column(&project.stands.id[0], "stands.id")?;
    let stand_node = |(row, stand): (usize, &Stand)| match attributes.rows[row][id_column] {
        Cell::Null => Err(unknown(attributes.cell_place(row, id_column), "")),
        _ => links
            .node(&stand.id)
            .ok_or_else(|| unknown(attributes.cell_place(row, id_column), &stand.id)),
    };
    let landings = problems.keep(all_rows(spec.landings.iter().map(landing)));
    let stand_nodes = problems.keep(all_rows(stands.iter().enumerate().map(stand_node)));
    let (landings, stand_nodes) = problems.finish(landings.zip(stand_nodes))?;
    let table = LinkTable {
        nodes: links.nodes,
        links: links.links,
        landings,
        stand_nodes,
    };
    Ok((inventory, Site::Links(table)))
}

fn amount(table: &Table, numbers: &NumberColumn, row: usize, column: usize) -> Result<Option<f64>> {
    match numbers.get(row)? {
        Some(number) if number < 0.0 => Err(Error::new(
            table.cell_place(row, column),
            Fault::NegativeLink { number },
        )),
        number => Ok(number),
    }
}

fn read_list(source: &Source, project: &Project, notes: &mut Notes) -> Result<Links> {
    const NEEDED: [&str; 4] = ["from", "to", "length_m", "build_cost"];
    let table = open::read(
        source,
        Wanted {
            fields: &NEEDED,
            most_rows: caps::LINKS,
            ..Wanted::ANY_TABLE
        },
        notes,
    )?
    .table;
    let columns = all_rows(NEEDED.iter().map(|name| table.column(name, "[links]")))?;
    // A DBF cuts names to ten letters.
    let (restore, existing) = (
        table.find("restore_cost").or(table.find("restore_co")),
        table.find("existing"),
    );
    let winter = table.find("winter_build_cost").or(table.find("winter_bui"));
    let used: Vec<_> = columns
        .iter()
        .chain(&restore)
        .chain(&winter)
        .chain(&existing)
        .map(|&column| table.fields[column].name.as_str())
        .collect();
    table.describe(None, &used, notes);
    let reader = ListReader {
        table: &table,
        ends: [columns[0], columns[1]],
        amounts: [Some(columns[2]), Some(columns[3]), restore, winter]
            .map(|own| own.map(|column| (column, NumberColumn::new(&table, column)))),
        existing,
    };
    let mut links = Links::default();
    let link = |row: usize| reader.link(row, &mut links, project);
    let mut list = all_rows((0..table.rows.len()).map(link))?;
    list.retain(|link| link.ends[0] != link.ends[1]);
    if let count @ 1.. = table.rows.len() - list.len() {
        let file = &table.file;
        notes.warn(Warning::LinksToItself {
            file: file.clone(),
            count,
        });
    }
    links.links = list;
    Ok(links)
}

/// The columns of a list of links.
struct ListReader<'a> {
    table: &'a Table,
    ends: [usize; 2],
    /// Length, construction, restoration, and construction in winter.
    amounts: [Option<(usize, NumberColumn<'a>)>; 4],
    existing: Option<usize>,
}

impl ListReader<'_> {
    fn link(&self, row: usize, links: &mut Links, project: &Project) -> Result<TableLink> {
        let (table, cells) = (self.table, &self.table.rows[row]);
        let empty = |column| Error::new(table.cell_place(row, column), Fault::EmptyCell);
        if let Some(column) = self.ends.into_iter().find(|&own| cells[own] == Cell::Null) {
            return Err(empty(column));
        }
        let class = self
            .existing
            .map(|column| existing_class(table, row, column, project));
        let existing = class.transpose()?.flatten();
        let number = |index: usize, may_be_empty: bool| match &self.amounts[index] {
            None => Ok(None),
            Some((column, numbers)) => match amount(table, numbers, row, *column)? {
                None if !may_be_empty => Err(empty(*column)),
                found => Ok(found),
            },
        };
        Ok(TableLink {
            ends: self.ends.map(|column| links.add_node(&cells[column])),
            length_m: number(0, false)?.unwrap_or(0.0),
            build_cost: number(1, existing.is_some())?.unwrap_or(0.0),
            restore_cost: number(2, true)?,
            winter_build_cost: number(3, true)?,
            existing,
        })
    }
}

/// Yes stands for the highest class; a class may also be named.
fn existing_class(
    table: &Table,
    row: usize,
    column: usize,
    project: &Project,
) -> Result<Option<u8>> {
    let text = table.rows[row][column].to_string();
    match (parse_flag(&text), find_class(&text, &project.classes)) {
        (Some(is_existing), _) => Ok(is_existing.then_some(highest_class(&project.classes) as u8)),
        (None, class) if class.is_some() || text.is_empty() => Ok(class.map(|class| class as u8)),
        _ => Err(Error::new(
            table.cell_place(row, column),
            Fault::NotExistingOrClass { text },
        )),
    }
}

/// A square table with the node names along its top and down its side.
struct Matrix {
    table: Table,
    /// By the nodes' numbers; `None` is no link.
    cells: Vec<Vec<Option<f64>>>,
}

impl Matrix {
    /// Also returns the number of its columns that have a heading.
    fn table(source: &Source, notes: &mut Notes) -> Result<(Table, usize)> {
        let (mut sheet, file) = (open::read_sheet(source, notes)?, source.path().display());
        let is_filled = |cell: &Cell| *cell != Cell::Null;
        // Whatever stands above the row of names is a title.
        let top = sheet
            .rows
            .iter()
            .position(|(_, cells)| cells.iter().filter(|own| is_filled(own)).count() > 1);
        sheet
            .rows
            .drain(..top.ok_or_else(|| Error::new(&file, Fault::EmptyMatrix))?);
        let names = &sheet.rows[0].1;
        let width = names.iter().rposition(is_filled).map_or(0, |last| last + 1);
        if let Some(&(number, ref cells)) = sheet.rows.iter().find(|(_, cells)| cells.len() < width)
        {
            let (node, name) = (cells[0].to_string(), names[cells.len()].to_string());
            let place = Place::from(&file)
                .at(Phrase::AtNodeRow { number, node })
                .at(Phrase::AtColumn { name });
            return Err(Error::new(place, Fault::RaggedMatrix));
        }
        let first_name = names[1].key();
        Ok((sheet.into_table(source, &[&first_name])?, width))
    }

    fn read(source: &Source, links: &mut Links, notes: &mut Notes) -> Result<Self> {
        let (table, width) = Self::table(source, notes)?;
        let file = table.file.clone();
        table.describe(None, &[], notes);
        if links.nodes.is_empty() {
            table.fields[1..width]
                .iter()
                .for_each(|field| _ = links.add_node(&Cell::of_text(&field.name)));
        }
        let count = links.nodes.len();
        if count * count / 2 > caps::LINKS {
            return Err(Error::new(
                &file,
                Fault::MatrixTooLarge {
                    count,
                    most: caps::LINKS,
                },
            ));
        }
        let columns = Self::order(
            &file,
            links,
            (1..width).map(|column| {
                (
                    Phrase::AtColumnNumber { number: column + 1 },
                    table.fields[column].name.clone(),
                )
            }),
        )?;
        let rows = Self::order(
            &file,
            links,
            table
                .rows
                .iter()
                .zip(&table.numbers)
                .map(|(cells, number)| (Phrase::AtRow { number: *number }, cells[0].to_string())),
        )?;
        let numbers: Vec<_> = columns
            .iter()
            .map(|&column| NumberColumn::new(&table, column + 1))
            .collect();
        let line = |&row: &usize| {
            columns
                .iter()
                .zip(&numbers)
                .map(|(&column, numbers)| amount(&table, numbers, row, column + 1))
                .collect()
        };
        let cells = all_rows(rows.iter().map(line))?;
        let matrix = Self { table, cells };
        if !matrix.is_triangle() {
            all_rows(pairs(count).map(|[a, b]| matrix.check_mirror(a, b, links)))?;
        }
        Ok(matrix)
    }

    /// For each node, its place among the headings, which must name every node once.
    fn order(
        file: &str,
        links: &Links,
        headings: impl Iterator<Item = (Phrase, String)>,
    ) -> Result<Vec<usize>> {
        let mut places = vec![None; links.nodes.len()];
        for (place, (heading, name)) in headings.enumerate() {
            let fault = match links.node(&name) {
                None => Fault::StrangeNode { name },
                Some(node) if places[node].replace(place).is_some() => {
                    Fault::NodeNamedTwice { name }
                }
                Some(_) => continue,
            };
            return Err(Error::new(Place::from(file).at(heading), fault));
        }
        let missing =
            |name: &String| Error::new(file, Fault::MatrixNotSquare { name: name.clone() });
        places
            .into_iter()
            .zip(&links.nodes)
            .map(|(place, name)| place.ok_or_else(|| missing(name)))
            .collect()
    }

    fn place(&self, a: usize, b: usize, links: &Links) -> Place {
        let name = |node: usize| links.nodes[node].clone();
        Place::from(&self.table.file)
            .at(Phrase::AtNamedRow { name: name(a) })
            .at(Phrase::AtColumn { name: name(b) })
    }

    fn check_mirror(&self, a: usize, b: usize, links: &Links) -> Result<()> {
        let shown = |cell: Option<f64>| cell.map_or(Phrase::Nothing, Phrase::verbatim);
        let (cell, mirror) = (self.cells[a][b], self.cells[b][a]);
        if cell == mirror {
            return Ok(());
        }
        Err(Error::new(
            self.place(a, b, links),
            Fault::AsymmetricMatrix {
                cell: shown(cell),
                mirror: shown(mirror),
            },
        ))
    }

    /// Whether all of one side of the diagonal is left empty.
    fn is_triangle(&self) -> bool {
        let count = self.cells.len();
        count > 2
            && (pairs(count).all(|[a, b]| self.cells[a][b].is_none())
                || pairs(count).all(|[a, b]| self.cells[b][a].is_none()))
    }

    fn get(&self, [a, b]: [usize; 2]) -> Option<f64> {
        self.cells[a][b].or(self.cells[b][a])
    }
}

fn pairs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(move |a| (a + 1..count).map(move |b| [a, b]))
}

fn read_matrices(sources: &Matrices, notes: &mut Notes) -> Result<Links> {
    let mut links = Links::default();
    let read = |source: Option<&Source>| {
        source
            .map(|own| Matrix::read(own, &mut links, notes))
            .transpose()
    };
    let matrices = all_rows(sources.all().into_iter().map(read))?;
    let link = |ends: [usize; 2]| {
        let [length_m, build_cost, restore_cost, winter_build_cost] =
            [0, 1, 2, 3].map(|own| matrices[own].as_ref()?.get(ends));
        let refuse = |matrix: usize, fault| {
            Some(Err(Error::new(
                matrices[matrix].as_ref()?.place(ends[0], ends[1], &links),
                fault,
            )))
        };
        match (length_m, build_cost) {
            (_, None) => winter_build_cost.and_then(|_| refuse(1, Fault::LinkOnlyInWinter)),
            (None, _) => refuse(0, Fault::LinkWithoutLength),
            (Some(length_m), Some(build_cost)) => Some(Ok(TableLink {
                ends,
                length_m,
                build_cost,
                restore_cost,
                winter_build_cost,
                existing: None,
            })),
        }
    };
    links.links = all_rows(pairs(links.nodes.len()).filter_map(link))?;
    Ok(links)
}
