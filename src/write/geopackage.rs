//! Writes layers, with their default styles, into a GeoPackage.

use std::path::Path;

use gdal::errors::Result;
use gdal::spatial_ref::SpatialRef;
use gdal::vector::{Feature, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType as Ogr};
use gdal::{Dataset, DriverManager};

use super::layers::{FieldType, Geometry, GeometryKind, OutputLayer};
use crate::geometry::{Shape, Xy};
use crate::gis::crs::Crs;
use crate::gis::gdal_setup::{self, take_failure};
use crate::model::Cell;

/// An index takes as long to write as its layer, and a smaller layer draws at once without one.
const LEAST_INDEXED_ROWS: usize = 10_000;

/// Writes the layers in one transaction. Each of `styles` is the name of a layer and its QML.
pub fn write(
    path: &Path,
    layers: &[OutputLayer],
    crs: Option<&Crs>,
    styles: &[(&str, String)],
) -> Result<()> {
    gdal_setup::start();
    // An earlier failure on this thread must not be blamed on this file.
    take_failure();
    let mut dataset = DriverManager::get_driver_by_name("GPKG")?.create_vector_only(path)?;
    let mut transaction = dataset.start_transaction()?;
    for layer in layers {
        write_layer(&mut transaction, layer, crs)?;
    }
    if !styles.is_empty() {
        write_layer(&mut transaction, &style_table(styles), None)?;
    }
    transaction.commit()?;
    dataset.close()?;
    // A full disk shows only here, when the indexes are written.
    gdal_setup::take_gdal_error().map_or(Ok(()), Err)
}

/// Returns the table in which QGIS looks for a layer's default style.
fn style_table<'a>(styles: &'a [(&str, String)]) -> OutputLayer<'a> {
    let blank = |_: &_, _| Cell::Text(String::new());
    OutputLayer::builder("layer_styles", GeometryKind::None, styles, |_| {
        Geometry::None
    })
    .field("f_table_catalog", FieldType::Text, blank)
    .field("f_table_schema", FieldType::Text, blank)
    .field("f_table_name", FieldType::Text, |(layer, _), _| *layer)
    .field("f_geometry_column", FieldType::Text, |_, _| "geom")
    .field("styleName", FieldType::Text, |(layer, _), _| *layer)
    .field("styleQML", FieldType::Text, |(_, qml), _| qml.as_str())
    .field("styleSLD", FieldType::Text, blank)
    .field("useAsDefault", FieldType::Int, |_, _| 1)
    .field("description", FieldType::Text, blank)
    .field("owner", FieldType::Text, blank)
    .field("ui", FieldType::Text, blank)
    .field("update_time", FieldType::Text, blank)
    .layer
}

fn write_layer(dataset: &mut Dataset, layer: &OutputLayer, crs: Option<&Crs>) -> Result<()> {
    let geometry_type = match layer.geometry {
        GeometryKind::None => Ogr::wkbNone,
        GeometryKind::Point => Ogr::wkbPoint,
        GeometryKind::Line => Ogr::wkbLineString,
        GeometryKind::LineZ => Ogr::wkbLineString25D,
        GeometryKind::MultiPoint => Ogr::wkbMultiPoint,
        GeometryKind::MultiLine => Ogr::wkbMultiLineString,
        GeometryKind::MultiPolygon => Ogr::wkbMultiPolygon,
        GeometryKind::Mixed => Ogr::wkbUnknown,
    };
    // Without a system, GDAL would label the metres as degrees.
    let local = if crs.is_none() && geometry_type != Ogr::wkbNone {
        Some(SpatialRef::from_wkt(
            r#"LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]"#,
        )?)
    } else {
        None
    };
    let target = dataset.create_layer(LayerOptions {
        name: layer.name,
        srs: crs.map(Crs::reference).or(local.as_ref()),
        ty: geometry_type,
        options: (layer.rows.len() < LEAST_INDEXED_ROWS).then_some(&["SPATIAL_INDEX=NO"]),
    })?;
    for (name, field_type) in &layer.fields {
        let ogr_type = match field_type {
            FieldType::Int => OGRFieldType::OFTInteger64,
            FieldType::Real => OGRFieldType::OFTReal,
            FieldType::Text => OGRFieldType::OFTString,
        };
        target.create_defn_fields(&[(name, ogr_type)])?;
    }
    let mut wkb = WkbEncoder::default();
    for row in &layer.rows {
        let mut feature = Feature::new(target.defn())?;
        for (index, cell) in row.cells().enumerate() {
            match cell {
                Cell::Null => {}
                Cell::Int(number) => feature.set_field_integer64(index, *number)?,
                Cell::Real(number) => feature.set_field_double(index, *number)?,
                Cell::Text(text) => feature.set_field_string(index, text)?,
            }
        }
        if let Some(bytes) = wkb.encode(&row.geometry, layer.geometry) {
            feature.set_geometry(gdal::vector::Geometry::from_wkb(bytes)?)?;
        }
        feature.create(&target)?;
    }
    Ok(())
}

