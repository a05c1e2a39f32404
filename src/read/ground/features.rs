//! Landings, existing roads, rivers, bogs, zones and no-go areas, from layers in the working CRS.

use geo::{Centroid, LineString};
use rustc_hash::FxHashSet;

use crate::error::{Error, Result, all_rows};
use crate::geometry::Shape;
use crate::gis::gdal_setup::explain;
use crate::model::Class;
use crate::model::{
    BySeason, DefaultUsed, ExistingRoad, Feature, Landing, Notes, Role, Season, highest_class,
};
use crate::read::project::{self, FeatureKind, Literal, Project, Value, ValueForm};
use crate::read::shapes::gps_jitter::without_jitter;
use crate::read::shapes::{gdal_geometry, repair};
use crate::read::sources::layer::InputLayer;
use crate::read::tables::values::{RowValues, class_names, find_class};
use crate::text::{Fault, Phrase, Warning};

/// Every point is a landing, and so is the centre of every polygon.
pub fn landings(layer: &InputLayer, project: &Project) -> Result<Vec<Landing>> {
    let premiums = RowValues::new(&layer.table, &project.premium)?;
    let of_row = |(row, shape): (usize, &Shape)| {
        let place = layer.table.place(row);
        if !shape.is_empty() && shape.points.is_empty() && shape.polygons.is_empty() {
            return Err(Error::new(place, Fault::LandingIsLine));
        }
        let premium = match &project.landings {
            Some(project::Landings::Points { premiums, .. }) => premiums.get(row).copied(),
            _ => premiums.number(row)?,
        };
        let centres = shape
            .polygons
            .iter()
            .filter_map(|polygon| Some(polygon.centroid()?.0));
        Ok(shape
            .points
            .iter()
            .copied()
            .chain(centres)
            .map(|at| Landing {
                at,
                premium: premium.unwrap_or(0.0),
                is_passed: false,
                place: place.clone(),
            })
            .collect::<Vec<_>>())
    };
    Ok(all_rows(layer.shapes.iter().enumerate().map(of_row))?.concat())
}

pub fn require_lines(layer: &InputLayer) -> Result<()> {
    match layer
        .shapes
        .iter()
        .position(|shape| !shape.is_empty() && shape.lines.is_empty())
    {
        Some(row) => Err(Error::new(layer.table.place(row), Fault::RoadIsNotLine)),
        None => Ok(()),
    }
}

/// A bare word may be a class as well as a field.
pub fn class_value(layer: &InputLayer, value: &Value, classes: &[Class]) -> Result<Value> {
    let mut class_value = value.clone();
    if let Some(name) = class_value
        .field()
        .filter(|name| layer.table.find(name).is_none() && find_class(name, classes).is_some())
    {
        class_value.form = ValueForm::Constant(Literal::Text(name.into()));
    }
    if let Some(name) = class_value
        .field()
        .filter(|name| layer.table.find(name).is_none())
    {
        let fault = Fault::NeitherFieldNorClass {
            name: name.into(),
            key: class_value.key.clone(),
            classes: class_names(classes),
            fields: layer.table.field_names(),
        };
        return Err(Error::new(&layer.table.file, fault));
    }
    Ok(class_value)
}

pub fn roads(
    layer: &InputLayer,
    spec: &project::Roads,
    project: &Project,
) -> Result<Vec<ExistingRoad>> {
    let classes = &project.classes;
    require_lines(layer)?;
    let class_value = class_value(layer, &spec.class, classes)?;
    let class = RowValues::new(&layer.table, &class_value)?;
    let restore = RowValues::new(&layer.table, &spec.restore)?;
    let of_row = |(row, shape): (usize, &Shape)| {
        let class = class.class(row, classes)?.unwrap_or(highest_class(classes)) as u8;
        let restore = restore.flag(row)?.unwrap_or(true);
        Ok(shape
            .lines
            .iter()
            .map(|line| ExistingRoad {
                line: without_jitter(line),
                class,
                season: classes[class as usize].season,
                restore,
            })
            .collect::<Vec<_>>())
    };
    let mut roads = all_rows(layer.shapes.iter().enumerate().map(of_row))?.concat();
    // Of a road that is drawn twice the first counts, so that should be the better.
    roads.sort_by_key(|road| (road.season, std::cmp::Reverse(road.class), road.restore));
    if project.landings.is_none()
        && roads
            .first()
            .is_some_and(|road| road.season == Season::Winter)
    {
        return Err(Error::new(&layer.table.file, Fault::OnlyWinterRoads));
    }
    Ok(roads)
}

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

