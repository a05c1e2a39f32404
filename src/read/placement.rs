//! Chooses the working CRS and brings every layer into it.

use super::layer::Layer;
use crate::error::{Error, Result, all_rows};
use crate::geometry::{Bounds, Segment, Vector, xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::Notes;
use crate::model::caps::STRAY_M;
use crate::text::tr;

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
    pub reason: String,
    pub stands: Bounds,
    stands_crs: Option<Crs>,
}

pub fn parse_crs(definition: Option<&String>, key: &str) -> Result<Option<Crs>> {
    let unknown = |text| {
        Error::new(
            key,
            format_args!("\"{text}\" is not a known coordinate system"),
            "Give a code such as \"EPSG:32646\", a PROJ string or WKT.",
        )
    };
    definition
        .map(|text| Crs::parse(text).ok_or_else(|| unknown(text)))
        .transpose()
}

pub fn swap_axes(layer: &mut Layer) {
    layer
        .shapes
        .iter_mut()
        .for_each(|shape| shape.move_vertices(|at| xy(at.y, at.x)));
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
    layer: &mut Layer,
    stated_crs: Option<&String>,
    notes: &mut Notes,
) -> Result<Footprint> {
    let (file, key) = (layer.table.file.clone(), layer.table.key.clone());
    let mut crs = parse_crs(stated_crs, &format!("{key}.crs"))?.or(layer.crs.take());
    let bounds = layer.bounds();
    if crs.as_ref().is_some_and(Crs::is_degrees) && !fits_degrees(bounds) {
        if fits_degrees(swapped(bounds)) {
            swap_axes(layer);
            notes.warn(tr!(
                notes.language,
                "{file}: latitude and longitude were swapped, and are read the right way round",
                "{file}: широта и долгота были переставлены и прочитаны в верном порядке"
            ));
        } else if !layer
            .shapes
            .iter()
            .any(|shape| !shape.is_empty() && fits_degrees(shape.bounds()))
        {
            crs = None;
        }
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
    let metres_per_unit = match layer_crs.or(stands_crs) {
        Some(crs) if crs.is_degrees() => 80_000.0,
        Some(crs) => crs.reference().linear_units(),
        None => 1.0,
    };
    if stands.is_empty() {
        f64::INFINITY
    } else {
        stands.gap(layer) * metres_per_unit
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
        let language = notes.language;
        if stands.crs.is_none() {
            stands.crs = guess_stands_crs(stands, stated.as_ref(), others)?;
            let file = &stands.file;
            notes.warn(match stands.crs.as_ref().map(Crs::label) {
                Some(crs) => assumed(file, &crs, &stands.key, notes),
                None => tr!(
                    language,
                    "{file} has no coordinate system, so coordinates are taken for metres and the GeoJSON files have no geometry; set stands.crs to change this",
                    "{file}: система координат не указана, координаты приняты за метры, в файлах GeoJSON нет геометрии; её задаёт ключ stands.crs"
                ),
            });
        }
        let Some(own) = &stands.crs else {
            let reason = tr!(
                language,
                "local coordinates in metres",
                "местные координаты в метрах"
            );
            return Ok(Self {
                crs: None,
                reason,
                stands: stands.bounds,
                stands_crs: None,
            });
        };
        let centre = Bounds::around(stands.bounds.centre(), 0.0);
        let scale_error = |crs: &Crs| {
            let place = Some(moved(centre, Some(own), Some(crs)))
                .filter(|place| crs.is_metric() && !place.is_empty())?;
            crs.scale_error(place.centre())
        };
        let is_true = |crs: &&Crs| scale_error(crs).is_some_and(|error| error <= TRUE_SCALE);
        let utm = || {
            let place = Some(moved(centre, Some(own), Some(&Crs::wgs84())))
                .filter(|place| !place.is_empty());
            place
                .and_then(|place| Crs::utm(place.centre()))
                .ok_or_else(|| {
                    Error::new(
                        &stands.file,
                        format_args!("its coordinates have no place in {}", own.label()),
                        "Set stands.crs to the system that they are really in.",
                    )
                })
        };
        let (crs, reason) = if let Some(stated) = stated {
            match scale_error(&stated) {
                Some(error) if error <= TRUE_SCALE => {}
                Some(error) if error <= USABLE_SCALE => {
                    let percent = language.number(100.0 * error, 1);
                    notes.warn(tr!(
                        language,
                        "lengths in the working CRS are {percent} % off those on the ground",
                        "длины в рабочей системе координат отличаются от истинных на {percent} %"
                    ));
                }
                _ => {
                    let remedy = format!(
                        "Remove `crs`, or use {}. If the stands are not there, check stands.crs and stands.swap_xy.",
                        utm()?.label()
                    );
                    return Err(Error::new(
                        "crs",
                        format_args!(
                            "{} is not metric and true to scale at the stands",
                            stated.label()
                        ),
                        remedy,
                    ));
                }
            }
            (stated, tr!(language, "set by `crs`", "задана ключом `crs`"))
        } else if is_true(&own) {
            (
                own.clone(),
                tr!(
                    language,
                    "that of the stands, which is metric and true to scale",
                    "система выделов, метрическая и без искажения длин"
                ),
            )
        } else if let Some(crs) = others
            .first()
            .filter(|first| first.key == "dem")
            .and_then(|dem| dem.crs.as_ref())
            .filter(is_true)
        {
            (
                crs.clone(),
                tr!(
                    language,
                    "that of the DEM, since the stands' is not in true metres",
                    "система ЦМР, так как система выделов не даёт истинных метров"
                ),
            )
        } else {
            (
                utm()?,
                tr!(
                    language,
                    "the stands' UTM zone, since their own system is not in true metres",
                    "зона UTM выделов, так как их система не даёт истинных метров"
                ),
            )
        };
        Ok(Self {
            stands: moved(stands.bounds, Some(own), Some(&crs)),
            crs: Some(crs),
            reason,
            stands_crs: Some(own.clone()),
        })
    }

    /// Gives the footprint a system if it has none, and checks that it lies near the stands.
    pub fn admit(&self, layer: &mut Footprint, reach_m: f64, notes: &mut Notes) -> Result<()> {
        let gap = |bounds, crs: Option<&Crs>| gap_m(self.stands, self.crs.as_ref(), bounds, crs);
        let (file, key) = (&layer.file, &layer.key);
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
            let is_as_documented = layer.file == super::POINTS_KEY
                && layer
                    .crs
                    .iter()
                    .zip(&self.crs)
                    .all(|(own, working)| own.same_as(working));
            if let Some(crs) = layer.crs.as_ref().filter(|_| !is_as_documented) {
                notes.warn(assumed(file, &crs.label(), key, notes));
            }
        }
        let crs = layer.crs.as_ref();
        let gap_m = gap(layer.bounds, crs);
        if gap_m <= reach_m {
            return Ok(());
        }
        let own_stands = moved(self.stands, self.crs.as_ref(), self.stands_crs.as_ref());
        let remedy = if gap(swapped(layer.bounds), crs) <= STRAY_M
            && layer.file != super::POINTS_KEY
        {
            format!(
                "Its x and y (latitude and longitude) seem swapped: set {key}.swap_xy = true, or stands.swap_xy if the stands are the ones."
            )
        } else if self::gap_m(
            swapped(own_stands),
            self.stands_crs.as_ref(),
            layer.bounds,
            crs,
        ) <= STRAY_M
        {
            "The stands' x and y (latitude and longitude) seem swapped: set stands.swap_xy = true."
                .into()
        } else {
            let (label, centre) = (
                self.crs
                    .as_ref()
                    .map_or("local coordinates".into(), Crs::label),
                self.stands.centre(),
            );
            format!(
                "The stands are near x = {:.0}, y = {:.0} in {label}. A coordinate system or zone may be wrong: set {key}.crs or stands.crs.",
                centre.x, centre.y
            )
        };
        let distance = if gap_m.is_finite() {
            format!("about {:.0} km", gap_m / 1000.0)
        } else {
            "far".into()
        };
        Err(Error::new(
            file,
            format_args!("it does not overlap the stands: it lies {distance} from them"),
            remedy,
        ))
    }

    /// Moves the shapes into the working CRS.
    pub fn bring_in(&self, layer: &mut Layer, footprint: &Footprint) -> Result<()> {
        let remedy = format!("Check its coordinates and {}.crs.", footprint.key);
        let transform =
            Transform::between(footprint.crs.as_ref(), self.crs.as_ref()).ok_or_else(|| {
                Error::new(
                    &footprint.file,
                    "its coordinates cannot be transformed",
                    &remedy,
                )
            })?;
        layer.crs.clone_from(&footprint.crs);
        if transform.is_identity() {
            return Ok(());
        }
        let table = &layer.table;
        let moves = layer.shapes.iter_mut().enumerate().map(|(row, shape)| {
            transform.apply_to_shape(shape);
            let is_placed = shape.vertices().all(|vertex| vertex.x.is_finite());
            is_placed.then_some(()).ok_or_else(|| {
                Error::new(
                    table.place(row),
                    "it has no place in the working CRS",
                    &remedy,
                )
            })
        });
        all_rows(moves).map(drop)
    }
}

