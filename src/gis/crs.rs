//! This module reads coordinate reference systems with GDAL, and transforms between them with the
//! PROJ that GDAL links.

use gdal::spatial_ref::{AxisMappingStrategy, CoordTransform, CoordTransformOptions, SpatialRef};
use geo::{Distance, Geodesic};
use proj::Proj;

use crate::error::{Failure, Result};
use crate::geometry::{Bounds, Shape, Xy, xy};
use crate::gis::gdal_setup;
use crate::model::Ground;
use crate::text::Fault;

const WGS84_RADIUS_M: f64 = 6_378_137.0;
const KRASOVSKY_RADIUS_M: f64 = 6_378_245.0;

/// Returns the place with its longitude from 0° to 360°, a range that has no jump at 180°.
pub fn east_of_greenwich(at: Xy) -> Xy {
    xy(if at.x < 0.0 { at.x + 360.0 } else { at.x }, at.y)
}

/// Tells whether the places, in degrees, lie nearer together across 180° than across 0°.
pub fn straddles_antimeridian(places: impl Iterator<Item = Xy> + Clone) -> bool {
    let across = Bounds::of(places.clone().map(east_of_greenwich));
    Bounds::of(places).size().x > 180.0 && across.size().x < 180.0
}

/// Fails if PROJ cannot find its database, without which it knows no system by its code. That
/// happens when another program sets `PROJ_LIB`.
pub fn check_database() -> Result<()> {
    let advice = |_| {
        // SAFETY: GDAL hands the list over to the caller.
        let folders = unsafe { gdal_setup::take_strings(gdal_sys::OSRGetPROJSearchPaths()) };
        Failure::new(
            "proj.db",
            Fault::NoProjDatabase {
                folders: folders.join(", "),
            },
        )
    };
    gdal_setup::start();
    SpatialRef::from_epsg(4326).map(drop).map_err(advice)
}

/// This is a coordinate reference system that is tied to the earth. Coordinates are always east
/// first.
#[derive(Debug, Clone)]
pub struct Crs(SpatialRef);

impl Crs {
    /// Wraps GDAL's system, without any vertical part. Returns `None` for a local system, which
    /// cannot be transformed.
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

    /// Reads a code such as `EPSG:32646`, a PROJ string or WKT. Returns `None` for any other text.
    pub fn parse(definition: &str) -> Option<Self> {
        gdal_setup::start();
        // GDAL would take any other text for the name of a file to read.
        let is_definition = definition.contains([':', '+', '[']) && !definition.contains("://");
        if !is_definition {
            return None;
        }
        Self::new(SpatialRef::from_definition(definition.trim()).ok()?)
    }

    /// Returns the system in which the lease is planned, or `None` for local coordinates.
    pub fn of_lease(ground: &Ground) -> Option<Self> {
        ground.crs.wkt.as_deref().and_then(Self::parse)
    }

    /// Returns the system of the coordinate catalogue and the DXF: that of `output.crs`, or else
    /// the lease's.
    pub fn of_output(ground: &Ground) -> Option<Self> {
        ground
            .output_crs
            .as_deref()
            .map_or_else(|| Self::of_lease(ground), Self::parse)
    }

    pub fn wgs84() -> Self {
        Self::parse("EPSG:4326").expect("the database was checked")
    }

    /// Returns the WGS 84 UTM zone that holds a longitude and latitude.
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

