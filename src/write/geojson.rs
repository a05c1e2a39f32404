//! Writes a layer as RFC 7946 GeoJSON: longitude and latitude, outlines anticlockwise.

use std::io::{BufWriter, Write};
use std::path::Path;

use geo::Polygon;
use geo::orient::{Direction, Orient};
use geojson::{Feature, FeatureWriter, GeometryValue, JsonObject, JsonValue, Position};

use super::antimeridian::{cut_line, cut_polygon};
use super::layers::{FieldType, Geometry, LayerRow, OutputLayer};
use crate::geometry::{Shape, Xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::Cell;

/// Coordinates are rounded to these steps, which are about a millimetre.
const STEPS_PER_DEGREE: f64 = 1e8;

/// Writes the layer. Without a CRS there is no longitude, and the features have no geometry.
pub fn write(path: &Path, layer: &OutputLayer, crs: Option<&Crs>) -> std::io::Result<()> {
    let transform = crs.and_then(|crs| Transform::new(crs, &Crs::wgs84()));
    let mut file = BufWriter::with_capacity(1 << 16, std::fs::File::create(path)?);
    let mut write_all = || -> geojson::Result<()> {
        let mut writer = FeatureWriter::from_writer(&mut file);
        writer.write_foreign_member("name", layer.name)?;
        for row in &layer.rows {
            let geometry = transform
                .as_ref()
                .and_then(|transform| in_degrees(&row.geometry, transform));
            writer.write_feature(&Feature {
                geometry: geometry.map(geojson::Geometry::new),
                properties: Some(properties(layer, row)),
                ..Feature::default()
            })?;
        }
        writer.finish()
    };
    write_all().map_err(|error| match error {
        geojson::Error::Io(error) => error,
        geojson::Error::MalformedGeoJson(error) => error.into(),
        other => std::io::Error::other(other),
    })?;
    file.write_all(b"\n")?;
    file.flush()
}

fn properties(layer: &OutputLayer, row: &LayerRow) -> JsonObject {
    let value = |field_type: FieldType, cell: &Cell| match cell {
        Cell::Null => JsonValue::Null,
        Cell::Int(number) if field_type != FieldType::Text => (*number).into(),
        Cell::Real(number) if field_type != FieldType::Text => (*number).into(),
        _ => cell.to_string().into(),
    };
    layer
        .fields
        .iter()
        .zip(row.cells())
        .map(|((name, field_type), cell)| (name.clone(), value(*field_type, cell)))
        .collect()
}

fn rounded_position(at: &Xy) -> [f64; 2] {
    [at.x, at.y].map(|degrees| (degrees * STEPS_PER_DEGREE).round() / STEPS_PER_DEGREE)
}

fn rounded_positions(line: &[Xy]) -> Vec<Position> {
    line.iter().map(|at| rounded_position(at).into()).collect()
}

fn rounded_line(line: &[Xy]) -> Vec<Vec<f64>> {
    line.iter()
        .map(|at| rounded_position(at).to_vec())
        .collect()
}

/// Returns a line string, or several if the line crosses the antimeridian.
fn line_geometry(line: Vec<Vec<f64>>) -> GeometryValue {
    match <[_; 1]>::try_from(cut_line(line)) {
        Ok([whole]) => GeometryValue::new_line_string(whole),
        Err(parts) => GeometryValue::new_multi_line_string(parts),
    }
}

/// Returns the geometry in longitude and latitude. Heights are rounded to a millimetre.
fn in_degrees(geometry: &Geometry, transform: &Transform) -> Option<GeometryValue> {
    let transformed = |vertices: &[Xy]| {
        let mut vertices = vertices.to_vec();
        transform.apply(&mut vertices);
        vertices
    };
    Some(match geometry {
        Geometry::None => return None,
        Geometry::Point(at) => GeometryValue::new_point(rounded_position(&transformed(&[*at])[0])),
        Geometry::Line(line) => line_geometry(rounded_line(&transformed(line))),
        Geometry::LineZ(line, heights) => {
            let with_height = |(at, height): (&Xy, &f64)| {
                let [x, y] = rounded_position(at);
                vec![x, y, (height * 1e3).round() / 1e3]
            };
            line_geometry(
                transformed(line)
                    .iter()
                    .zip(*heights)
                    .map(with_height)
                    .collect(),
            )
        }
        Geometry::Shape(shape) => {
            let mut shape = (*shape).clone();
            transform.apply_to_shape(&mut shape);
            shape_geometry(&shape)
        }
    })
}

/// Converts a shape. If it mixes polygons, lines and points, only those of the highest dimension are kept,
/// as in planning.
fn shape_geometry(shape: &Shape) -> GeometryValue {
    let Shape {
        points,
        lines,
        polygons,
        ..
    } = shape;
    let rings = |polygon: Polygon| {
        let polygon = polygon.orient(Direction::Default);
        let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
        rings
            .map(|ring| rounded_positions(&ring.0))
            .collect::<Vec<_>>()
    };
    match points.as_slice() {
        _ if !polygons.is_empty() => {
            GeometryValue::new_multi_polygon(polygons.iter().flat_map(cut_polygon).map(rings))
        }
        _ if !lines.is_empty() => GeometryValue::new_multi_line_string(
            lines
                .iter()
                .flat_map(|line| cut_line(rounded_line(&line.0))),
        ),
        [only] => GeometryValue::new_point(rounded_position(only)),
        _ => GeometryValue::new_multi_point(rounded_positions(points)),
    }
}
