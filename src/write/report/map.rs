//! The data of the report's map, kept small: whole units, differences, and simplified lines.

use base64::Engine;
use geo::{LineString, Simplify};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::accounts::{Plan, RoadStatus, StandStatus};
use crate::geometry::{Bounds, Shape, Xy};
use crate::model::Ground;
use crate::model::Lease;
use crate::write::backdrop::Hillshade;
use crate::write::map_extent;
use crate::write::palette::{self, class_colour, stage_colour, status_colour};
use crate::write::words::{class_name, heading, word};

/// Outlines are simplified until a layer has about this many vertices.
const MOST_VERTICES: usize = 400_000;

/// Metres east and south of the map's corner.
struct Pen {
    corner: Xy,
    tolerance_m: f64,
}

impl Pen {
    fn point(&self, at: Xy) -> [i64; 2] {
        [
            (at.x - self.corner.x).round() as i64,
            (self.corner.y - at.y).round() as i64,
        ]
    }

    /// The first vertex, then the step to each next one.
    fn line(&self, line: &LineString) -> Vec<i64> {
        let points = line
            .simplify(self.tolerance_m)
            .0
            .into_iter()
            .map(|at| self.point(at));
        points
            .scan([0, 0], |last, point| {
                Some([
                    point[0] - last[0],
                    point[1] - std::mem::replace(last, point)[1],
                ])
            })
            .flatten()
            .collect()
    }

    /// Rings, lines or points; a point is a line of one vertex.
    fn shape(&self, shape: &Shape) -> Vec<Vec<i64>> {
        shape
            .rings()
            .chain(&shape.lines)
            .map(|line| self.line(line))
            .chain(shape.points.iter().map(|&at| self.point(at).to_vec()))
            .collect()
    }

    fn for_shapes<'a>(corner: Xy, shapes: impl Iterator<Item = &'a Shape>) -> Self {
        let vertices: usize = shapes.map(|shape| shape.vertices().count()).sum();
        Self {
            corner,
            tolerance_m: 2.0
                * (vertices as f64 / MOST_VERTICES as f64)
                    .max(1.0)
                    .powi(2)
                    .min(15.0),
        }
    }
}

/// The outline, the first stage or 0, the kind that picks its colour, and the values of its details.
#[derive(Serialize)]
struct Item<T>(Vec<Vec<i64>>, usize, usize, T);

fn rounded(value: Option<f64>, decimals: i32) -> serde_json::Value {
    value.map_or(json!(null), |value| {
        if decimals == 0 {
            json!(value.round() as i64)
        } else {
            json!((value * 10f64.powi(decimals)).round() / 10f64.powi(decimals))
        }
    })
}

