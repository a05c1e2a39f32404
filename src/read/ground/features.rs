//! Reads landings, existing roads, rivers, bogs, zones and closed areas from layers in the working
//! CRS.

use std::cmp::Reverse;

use geo::{Centroid, LineString};
use rustc_hash::FxHashSet;

use crate::error::{Failure, Result, all_rows};
use crate::geometry::Shape;
use crate::gis::gdal_setup::explain;
use crate::model::{
    BySeason, Class, DefaultUsed, ExistingRoad, Feature, Landing, Notes, Role, Season,
    highest_class,
};
use crate::read::project::{self, FeatureKind, Literal, Project, Value, ValueForm};
use crate::read::shapes::gps_jitter::without_jitter;
use crate::read::shapes::{gdal_geometry, repair};
use crate::read::sources::layer::InputLayer;
use crate::read::tables::table::retain_marked;
use crate::read::tables::values::{RowValues, class_names, find_class};
use crate::text::{Fault, Phrase, Warning};

/// Makes a landing of every point, and of the centroid of every polygon. It fails for a feature
/// that has only lines.
pub fn landings(layer: &InputLayer, project: &Project) -> Result<Vec<Landing>> {
    let premiums = RowValues::new(&layer.table, &project.premium)?;
    let of_row = |(row, shape): (usize, &Shape)| {
        let place = layer.table.place(row);
        if !shape.is_empty() && shape.points.is_empty() && shape.polygons.is_empty() {
            return Err(Failure::new(place, Fault::LandingIsLine));
        }
        let premium = match &project.landings {
            Some(project::Landings::Points { premiums, .. }) => premiums.get(row).copied(),
            _ => premiums.number(row)?,
        };
        let landing = |at| Landing {
            at,
            premium: premium.unwrap_or(0.0),
            is_passed: false,
            place: place.clone(),
        };
        let centroids = shape
            .polygons
            .iter()
            .filter_map(|polygon| Some(polygon.centroid()?.0));
        let points = shape.points.iter().copied().chain(centroids);
        Ok(Vec::from_iter(points.map(landing)))
    };
    Ok(all_rows(layer.shapes.iter().enumerate().map(of_row))?.concat())
}

/// Fails for the first feature that has a shape but no line.
pub fn require_lines(layer: &InputLayer) -> Result<()> {
    let lacks_lines = |shape: &Shape| !shape.is_empty() && shape.lines.is_empty();
    match layer.shapes.iter().position(lacks_lines) {
        Some(row) => Err(Failure::new(layer.table.place(row), Fault::RoadIsNotLine)),
        None => Ok(()),
    }
}

/// Settles whether a bare word names a field or a class. A field of the layer goes first, and it is
/// an error if the word names neither.
pub fn class_value(layer: &InputLayer, value: &Value, classes: &[Class]) -> Result<Value> {
    let Some(name) = value
        .field()
        .filter(|name| layer.table.find(name).is_none())
    else {
        return Ok(value.clone());
    };
    if find_class(name, classes).is_some() {
        return Ok(Value {
            form: ValueForm::Constant(Literal::Text(name.into())),
            ..value.clone()
        });
    }
    let fault = Fault::NeitherFieldNorClass {
        name: name.into(),
        key: value.key.clone(),
        classes: class_names(classes),
        fields: layer.table.field_names(),
    };
    Err(Failure::new(&layer.table.file, fault))
}

/// Returns the existing roads, the best first, without the jitter of GPS tracks. A road without a
/// class is priced as the highest, which is noted as a default. It fails if there are only winter roads and no landing.
pub fn roads(
    layer: &InputLayer,
    spec: &project::Roads,
    project: &Project,
    notes: &mut Notes,
) -> Result<Vec<ExistingRoad>> {
    let classes = &project.classes;
    require_lines(layer)?;
    let class_value = class_value(layer, &spec.class, classes)?;
    let road_classes = RowValues::new(&layer.table, &class_value)?;
    let restore_flags = RowValues::new(&layer.table, &spec.restore)?;
    let of_row = |(row, shape): (usize, &Shape)| {
        let stated_class = road_classes.class(row, classes)?;
        let class = stated_class.unwrap_or(highest_class(classes)) as u8;
        let restore = restore_flags.flag(row)?.unwrap_or(true);
        let road = |line| ExistingRoad {
            line: without_jitter(line),
            class,
            is_class_assumed: stated_class.is_none(),
            season: classes[class as usize].season,
            restore,
        };
        Ok(Vec::from_iter(shape.lines.iter().map(road)))
    };
    let mut roads = all_rows(layer.shapes.iter().enumerate().map(of_row))?.concat();
    if roads.iter().any(|road| road.is_class_assumed) {
        notes.defaults.push(DefaultUsed {
            key: spec.class.key.clone(),
            value: classes[highest_class(classes)].name.clone(),
            is_price: false,
        });
    }
    // Of a road that is drawn twice the first counts, so that should be the better.
    roads.sort_by_key(|road| (road.season, Reverse(road.class), road.restore));
    let are_all_winter = roads
        .first()
        .is_some_and(|road| road.season == Season::Winter);
    if project.landings.is_none() && are_all_winter {
        return Err(Failure::new(&layer.table.file, Fault::OnlyWinterRoads));
    }
    Ok(roads)
}

