//! Writes a layer as RFC 7946 GeoJSON: longitude and latitude, outlines anticlockwise.

use std::io::{BufWriter, Write};
use std::path::Path;

use geo::{LineString, Winding};
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::layers::{Geometry, Kind, Layer, Row};
use crate::geometry::Xy;
use crate::gis::crs::{Crs, Transform};
use crate::model::Cell;

/// About a millimetre.
const STEPS_PER_DEGREE: f64 = 1e8;

#[derive(serde::Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Outline {
    Point([f64; 2]),
    MultiPoint(Vec<[f64; 2]>),
    LineString(Vec<[f64; 2]>),
    #[serde(rename = "LineString")]
    LineStringZ(Vec<[f64; 3]>),
    MultiLineString(Vec<Vec<[f64; 2]>>),
    MultiPolygon(Vec<Vec<Vec<[f64; 2]>>>),
}

#[derive(serde::Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    geometry: Option<Outline>,
    properties: Properties<'a>,
}

struct Properties<'a>(&'a Layer<'a>, &'a Row<'a>);

impl Serialize for Properties<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for ((name, kind), cell) in self.0.fields.iter().zip(self.1.cells()) {
            match cell {
                Cell::Null => map.serialize_entry(name, &())?,
                Cell::Text(text) => map.serialize_entry(name, text)?,
                _ if *kind == Kind::Text => map.serialize_entry(name, &cell.to_string())?,
                Cell::Int(number) => map.serialize_entry(name, number)?,
                Cell::Real(number) => map.serialize_entry(name, number)?,
            }
        }
        map.end()
    }
}

/// Without a CRS there is no longitude, and the features have no geometry.
pub fn write(path: &Path, layer: &Layer, crs: Option<&Crs>) -> std::io::Result<()> {
    let transform = crs.and_then(|crs| Transform::new(crs, &Crs::wgs84()));
    let mut file = BufWriter::with_capacity(1 << 16, std::fs::File::create(path)?);
    write!(
        file,
        "{{\"type\":\"FeatureCollection\",\"name\":\"{}\",\"features\":[",
        layer.name
    )?;
    for (place, row) in layer.rows.iter().enumerate() {
        file.write_all(if place == 0 { b"\n" } else { b",\n" })?;
        let geometry = transform
            .as_ref()
            .and_then(|transform| outline(&row.geometry, transform));
        serde_json::to_writer(
            &mut file,
            &Feature {
                geometry,
                properties: Properties(layer, row),
            },
        )?;
    }
    file.write_all(b"\n]}\n")?;
    file.flush()
}

fn outline(geometry: &Geometry, transform: &Transform) -> Option<Outline> {
    let placed = |vertices: &[Xy]| {
        let mut vertices = vertices.to_vec();
        transform.apply(&mut vertices);
        LineString(vertices)
    };
    let rounded = |line: LineString| {
        line.0
            .iter()
            .map(|at| {
                [at.x, at.y].map(|degrees| (degrees * STEPS_PER_DEGREE).round() / STEPS_PER_DEGREE)
            })
            .collect::<Vec<_>>()
    };
    let degrees = |vertices: &[Xy]| rounded(placed(vertices));
    let ring = |ring: &LineString, is_outer: bool| {
        let mut ring = placed(&ring.0);
        if is_outer {
            ring.make_ccw_winding()
        } else {
            ring.make_cw_winding()
        }
        rounded(ring)
    };
    let rings = |polygon: &geo::Polygon| {
        std::iter::once(ring(polygon.exterior(), true))
            .chain(polygon.interiors().iter().map(|hole| ring(hole, false)))
            .collect()
    };
    Some(match geometry {
        Geometry::None => return None,
        Geometry::Point(at) => Outline::Point(degrees(&[*at])[0]),
        Geometry::Line(line) => Outline::LineString(degrees(line)),
        Geometry::LineZ(line, heights) => Outline::LineStringZ(
            degrees(line)
                .into_iter()
                .zip(*heights)
                .map(|([x, y], height)| [x, y, (height * 1e3).round() / 1e3])
                .collect(),
        ),
        Geometry::Shape(shape) if !shape.polygons.is_empty() => {
            Outline::MultiPolygon(shape.polygons.iter().map(rings).collect())
        }
        Geometry::Shape(shape) if !shape.lines.is_empty() => {
            Outline::MultiLineString(shape.lines.iter().map(|line| degrees(&line.0)).collect())
        }
        Geometry::Shape(shape) if shape.points.len() == 1 => {
            Outline::Point(degrees(&shape.points)[0])
        }
        Geometry::Shape(shape) => Outline::MultiPoint(degrees(&shape.points)),
    })
}
