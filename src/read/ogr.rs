//! Reads a vector layer, a DBF or a sheet of a workbook through GDAL.

use std::ffi::{CStr, c_char};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use gdal::vector::{Feature, LayerAccess, OGRFieldType, OGRwkbGeometryType};
use gdal::{Dataset, DatasetOptions, GdalOpenFlags, Metadata};

use super::layer::Layer;
use super::sheet::Sheet;
use super::table::{Decimals, Field, Table};
use super::{encoding, files, integrity, shapes};
use crate::error::{Error, Result};
use crate::gis::crs::Crs;
use crate::gis::gdal_setup::{self, explain, take_failure};
use crate::model::Cell;
use crate::read::project::Source;
use crate::text::{Fault, Phrase};

pub struct Opened<'a> {
    source: &'a Source,
    dataset: Dataset,
    layer_index: usize,
}

impl<'a> Opened<'a> {
    pub fn new(path: &Path, source: &'a Source) -> Result<Self> {
        gdal_setup::start();
        integrity::check(path, source.path())?;
        let path = if files::extension(path) == "zip" {
            member_of_zip(path, source)?
        } else {
            path.into()
        };
        // An empty encoding keeps the bytes of a DBF as they are, to be judged here.
        let is_dbf = ["shp", "dbf"].contains(&files::extension(&path).as_str()) || path.is_dir();
        let options = DatasetOptions {
            open_flags: GdalOpenFlags::GDAL_OF_VECTOR | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
            open_options: is_dbf.then_some(&["ENCODING="]),
            ..DatasetOptions::default()
        };
        take_failure();
        let dataset = Dataset::open_ex(&path, options)
            .map_err(|error| files::unreadable(source.path(), explain(&error)))?;
        let names: Vec<_> = dataset.layers().map(|layer| layer.name()).collect();
        if let Some(failure) = take_failure().filter(|_| is_dbf || names.is_empty()) {
            return Err(files::unreadable(source.path(), failure));
        }
        let layer_index = if path.starts_with("/vsizip") {
            0
        } else {
            choose_layer(&names, source)?
        };
        Ok(Self {
            source,
            dataset,
            layer_index,
        })
    }

    pub fn is_workbook(&self) -> bool {
        ["XLSX", "ODS"].contains(&self.dataset.driver().short_name().as_str())
    }

    fn unreadable(&self, why: Phrase) -> Error {
        files::unreadable(self.source.path(), why)
    }

    pub fn sheet(&self) -> Result<Sheet> {
        let table = self.read(None, usize::MAX)?.0.table;
        let mut sheet = Sheet {
            encoding: table.encoding,
            ..Sheet::default()
        };
        table
            .numbers
            .into_iter()
            .zip(table.rows)
            .for_each(|(number, cells)| sheet.push(number, cells));
        Ok(sheet)
    }

    /// The layer, and whether GDAL applied the filter. It cannot where the filter names a joined
    /// field, or holds Cyrillic while the file's text is still undecoded.
    pub fn read(&self, filter: Option<&str>, most_rows: usize) -> Result<(Layer, bool)> {
        let mut layer = self
            .dataset
            .layer(self.layer_index)
            .map_err(|error| self.unreadable(explain(&error)))?;
        let driver = self.dataset.driver().short_name();
        let is_legacy = ["ESRI Shapefile", "MapInfo File"].contains(&driver.as_str());
        let filtered = filter.is_some_and(|filter| {
            (filter.is_ascii() || !is_legacy) && layer.set_attribute_filter(filter).is_ok()
        });
        if !filtered {
            layer.clear_attribute_filter();
        }
        if let Some(count) = layer
            .try_feature_count()
            .filter(|&count| count > most_rows as u64 && filter.is_none())
        {
            return Err(super::layer::too_many_rows(
                self.source,
                count as usize,
                most_rows,
            ));
        }
        let mut texts = Texts::default();
        let kinds: Vec<_> = layer
            .defn()
            .fields()
            .map(|field| field.field_type())
            .collect();
        for column in 0..kinds.len() {
            // SAFETY: the column exists, and its name lives as long as the layer.
            let name = unsafe {
                gdal_sys::OGR_Fld_GetNameRef(gdal_sys::OGR_FD_GetFieldDefn(
                    layer.defn().c_defn(),
                    column as i32,
                ))
            };
            // SAFETY: as above.
            texts.names.push(unsafe { bytes(name) }.to_vec());
        }
        let has_geometry = layer.defn().geometry_type() != OGRwkbGeometryType::wkbNone;
        let file = self.source.path().display().to_string();
        let mut read = Layer::of_table(Table {
            file,
            key: self.source.key.clone(),
            has_geometry,
            ..Table::default()
        });
        read.crs = layer.spatial_ref().and_then(Crs::new);
        let declared = layer
            .metadata_item("ENCODING_FROM_CPG", "SHAPEFILE")
            .or_else(|| layer.metadata_item("ENCODING_FROM_LDID", "SHAPEFILE"));
        take_failure();
        for (row, feature) in layer.features().enumerate() {
            let number = feature.fid().map_or(row + 1, |id| {
                id as usize + usize::from(driver == "ESRI Shapefile")
            });
            read.table.numbers.push(if filtered || self.is_workbook() {
                number
            } else {
                row + 1
            });
            if let Some(failure) = take_failure() {
                return Err(self.unreadable(failure));
            }
            read.table.rows.push(
                kinds
                    .iter()
                    .enumerate()
                    .map(|(column, &kind)| texts.cell(&feature, row, column, kind))
                    .collect(),
            );
            let (shape, repaired) = shapes::of_feature(&feature)
                .map_err(|why| Error::new(read.table.place(row), Fault::BadShape { why }))?;
            read.shapes.push(shape);
            read.repaired += usize::from(repaired);
            take_failure();
        }
        if let Some(failure) = take_failure() {
            return Err(self.unreadable(failure));
        }
        if !filtered {
            integrity::check_count(self.source.path(), read.shapes.len())?;
        }
        if driver == "MapInfo File" {
            texts.undo_latin_recoding();
        }
        let forced = encoding::forced(self.source)?.filter(|_| is_legacy);
        let expected = if is_legacy {
            declared.as_deref().and_then(encoding::named)
        } else {
            Some(UTF_8)
        };
        texts.decode_into(&mut read.table, forced, expected, self.source.decimal);
        Ok((read, filtered))
    }
}

