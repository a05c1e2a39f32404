//! Chooses the working CRS and brings every layer into it.

use crate::error::{Error, Result, all_rows};
use crate::geometry::{Bounds, Shape, Vector, Xy, xy};
use crate::gis::crs::{Crs, Transform, east_of_greenwich, straddles_antimeridian};
use crate::model::Notes;
use crate::model::caps::STRAY_M;
use crate::read::project::Source;
use crate::read::sources::layer::InputLayer;
use crate::text::{Amount, Fault, Phrase, Warning};

/// A system that stretches lengths by more is not chosen.
const TRUE_SCALE: f64 = 0.005;
/// One that stretches them by more is refused even where the project asks for it.
const USABLE_SCALE: f64 = 0.02;

/// Where a layer or a raster says that it is.
#[derive(Debug, Clone)]
pub struct Footprint {
    pub file: String,
    pub key: String,
    pub crs: Option<Crs>,
    pub bounds: Bounds,
}

/// The working CRS, and the stands' place in it.
pub struct Frame {
    /// `None` where no layer is tied to the earth; coordinates are then taken for metres.
    pub crs: Option<Crs>,
    pub reason: Phrase,
    pub stands: Bounds,
    stands_crs: Option<Crs>,
}

pub fn parse_crs(definition: Option<&String>, key: &str) -> Result<Option<Crs>> {
    let unknown = |text: &String| Error::new(key, Fault::UnknownCrs { text: text.clone() });
    definition
        .map(|text| Crs::parse(text).ok_or_else(|| unknown(text)))
        .transpose()
}

fn swapped(bounds: Bounds) -> Bounds {
    Bounds {
        min: xy(bounds.min.y, bounds.min.x),
        max: xy(bounds.max.y, bounds.max.x),
    }
}

fn fits_degrees(bounds: Bounds) -> bool {
    bounds.min.x >= -180.0 && bounds.max.x <= 360.0 && bounds.min.y >= -90.0 && bounds.max.y <= 90.0
}

/// Settles what the layer's own numbers show: swapped axes, or metres under a label of degrees.
pub fn footprint(
    layer: &mut InputLayer,
    stated_crs: Option<&String>,
    notes: &mut Notes,
) -> Result<Footprint> {
    let (file, key) = (layer.table.file.clone(), layer.table.key.clone());
    let mut crs = parse_crs(stated_crs, &format!("{key}.crs"))?.or(layer.crs.take());
    let bounds = layer.bounds();
    if crs.as_ref().is_some_and(Crs::is_degrees) && !fits_degrees(bounds) {
        if fits_degrees(swapped(bounds)) {
            layer.swap_axes();
            notes.warn(Warning::AxesSwapped { file: file.clone() });
        } else if !layer
            .shapes
            .iter()
            .any(|shape| !shape.is_empty() && fits_degrees(shape.bounds()))
        {
            crs = None;
        }
    }
    let corners = layer
        .shapes
        .iter()
        .filter(|shape| !shape.is_empty())
        .map(Shape::bounds)
        .flat_map(|own| [own.min, own.max]);
    if crs.as_ref().is_some_and(Crs::is_degrees) && straddles_antimeridian(corners) {
        layer
            .shapes
            .iter_mut()
            .for_each(|shape| shape.move_vertices(east_of_greenwich));
    }
    Ok(Footprint {
        file,
        key,
        crs,
        bounds: layer.bounds(),
    })
}

/// Where the bounds fall in another system; empty if nowhere.
fn moved(bounds: Bounds, from: Option<&Crs>, to: Option<&Crs>) -> Bounds {
    if from.is_some_and(Crs::is_degrees)
        && !fits_degrees(bounds.intersection(Bounds::around(bounds.centre(), 1.0)))
    {
        return Bounds::EMPTY;
    }
    Transform::between(from, to).map_or(Bounds::EMPTY, |transform| transform.bounds(bounds))
}

/// The distance in metres from the stands to a layer. It is measured in the layer's own system,
/// because a layer that spans a continent has no sound outline in that of the stands.
fn gap_m(stands: Bounds, stands_crs: Option<&Crs>, layer: Bounds, layer_crs: Option<&Crs>) -> f64 {
    let stands = moved(stands, stands_crs, layer_crs);
    let gaps = Crs::turns(layer_crs)
        .iter()
        .map(|&turn| stands.shifted(xy(turn, 0.0)).gap(layer));
    match stands.is_empty() {
        true => f64::INFINITY,
        false => {
            gaps.fold(f64::INFINITY, f64::min) * Crs::metres_per_unit(layer_crs.or(stands_crs))
        }
    }
}

impl Footprint {
    /// For a layer that named no system, what has been taken for it.
    fn assumption(&self) -> Warning {
        let (file, key) = (self.file.clone(), self.key.clone());
        match self.crs.as_ref().map(Crs::label) {
            Some(crs) => Warning::CrsAssumed { file, crs, key },
            None => Warning::TakenForMetres { file },
        }
    }

