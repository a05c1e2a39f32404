//! Describes where a layer or a raster lies, in the CRS that it came in, and measures how far apart
//! two of them are.

use crate::error::{Failure, Result};
use crate::geometry::{Bounds, Shape, Xy, xy};
use crate::gis::crs::{Crs, Transform, east_of_greenwich, straddles_antimeridian};
use crate::model::Notes;
use crate::read::sources::layer::InputLayer;
use crate::text::{Fault, Warning};

/// A footprint is where a layer or a raster says that it is.
#[derive(Debug, Clone)]
pub struct Footprint {
    pub file: String,
    /// This is the table of the project that names the file.
    pub key: String,
    pub crs: Option<Crs>,
    pub bounds: Bounds,
}

/// Parses the CRS that the project key `key` states, if it states one.
pub fn parse_crs(definition: Option<&String>, key: &str) -> Result<Option<Crs>> {
    let unknown = |text: &String| Failure::new(key, Fault::UnknownCrs { text: text.clone() });
    definition
        .map(|text| Crs::parse(text).ok_or_else(|| unknown(text)))
        .transpose()
}

/// Returns the bounds with x and y exchanged.
pub fn swapped(bounds: Bounds) -> Bounds {
    Bounds {
        min: xy(bounds.min.y, bounds.min.x),
        max: xy(bounds.max.y, bounds.max.x),
    }
}

/// Returns whether the bounds could be degrees, with longitudes from −180 to 360.
pub fn fits_degrees(bounds: Bounds) -> bool {
    bounds.min.x >= -180.0 && bounds.max.x <= 360.0 && bounds.min.y >= -90.0 && bounds.max.y <= 90.0
}

/// Returns where the bounds fall in another CRS. The result is empty if they fall nowhere in it, or
/// if they are said to be degrees and cannot be.
pub fn transformed(bounds: Bounds, from: Option<&Crs>, to: Option<&Crs>) -> Bounds {
    if from.is_some_and(Crs::is_degrees)
        && !fits_degrees(bounds.intersection(Bounds::around(bounds.centre(), 1.0)))
    {
        return Bounds::EMPTY;
    }
    Transform::between(from, to).map_or(Bounds::EMPTY, |transform| transform.bounds(bounds))
}

/// Returns the distance in metres from the stands to a layer. It is measured in the layer's CRS,
/// because a layer that spans a continent has no sound outline in that of the stands. It is
/// infinite if the stands fall nowhere in the layer's CRS.
pub fn gap_m(
    stands: Bounds,
    stands_crs: Option<&Crs>,
    layer: Bounds,
    layer_crs: Option<&Crs>,
) -> f64 {
    let stands = transformed(stands, stands_crs, layer_crs);
    if stands.is_empty() {
        return f64::INFINITY;
    }
    let gaps = Crs::longitude_shifts(layer_crs)
        .iter()
        .map(|&turn| stands.shifted(xy(turn, 0.0)).gap(layer));
    gaps.fold(f64::INFINITY, f64::min) * Crs::metres_per_unit(layer_crs.or(stands_crs))
}

impl Footprint {
    /// Takes the footprint of a layer, in the stated CRS or else in that of its file.
    ///
    /// A layer that claims to be in degrees is mended by what its numbers show. Swapped axes are
    /// swapped back, and a layer on both sides of 180° gets longitudes beyond that. If no feature
    /// can be in degrees, the claim is dropped.
    pub fn of_layer(
        layer: &mut InputLayer,
        stated_crs: Option<&String>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let file = layer.table.file.clone();
        let key = layer.table.key.clone();
        let mut crs = parse_crs(stated_crs, &format!("{key}.crs"))?.or(layer.crs.take());
        let bounds = layer.bounds();
        if crs.as_ref().is_some_and(Crs::is_degrees) && !fits_degrees(bounds) {
            let could_be_degrees =
                |shape: &Shape| !shape.is_empty() && fits_degrees(shape.bounds());
            if fits_degrees(swapped(bounds)) {
                layer.swap_axes();
                notes.warn(Warning::AxesSwapped { file: file.clone() });
            } else if !layer.shapes.iter().any(could_be_degrees) {
                crs = None;
            }
        }
        let corners = layer
            .shapes
            .iter()
            .filter(|shape| !shape.is_empty())
            .map(Shape::bounds)
            .flat_map(|bounds| [bounds.min, bounds.max]);
        if crs.as_ref().is_some_and(Crs::is_degrees) && straddles_antimeridian(corners) {
            for shape in &mut layer.shapes {
                shape.move_vertices(east_of_greenwich);
            }
        }
        Ok(Self {
            file,
            key,
            crs,
            bounds: layer.bounds(),
        })
    }

    /// Returns the warning that tells which CRS has been taken for a layer that named none.
    pub fn assumed_crs_warning(&self) -> Warning {
        let file = self.file.clone();
        match &self.crs {
            Some(crs) => Warning::CrsAssumed {
                file,
                crs: crs.label(),
                key: self.key.clone(),
            },
            None => Warning::TakenForMetres { file },
        }
    }

    /// Returns the centre in another CRS, or `None` if that does not reach this far.
    pub fn centre_in(&self, crs: &Crs) -> Option<Xy> {
        let centre = Bounds::around(self.bounds.centre(), 0.0);
        let centre = transformed(centre, self.crs.as_ref(), Some(crs));
        if centre.is_empty() {
            None
        } else {
            Some(centre.centre())
        }
    }

    /// Returns the share by which a CRS distorts lengths at the centre. It is `None` for a CRS that
    /// is not in metres, or does not reach this far.
    pub fn scale_error(&self, crs: &Crs) -> Option<f64> {
        let centre = self.centre_in(crs)?;
        if crs.is_metric() {
            crs.scale_error(centre)
        } else {
            None
        }
    }

    /// Returns the UTM zone of the centre. It fails if the footprint lies outside its own CRS.
    pub fn utm_zone(&self) -> Result<Crs> {
        self.centre_in(&Crs::wgs84())
            .and_then(Crs::utm)
            .ok_or_else(|| {
                let crs = self.crs.as_ref().map(Crs::label).unwrap_or_default();
                Failure::new(&self.file, Fault::StandsOutsideCrs { crs })
            })
    }
}
