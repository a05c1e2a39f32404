//! Coordinate reference systems, as GDAL reads them, and transformations by the PROJ that it links.

use gdal::spatial_ref::{AxisMappingStrategy, SpatialRef};
use geo::{Distance, Geodesic};
use proj::Proj;

use crate::geometry::{Bounds, Shape, Xy, xy};
use crate::gis::gdal_setup;
use crate::model::Ground;

/// A system that is tied to the earth. Coordinates are always east first.
#[derive(Debug, Clone)]
pub struct Crs(SpatialRef);

impl Crs {
    /// `None` for a local system, which cannot be transformed.
    pub fn new(mut reference: SpatialRef) -> Option<Self> {
        let is_undefined = reference
            .name()
            .is_some_and(|name| name.starts_with("Undefined"));
        if is_undefined || !(reference.is_projected() || reference.is_geographic()) {
            return None;
        }
        if reference.is_compound() {
            // SAFETY: the handle is owned, and a null name is allowed.
            unsafe { gdal_sys::OSRDemoteTo2D(reference.to_c_hsrs(), std::ptr::null()) };
        }
        reference.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
        Some(Self(reference))
    }

    /// From `EPSG:32646`, a PROJ string or WKT.
    pub fn parse(definition: &str) -> Option<Self> {
        gdal_setup::start();
        // GDAL would take any other text for the name of a file to read.
        let is_definition = definition.contains([':', '+', '[']) && !definition.contains("://");
        is_definition
            .then(|| SpatialRef::from_definition(definition.trim()).ok())
            .flatten()
            .and_then(Self::new)
    }

    /// The working system; `None` for local coordinates.
    pub fn of_lease(ground: &Ground) -> Option<Self> {
        ground.crs.wkt.as_deref().and_then(Self::parse)
    }

    pub fn wgs84() -> Self {
        Self::parse("EPSG:4326").expect("PROJ knows WGS 84")
    }

    /// The UTM zone of a longitude and latitude.
    pub fn utm(place: Xy) -> Option<Self> {
        let zone = ((place.x + 180.0).rem_euclid(360.0) / 6.0) as u32 + 1;
        Self::parse(&format!(
            "EPSG:{}",
            if place.y < 0.0 { 32700 } else { 32600 } + zone
        ))
    }

    pub fn reference(&self) -> &SpatialRef {
        &self.0
    }

    pub fn is_degrees(&self) -> bool {
        self.0.is_geographic()
    }

    pub fn is_metric(&self) -> bool {
        self.0.is_projected() && (self.0.linear_units() - 1.0).abs() < 1e-9
    }

    pub fn same_as(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    pub fn code(&self) -> Option<String> {
        self.0.authority().ok()
    }

    pub fn label(&self) -> String {
        let name = self
            .0
            .name()
            .filter(|name| name != "unknown")
            .or_else(|| self.0.to_proj4().ok())
            .unwrap_or_default();
        self.code()
            .map_or(name.clone(), |code| format!("{code} ({name})"))
    }

    pub fn wkt(&self) -> String {
        self.0.to_wkt().unwrap_or_default()
    }

    /// All that is known of it, which the older WKT cannot always hold.
    fn definition(&self) -> Option<String> {
        self.0.to_projjson().ok()
    }

    /// How far a kilometre of this metric system is from one on the ground, as a share.
    pub fn scale_error(&self, at: Xy) -> Option<f64> {
        let mut points = [at, at + xy(1000.0, 0.0), at + xy(0.0, 1000.0)];
        Transform::new(self, &Self::new(self.0.geog_cs().ok()?)?)?.apply(&mut points);
        let error = |to: Xy| (1000.0 / Geodesic.distance(points[0].into(), to.into()) - 1.0).abs();
        points
            .iter()
            .all(|point| point.x.is_finite())
            .then(|| error(points[1]).max(error(points[2])))
    }
}

pub struct Transform(Option<Proj>);

impl Transform {
    pub fn new(from: &Crs, to: &Crs) -> Option<Self> {
        match from.same_as(to) {
            true => Some(Self(None)),
            false => Proj::new_known_crs(&from.definition()?, &to.definition()?, None)
                .ok()
                .map(|transform| Self(Some(transform))),
        }
    }

    /// Coordinates pass unchanged unless both systems are known.
    pub fn between(from: Option<&Crs>, to: Option<&Crs>) -> Option<Self> {
        from.zip(to)
            .map_or(Some(Self(None)), |(from, to)| Self::new(from, to))
    }

    pub fn is_identity(&self) -> bool {
        self.0.is_none()
    }

    /// A point that has no place in the other system becomes NaN.
    pub fn apply(&self, points: &mut [Xy]) {
        let Some(transform) = &self.0 else { return };
        for point in points {
            let moved = transform
                .convert(*point)
                .ok()
                .filter(|at: &Xy| (at.x + at.y).is_finite());
            *point = moved.unwrap_or(xy(f64::NAN, f64::NAN));
        }
    }

    pub fn apply_to_shape(&self, shape: &mut Shape) {
        if !self.is_identity() {
            let mut vertices: Vec<_> = shape.vertices().collect();
            self.apply(&mut vertices);
            let mut moved = vertices.into_iter();
            shape.move_vertices(|old| moved.next().unwrap_or(old));
        }
    }

    /// The box around whatever part of the bounds has a place in the other system.
    pub fn bounds(&self, bounds: Bounds) -> Bounds {
        let mut points = bounds.lattice();
        self.apply(&mut points);
        Bounds::of(points.into_iter().filter(|point| point.x.is_finite()))
    }
}
