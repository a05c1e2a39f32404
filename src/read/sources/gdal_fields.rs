//! The fields of GDAL's features, whose text is held back until its encoding is known.

use std::ffi::{CStr, c_char};

use encoding_rs::{Encoding, WINDOWS_1252};
use gdal::vector::{Defn, Feature, OGRFieldType};

use crate::model::Cell;
use crate::read::files::encoding;
use crate::read::tables::table::{Decimals, Field, Table};

/// # Safety
/// `text` is a C string that outlives the result.
unsafe fn bytes<'a>(text: *const c_char) -> &'a [u8] {
    // SAFETY: as the caller promises.
    unsafe { CStr::from_ptr(text) }.to_bytes()
}

/// The text that waits for its encoding: field names, and per column the cells beyond ASCII.
pub struct Texts {
    kinds: Vec<OGRFieldType::Type>,
    names: Vec<Vec<u8>>,
    cells: std::collections::BTreeMap<usize, Vec<(usize, Vec<u8>)>>,
}

impl Texts {
    pub fn new(fields: &Defn) -> Self {
        let kinds: Vec<_> = fields.fields().map(|field| field.field_type()).collect();
        // SAFETY: the column exists, and its name is copied while the layer lives.
        let name = |column: usize| unsafe {
            let field = gdal_sys::OGR_FD_GetFieldDefn(fields.c_defn(), column as i32);
            bytes(gdal_sys::OGR_Fld_GetNameRef(field)).to_vec()
        };
        Self {
            names: (0..kinds.len()).map(name).collect(),
            kinds,
            cells: Default::default(),
        }
    }

    pub fn row(&mut self, feature: &Feature, row: usize) -> Vec<Cell> {
        (0..self.kinds.len())
            .map(|column| self.cell(feature, row, column))
            .collect()
    }

    fn cell(&mut self, feature: &Feature, row: usize, column: usize) -> Cell {
        // SAFETY: the column exists, and the text is copied while the feature lives.
        unsafe {
            let (feature, index) = (feature.c_feature(), column as i32);
            match self.kinds[column] {
                _ if gdal_sys::OGR_F_IsFieldSetAndNotNull(feature, index) == 0 => Cell::Null,
                OGRFieldType::OFTInteger | OGRFieldType::OFTInteger64 => {
                    Cell::Int(gdal_sys::OGR_F_GetFieldAsInteger64(feature, index))
                }
                OGRFieldType::OFTReal => Some(gdal_sys::OGR_F_GetFieldAsDouble(feature, index))
                    .filter(|real| !real.is_nan())
                    .map_or(Cell::Null, Cell::Real),
                _ => {
                    let text = bytes(gdal_sys::OGR_F_GetFieldAsString(feature, index));
                    if text.is_ascii() {
                        return Cell::of_text(&String::from_utf8_lossy(text));
                    }
                    self.cells
                        .entry(column)
                        .or_default()
                        .push((row, text.to_vec()));
                    Cell::Null
                }
            }
        }
    }

    fn all_mut(&mut self) -> impl Iterator<Item = &mut Vec<u8>> {
        self.names
            .iter_mut()
            .chain(self.cells.values_mut().flatten().map(|(_, text)| text))
    }

    /// GDAL recodes MapInfo text by the file's header, which often says Latin over Cyrillic.
    pub fn undo_latin_recoding(&mut self) {
        let latin = |text: &[u8]| {
            Some(WINDOWS_1252.encode(str::from_utf8(text).ok()?))
                .filter(|(_, _, lost)| !lost)
                .map(|(bytes, ..)| bytes.into_owned())
        };
        if self.all_mut().all(|text| latin(text).is_some()) {
            self.all_mut()
                .for_each(|text| *text = latin(text).unwrap_or_default());
        }
    }

    /// Columns were often filled in different programs, so each may overrule the file's encoding.
    pub fn decode_into(
        mut self,
        table: &mut Table,
        forced: Option<&'static Encoding>,
        expected: Option<&'static Encoding>,
        decimal: Option<char>,
    ) {
        let all: Vec<&[u8]> = self
            .all_mut()
            .map(|text| text.as_slice())
            .filter(|text| !text.is_ascii())
            .collect();
        let is_ascii = all.is_empty();
        let overall = forced.unwrap_or_else(|| encoding::detect(&all, expected));
        let mut used = vec![overall];
        let decode = |encoding, text: &[u8]| {
            let own = forced.unwrap_or_else(|| encoding::of_one_text(text, encoding));
            own.decode(text).0.trim_end_matches('\u{fffd}').to_string()
        };
        for (column, cells) in &self.cells {
            let own = forced.unwrap_or_else(|| {
                encoding::detect(
                    &cells
                        .iter()
                        .map(|(_, text)| text.as_slice())
                        .collect::<Vec<_>>(),
                    Some(overall),
                )
            });
            used.extend(Some(own).filter(|own| !used.contains(own)));
            for (row, text) in cells {
                table.rows[*row][*column] = Cell::of_text(&decode(own, text));
            }
        }
        let decimals = decimal.map_or(Decimals::Unknown, Decimals::Stated);
        let names: Vec<_> = self
            .names
            .iter()
            .map(Vec::as_slice)
            .filter(|name| !name.is_ascii())
            .collect();
        let of_names = forced.unwrap_or_else(|| encoding::detect(&names, Some(overall)));
        table.fields = self
            .names
            .iter()
            .map(|name| Field {
                name: decode(of_names, name).trim().into(),
                decimals,
                joined: None,
            })
            .collect();
        table.encoding = if is_ascii {
            "ASCII".into()
        } else {
            used.into_iter()
                .map(encoding::label)
                .collect::<Vec<_>>()
                .join(" + ")
        };
    }
}