    /// Returns what may be added to an x without moving the place: 0, and in degrees also a whole
    /// turn of the globe either way.
    pub fn longitude_shifts(crs: Option<&Self>) -> &'static [f64] {
        if crs.is_some_and(Self::is_degrees) {
            &[0.0, -360.0, 360.0]
        } else {
            &[0.0]
        }
    }

    /// Returns the rough length of a unit in metres, for telling near from far. Without a system,
    /// the unit is taken for a metre.
    pub fn metres_per_unit(crs: Option<&Self>) -> f64 {
        match crs {
            Some(crs) if crs.is_degrees() => 80_000.0,
            Some(crs) => crs.0.linear_units(),
            None => 1.0,
        }
    }

    /// Tells whether the semi-major axis of the ellipsoid is within 2 m of `radius_m`.
    fn has_radius(&self, radius_m: f64) -> bool {
        self.0
            .semi_major()
            .is_ok_and(|semi_major_m| (semi_major_m - radius_m).abs() < 2.0)
    }

    /// Tells whether the system is on the Krasovsky ellipsoid, as Pulkovo 1942 and its kin are.
    pub fn is_on_krasovsky(&self) -> bool {
        self.has_radius(KRASOVSKY_RADIUS_M)
    }

    /// Tells whether PROJ knows how this system's datum lies to WGS 84 at a longitude and latitude.
    /// Without that PROJ takes the two for the same, which is harmless only on the same ellipsoid.
    pub fn has_datum_shift(&self, at: Xy) -> bool {
        let exactly = || {
            let mut options = CoordTransformOptions::new()?;
            options.set_ballpark_allowed(false)?;
            let transform = CoordTransform::new_with_options(&Self::wgs84().0, &self.0, &options)?;
            transform.transform_coords(&mut [at.x], &mut [at.y], &mut [])
        };
        self.has_radius(WGS84_RADIUS_M) || exactly().is_ok()
    }

    pub fn proj_string(&self) -> String {
        self.0.to_proj4().unwrap_or_default().trim().into()
    }

    /// Tells whether the system is projected, with the metre as its unit.
    pub fn is_metric(&self) -> bool {
        self.0.is_projected() && (self.0.linear_units() - 1.0).abs() < 1e-9
    }

    pub fn same_as(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    /// Returns the authority's code, such as `EPSG:32646`, if the system has one.
    pub fn code(&self) -> Option<String> {
        self.0.authority().ok()
    }

    /// Names the system for the user, by its code and name. A PROJ string stands in for a missing
    /// name.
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

    /// Returns the system as PROJJSON, which holds all that is known of it. The older WKT cannot
    /// always do that.
    fn definition(&self) -> Option<String> {
        self.0.to_projjson().ok()
    }

    /// Returns how far a kilometre of this metric system is from one on the ground at a place, as a
    /// share. It takes the worse of east and north, and is `None` if the place cannot be
    /// transformed.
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

/// A transform moves coordinates from one system into another.
pub struct Transform {
    /// This is PROJ's pipeline, or `None` where coordinates stay as they are.
    steps: Option<Proj>,
    gives_degrees: bool,
}

impl Drop for Transform {
    fn drop(&mut self) {
        if let Some(steps) = self.steps.take() {
            gdal_setup::with_proj_offline(|| drop(steps));
        }
    }
}

impl Transform {
    const IDENTITY: Self = Self {
        steps: None,
        gives_degrees: false,
    };

    /// Returns `None` if PROJ knows no way from the one system to the other.
    pub fn new(from: &Crs, to: &Crs) -> Option<Self> {
        if from.same_as(to) {
            return Some(Self::IDENTITY);
        }
        let from_text = from.definition()?;
        let to_text = to.definition()?;
        let steps =
            gdal_setup::with_proj_offline(|| Proj::new_known_crs(&from_text, &to_text, None))
                .ok()?;
        Some(Self {
            steps: Some(steps),
            gives_degrees: to.is_degrees(),
        })
    }

    /// Returns the transform between systems that may be unknown. Coordinates pass unchanged unless
    /// both are known.
    pub fn between(from: Option<&Crs>, to: Option<&Crs>) -> Option<Self> {
        from.zip(to)
            .map_or(Some(Self::IDENTITY), |(from, to)| Self::new(from, to))
    }

    pub fn is_identity(&self) -> bool {
        self.steps.is_none()
    }

    /// Transforms the points in place, and rounds them to a thousandth of a unit unless they are
    /// degrees. A point that has no place in the other system becomes NaN.
    pub fn apply(&self, points: &mut [Xy]) {
        let Some(transform) = &self.steps else { return };
        for point in points {
            let moved = transform
                .convert(*point)
                .ok()
                .filter(|at: &Xy| (at.x + at.y).is_finite());
            let moved = moved.unwrap_or(xy(f64::NAN, f64::NAN));
            // The last digits differ between systems and versions of PROJ, and the plan should not.
            let rounded = |coordinate: f64| {
                if self.gives_degrees {
                    coordinate
                } else {
                    (coordinate * 1e3).round() / 1e3
                }
            };
            *point = xy(rounded(moved.x), rounded(moved.y));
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

    /// Returns the box around whatever part of the bounds has a place in the other system. A box
    /// across the antimeridian gets longitudes from 0° to 360°.
    pub fn bounds(&self, bounds: Bounds) -> Bounds {
        let mut points = bounds.lattice();
        self.apply(&mut points);
        let placed = points.into_iter().filter(|point| point.x.is_finite());
        if self.gives_degrees && straddles_antimeridian(placed.clone()) {
            Bounds::of(placed.map(east_of_greenwich))
        } else {
            Bounds::of(placed)
        }
    }
}