/// Encodes geometries as well-known binary, which is the quickest way to hand them to GDAL.
#[derive(Default)]
struct WkbEncoder {
    bytes: Vec<u8>,
}

impl WkbEncoder {
    const LITTLE_ENDIAN: u8 = 1;
    const POINT: u32 = 1;
    const LINE: u32 = 2;
    const POLYGON: u32 = 3;
    const MULTI_POINT: u32 = 4;
    const MULTI_LINE: u32 = 5;
    const MULTI_POLYGON: u32 = 6;
    const LINE_Z: u32 = 1002;

    /// Returns the bytes of a geometry for a layer of `layer_kind`, or `None` if there is no geometry.
    fn encode(&mut self, geometry: &Geometry, layer_kind: GeometryKind) -> Option<&[u8]> {
        self.bytes.clear();
        match geometry {
            Geometry::None => return None,
            Geometry::Point(at) => self.point(*at),
            Geometry::Line(line) => self.start(Self::LINE).vertices(line),
            Geometry::LineZ(line, heights) => {
                self.start(Self::LINE_Z).count(line.len());
                for (at, height) in line.iter().zip(*heights) {
                    self.numbers(&[at.x, at.y, *height]);
                }
            }
            Geometry::Shape(shape) => self.shape(shape, layer_kind),
        }
        Some(&self.bytes)
    }

    /// Appends a shape. If it mixes polygons, lines and points, only those of the highest dimension are
    /// kept, as in planning.
    fn shape(&mut self, shape: &Shape, layer_kind: GeometryKind) {
        if !shape.polygons.is_empty() {
            self.start(Self::MULTI_POLYGON).count(shape.polygons.len());
            for polygon in &shape.polygons {
                self.start(Self::POLYGON)
                    .count(1 + polygon.interiors().len());
                for ring in std::iter::once(polygon.exterior()).chain(polygon.interiors()) {
                    self.vertices(&ring.0);
                }
            }
        } else if !shape.lines.is_empty() {
            self.start(Self::MULTI_LINE).count(shape.lines.len());
            for line in &shape.lines {
                self.start(Self::LINE).vertices(&line.0);
            }
        } else {
            // In a layer of single points, each shape has exactly one.
            if layer_kind != GeometryKind::Point {
                self.start(Self::MULTI_POINT).count(shape.points.len());
            }
            for &at in &shape.points {
                self.point(at);
            }
        }
    }

    /// Appends the header of a geometry: its byte order and its type.
    fn start(&mut self, geometry_type: u32) -> &mut Self {
        self.bytes.push(Self::LITTLE_ENDIAN);
        self.bytes.extend(geometry_type.to_le_bytes());
        self
    }

    fn count(&mut self, count: usize) {
        self.bytes.extend((count as u32).to_le_bytes());
    }

    fn numbers(&mut self, numbers: &[f64]) {
        self.bytes
            .extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }

    fn point(&mut self, at: Xy) {
        self.start(Self::POINT).numbers(&[at.x, at.y]);
    }

    fn vertices(&mut self, line: &[Xy]) {
        self.count(line.len());
        for at in line {
            self.numbers(&[at.x, at.y]);
        }
    }
}
