//! This module reads a *source*: the keys that say which file a table names, and how to read it.

use std::path::{Path, PathBuf};

use toml::Value;

use super::key::{
    Accepts, AnyKey, Key, KeyDescription, KeyKind, KeyOr, TableFile, common, describe_all, rare,
};
use super::kinds::{CRS_NAME, Convertible, FLAG, OneOf, PATHS, TEXT};
use super::reader::TableReader;
use crate::text::{Fault, Phrase};

pub const PATH: Key<Vec<String>> = common("path", PATHS);
pub const LAYER: Key<String> = rare("layer", TEXT);
pub const WHERE: Key<String> = rare("where", TEXT);
pub const ENCODING: Key<String> = rare("encoding", TEXT);
pub const DECIMAL: Key<char> = rare("decimal", &OneOf(&[(",", ','), (".", '.')]));
pub const CRS: Key<String> = rare("crs", CRS_NAME);
pub const SWAP_XY: KeyOr<bool> = rare("swap_xy", FLAG).or_unlisted(false);
pub const JOIN: Key<Join> = rare("join", &JoinTable);

const JOIN_ON: Key<Vec<FieldPair>> = common("on", FIELD_PAIRS);
const JOIN_REPEATED: Key<Repeated> = common(
    "repeated",
    &OneOf(&[("sum", Repeated::Sum), ("first", Repeated::First)]),
);

/// Describes all keys of a table that names the given kind of file, in the order of a form.
pub fn describe_keys(file: TableFile, table_keys: &[&dyn AnyKey]) -> Vec<KeyDescription> {
    let reading: &[&dyn AnyKey] = &[&LAYER, &WHERE, &ENCODING, &DECIMAL];
    let groups: &[&[&dyn AnyKey]] = match file {
        TableFile::None => &[table_keys],
        TableFile::Layer(_) => &[&[&PATH], table_keys, reading, &[&CRS, &SWAP_XY, &JOIN]],
        TableFile::Table => &[&[&PATH], table_keys, reading],
        TableFile::Raster => &[&[&PATH, &CRS], table_keys],
    };
    describe_all(&groups.concat())
}

#[derive(Debug, Clone, Default)]
pub struct Source {
    /// Messages name the source by this, which is the name of its table in the project.
    pub key: String,
    /// This holds one file, or the tiles of a raster. It is empty if the key is missing or faulty.
    pub paths: Vec<PathBuf>,
    pub layer: Option<String>,
    pub filter: Option<String>,
    pub encoding: Option<String>,
    pub crs: Option<String>,
    /// This is the decimal mark of numbers that are stored as text.
    pub decimal: Option<char>,
    pub swap_xy: bool,
    pub join: Option<Box<Join>>,
}

/// Names a table whose rows are joined to the features of a layer.
#[derive(Debug, Clone)]
pub struct Join {
    pub source: Source,
    pub on: Vec<FieldPair>,
    pub repeated: Option<Repeated>,
}

/// Names a field of the layer, and then the field of the joined table that must match it.
type FieldPair = (String, String);

/// Says what to do when several different rows of a joined table match one feature.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Repeated {
    Sum,
    First,
}

impl Source {
    /// This is the key of the source that `evaluate` reads.
    pub const NETWORK: &str = "network";
    /// This stands for the file where the project itself lists the landings.
    pub const POINTS: &str = "landings.points";

    pub fn of_file(key: &str, path: &Path) -> Self {
        Self {
            key: key.into(),
            paths: vec![path.into()],
            ..Self::default()
        }
    }

    /// Returns the first file, or an empty path if there is none.
    pub fn path(&self) -> &Path {
        self.paths.first().map_or(Path::new(""), PathBuf::as_path)
    }

    /// Returns whether the source says enough to be opened. In a project with faults it may not.
    pub(super) fn is_complete(&self) -> bool {
        let is_joinable = |join: &Join| !join.source.paths.is_empty() && !join.on.is_empty();
        !self.paths.is_empty() && self.join.as_deref().is_none_or(is_joinable)
    }
}

/// Reads the source of a vector layer.
pub fn read_layer(table: &TableReader) -> Source {
    Source {
        crs: CRS.read(table),
        swap_xy: SWAP_XY.read(table),
        join: JOIN.read(table).map(Box::new),
        ..read_table(table, &PATH)
    }
}

/// Reads the source of a table without geometry, whose file is named by `path_key`.
pub fn read_table(table: &TableReader, path_key: &Key<Vec<String>>) -> Source {
    let paths = read_paths(table, path_key);
    if paths.len() > 1 {
        table.fault(path_key.name, Fault::SeveralFiles);
    }
    Source {
        key: table.name.clone(),
        paths,
        layer: LAYER.read(table),
        filter: WHERE.read(table),
        encoding: ENCODING.read(table),
        decimal: DECIMAL.read(table),
        ..Source::default()
    }
}

/// Reads the source of a raster, which may be in several tiles.
pub fn read_raster(table: &TableReader) -> Source {
    Source {
        key: table.name.clone(),
        paths: read_paths(table, &PATH),
        crs: CRS.read(table),
        ..Source::default()
    }
}

fn read_paths(table: &TableReader, path_key: &Key<Vec<String>>) -> Vec<PathBuf> {
    table.require(path_key.name, Phrase::NameTheFile);
    let paths = path_key.read(table).unwrap_or_default();
    paths
        .iter()
        .map(|path| table.findings.folder().join(path.replace('\\', "/")))
        .collect()
}

/// Accepts the table `join` within a source.
struct JoinTable;

impl Accepts<Join> for JoinTable {
    fn kind(&self) -> KeyKind {
        KeyKind::Table
    }

    fn read(&self, table: &TableReader, key: &'static str) -> Option<Join> {
        let join = table.table(key)?;
        let expected = Phrase::AnyJoinKeys.into();
        join.require(JOIN_ON.name, Phrase::Give { expected });
        Some(Join {
            source: read_table(&join, &PATH),
            on: JOIN_ON.read(&join).unwrap_or_default(),
            repeated: JOIN_REPEATED.read(&join),
        })
    }

    fn inner_keys(&self) -> Vec<KeyDescription> {
        describe_keys(TableFile::Table, &[&JOIN_ON, &JOIN_REPEATED])
    }
}

const FIELD_PAIRS: &Convertible<Vec<FieldPair>> = &Convertible {
    kind: KeyKind::JoinFields,
    expected: Phrase::AnyJoinKeys,
    convert: as_field_pairs,
};

/// Reads a name that both sides share, a list of such names and of pairs, or a table of pairs.
fn as_field_pairs(value: &Value) -> Option<Vec<FieldPair>> {
    let pair = |layer_field: &str, joined_field: &Value| {
        Some((layer_field.to_string(), joined_field.as_str()?.to_string()))
    };
    let name_or_pair = |item: &Value| match item.as_array().map(Vec::as_slice) {
        Some([layer_field, joined_field]) => pair(layer_field.as_str()?, joined_field),
        _ => pair(item.as_str()?, item),
    };
    let pairs: Option<Vec<_>> = match value {
        Value::Table(fields) => fields
            .iter()
            .map(|(layer_field, joined_field)| pair(layer_field, joined_field))
            .collect(),
        Value::Array(items) => items.iter().map(name_or_pair).collect(),
        single => name_or_pair(single).map(|pair| vec![pair]),
    };
    pairs.filter(|pairs| !pairs.is_empty())
}