fn assumed(file: &str, crs: &str, key: &str, notes: &Notes) -> String {
    tr!(
        notes.language,
        "{file} has no coordinate system, and is taken to be in {crs}; set {key}.crs if it is not",
        "{file}: система координат не указана, принята {crs}; другую задаёт ключ {key}.crs"
    )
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
    let fault = "it has no coordinate system (.prj), and fits that of no other layer";
    candidates.find(fits).cloned().map(Some).ok_or_else(|| {
        Error::new(
            &stands.file,
            fault,
            "Set stands.crs, such as \"EPSG:28416\".",
        )
    })
}

/// Names the few features that lie far from all the rest; a grid that took them in would be mostly
/// empty. It works in the layer's own system, before such a feature can mislead the choice of CRS.
pub fn refuse_strays(layer: &Layer, crs: Option<&Crs>) -> Result<()> {
    let metres = if crs.is_some_and(Crs::is_degrees) {
        80_000.0
    } else {
        1.0
    };
    let boxes: Vec<_> = layer
        .shapes
        .iter()
        .enumerate()
        .filter(|(_, shape)| !shape.is_empty())
        .map(|(row, shape)| (row, shape.bounds()))
        .collect();
    let median = |values| super::stands::median(values).unwrap_or(0.0);
    let middle = xy(
        median(boxes.iter().map(|(_, own)| own.centre().x).collect()),
        median(boxes.iter().map(|(_, own)| own.centre().y).collect()),
    );
    let farthest =
        |own: &Bounds| Segment(own.min, own.max).length() / 2.0 + own.centre().distance(middle);
    let mut reaches: Vec<_> = boxes
        .iter()
        .map(|(row, own)| (farthest(own) * metres, *row))
        .collect();
    reaches.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_leap = |&place: &usize| {
        reaches[place].0 - reaches[place - 1].0 > (2.0 * STRAY_M).max(2.0 * reaches[place - 1].0)
    };
    // Many features far away are a second block of the lease, not a slip.
    let most_strays = (reaches.len() / 100).max(3).min(reaches.len() / 2);
    let first_stray = (reaches.len() - most_strays..reaches.len())
        .find(is_leap)
        .unwrap_or(reaches.len());
    let stray = |&(reach, row): &(f64, usize)| -> Result<()> {
        let fault = format!(
            "it lies about {:.0} km from the other features",
            reach / 1000.0
        );
        Err(Error::new(
            layer.table.place(row),
            fault,
            format_args!(
                "Correct or delete it, or leave it out with {}.where.",
                layer.table.key
            ),
        ))
    };
    all_rows(reaches[first_stray..].iter().map(stray)).map(drop)
}
