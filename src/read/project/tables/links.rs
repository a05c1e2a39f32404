//! This module declares and reads `[links]`, which gives the possible roads in place of a map.

use crate::read::project::key::{Key, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::{PATHS, TEXTS};
use crate::read::project::reader::TableReader;
use crate::read::project::source::{self, PATH, Source};
use crate::text::Phrase;

const LANDINGS: Key<Vec<String>> = common("landings", TEXTS);
pub const NEIGHBOURS: Key<Vec<String>> = rare("neighbours", PATHS);
const LENGTH_MATRIX: Key<Vec<String>> = rare("length_matrix", PATHS);
const BUILD_MATRIX: Key<Vec<String>> = rare("build_matrix", PATHS);
const RESTORE_MATRIX: Key<Vec<String>> = rare("restore_matrix", PATHS);
const WINTER_BUILD_MATRIX: Key<Vec<String>> = rare("winter_build_matrix", PATHS);

pub const TABLE: ProjectTable = ProjectTable {
    name: "links",
    form: TableForm::Single,
    file: TableFile::Table,
    is_common: false,
    keys: &[
        &LANDINGS,
        &LENGTH_MATRIX,
        &BUILD_MATRIX,
        &RESTORE_MATRIX,
        &WINTER_BUILD_MATRIX,
        &NEIGHBOURS,
    ],
};

#[derive(Debug, Clone)]
pub struct LinkSources {
    pub tables: LinkTables,
    /// These are the names of the nodes that are landings.
    pub landings: Vec<String>,
    /// This table lists the stands that are neighbours.
    pub neighbours: Option<Source>,
}

#[derive(Debug, Clone)]
pub enum LinkTables {
    /// One table has a row for each link.
    List(Source),
    /// Each quantity has a table with a row and a column for each node.
    Matrices(Box<Matrices>),
}

#[derive(Debug, Clone)]
pub struct Matrices {
    pub length: Source,
    pub build: Source,
    pub restore: Option<Source>,
    pub winter_build: Option<Source>,
}

impl LinkSources {
    /// Returns whether every table says enough to be opened.
    pub fn is_complete(&self) -> bool {
        self.neighbours.iter().all(Source::is_complete)
            && match &self.tables {
                LinkTables::List(source) => source.is_complete(),
                LinkTables::Matrices(matrices) => matrices
                    .all()
                    .into_iter()
                    .flatten()
                    .all(Source::is_complete),
            }
    }
}

impl Matrices {
    /// Returns the sources in the order of the fields.
    pub fn all(&self) -> [Option<&Source>; 4] {
        [
            Some(&self.length),
            Some(&self.build),
            self.restore.as_ref(),
            self.winter_build.as_ref(),
        ]
    }
}

pub fn read(top: &TableReader) -> Option<LinkSources> {
    let table = top.table(TABLE.name)?;
    table.require(LANDINGS.name, Phrase::NameTheLandings);
    let matrices = [
        LENGTH_MATRIX,
        BUILD_MATRIX,
        RESTORE_MATRIX,
        WINTER_BUILD_MATRIX,
    ];
    let tables = if matrices.iter().any(|key| table.has(key.name)) {
        LinkTables::Matrices(Box::new(read_matrices(&table)))
    } else {
        LinkTables::List(source::read_table(&table, &PATH))
    };
    Some(LinkSources {
        tables,
        landings: LANDINGS.read(&table).unwrap_or_default(),
        neighbours: read_neighbours(&table),
    })
}

fn read_matrices(table: &TableReader) -> Matrices {
    if table.has(PATH.name) {
        table.given_twice(PATH.name, LENGTH_MATRIX.name);
    }
    let read_optional = |key: &Key<Vec<String>>| {
        if table.has(key.name) {
            Some(source::read_table(table, key))
        } else {
            None
        }
    };
    Matrices {
        length: source::read_table(table, &LENGTH_MATRIX),
        build: source::read_table(table, &BUILD_MATRIX),
        restore: read_optional(&RESTORE_MATRIX),
        winter_build: read_optional(&WINTER_BUILD_MATRIX),
    }
}

/// Reads the source of the neighbours. The layer and the filter of the table are those of the links alone.
fn read_neighbours(table: &TableReader) -> Option<Source> {
    table.has(NEIGHBOURS.name).then(|| Source {
        key: table.full_key(NEIGHBOURS.name),
        layer: None,
        filter: None,
        ..source::read_table(table, &NEIGHBOURS)
    })
}
