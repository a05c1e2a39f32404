//! Writes layers, with their default styles, into a GeoPackage.

use std::path::Path;

use gdal::errors::Result;
use gdal::vector::{Feature, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType as Ogr};
use gdal::{Dataset, DriverManager};

use super::layers::{Geometry, GeometryKind, Kind, Layer};
use crate::geometry::{Shape, Xy};
use crate::gis::crs::Crs;
use crate::gis::gdal_setup::{self, take_failure};
use crate::model::Cell;

/// An index takes as long to write as its layer, and a smaller layer draws at once without one.
const LEAST_INDEXED_ROWS: usize = 10_000;

/// `styles` are layer names and their QML.
pub fn write(
    path: &Path,
    layers: &[Layer],
    crs: Option<&Crs>,
    styles: &[(&str, String)],
) -> Result<()> {
    gdal_setup::start();
    take_failure();
    let mut dataset = DriverManager::get_driver_by_name("GPKG")?.create_vector_only(path)?;
    let mut transaction = dataset.start_transaction()?;
    layers
        .iter()
        .try_for_each(|layer| write_layer(&mut transaction, layer, crs))?;
    if !styles.is_empty() {
        write_layer(&mut transaction, &style_table(styles), None)?;
    }
    transaction.commit()?;
    dataset.close()?;
    // A full disk shows only here, when the indexes are written.
    gdal_setup::last_failure().map_or(Ok(()), Err)
}

/// The table in which QGIS looks for a layer's default style.
fn style_table<'a>(styles: &'a [(&str, String)]) -> Layer<'a> {
    let blank = |_: &_, _| Cell::Text(String::new());
    Layer::of("layer_styles", GeometryKind::None, styles, |_| {
        Geometry::None
    })
    .field("f_table_catalog", Kind::Text, blank)
    .field("f_table_schema", Kind::Text, blank)
    .field("f_table_name", Kind::Text, |style, _| style.0)
    .field("f_geometry_column", Kind::Text, |_, _| "geom")
    .field("styleName", Kind::Text, |style, _| style.0)
    .field("styleQML", Kind::Text, |style, _| style.1.as_str())
    .field("styleSLD", Kind::Text, blank)
    .field("useAsDefault", Kind::Int, |_, _| 1)
    .field("description", Kind::Text, blank)
    .field("owner", Kind::Text, blank)
    .field("ui", Kind::Text, blank)
    .field("update_time", Kind::Text, blank)
    .layer
}

fn write_layer(dataset: &mut Dataset, layer: &Layer, crs: Option<&Crs>) -> Result<()> {
    let ty = match layer.geometry {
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
    let local = (crs.is_none() && ty != Ogr::wkbNone)
        .then(|| {
            gdal::spatial_ref::SpatialRef::from_wkt(
                r#"LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]"#,
            )
        })
        .transpose()?;
    let target = dataset.create_layer(LayerOptions {
        name: layer.name,
        srs: crs.map(Crs::reference).or(local.as_ref()),
        ty,
        options: (layer.rows.len() < LEAST_INDEXED_ROWS).then_some(&["SPATIAL_INDEX=NO"]),
    })?;
    for (name, kind) in &layer.fields {
        target.create_defn_fields(&[(
            name,
            [
                OGRFieldType::OFTInteger64,
                OGRFieldType::OFTReal,
                OGRFieldType::OFTString,
            ][*kind as usize],
        )])?;
    }
    let mut wkb = Wkb(Vec::new());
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

/// Well-known binary, the quickest way to hand GDAL a geometry.
struct Wkb(Vec<u8>);

impl Wkb {
    fn encode(&mut self, geometry: &Geometry, kind: GeometryKind) -> Option<&[u8]> {
        self.0.clear();
        match geometry {
            Geometry::None => return None,
            Geometry::Point(at) => self.point(*at),
            Geometry::Line(line) => self.start(2).vertices(line),
            Geometry::LineZ(line, heights) => {
                self.start(1002).count(line.len());
                line.iter()
                    .zip(*heights)
                    .for_each(|(at, height)| self.numbers(&[at.x, at.y, *height]));
            }
            Geometry::Shape(shape) => self.shape(shape, kind),
        }
        Some(&self.0)
    }

    /// Of a shape that mixes kinds, the highest is kept, as in planning.
    fn shape(
        &mut self,
        Shape {
            points,
            lines,
            polygons,
            ..
        }: &Shape,
        kind: GeometryKind,
    ) {
        if !polygons.is_empty() {
            self.start(6).count(polygons.len());
            for polygon in polygons {
                self.start(3).count(1 + polygon.interiors().len());
                std::iter::once(polygon.exterior())
                    .chain(polygon.interiors())
                    .for_each(|ring| self.vertices(&ring.0));
            }
        } else if !lines.is_empty() {
            self.start(5).count(lines.len());
            lines
                .iter()
                .for_each(|line| self.start(2).vertices(&line.0));
        } else {
            if kind != GeometryKind::Point {
                self.start(4).count(points.len());
            }
            points.iter().for_each(|&at| self.point(at));
        }
    }

    fn start(&mut self, code: usize) -> &mut Self {
        self.0.push(1);
        self.count(code);
        self
    }

    fn count(&mut self, count: usize) {
        self.0.extend((count as u32).to_le_bytes());
    }

    fn numbers(&mut self, numbers: &[f64]) {
        self.0
            .extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }

    fn point(&mut self, at: Xy) {
        self.start(1).numbers(&[at.x, at.y]);
    }

    fn vertices(&mut self, line: &[Xy]) {
        self.count(line.len());
        line.iter().for_each(|at| self.numbers(&[at.x, at.y]));
    }
}
