//! Gathers what the plan is drawn over. The inputs are copied, so that the plan's folder stands alone.

use super::atlas::Atlas;
use super::contours::Contours;
use super::cutting_outlines::cutting_outlines;
use super::layers::FieldType::{Int, Real};
use super::layers::{Geometry, GeometryKind, OutputLayer};
use super::machines::MachineMap;
use super::quarters::{Quarter, quarters};
use crate::accounts::Plan;
use crate::geometry::{Bounds, Shape};
use crate::model::{Ground, Lease, Role};

/// Holds what the maps show besides the plan. It is empty for a link table.
#[derive(Default)]
pub struct Backdrop {
    /// Holds the name and the shapes of each input layer, the topmost first. None is empty.
    pub inputs: Vec<(&'static str, Vec<Shape>)>,
    pub quarters: Vec<Quarter>,
    /// Holds the outline of each of the plan's cutting areas.
    pub cutting_outlines: Vec<Shape>,
    pub machines: MachineMap,
    pub contours: Option<Contours>,
    pub atlas: Option<Atlas>,
}

impl Backdrop {
    /// Gathers the backdrop. Only the QGIS project shows contours, so they are traced only if asked for.
    pub fn new(lease: &Lease, plan: &Plan, with_contours: bool) -> Self {
        let Some(ground) = lease.ground() else {
            return Self::default();
        };
        let contours = match &ground.heights {
            Some(heights) if with_contours => Some(Contours::new(heights)),
            _ => None,
        };
        Self {
            inputs: inputs(ground),
            quarters: quarters(&lease.stands),
            cutting_outlines: cutting_outlines(plan),
            machines: MachineMap::new(lease, plan),
            contours: contours.filter(|contours| !contours.lines.is_empty()),
            atlas: Some(Atlas::new(lease, plan)),
        }
    }

    /// Returns the layers of `backdrop.gpkg`, the topmost first.
    pub fn layers(&self, lease: &Lease) -> Vec<OutputLayer<'_>> {
        let kind = |shape: &Shape| {
            if shape.lines.is_empty() {
                GeometryKind::MultiPolygon
            } else {
                GeometryKind::MultiLine
            }
        };
        let sheets = self.atlas.iter().map(|atlas| {
            OutputLayer::builder(
                "sheets",
                GeometryKind::MultiPolygon,
                &atlas.sheets,
                Geometry::Shape,
            )
            .field("sheet", Int, |_, row| row + 1)
            .layer
        });
        let inputs = self.inputs.iter().map(|(name, shapes)| {
            OutputLayer::builder(name, kind(&shapes[0]), shapes, Geometry::Shape).layer
        });
        let contours = self.contours.iter().map(|contours| {
            OutputLayer::builder(
                "contours",
                GeometryKind::MultiLine,
                &contours.lines,
                |(_, shape)| Geometry::Shape(shape),
            )
            .field("height_m", Real, |(height_m, _), _| *height_m)
            .field("is_index", Int, |(height_m, _), _| {
                usize::from(contours.is_index(*height_m))
            })
            .layer
        });
        sheets
            .chain(self.machines.layers(lease))
            .chain(inputs)
            .chain(contours)
            .collect()
    }
}

/// Returns the shapes of each backdrop layer that has any near the lease, the topmost layer first.
fn inputs(ground: &Ground) -> Vec<(&'static str, Vec<Shape>)> {
    let near = ground
        .grid
        .bounds()
        .grown(ground.grid.bounds().longer_side() / 4.0);
    let features = |is_wanted: fn(&Role) -> bool| {
        ground.features.iter().filter(move |feature| {
            is_wanted(&feature.role) && feature.shape.bounds().overlaps(near)
        })
    };
    let lines = |is_wanted| {
        features(is_wanted)
            .map(|feature| Shape {
                lines: feature.shape.lines.clone(),
                ..Shape::default()
            })
            .collect()
    };
    let areas = |is_wanted| {
        features(is_wanted)
            .map(|feature| Shape {
                polygons: feature.shape.polygons.clone(),
                ..Shape::default()
            })
            .collect()
    };
    let roads = ground
        .roads
        .iter()
        .filter(|road| Bounds::of(road.line.0.iter().copied()).overlaps(near))
        .map(|road| Shape::line(road.line.0.clone()));
    let mut layers: Vec<(_, Vec<Shape>)> = vec![
        ("existing_roads", roads.collect()),
        ("no_go_lines", lines(|role| *role == Role::NoGo)),
        ("rivers", lines(|role| matches!(role, Role::River { .. }))),
        ("water", areas(|role| matches!(role, Role::River { .. }))),
        ("no_go_areas", areas(|role| *role == Role::NoGo)),
        ("no_cut", areas(|role| *role == Role::NoCut)),
        ("zones", areas(|role| matches!(role, Role::Zone { .. }))),
        ("bogs", areas(|role| matches!(role, Role::Bog { .. }))),
    ];
    for (_, shapes) in &mut layers {
        shapes.retain(|shape| !shape.is_empty());
    }
    layers.retain(|(_, shapes)| !shapes.is_empty());
    layers
}