/// # Safety
/// `text` is a C string that outlives the result.
unsafe fn bytes<'a>(text: *const c_char) -> &'a [u8] {
    // SAFETY: as the caller promises.
    unsafe { CStr::from_ptr(text) }.to_bytes()
}

/// The text that waits for its encoding: field names, and per column the cells beyond ASCII.
#[derive(Default)]
struct Texts {
    names: Vec<Vec<u8>>,
    cells: std::collections::BTreeMap<usize, Vec<(usize, Vec<u8>)>>,
}

impl Texts {
    fn cell(
        &mut self,
        feature: &Feature,
        row: usize,
        column: usize,
        kind: OGRFieldType::Type,
    ) -> Cell {
        // SAFETY: the column exists, and the text is copied while the feature lives.
        unsafe {
            let (feature, index) = (feature.c_feature(), column as i32);
            match kind {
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
    fn undo_latin_recoding(&mut self) {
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
    fn decode_into(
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
        let decode = |encoding: &'static Encoding, text: &[u8]| {
            encoding
                .decode(text)
                .0
                .trim_end_matches('\u{fffd}')
                .to_string()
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

fn choose_layer(names: &[String], source: &Source) -> Result<usize> {
    let is_data =
        |&index: &usize| !["layer_styles", "qgis_projects"].contains(&names[index].as_str());
    let candidates: Vec<_> = (0..names.len()).filter(is_data).collect();
    let named = |name: &str| {
        names
            .iter()
            .position(|own| own.to_lowercase() == name.to_lowercase())
    };
    let is_drawn = source.key == Source::NETWORK;
    let setting = if is_drawn {
        "--layer".into()
    } else {
        format!("{}.layer", source.key)
    };
    let known = names.join(", ");
    let chosen = match (source.layer.clone(), candidates.as_slice()) {
        (Some(name), _) => named(&name).ok_or(Fault::NoSuchLayer {
            name,
            setting,
            known,
        }),
        (None, [only]) => Ok(*only),
        (None, []) => Err(Fault::NoLayer),
        // A plan, or a copy of one, that is given to `evaluate`.
        (None, all) => named("roads")
            .filter(|_| is_drawn)
            .ok_or(Fault::SeveralLayers {
                count: all.len(),
                setting,
                known,
            }),
    };
    chosen.map_err(|fault| Error::new(source.path().display(), fault))
}

fn member_of_zip(zip: &Path, source: &Source) -> Result<PathBuf> {
    let root = format!("/vsizip/{}", zip.display());
    let listed = gdal::vsi::read_dir(&root, true)
        .map_err(|_| files::unreadable(source.path(), Phrase::BrokenZip))?;
    let is_layer = |member: &PathBuf| {
        ["shp", "tab", "mif"].contains(&files::extension(member).as_str())
            && !member.starts_with("__MACOSX")
    };
    let members: Vec<_> = listed.into_iter().filter(is_layer).collect();
    let names: Vec<_> = members
        .iter()
        .map(|member| {
            member
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        })
        .collect();
    Ok(format!(
        "{root}/{}",
        members[choose_layer(&names, source)?].display()
    )
    .into())
}
