//! Reads a vector layer, a DBF or a sheet of an OpenDocument workbook through GDAL.

use std::path::Path;

use encoding_rs::UTF_8;
use gdal::Metadata;
use gdal::vector::{Feature, LayerAccess, OGRwkbGeometryType};

use super::balloons;
use super::gdal_fields::UndecodedText;
use super::layer_choice::{self, LayerHandle};
use super::request::{ReadRequest, too_many_rows};
use super::sheet::open_document;
use super::sheet::rows::RawSheet;
use crate::error::Result;
use crate::geometry::{Shape, xy};
use crate::gis::crs::Crs;
use crate::gis::gdal_setup::take_failure;
use crate::model::{Cell, Notes};
use crate::read::files::{self, encoding, truncation};
use crate::read::project::Source;
use crate::read::shapes::gdal_geometry;
use crate::read::shapes::gps_jumps::Pauses;
use crate::read::tables::table::{AttributeTable, DecimalMark};
use crate::text::Phrase;

/// This is the open layer of a source, from which the table and the shapes are read in turn.
pub struct GdalLayer<'a> {
    source: &'a Source,
    /// There is at least one. Several are of one file, and their features follow each other.
    handles: Vec<LayerHandle>,
    driver: String,
}

impl<'a> GdalLayer<'a> {
    pub fn new(
        path: &Path,
        source: &'a Source,
        request: ReadRequest,
        notes: &mut Notes,
    ) -> Result<Self> {
        let handles = layer_choice::choose(path, source, request, notes)?;
        Ok(Self {
            driver: handles[0].driver(),
            source,
            handles,
        })
    }

    pub fn is_osm(&self) -> bool {
        self.driver == "OSM"
    }

    /// Returns whether a row was recorded by a GPS receiver. Of a KML file, only such a line has the
    /// time at which it begins.
    pub fn is_track(&self, table: &AttributeTable, row: usize) -> bool {
        let has_time = || {
            table
                .find("begin")
                .is_some_and(|column| table.rows[row][column] != Cell::Null)
        };
        (self.driver == "GPX" && self.handles[0].layer().name() == "tracks")
            || (self.handles[0].is_kml() && has_time())
    }

    /// Returns the pauses in the tracks of a GPX file. Any other format has none.
    pub fn pauses(&self) -> Pauses {
        let points = self.handles[0].sibling("track_points");
        let Some(mut points) = points.filter(|_| self.driver == "GPX") else {
            return Pauses::default();
        };
        let fix = |point: Feature| {
            let time = point
                .field_as_datetime(point.field_index("time").ok()?)
                .ok()??;
            let (x, y, _) = point.geometry()?.get_point(0);
            Some((xy(x, y), time.timestamp() as f64))
        };
        Pauses::among(&Vec::from_iter(points.features().filter_map(fix)))
    }

    pub fn is_workbook(&self) -> bool {
        ["XLSX", "ODS"].contains(&self.driver.as_str())
    }

    /// Returns whether this is a CAD drawing, which has no polygons but only their outlines.
    pub fn is_drawing(&self) -> bool {
        self.driver == "DXF"
    }

    pub fn is_shapefile(&self) -> bool {
        self.driver == "ESRI Shapefile"
    }

    /// Returns whether the format keeps its text in a code page, and counts deleted features too.
    fn is_legacy(&self) -> bool {
        ["ESRI Shapefile", "MapInfo File"].contains(&self.driver.as_str())
    }

    pub fn crs(&self) -> Option<Crs> {
        self.handles[0].layer().spatial_ref().and_then(Crs::new)
    }

    /// Reads a field that OGR SQL gives every layer, such as `FID`. It returns `None` for any other
    /// name.
    pub fn special_field(&self, name: &str) -> Result<Option<Vec<Cell>>> {
        let id_column = self.handles[0]
            .id_column()
            .unwrap_or_default()
            .to_uppercase();
        let read: fn(&Feature) -> Cell = match name.to_uppercase().as_str() {
            "OGR_GEOM_AREA" => |feature| feature.geometry().map(|shape| shape.area()).into(),
            "OGR_GEOMETRY" => {
                |feature| feature.geometry().map(|shape| shape.geometry_name()).into()
            }
            name if name == "FID" || name == id_column => {
                |feature| feature.fid().map(|id| id as usize).into()
            }
            _ => return Ok(None),
        };
        let mut cells = Vec::new();
        self.for_each_feature(&self.handles, |_, feature| cells.push(read(feature)))?;
        Ok(Some(cells))
    }