/// JSON that is safe inside a `<script>` element.
pub fn data(
    lease: &Lease,
    plan: &Plan,
    ground: &Ground,
    backdrop: &[(&str, Vec<Shape>)],
) -> Result<String, Box<dyn std::error::Error>> {
    let (language, stands) = (lease.language, &lease.stands);
    let extent = map_extent(lease, plan);
    let corner = Xy {
        x: extent.min.x,
        y: extent.max.y,
    };
    let (pen, stand_pen) = (
        Pen {
            corner,
            tolerance_m: 1.0,
        },
        Pen::for_shapes(corner, stands.iter().map(|stand| &stand.shape)),
    );
    let stand_items: Vec<_> = stands
        .par_iter()
        .zip(&plan.stands)
        .map(|(stand, result)| {
            let numbers = [
                rounded(Some(stand.volume_m3), 0),
                rounded(Some(result.cut_m3), 0),
                rounded(result.haul_km, 1),
                rounded(result.margin, 0),
                rounded(result.break_even_price, 0),
            ];
            Item(
                stand_pen.shape(&stand.shape),
                result.stage.map_or(0, |stage| stage + 1),
                result.status as usize,
                (&stand.id, numbers, &result.reason),
            )
        })
        .collect();
    let road_items: Vec<_> = plan
        .roads
        .par_iter()
        .map(|road| {
            let money = [
                road.flow_m3(),
                road.piece.length_m,
                road.charges.build,
                road.restore_cost(),
                road.haul_cost(),
            ]
            .map(|value| value.round() as i64);
            let flows: Vec<_> = road
                .flows_m3
                .iter()
                .map(|flow| flow.ceil() as i64)
                .collect();
            Item(
                vec![pen.line(&plan.line(road).collect())],
                road.first_stage() + 1,
                road.status() as usize,
                (
                    &road.name,
                    road.class,
                    money,
                    rounded(road.max_grade_pct, 1),
                    flows,
                ),
            )
        })
        .collect();
    let backdrop: Vec<_> = backdrop
        .iter()
        .map(|(name, shapes)| {
            let pen = Pen::for_shapes(corner, shapes.iter());
            (
                name,
                shapes
                    .par_iter()
                    .map(|shape| pen.shape(shape))
                    .collect::<Vec<_>>(),
            )
        })
        .collect();
    let hillshade = ground.heights.as_ref().map(|heights| {
        let shade = Hillshade::new(heights, 1400);
        let Bounds { min, max } = shade.grid.bounds();
        let image = format!("data:image/jpeg;base64,{}", base64::prelude::BASE64_STANDARD.encode(shade.jpeg()?));
        gdal::errors::Result::Ok(json!({ "image": image, "corner": pen.point(Xy { x: min.x, y: max.y }), "size": [max.x - min.x, max.y - min.y] }))
    });
    let headings = |keys: &[&str]| {
        keys.iter()
            .map(|key| heading(key, lease))
            .collect::<Vec<_>>()
    };
    let (classes, stages) = (lease.rates.classes.len(), lease.rates.stages());
    let rest = json!({
        "size": [extent.size().x, extent.size().y],
        "hillshade": hillshade.transpose()?,
        "crossings": plan.crossings.iter().map(|crossing| (pen.point(crossing.at), plan.roads[crossing.road].first_stage() + 1)).collect::<Vec<_>>(),
        "landings": plan.deliveries.iter().map(|delivery| pen.point(delivery.at)).collect::<Vec<_>>(),
        "violations": plan.violations.iter().flatten().map(|violation| vec![pen.line(&LineString(violation.line.clone()))]).collect::<Vec<_>>(),
        "standsArePoints": stands.iter().all(|stand| stand.shape.polygons.is_empty()),
        "colours": {
            "classes": (0..classes).map(|class| class_colour(class, classes)).collect::<Vec<_>>(),
            "stages": (0..stages).map(|stage| stage_colour(stage, stages)).collect::<Vec<_>>(),
            "statuses": StandStatus::ALL.map(status_colour),
            "existing": palette::EXISTING_ROAD, "water": palette::WATER, "bogs": palette::BOG, "zones": palette::ZONE,
            "noGo": palette::NO_GO, "crossing": palette::CROSSING, "landing": palette::LANDING, "violation": palette::VIOLATION,
        },
        "words": {
            "classes": (0..classes).map(|class| class_name(class, lease)).collect::<Vec<_>>(),
            "standStatuses": StandStatus::ALL.map(|status| word(status.code(), language)),
            "roadStatuses": RoadStatus::ALL.map(|status| word(status.code(), language)),
            "stand": headings(&["stand", "status", "stage", "volume_m3", "cut_m3", "haul_km", "margin", "break_even_price"]),
            "road": headings(&["class", "status", "stage", "flow_m3", "length_m", "build_cost", "restore_cost", "haul_cost", "max_grade_pct"]),
            "units": headings(&["m", "km"]),
        },
    });
    // `<` can stand only inside a JSON string, where its escape means the same.
    Ok(serde_json::to_string(&(rest, stand_items, road_items, backdrop))?.replace('<', "\\u003c"))
}

/// The shape, colour and label of each entry.
pub fn legend(
    lease: &Lease,
    plan: &Plan,
    backdrop: &[(&str, Vec<Shape>)],
) -> Vec<(&'static str, String, String)> {
    let (language, stages) = (lease.language, lease.rates.stages());
    let classes = lease.rates.classes.len();
    let entry = |shape, colour: &str, key: &str| {
        (
            shape,
            colour.to_string(),
            word(key, language).to_lowercase(),
        )
    };
    let has = |status| plan.roads.iter().any(|road| road.status() == status);
    let built = (0..classes).rev().filter(|&class| {
        plan.roads
            .iter()
            .any(|road| road.class == class && road.status() != RoadStatus::Existing)
    });
    let mut legend: Vec<_> = built
        .map(|class| {
            (
                "line",
                class_colour(class, classes),
                class_name(class, lease).to_string(),
            )
        })
        .collect();
    legend.extend(
        has(RoadStatus::Upgraded)
            .then(|| entry("cased", &class_colour(classes - 1, classes), "upgraded")),
    );
    legend.extend(
        has(RoadStatus::Existing).then(|| entry("line", palette::EXISTING_ROAD, "existing")),
    );
    legend.extend((0..stages).map(|stage| {
        (
            "area",
            stage_colour(stage, stages),
            format!("{} {}", word("cut_in_stage", language), stage + 1),
        )
    }));
    let left = StandStatus::ALL[2..]
        .iter()
        .filter(|status| plan.summary.stands[status.code()] > 0);
    legend.extend(left.map(|&status| entry("area", status_colour(status), status.code())));
    legend.extend(backdrop.iter().map(|(name, _)| match *name {
        "existing_roads" => entry("dash", palette::EXISTING_ROAD, "idle_roads"),
        "rivers" => entry("line", palette::WATER, name),
        "water" => entry("area", palette::WATER, name),
        "bogs" => entry("area", palette::BOG, name),
        "zones" => entry("area", palette::ZONE, name),
        "no_go_lines" => entry("line", palette::NO_GO, name),
        _ => entry("area", palette::NO_GO, name),
    }));
    legend
        .extend((!plan.crossings.is_empty()).then(|| entry("dot", palette::CROSSING, "crossings")));
    legend.push(entry("square", palette::LANDING, "landings"));
    legend.extend(
        plan.violations
            .iter()
            .filter(|all| !all.is_empty())
            .map(|_| entry("line", palette::VIOLATION, "violations")),
    );
    legend
}