pub fn features(
    layer: &InputLayer,
    spec: &project::Features,
    notes: &mut Notes,
) -> Result<Vec<Feature>> {
    let (table, specs) = (&layer.table, values_of(spec));
    let values = all_rows(specs.iter().map(|value| RowValues::new(table, value)))?;
    let mut used = vec![false; values.len()];
    let of_row = |(row, shape): (usize, &Shape)| {
        // Each of summer is followed by that of winter.
        let mut amount = |index: usize, is_needed: bool| -> Result<_> {
            if !is_needed {
                return Ok(BySeason::both(0.0));
            }
            used[index..=index + 1].fill(true);
            Ok(BySeason::new(
                values[index].required_amount(row)?,
                values[index + 1].required_amount(row)?,
            ))
        };
        let is_area = !matches!(spec.kind, FeatureKind::Rivers { .. });
        let shape = extent(shape, values[0].amount(row)?.unwrap_or(0.0), is_area)
            .map_err(|why| Error::new(table.place(row), Fault::BadShape { why }))?;
        let (has_lines, has_area) = (!shape.lines.is_empty(), !shape.polygons.is_empty());
        let role = match spec.kind {
            FeatureKind::Rivers { .. } => Role::River {
                crossing_cost: amount(1, has_lines)?,
                bridge_per_m: amount(3, has_area)?,
            },
            FeatureKind::Bogs { .. } => Role::Bog {
                factor: amount(1, true)?,
            },
            FeatureKind::Zones { .. } => Role::Zone {
                factor: amount(1, true)?,
            },
            FeatureKind::NoGo => Role::NoGo,
            FeatureKind::NoCut => Role::NoCut,
        };
        if !has_area && (!has_lines || !matches!(role, Role::River { .. } | Role::NoGo)) {
            return Err(Error::new(
                table.place(row),
                Fault::FeatureWithoutArea {
                    key: specs[0].key.clone(),
                },
            ));
        }
        Ok(Feature { shape, role })
    };
    let features = all_rows(
        layer
            .shapes
            .iter()
            .enumerate()
            .filter(|(_, shape)| !shape.is_empty())
            .map(of_row),
    )?;
    let mut needed = Vec::from_iter(specs.iter().zip(used).filter(|(_, is_used)| *is_used));
    needed.dedup_by_key(|(value, _)| &value.key);
    notes.defaults.extend(
        needed
            .into_iter()
            .filter_map(|(value, _)| placeholder(value)),
    );
    if matches!(spec.kind, FeatureKind::Rivers { .. }) {
        warn_of_doubled_lines(layer, notes);
    }
    Ok(features)
}

/// Without a buffer, a closed line can only be the outline of its area.
fn extent(shape: &Shape, buffer_m: f64, is_area: bool) -> Result<Shape, Phrase> {
    if buffer_m > 0.0 {
        return gdal_geometry::buffered(shape, buffer_m).map_err(|error| explain(&error));
    }
    let mut shape = shape.clone();
    if is_area && !shape.lines.is_empty() {
        repair::make_valid(&mut shape, true)?;
    }
    Ok(shape)
}

fn placeholder(value: &Value) -> Option<DefaultUsed> {
    let ValueForm::Constant(Literal::Number(number)) = value.form else {
        return None;
    };
    value.is_default.then(|| DefaultUsed {
        key: value.key.clone(),
        value: number.to_string(),
        is_price: true,
    })
}

fn warn_of_doubled_lines(layer: &InputLayer, notes: &mut Notes) {
    let mut seen = FxHashSet::default();
    let outline = |line: &LineString| Shape::line(line.0.clone()).fingerprint();
    if let count @ 1.. = layer
        .shapes
        .iter()
        .flat_map(|shape| &shape.lines)
        .filter(|line| !seen.insert(outline(line)))
        .count()
    {
        let file = layer.table.file.clone();
        notes.warn(Warning::RiversTwice { file, count });
    }
}