    pub fn centre_in(&self, crs: &Crs) -> Option<Xy> {
        let place = moved(
            Bounds::around(self.bounds.centre(), 0.0),
            self.crs.as_ref(),
            Some(crs),
        );
        (!place.is_empty()).then(|| place.centre())
    }

    /// `None` for a system that is not in metres, or does not reach this far.
    fn scale_error(&self, crs: &Crs) -> Option<f64> {
        crs.scale_error(self.centre_in(crs).filter(|_| crs.is_metric())?)
    }

    fn utm_zone(&self) -> Result<Crs> {
        self.centre_in(&Crs::wgs84())
            .and_then(Crs::utm)
            .ok_or_else(|| {
                let crs = self.crs.as_ref().map(Crs::label).unwrap_or_default();
                Error::new(&self.file, Fault::StandsOutsideCrs { crs })
            })
    }

    fn check_scale(&self, stated: &Crs, notes: &mut Notes) -> Result<()> {
        let Some(error) = self
            .scale_error(stated)
            .filter(|&error| error <= USABLE_SCALE)
        else {
            let (crs, utm) = (stated.label(), self.utm_zone()?.label());
            return Err(Error::new("crs", Fault::CrsNotTrue { crs, utm }));
        };
        if error > TRUE_SCALE {
            let percent = Amount(100.0 * error, 1);
            notes.warn(Warning::LengthsOff { percent });
        }
        Ok(())
    }
}

impl Frame {
    /// `others` are the other layers, the DEM first.
    pub fn choose(
        stated: Option<&String>,
        stands: &mut Footprint,
        others: &[&Footprint],
        notes: &mut Notes,
    ) -> Result<Self> {
        let stated = parse_crs(stated, "crs")?;
        if stands.crs.is_none() {
            stands.crs = guess_stands_crs(stands, stated.as_ref(), others)?;
            notes.warn(stands.assumption());
        }
        let Some(own) = &stands.crs else {
            return Ok(Self {
                crs: None,
                reason: Phrase::LocalMetres,
                stands: stands.bounds,
                stands_crs: None,
            });
        };
        let is_true = |crs: &&Crs| {
            stands
                .scale_error(crs)
                .is_some_and(|error| error <= TRUE_SCALE)
        };
        let dem = others.first().filter(|first| first.key == "dem");
        let (crs, reason) = if let Some(stated) = stated {
            stands.check_scale(&stated, notes)?;
            (stated, Phrase::CrsIsStated)
        } else if is_true(&own) {
            (own.clone(), Phrase::CrsOfStands)
        } else if let Some(crs) = dem.and_then(|dem| dem.crs.as_ref()).filter(is_true) {
            (crs.clone(), Phrase::CrsOfDem)
        } else {
            (stands.utm_zone()?, Phrase::CrsIsUtm)
        };
        Ok(Self {
            stands: moved(stands.bounds, Some(own), Some(&crs)),
            crs: Some(crs),
            reason,
            stands_crs: Some(own.clone()),
        })
    }

    /// The system that the project wants its catalogue in. A wrong zone of a local system is told by its scale.
    pub fn output_crs(
        &self,
        stated: Option<&String>,
        stands: &Footprint,
        notes: &mut Notes,
    ) -> Result<Option<Crs>> {
        const KEY: &str = "output.crs";
        let Some(own) = parse_crs(stated, KEY)? else {
            return Ok(None);
        };
        if self.crs.is_none() {
            return Err(Error::new(KEY, Fault::NotOnEarth));
        }
        let crs = own.label();
        match stands.scale_error(&own) {
            Some(error) if error > TRUE_SCALE => notes.warn(Warning::OutputStretched {
                crs,
                percent: Amount(100.0 * error, 1),
            }),
            None if own.is_metric() || stands.centre_in(&own).is_none() => {
                return Err(Error::new(KEY, Fault::OutsideOutputCrs { crs }));
            }
            _ => {}
        }
        Ok(Some(own))
    }

