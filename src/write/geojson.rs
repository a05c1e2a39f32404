//! Writes a layer as RFC 7946 GeoJSON: longitude and latitude, outlines anticlockwise.

use std::io::{BufWriter, Write};
use std::path::Path;

use geo::Polygon;
use geo::orient::{Direction, Orient};
use geojson::{Feature, FeatureWriter, GeometryValue, JsonObject, JsonValue, Position};

use super::antimeridian::{cut_line, cut_polygon};
use super::layers::{Geometry, Kind, Layer, Row};
use crate::geometry::{Shape, Xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::Cell;

/// About a millimetre.
const STEPS_PER_DEGREE: f64 = 1e8;

/// Without a CRS there is no longitude, and the features have no geometry.
pub fn write(path: &Path, layer: &Layer, crs: Option<&Crs>) -> std::io::Result<()> {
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

fn properties(layer: &Layer, row: &Row) -> JsonObject {
    let value = |kind: Kind, cell: &Cell| match cell {
        Cell::Null => JsonValue::Null,
        Cell::Int(number) if kind != Kind::Text => (*number).into(),
        Cell::Real(number) if kind != Kind::Text => (*number).into(),
        _ => cell.to_string().into(),
    };
    layer
        .fields
        .iter()
        .zip(row.cells())
        .map(|((name, kind), cell)| (name.clone(), value(*kind, cell)))
        .collect()
}

fn position(at: &Xy) -> [f64; 2] {
    [at.x, at.y].map(|degrees| (degrees * STEPS_PER_DEGREE).round() / STEPS_PER_DEGREE)
}

fn positions(line: &[Xy]) -> Vec<Position> {
    line.iter().map(|at| position(at).into()).collect()
}

fn flat(line: &[Xy]) -> Vec<Vec<f64>> {
    line.iter().map(|at| position(at).to_vec()).collect()
}

fn of_line(line: Vec<Vec<f64>>) -> GeometryValue {
    match <[_; 1]>::try_from(cut_line(line)) {
        Ok([whole]) => GeometryValue::new_line_string(whole),
        Err(parts) => GeometryValue::new_multi_line_string(parts),
    }
}

fn in_degrees(geometry: &Geometry, transform: &Transform) -> Option<GeometryValue> {
    let moved = |vertices: &[Xy]| {
        let mut vertices = vertices.to_vec();
        transform.apply(&mut vertices);
        vertices
    };
    Some(match geometry {
        Geometry::None => return None,
        Geometry::Point(at) => GeometryValue::new_point(position(&moved(&[*at])[0])),
        Geometry::Line(line) => of_line(flat(&moved(line))),
        Geometry::LineZ(line, heights) => {
            let with_height = |(at, height): (&Xy, &f64)| {
                let [x, y] = position(at);
                vec![x, y, (height * 1e3).round() / 1e3]
            };
            of_line(moved(line).iter().zip(*heights).map(with_height).collect())
        }
        Geometry::Shape(shape) => {
            let mut shape = (*shape).clone();
            transform.apply_to_shape(&mut shape);
            of_shape(&shape)
        }
    })
}

/// Of a shape that mixes kinds, the highest is kept, as in planning.
fn of_shape(
    Shape {
        points,
        lines,
        polygons,
        ..
    }: &Shape,
) -> GeometryValue {
    let rings = |polygon: Polygon| {
        let polygon = polygon.orient(Direction::Default);
        let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
        rings.map(|ring| positions(&ring.0)).collect::<Vec<_>>()
    };
    match points.as_slice() {
        _ if !polygons.is_empty() => {
            GeometryValue::new_multi_polygon(polygons.iter().flat_map(cut_polygon).map(rings))
        }
        _ if !lines.is_empty() => GeometryValue::new_multi_line_string(
            lines.iter().flat_map(|line| cut_line(flat(&line.0))),
        ),
        [only] => GeometryValue::new_point(position(only)),
        _ => GeometryValue::new_multi_point(positions(points)),
    }
}
