//! Converts GDAL's geometries, of any kind, into flat shapes of points, lines and polygons.

use gdal::vector::{Feature, Geometry, OGRwkbGeometryType as Kind, ToGdal};
use gdal_sys::OGRGeometryH;
use geo::{LineString, MultiLineString, MultiPoint, MultiPolygon, Polygon};

use crate::geometry::{Shape, Xy};
use crate::gis::crs::east_of_greenwich;
use crate::model::caps;
use crate::text::Phrase;

/// Returns the shape of a feature, which may be invalid. Curves become lines. A shape in degrees
/// that crosses 180° gets longitudes beyond it, so that it stays in one piece.
pub fn of_feature(feature: &Feature, is_in_degrees: bool) -> Result<Shape, Phrase> {
    let mut shape = Shape::default();
    // SAFETY: the geometry is null or belongs to the feature; the linear copy is freed here.
    unsafe {
        let geometry = gdal_sys::OGR_F_GetGeometryRef(feature.c_feature());
        if !geometry.is_null() && gdal_sys::OGR_G_HasCurveGeometry(geometry, 0) != 0 {
            let linear = gdal_sys::OGR_G_GetLinearGeometry(geometry, 1.0, std::ptr::null_mut());
            let added = add_parts(linear, &mut shape, 0);
            gdal_sys::OGR_G_DestroyGeometry(linear);
            added?;
        } else {
            add_parts(geometry, &mut shape, 0)?;
        }
    }
    // A NaN fails these comparisons too.
    let is_sound = |vertex: Xy| vertex.x.abs() < caps::NUMBER && vertex.y.abs() < caps::NUMBER;
    if !shape.vertices().all(is_sound) {
        return Err(Phrase::BadCoordinate);
    }
    let is_near_antimeridian = |vertex: Xy| (150.0..=180.0).contains(&vertex.x.abs());
    if is_in_degrees
        && shape.vertices().all(is_near_antimeridian)
        && shape.bounds().size().x > 180.0
    {
        shape.move_vertices(east_of_greenwich);
    }
    Ok(shape)
}

/// Returns the area within `reach_m` of the shape.
pub fn buffered(shape: &Shape, reach_m: f64) -> gdal::errors::Result<Shape> {
    let parts = vec![
        geo::Geometry::from(MultiPoint::from(shape.points.clone())),
        MultiLineString(shape.lines.clone()).into(),
        MultiPolygon(shape.polygons.clone()).into(),
    ];
    let area = geo::GeometryCollection(parts)
        .to_gdal()?
        .buffer(reach_m, 16)?;
    Ok(Shape {
        polygons: polygons_of(&area),
        ..Shape::default()
    })
}

/// Returns the polygons of a geometry without curves, and drops its points and lines.
pub fn polygons_of(geometry: &Geometry) -> Vec<Polygon> {
    let mut shape = Shape::default();
    // SAFETY: the geometry is borrowed for the call.
    unsafe { add_parts(geometry.c_geometry(), &mut shape, 0) }
        .map_or(Vec::new(), |()| shape.polygons)
}

/// Adds the parts of a geometry to the shape. It drops lines of one vertex and rings that enclose
/// nothing, and fails for collections that are nested deeper than `caps::NESTING`.
///
/// # Safety
///
/// `geometry` is null or a live geometry without curves.
unsafe fn add_parts(geometry: OGRGeometryH, shape: &mut Shape, depth: usize) -> Result<(), Phrase> {
    if depth > caps::NESTING {
        return Err(Phrase::NestedTooDeep {
            most: caps::NESTING,
        });
    }
    // SAFETY: parts are borrowed from the live geometry.
    unsafe {
        if geometry.is_null() || gdal_sys::OGR_G_IsEmpty(geometry) != 0 {
            return Ok(());
        }
        let parts = || {
            (0..gdal_sys::OGR_G_GetGeometryCount(geometry))
                .map(|index| gdal_sys::OGR_G_GetGeometryRef(geometry, index))
        };
        match gdal_sys::OGR_GT_Flatten(gdal_sys::OGR_G_GetGeometryType(geometry)) {
            Kind::wkbPoint => shape.points.extend(vertices(geometry)),
            Kind::wkbLineString => {
                let line = LineString(vertices(geometry));
                let count = gdal_sys::OGR_G_GetPointCount(geometry);
                // Once a repeated vertex is dropped, the heights no longer match the line.
                if gdal_sys::OGR_G_Is3D(geometry) != 0
                    && count > 1
                    && line.0.len() == count as usize
                {
                    shape
                        .heights_m
                        .extend((0..count).map(|index| gdal_sys::OGR_G_GetZ(geometry, index)));
                }
                if line.0.len() > 1 {
                    shape.lines.push(line);
                }
            }
            Kind::wkbPolygon | Kind::wkbTriangle => {
                let mut rings = parts().map(|ring| LineString(vertices(ring)));
                let encloses =
                    |ring: &LineString| ring.0.len() >= 3 + usize::from(ring.is_closed());
                if let Some(exterior) = rings.next().filter(encloses) {
                    shape
                        .polygons
                        .push(Polygon::new(exterior, rings.filter(encloses).collect()));
                }
            }
            _ => parts().try_for_each(|part| add_parts(part, shape, depth + 1))?,
        }
    }
    Ok(())
}

/// Returns the vertices, without any that repeats the one before it.
///
/// # Safety
///
/// `geometry` is a live point, line or ring.
unsafe fn vertices(geometry: OGRGeometryH) -> Vec<Xy> {
    // SAFETY: every index is below the count.
    unsafe {
        let vertex = |index| Xy {
            x: gdal_sys::OGR_G_GetX(geometry, index),
            y: gdal_sys::OGR_G_GetY(geometry, index),
        };
        let mut vertices: Vec<_> = (0..gdal_sys::OGR_G_GetPointCount(geometry))
            .map(vertex)
            .collect();
        vertices.dedup();
        vertices
    }
}
