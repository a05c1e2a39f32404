//! This module declares the keys at the top of the file, and `[output]`.

use crate::model::FORMAT;
use crate::read::project::key::{Key, KeyOr, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::{CRS_NAME, CodeOf, TEXT, WholeBetween};
use crate::read::project::reader::TableReader;
use crate::read::project::source::CRS;
use crate::text::Language;

const NAME: Key<String> = common("name", TEXT);
pub const CURRENCY: Key<String> = common("currency", TEXT);
pub const LANGUAGE: KeyOr<Language> =
    common("language", &CodeOf(&Language::ALL, Language::code)).or_unlisted(Language::English);
pub const FORMAT_VERSION: KeyOr<i64> = rare("format", &WholeBetween(1, FORMAT)).or_unlisted(FORMAT);

pub const TOP: ProjectTable = ProjectTable {
    name: "",
    form: TableForm::Top,
    file: TableFile::None,
    is_common: true,
    keys: &[&NAME, &CURRENCY, &LANGUAGE, &CRS, &FORMAT_VERSION],
};

pub const OUTPUT_CRS: Key<String> = common("crs", CRS_NAME);

pub const OUTPUT: ProjectTable = ProjectTable {
    name: "output",
    form: TableForm::Single,
    file: TableFile::None,
    is_common: false,
    keys: &[&OUTPUT_CRS],
};

/// Returns the project's name, which by default is that of its file.
pub fn read_name(top: &TableReader) -> String {
    NAME.read(top).unwrap_or_else(|| {
        let stem = top.findings.file.file_stem().unwrap_or_default();
        stem.to_string_lossy().into_owned()
    })
}
