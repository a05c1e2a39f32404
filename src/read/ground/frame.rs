//! Chooses the working CRS, checks that every layer lies near the stands, and transforms it.

use super::footprint::{Footprint, fits_degrees, gap_m, parse_crs, swapped, transformed};
use crate::error::{Failure, Result, all_rows};
use crate::geometry::{Bounds, Shape, Vector, Xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::Notes;
use crate::model::caps::STRAY_M;
use crate::read::project::Source;
use crate::read::sources::layer::InputLayer;
use crate::text::{Amount, Fault, Phrase, Warning};

/// The program does not choose a CRS that distorts lengths by more than this share.
const MOST_CHOSEN_ERROR: f64 = 0.005;
/// A CRS that distorts lengths by more than this share is refused, even if the project states it.
const MOST_STATED_ERROR: f64 = 0.02;

/// A frame is the working CRS, with the stands' place in it.
pub struct Frame {
    /// This is `None` where no layer is georeferenced. Coordinates are then taken for metres.
    pub crs: Option<Crs>,
    /// This tells the user why the CRS was chosen.
    pub reason: Phrase,
    /// These are the bounds of the stands in the working CRS.
    stands: Bounds,
    /// This is the CRS that the stands came in.
    stands_crs: Option<Crs>,
}

impl Frame {
    /// Chooses the working CRS. It is the stated one, or else the first that keeps lengths true
    /// among those of the stands and the DEM, or else the UTM zone of the stands. Stands without a
    /// CRS get a guessed one. `others` are the footprints of the other layers, with any DEM first.
    pub fn choose(
        stated: Option<&String>,
        stands: &mut Footprint,
        others: &[&Footprint],
        notes: &mut Notes,
    ) -> Result<Self> {
        let stated = parse_crs(stated, "crs")?;
        if stands.crs.is_none() {
            stands.crs = guess_stands_crs(stands, stated.as_ref(), others)?;
            notes.warn(stands.assumed_crs_warning());
        }
        let Some(stands_crs) = &stands.crs else {
            return Ok(Self {
                crs: None,
                reason: Phrase::LocalMetres,
                stands: stands.bounds,
                stands_crs: None,
            });
        };
        let keeps_lengths = |crs: &Crs| {
            stands
                .scale_error(crs)
                .is_some_and(|error| error <= MOST_CHOSEN_ERROR)
        };
        let dem = others.first().filter(|first| first.key == "dem");
        let (crs, reason) = if let Some(stated) = stated {
            check_stated_crs(&stated, stands, notes)?;
            (stated, Phrase::CrsIsStated)
        } else if keeps_lengths(stands_crs) {
            (stands_crs.clone(), Phrase::CrsOfStands)
        } else if let Some(dem_crs) = dem.and_then(|dem| dem.crs.as_ref())
            && keeps_lengths(dem_crs)
        {
            (dem_crs.clone(), Phrase::CrsOfDem)
        } else {
            (stands.utm_zone()?, Phrase::CrsIsUtm)
        };
        Ok(Self {
            stands: transformed(stands.bounds, Some(stands_crs), Some(&crs)),
            crs: Some(crs),
            reason,
            stands_crs: Some(stands_crs.clone()),
        })
    }

    /// Parses and checks the CRS in which the project wants its catalogue of coordinates. It warns
    /// of one that distorts lengths, as the wrong zone of a local system does, and fails for one
    /// that does not reach the stands.
    pub fn output_crs(
        &self,
        stated: Option<&String>,
        stands: &Footprint,
        notes: &mut Notes,
    ) -> Result<Option<Crs>> {
        const KEY: &str = "output.crs";
        let Some(output_crs) = parse_crs(stated, KEY)? else {
            return Ok(None);
        };
        if self.crs.is_none() {
            return Err(Failure::new(KEY, Fault::NotOnEarth));
        }
        let crs = output_crs.label();
        match stands.scale_error(&output_crs) {
            Some(error) if error > MOST_CHOSEN_ERROR => notes.warn(Warning::OutputStretched {
                crs,
                percent: Amount(100.0 * error, 1),
            }),
            None if output_crs.is_metric() || stands.centre_in(&output_crs).is_none() => {
                return Err(Failure::new(KEY, Fault::OutsideOutputCrs { crs }));
            }
            _ => {}
        }
        Ok(Some(output_crs))
    }

    /// Gives the footprint a CRS if it has none, and fails unless it lies within `reach_m` of the
    /// stands.
    pub fn admit(&self, layer: &mut Footprint, reach_m: f64, notes: &mut Notes) -> Result<()> {
        if layer.file == Source::POINTS {
            self.refuse_latitude_first(layer)?;
        }
        if layer.crs.is_none()
            && let Some(working_crs) = &self.crs
        {
            let crs = self
                .crs_nearest_to_stands(layer.bounds, reach_m)
                .unwrap_or_else(|| working_crs.clone());
            // Points in the project file are in the working CRS by default, so that is no guess.
            let is_default = layer.file == Source::POINTS && crs.same_as(working_crs);
            layer.crs = Some(crs);
            if !is_default {
                notes.warn(layer.assumed_crs_warning());
            }
        }
        let gap_m = self.gap_m(layer.bounds, layer.crs.as_ref());
        if gap_m <= reach_m {
            return Ok(());
        }
        let km = (gap_m / 1000.0).round();
        let distance = if km.is_finite() {
            Phrase::AboutKm { km }
        } else {
            Phrase::Far
        };
        let advice = self.advice_on_far_layer(layer);
        Err(Failure::new(
            &layer.file,
            Fault::FarFromStands { distance, advice },
        ))
    }

    /// Returns the distance in metres from the stands to bounds that are in this CRS.
    fn gap_m(&self, bounds: Bounds, crs: Option<&Crs>) -> f64 {
        gap_m(self.stands, self.crs.as_ref(), bounds, crs)
    }

    /// Tries the working CRS, that of the stands and WGS 84, and returns the one that puts the
    /// bounds nearest to the stands. It is `None` if none puts them within `reach_m`.
    fn crs_nearest_to_stands(&self, bounds: Bounds, reach_m: f64) -> Option<Crs> {
        let candidates = [
            self.crs.clone(),
            self.stands_crs.clone(),
            Some(Crs::wgs84()),
        ];
        candidates
            .into_iter()
            .flatten()
            .map(|crs| (self.gap_m(bounds, Some(&crs)), crs))
            .filter(|(gap_m, _)| *gap_m <= reach_m)
            .min_by(|(gap_m, _), (other_gap_m, _)| gap_m.total_cmp(other_gap_m))
            .map(|(_, crs)| crs)
    }

    /// Refuses typed points that lie near the stands only if their coordinates are exchanged. A
    /// navigator shows the latitude first, and a project takes x first.
    fn refuse_latitude_first(&self, points: &Footprint) -> Result<()> {
        let degrees = points
            .crs
            .clone()
            .filter(Crs::is_degrees)
            .unwrap_or_else(Crs::wgs84);
        let meant = swapped(points.bounds);
        let is_swapped = self.crs.is_some()
            && fits_degrees(meant)
            && self.gap_m(meant, Some(&degrees)) <= STRAY_M
            && self.gap_m(points.bounds, Some(&degrees)) > STRAY_M;
        if is_swapped {
            let Xy { x, y } = meant.min;
            return Err(Failure::new(&points.file, Fault::LatitudeFirst { x, y }));
        }
        Ok(())
    }

    /// Says what may have put a layer far from the stands: its axes are swapped, or theirs are. If
    /// neither would explain it, this says where the stands are.
    fn advice_on_far_layer(&self, layer: &Footprint) -> Phrase {
        let layer_crs = layer.crs.as_ref();
        let key = layer.key.clone();
        if self.gap_m(swapped(layer.bounds), layer_crs) <= STRAY_M && layer.file != Source::POINTS {
            return Phrase::LayerSeemsSwapped { key };
        }
        let stands_crs = self.stands_crs.as_ref();
        let stands_as_read = transformed(self.stands, self.crs.as_ref(), stands_crs);
        if gap_m(swapped(stands_as_read), stands_crs, layer.bounds, layer_crs) <= STRAY_M {
            return Phrase::StandsSeemSwapped;
        }
        let crs = match &self.crs {
            Some(crs) => Phrase::verbatim(crs.label()),
            None => Phrase::LocalMetres,
        };
        let centre = self.stands.centre();
        Phrase::StandsAreNear {
            x: centre.x.round(),
            y: centre.y.round(),
            crs: crs.into(),
            key,
        }
    }

    /// Transforms the shapes from the CRS of the footprint into the working CRS. It fails for those
    /// that fall outside it.
    pub fn transform(&self, layer: &mut InputLayer, footprint: &Footprint) -> Result<()> {
        let key = || footprint.key.clone();
        let transform = Transform::between(footprint.crs.as_ref(), self.crs.as_ref())
            .ok_or_else(|| Failure::new(&footprint.file, Fault::NoTransformation { key: key() }))?;
        layer.crs.clone_from(&footprint.crs);
        if transform.is_identity() {
            return Ok(());
        }
        let transform_row = |(row, shape): (usize, &mut Shape)| {
            transform.apply_to_shape(shape);
            if shape.vertices().all(|vertex| vertex.x.is_finite()) {
                return Ok(());
            }
            Err(Failure::new(
                layer.table.place(row),
                Fault::OutsideWorkingCrs { key: key() },
            ))
        };
        all_rows(layer.shapes.iter_mut().enumerate().map(transform_row)).map(drop)
    }
}

/// Warns of a stated working CRS that distorts lengths at the stands. It fails for one that
/// distorts them too much, or is not in metres.
fn check_stated_crs(stated: &Crs, stands: &Footprint, notes: &mut Notes) -> Result<()> {
    let Some(error) = stands
        .scale_error(stated)
        .filter(|&error| error <= MOST_STATED_ERROR)
    else {
        let fault = Fault::CrsNotTrue {
            crs: stated.label(),
            utm: stands.utm_zone()?.label(),
        };
        return Err(Failure::new("crs", fault));
    };
    if error > MOST_CHOSEN_ERROR {
        let percent = Amount(100.0 * error, 1);
        notes.warn(Warning::LengthsOff { percent });
    }
    Ok(())
}

/// Guesses the CRS of stands that name none. The candidates are WGS 84, if the numbers look like
/// degrees, then the stated CRS, and then those of the other layers.
///
/// The first that puts the stands near a layer with a CRS wins, and it is an error if none does. If
/// no layer has a CRS, the first candidate wins untested.
fn guess_stands_crs(
    stands: &Footprint,
    stated: Option<&Crs>,
    others: &[&Footprint],
) -> Result<Option<Crs>> {
    let georeferenced: Vec<_> = others.iter().filter(|other| other.crs.is_some()).collect();
    // A small drawing near its origin fits degrees too, but is more likely in metres.
    let looks_like_degrees = fits_degrees(stands.bounds)
        && stands.bounds.longer_side() < 10.0
        && stands.bounds.centre().length() > 10.0;
    let degrees = looks_like_degrees.then(Crs::wgs84);
    let mut candidates = degrees
        .iter()
        .chain(stated)
        .chain(georeferenced.iter().filter_map(|other| other.crs.as_ref()));
    if georeferenced.is_empty() {
        return Ok(candidates.next().cloned());
    }
    let fits = |crs: &&Crs| {
        georeferenced.iter().any(|other| {
            gap_m(stands.bounds, Some(crs), other.bounds, other.crs.as_ref()) <= STRAY_M
        })
    };
    match candidates.find(fits) {
        Some(crs) => Ok(Some(crs.clone())),
        None => Err(Failure::new(&stands.file, Fault::StandsWithoutCrs)),
    }
}