    /// Visits every feature of these layers with its row. It fails if GDAL reports a failure while
    /// it fetches one, and ignores those that arise during a visit.
    fn for_each_feature(
        &self,
        handles: &[LayerHandle],
        mut visit: impl FnMut(usize, &Feature),
    ) -> Result<()> {
        let check_fetch = || {
            take_failure().map_or(Ok(()), |why| {
                Err(files::unreadable(self.source.path(), why))
            })
        };
        let mut row = 0;
        for handle in handles {
            let mut layer = handle.layer();
            take_failure();
            for feature in layer.features() {
                check_fetch()?;
                visit(row, &feature);
                take_failure();
                row += 1;
            }
            check_fetch()?;
        }
        Ok(())
    }

    /// Reads a sheet of a workbook, without its empty rows.
    pub fn sheet(&self) -> Result<RawSheet> {
        let table = self.table(usize::MAX)?;
        let handle = &self.handles[0];
        let mut sheet = RawSheet {
            merged_cells: open_document::merged_cells(&handle.path, &handle.layer().name()),
            encoding: table.encoding,
            chosen_name: table.chosen_layer,
            ..RawSheet::default()
        };
        for (number, cells) in table.row_numbers.into_iter().zip(table.rows) {
            sheet.push(number, cells);
        }
        Ok(sheet)
    }

    /// Reads and decodes the attributes, with those in the descriptions of a KML file.
    pub fn table(&self, most_rows: usize) -> Result<AttributeTable> {
        let mut table = self.table_of(&self.handles[0], most_rows)?;
        for handle in &self.handles[1..] {
            table.append(self.table_of(handle, most_rows)?);
            table.chosen_layer = table
                .chosen_layer
                .map(|names| format!("{names} + {}", handle.name));
        }
        if self.handles[0].is_kml() {
            let decimal_mark = self
                .source
                .decimal
                .map_or(DecimalMark::Unknown, DecimalMark::Stated);
            balloons::add_fields(&mut table, decimal_mark);
        }
        Ok(table)
    }

    /// Reads the attributes of one layer. One that states more than `most_rows` rows is refused
    /// before it is read, unless a `where` may yet drop some.
    fn table_of(&self, handle: &LayerHandle, most_rows: usize) -> Result<AttributeTable> {
        let layer = handle.layer();
        let source = self.source;
        let stated_count = layer.try_feature_count().unwrap_or(0) as usize;
        if stated_count > most_rows && source.filter.is_none() {
            return Err(too_many_rows(source, stated_count, most_rows));
        }
        let mut table = AttributeTable {
            file: source.path().display().to_string(),
            key: source.key.clone(),
            has_geometry: layer.defn().geometry_type() != OGRwkbGeometryType::wkbNone,
            chosen_layer: handle.is_guessed.then(|| handle.name.clone()),
            ..AttributeTable::default()
        };
        let mut undecoded = UndecodedText::new(layer.defn());
        self.for_each_feature(std::slice::from_ref(handle), |row, feature| {
            table.row_numbers.push(match feature.fid() {
                // In a workbook the id is the number that the user sees beside the row.
                Some(id) if self.is_workbook() => id as usize,
                _ => row + 1,
            });
            table.rows.push(undecoded.read_row(feature, row));
        })?;
        if table.rows.len() < stated_count && !self.is_legacy() {
            return Err(files::unreadable(source.path(), Phrase::CutShort));
        }
        truncation::check_mif_count(&handle.path, table.rows.len())?;
        if self.driver == "MapInfo File" {
            undecoded.undo_latin_recoding();
        }
        let declared = ["ENCODING_FROM_CPG", "ENCODING_FROM_LDID"]
            .into_iter()
            .find_map(|item| layer.metadata_item(item, "SHAPEFILE"));
        let forced = encoding::forced(source)?;
        if self.is_legacy() {
            let expected = declared.as_deref().and_then(encoding::named);
            undecoded.decode_into(&mut table, forced, expected, source.decimal);
        } else {
            // Other formats should hold UTF-8, so the source's `encoding` does not apply.
            undecoded.decode_into(&mut table, None, Some(UTF_8), source.decimal);
        }
        Ok(table)
    }

    /// Returns each row that is needed, with its shape or with what is wrong with that.
    pub fn shapes(&self, is_needed: &[bool]) -> Result<Vec<(usize, Result<Shape, Phrase>)>> {
        let is_in_degrees = self.crs().is_some_and(|crs| crs.is_degrees());
        let mut shapes = Vec::new();
        self.for_each_feature(&self.handles, |row, feature| {
            if is_needed.get(row) == Some(&true) {
                shapes.push((row, gdal_geometry::of_feature(feature, is_in_degrees)));
            }
        })?;
        Ok(shapes)
    }
}
