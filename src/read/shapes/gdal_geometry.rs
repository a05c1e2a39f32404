//! From GDAL's geometries, in all their kinds, to flat shapes.

use gdal::vector::{Feature, Geometry, OGRwkbGeometryType as Kind, ToGdal};
use gdal_sys::OGRGeometryH;
use geo::{LineString, MultiLineString, MultiPoint, MultiPolygon, Polygon};

use crate::geometry::{Shape, Xy};
use crate::gis::crs::east_of_greenwich;
use crate::model::caps;
use crate::text::Phrase;

/// It may be invalid. One that steps over 180° gets longitudes beyond it, so that it is in one piece.
pub fn of_feature(feature: &Feature, is_in_degrees: bool) -> Result<Shape, Phrase> {
    let mut shape = Shape::default();
    // SAFETY: the geometry is null or belongs to the feature; the linear copy is freed here.
    unsafe {
        let geometry = gdal_sys::OGR_F_GetGeometryRef(feature.c_feature());
        if !geometry.is_null() && gdal_sys::OGR_G_HasCurveGeometry(geometry, 0) != 0 {
            let linear = gdal_sys::OGR_G_GetLinearGeometry(geometry, 1.0, std::ptr::null_mut());
            let added = add(linear, &mut shape, 0);
            gdal_sys::OGR_G_DestroyGeometry(linear);
            added?;
        } else {
            add(geometry, &mut shape, 0)?;
        }
    }
    if shape
        .vertices()
        .any(|vertex| !(vertex.x.abs() < caps::NUMBER && vertex.y.abs() < caps::NUMBER))
    {
        return Err(Phrase::BadCoordinate);
    }
    if is_in_degrees
        && shape
            .vertices()
            .all(|vertex| (150.0..=180.0).contains(&vertex.x.abs()))
        && shape.bounds().size().x > 180.0
    {
        shape.move_vertices(east_of_greenwich);
    }
    Ok(shape)
}

/// The area within `reach_m` of the shape.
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

pub fn polygons_of(geometry: &Geometry) -> Vec<Polygon> {
    let mut shape = Shape::default();
    // SAFETY: the geometry is borrowed for the call.
    unsafe { add(geometry.c_geometry(), &mut shape, 0) }.map_or(Vec::new(), |()| shape.polygons)
}

/// # Safety
/// `geometry` is null or a live geometry without curves.
unsafe fn add(geometry: OGRGeometryH, shape: &mut Shape, depth: usize) -> Result<(), Phrase> {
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
                if gdal_sys::OGR_G_Is3D(geometry) != 0
                    && count > 1
                    && line.0.len() == count as usize
                {
                    shape
                        .heights_m
                        .extend((0..count).map(|index| gdal_sys::OGR_G_GetZ(geometry, index)));
                }
                shape
                    .lines
                    .extend(Some(line).filter(|line| line.0.len() > 1));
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
            _ => parts().try_for_each(|part| add(part, shape, depth + 1))?,
        }
    }
    Ok(())
}

/// # Safety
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
