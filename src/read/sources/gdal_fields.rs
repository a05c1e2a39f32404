//! Reads the fields of GDAL's features, and holds their text back until its encoding is known.

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char};

use encoding_rs::{Encoding, WINDOWS_1252};
use gdal::vector::{Defn, Feature, OGRFieldType};

use crate::model::Cell;
use crate::read::files::encoding;
use crate::read::tables::spelling::on_one_line;
use crate::read::tables::table::{AttributeTable, DecimalMark, TableField};

/// # Safety
/// `text` is a C string that outlives the result.
unsafe fn bytes<'a>(text: *const c_char) -> &'a [u8] {
    // SAFETY: as the caller promises.
    unsafe { CStr::from_ptr(text) }.to_bytes()
}

/// This holds the text that waits for its encoding: the names of the fields, and the cells that are
/// not plain ASCII.
pub struct UndecodedText {
    kinds: Vec<OGRFieldType::Type>,
    names: Vec<Vec<u8>>,
    /// For each column, this lists the row and the bytes of each such cell.
    cells: BTreeMap<usize, Vec<(usize, Vec<u8>)>>,
}

impl UndecodedText {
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

    /// Returns the cells of a feature. Those that wait for their encoding are null until
    /// `decode_into`.
    pub fn read_row(&mut self, feature: &Feature, row: usize) -> Vec<Cell> {
        (0..self.kinds.len())
            .map(|column| self.read_cell(feature, row, column))
            .collect()
    }

    fn read_cell(&mut self, feature: &Feature, row: usize, column: usize) -> Cell {
        // SAFETY: the column exists, and the text is copied while the feature lives.
        unsafe {
            let feature = feature.c_feature();
            let index = column as i32;
            match self.kinds[column] {
                _ if gdal_sys::OGR_F_IsFieldSetAndNotNull(feature, index) == 0 => Cell::Null,
                OGRFieldType::OFTInteger | OGRFieldType::OFTInteger64 => {
                    Cell::Int(gdal_sys::OGR_F_GetFieldAsInteger64(feature, index))
                }
                OGRFieldType::OFTReal => match gdal_sys::OGR_F_GetFieldAsDouble(feature, index) {
                    real if real.is_nan() => Cell::Null,
                    real => Cell::Real(real),
                },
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

    fn texts_mut(&mut self) -> impl Iterator<Item = &mut Vec<u8>> {
        self.names
            .iter_mut()
            .chain(self.cells.values_mut().flatten().map(|(_, text)| text))
    }

    /// Turns the text back into the bytes of the file, if all of it fits cp1252. GDAL recodes
    /// MapInfo text by the file's header, which often says Latin where the text is Cyrillic.
    pub fn undo_latin_recoding(&mut self) {
        let as_latin = |text: &[u8]| {
            let (bytes, _, is_lossy) = WINDOWS_1252.encode(str::from_utf8(text).ok()?);
            if is_lossy {
                None
            } else {
                Some(bytes.into_owned())
            }
        };
        if self.texts_mut().all(|text| as_latin(text).is_some()) {
            for text in self.texts_mut() {
                *text = as_latin(text).unwrap_or_default();
            }
        }
    }

    /// Gives the table its fields, the cells that were held back, and the names of their encodings.
    ///
    /// Unless an encoding is `forced`, it is detected for the whole file, where `expected` wins a
    /// close call. Columns were often filled in different programs, so each may overrule that, and
    /// so may the names of the fields and any single cell of UTF-8.
    pub fn decode_into(
        mut self,
        table: &mut AttributeTable,
        forced: Option<&'static Encoding>,
        expected: Option<&'static Encoding>,
        stated_mark: Option<char>,
    ) {
        let detect =
            |texts: &[&[u8]], expected| forced.unwrap_or_else(|| encoding::detect(texts, expected));
        let decode = |text: &[u8], of_others| {
            let of_text = forced.unwrap_or_else(|| encoding::of_single_text(text, of_others));
            // A fixed-width field may cut its last letter in half.
            encoding::decode(text, of_text)
                .trim_end_matches('\u{fffd}')
                .to_string()
        };
        let beyond_ascii: Vec<&[u8]> = self
            .texts_mut()
            .map(|text| text.as_slice())
            .filter(|text| !text.is_ascii())
            .collect();
        let is_ascii = beyond_ascii.is_empty();
        let of_file = detect(&beyond_ascii, expected);

        let mut used = vec![of_file];
        for (column, cells) in &self.cells {
            let texts: Vec<_> = cells.iter().map(|(_, text)| text.as_slice()).collect();
            let of_column = detect(&texts, Some(of_file));
            if !used.contains(&of_column) {
                used.push(of_column);
            }
            for (row, text) in cells {
                table.rows[*row][*column] = Cell::of_text(&decode(text, of_column));
            }
        }

        let names: Vec<_> = self
            .names
            .iter()
            .map(Vec::as_slice)
            .filter(|name| !name.is_ascii())
            .collect();
        let of_names = detect(&names, Some(of_file));
        let field = |name: &Vec<u8>| TableField {
            name: on_one_line(&decode(name, of_names)),
            decimal_mark: stated_mark.map_or(DecimalMark::Unknown, DecimalMark::Stated),
            ..TableField::default()
        };
        table.fields = self.names.iter().map(field).collect();
        table.encoding = if is_ascii {
            "ASCII".into()
        } else {
            Vec::from_iter(used.into_iter().map(encoding::label)).join(" + ")
        };
    }
}