    /// Gives the footprint a system if it has none, and checks that it lies near the stands.
    pub fn admit(&self, layer: &mut Footprint, reach_m: f64, notes: &mut Notes) -> Result<()> {
        let gap = |bounds, crs: Option<&Crs>| gap_m(self.stands, self.crs.as_ref(), bounds, crs);
        if layer.file == Source::POINTS {
            self.refuse_latitude_first(layer)?;
        }

        if layer.crs.is_none() && self.crs.is_some() {
            let candidates = [
                self.crs.clone(),
                self.stands_crs.clone(),
                Some(Crs::wgs84()),
            ];
            let gaps = candidates
                .into_iter()
                .map(|crs| (gap(layer.bounds, crs.as_ref()), crs));
            layer.crs = gaps
                .filter(|(gap, _)| *gap <= reach_m)
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(self.crs.clone(), |found| found.1);
            let is_as_documented = layer.file == Source::POINTS
                && layer
                    .crs
                    .iter()
                    .zip(&self.crs)
                    .all(|(own, working)| own.same_as(working));
            if !is_as_documented {
                notes.warn(layer.assumption());
            }
        }
        let gap_m = gap(layer.bounds, layer.crs.as_ref());
        if gap_m <= reach_m {
            return Ok(());
        }
        let km = (gap_m / 1000.0).round();
        let distance = if km.is_finite() {
            Phrase::AboutKm { km }
        } else {
            Phrase::Far
        };
        let advice = self.advice_on_far(layer);
        Err(Error::new(
            &layer.file,
            Fault::FarFromStands { distance, advice },
        ))
    }

    /// A navigator shows the latitude first, and a project takes x first.
    fn refuse_latitude_first(&self, points: &Footprint) -> Result<()> {
        let degrees = points
            .crs
            .clone()
            .filter(Crs::is_degrees)
            .unwrap_or_else(Crs::wgs84);
        let gap = |bounds| gap_m(self.stands, self.crs.as_ref(), bounds, Some(&degrees));
        let (typed, meant) = (points.bounds, swapped(points.bounds));
        let is_swapped = self.crs.is_some()
            && fits_degrees(meant)
            && gap(meant) <= STRAY_M
            && gap(typed) > STRAY_M;
        let Xy { x, y } = meant.min;
        match is_swapped {
            true => Err(Error::new(&points.file, Fault::LatitudeFirst { x, y })),
            false => Ok(()),
        }
    }

    /// What may have put a layer far from the stands.
    fn advice_on_far(&self, layer: &Footprint) -> Phrase {
        let (working, own, key) = (self.crs.as_ref(), layer.crs.as_ref(), layer.key.clone());
        let stands = moved(self.stands, working, self.stands_crs.as_ref());
        if gap_m(self.stands, working, swapped(layer.bounds), own) <= STRAY_M
            && layer.file != Source::POINTS
        {
            return Phrase::LayerSeemsSwapped { key };
        }
        if gap_m(swapped(stands), self.stands_crs.as_ref(), layer.bounds, own) <= STRAY_M {
            return Phrase::StandsSeemSwapped;
        }
        let crs = working.map_or(Phrase::LocalMetres, |crs| Phrase::verbatim(crs.label()));
        let centre = self.stands.centre();
        Phrase::StandsAreNear {
            x: centre.x.round(),
            y: centre.y.round(),
            crs: crs.into(),
            key,
        }
    }

    /// Moves the shapes into the working CRS.
    pub fn bring_in(&self, layer: &mut InputLayer, footprint: &Footprint) -> Result<()> {
        let key = || footprint.key.clone();
        let transform = Transform::between(footprint.crs.as_ref(), self.crs.as_ref())
            .ok_or_else(|| Error::new(&footprint.file, Fault::NoTransformation { key: key() }))?;
        layer.crs.clone_from(&footprint.crs);
        if transform.is_identity() {
            return Ok(());
        }
        let table = &layer.table;
        let moves = layer.shapes.iter_mut().enumerate().map(|(row, shape)| {
            transform.apply_to_shape(shape);
            let is_placed = shape.vertices().all(|vertex| vertex.x.is_finite());
            is_placed.then_some(()).ok_or_else(|| {
                Error::new(table.place(row), Fault::OutsideWorkingCrs { key: key() })
            })
        });
        all_rows(moves).map(drop)
    }
}

/// The system of a layer beside which the stands then lie; else degrees, or the project's own.
fn guess_stands_crs(
    stands: &Footprint,
    stated: Option<&Crs>,
    others: &[&Footprint],
) -> Result<Option<Crs>> {
    let known: Vec<_> = others.iter().filter(|other| other.crs.is_some()).collect();
    let looks_like_degrees = fits_degrees(stands.bounds)
        && stands.bounds.longer_side() < 10.0
        && stands.bounds.centre().length() > 10.0;
    let degrees = looks_like_degrees.then(Crs::wgs84);
    let mut candidates = degrees
        .iter()
        .chain(stated)
        .chain(known.iter().filter_map(|other| other.crs.as_ref()));
    if known.is_empty() {
        return Ok(candidates.next().cloned());
    }
    let fits = |crs: &&Crs| {
        known.iter().any(|other| {
            gap_m(stands.bounds, Some(crs), other.bounds, other.crs.as_ref()) <= STRAY_M
        })
    };
    candidates
        .find(fits)
        .cloned()
        .map(Some)
        .ok_or_else(|| Error::new(&stands.file, Fault::StandsWithoutCrs))
}