/// Returns the values that the project gives for a layer of features: the buffer first, and then
/// each rate for summer followed by the same for winter.
pub fn values_of(spec: &project::Features) -> Vec<&Value> {
    match &spec.kind {
        FeatureKind::Rivers {
            crossing_cost,
            bridge_per_m,
        } => vec![
            &spec.buffer_m,
            &crossing_cost.summer,
            &crossing_cost.winter,
            &bridge_per_m.summer,
            &bridge_per_m.winter,
        ],
        FeatureKind::Bogs { factor } | FeatureKind::Zones { factor } => {
            vec![&spec.buffer_m, &factor.summer, &factor.winter]
        }
        FeatureKind::NoGo | FeatureKind::NoCut => vec![&spec.buffer_m],
    }
}

// These are indices into the list of `values_of`. That of a rate is the one for summer.
const BUFFER: usize = 0;
const FACTOR: usize = 1;
const CROSSING_COST: usize = 1;
const BRIDGE_PER_M: usize = 3;

/// Returns the rivers, bogs, zones or closed areas of a layer, and notes the default rates that any
/// of them uses. Only a river or a no-go barrier may be a line, and everything else needs an area.
pub fn features(
    layer: &InputLayer,
    spec: &project::Features,
    notes: &mut Notes,
) -> Result<Vec<Feature>> {
    let table = &layer.table;
    let is_river = matches!(spec.kind, FeatureKind::Rivers { .. });
    let values = values_of(spec);
    let readers = all_rows(values.iter().map(|value| RowValues::new(table, value)))?;
    let mut is_used = vec![false; values.len()];
    let of_row = |(row, shape): (usize, &Shape)| {
        let mut rate = |summer: usize| -> Result<_> {
            let winter = summer + 1;
            is_used[summer..=winter].fill(true);
            Ok(BySeason::new(
                readers[summer].required_amount(row)?,
                readers[winter].required_amount(row)?,
            ))
        };
        let buffer_m = readers[BUFFER].amount(row)?.unwrap_or(0.0);
        let shape = covered_shape(shape, buffer_m, is_river)
            .map_err(|why| Failure::new(table.place(row), Fault::BadShape { why }))?;
        let has_lines = !shape.lines.is_empty();
        let has_area = !shape.polygons.is_empty();
        let unused = BySeason::both(0.0);
        let role = match spec.kind {
            // A line is crossed at a fixed cost, and an area of water is bridged by the metre.
            FeatureKind::Rivers { .. } => Role::River {
                crossing_cost: if has_lines {
                    rate(CROSSING_COST)?
                } else {
                    unused
                },
                bridge_per_m: if has_area {
                    rate(BRIDGE_PER_M)?
                } else {
                    unused
                },
            },
            FeatureKind::Bogs { .. } => Role::Bog {
                factor: rate(FACTOR)?,
            },
            FeatureKind::Zones { .. } => Role::Zone {
                factor: rate(FACTOR)?,
            },
            FeatureKind::NoGo => Role::NoGo,
            FeatureKind::NoCut => Role::NoCut,
        };
        let is_barrier_line = has_lines && matches!(role, Role::River { .. } | Role::NoGo);
        if !has_area && !is_barrier_line {
            let key = spec.buffer_m.key.clone();
            return Err(Failure::new(
                table.place(row),
                Fault::FeatureWithoutArea { key },
            ));
        }
        Ok(Feature { shape, role })
    };
    let shapes = layer.shapes.iter().enumerate();
    let features = all_rows(shapes.filter(|(_, shape)| !shape.is_empty()).map(of_row))?;

    let mut used_values = values;
    retain_marked(&mut used_values, &is_used);
    // One key may give the rate of both seasons.
    used_values.dedup_by_key(|value| &value.key);
    notes
        .defaults
        .extend(used_values.into_iter().filter_map(default_used));
    if is_river {
        warn_of_doubled_lines(layer, notes);
    }
    Ok(features)
}

/// Returns what a feature covers, with its buffer. Without a buffer, a closed line that is no river
/// can only be the outline of an area.
fn covered_shape(shape: &Shape, buffer_m: f64, is_river: bool) -> Result<Shape, Phrase> {
    if buffer_m > 0.0 {
        return gdal_geometry::buffered(shape, buffer_m).map_err(|error| explain(&error));
    }
    let mut shape = shape.clone();
    if !is_river && !shape.lines.is_empty() {
        repair::make_valid(&mut shape, true)?;
    }
    Ok(shape)
}

/// Returns the note for a rate that the project left to the program's placeholder.
fn default_used(value: &Value) -> Option<DefaultUsed> {
    match value.form {
        ValueForm::Constant(Literal::Number(number)) if value.is_default => Some(DefaultUsed {
            key: value.key.clone(),
            value: number.to_string(),
            is_price: true,
        }),
        _ => None,
    }
}

/// Warns of river lines that repeat an earlier one of the layer.
fn warn_of_doubled_lines(layer: &InputLayer, notes: &mut Notes) {
    let mut seen = FxHashSet::default();
    let fingerprint = |line: &LineString| Shape::line(line.0.clone()).fingerprint();
    let lines = layer.shapes.iter().flat_map(|shape| &shape.lines);
    let count = lines.filter(|line| !seen.insert(fingerprint(line))).count();
    if count > 0 {
        let file = layer.table.file.clone();
        notes.warn(Warning::RiversTwice { file, count });
    }
}
