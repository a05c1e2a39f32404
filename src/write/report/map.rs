//! The data of the report's map, kept small: whole units, differences, and simplified lines.

use base64::Engine;
use geo::{LineString, Simplify};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::accounts::{Plan, RoadStatus, StandStatus, main_roads};
use crate::geometry::{Bounds, Raster, Shape, Xy, xy};
use crate::model::{Ground, Lease, Season};
use crate::write::backdrop::Backdrop;
use crate::write::frame::{MAIN_ROADS, map_extent};
use crate::write::hillshade::Hillshade;
use crate::write::palette::{self, class_colour, stage_colour, status_colour};
use crate::write::words::{class_name, heading};

/// Outlines are simplified until a layer has about this many vertices.
const MOST_VERTICES: usize = 400_000;
/// Enough for a screen.
const HILLSHADE_PIXELS: usize = 1400;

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
    backdrop: &Backdrop,
) -> Result<String, Box<dyn std::error::Error>> {
    let extent = map_extent(lease, plan);
    let corner = xy(extent.min.x, extent.max.y);
    let pen = &Pen {
        corner,
        tolerance_m: 1.0,
    };
    let outlines = |shapes: &[Shape]| -> Vec<_> {
        let pen = Pen::for_shapes(corner, shapes.iter());
        shapes.par_iter().map(|shape| pen.shape(shape)).collect()
    };
    let outline_pen = Pen::for_shapes(corner, backdrop.quarters.iter().map(|own| &own.shape));
    let quarters = backdrop.quarters.iter().map(|own| {
        let outlines = own
            .shape
            .polygons
            .iter()
            .map(|polygon| outline_pen.line(polygon.exterior()));
        (&own.name, Vec::from_iter(outlines))
    });
    let backdrop: Vec<_> = backdrop
        .inputs
        .iter()
        .map(|(name, shapes)| (name, outlines(shapes)))
        .collect();
    let crossings = plan.crossings.iter().map(|crossing| {
        (
            pen.point(crossing.at),
            plan.roads[crossing.road].first_stage() + 1,
            plan.roads[crossing.road].season == Season::Winter,
        )
    });
    let landings = plan
        .deliveries
        .iter()
        .map(|delivery| pen.point(delivery.at));
    let violations = plan
        .violations
        .iter()
        .flatten()
        .map(|own| [pen.line(&own.line.clone().into())]);
    let rest = json!({
        "size": [extent.size().x, extent.size().y],
        "hillshade": ground.heights.as_ref().map(|heights| hillshade(heights, pen)).transpose()?,
        "crossings": crossings.collect::<Vec<_>>(),
        "landings": landings.collect::<Vec<_>>(),
        "hairpins": Vec::from_iter(plan.hairpins.iter().map(|own| (pen.point(own.at), plan.roads[own.road].first_stage() + 1))),
        "violations": violations.collect::<Vec<_>>(),
        "quarters": quarters.collect::<Vec<_>>(),
        "mainRoads": Vec::from_iter(main_roads(&plan.roads, MAIN_ROADS, |_| true).iter().map(|own| own.name)),
        "partsLeft": parts_left(plan, corner),
        "firstWinterClass": lease.rates.classes_of(Season::Winter).start,
        "standsArePoints": lease.stands.iter().all(|stand| stand.shape.polygons.is_empty()),
        "colours": colours(lease),
        "words": words(lease),
    });
    let all = (
        rest,
        stand_items(lease, plan, corner),
        road_items(plan, pen),
        backdrop,
    );
    // `<` can stand only inside a JSON string, where its escape means the same.
    Ok(serde_json::to_string(&all)?.replace('<', "\\u003c"))
}

fn stand_items(lease: &Lease, plan: &Plan, corner: Xy) -> Vec<Item<impl Serialize>> {
    let pen = Pen::for_shapes(corner, lease.stands.iter().map(|stand| &stand.shape));
    let stands = lease.stands.par_iter().zip(&plan.stands);
    let items = stands.map(|(stand, result)| {
        let numbers = [
            rounded(Some(stand.volume_m3), 0),
            rounded(Some(result.cut_m3), 0),
            rounded(result.haul_km, 1),
            rounded(result.margin, 0),
            rounded(result.break_even_price, 0),
        ];
        let stage = result.stage.map_or(0, |stage| stage + 1);
        // The map shows the quarter, so a label leaves it out.
        let skipped = stand.id.encode_utf16().count() - stand.number().encode_utf16().count();
        let details = (
            &stand.id,
            numbers,
            &result.reason,
            if stand.shape.polygons.is_empty() {
                0
            } else {
                skipped
            },
        );
        Item(
            pen.shape(&stand.shape),
            stage,
            result.status as usize,
            details,
        )
    });
    items.collect()
}

/// What stays of the stands that are cut in part.
fn parts_left(plan: &Plan, corner: Xy) -> Vec<Item<()>> {
    let left = plan
        .parts
        .iter()
        .filter_map(|part| Some((part, plan.load_statuses[part.load?])));
    let left = left.filter(|(part, status)| {
        *status != StandStatus::Cut && plan.stands[part.stand].status == StandStatus::PartlyCut
    });
    let pen = Pen::for_shapes(corner, left.clone().map(|(part, _)| &part.shape));
    left.map(|(part, status)| Item(pen.shape(&part.shape), 0, status as usize, ()))
        .collect()
}

fn road_items(plan: &Plan, pen: &Pen) -> Vec<Item<impl Serialize>> {
    let items = plan.roads.par_iter().map(|road| {
        let figures = [
            road.flow_m3(),
            road.piece.length_m,
            road.charges.build,
            road.restore_cost(),
            road.haul_cost(),
        ];
        let figures = figures.map(|value| value.round() as i64);
        let flows: Vec<_> = road.flows_m3.iter().map(|m3| m3.ceil() as i64).collect();
        let grade =
            [road.max_grade_pct, road.max_climb_pct, road.max_depth_m].map(|own| rounded(own, 1));
        let details = (&road.name, road.class, figures, grade, flows);
        let line = vec![pen.line(&plan.line(road).collect())];
        Item(
            line,
            road.first_stage() + 1,
            road.status() as usize,
            details,
        )
    });
    items.collect()
}

fn hillshade(heights: &Raster, pen: &Pen) -> gdal::errors::Result<serde_json::Value> {
    let shade = Hillshade::new(heights, HILLSHADE_PIXELS);
    let Bounds { min, max } = shade.grid.bounds();
    let jpeg = base64::prelude::BASE64_STANDARD.encode(shade.jpeg()?);
    Ok(json!({
        "image": format!("data:image/jpeg;base64,{jpeg}"),
        "corner": pen.point(xy(min.x, max.y)),
        "size": [max.x - min.x, max.y - min.y],
    }))
}

fn colours(lease: &Lease) -> serde_json::Value {
    let (classes, stages) = (lease.rates.classes.len(), lease.rates.stages());
    json!({
        "classes": Vec::from_iter((0..classes).map(|class| class_colour(class, &lease.rates))),
        "stages": Vec::from_iter((0..stages).map(|stage| stage_colour(stage, stages))),
        "statuses": StandStatus::ALL.map(status_colour),
        "existing": palette::EXISTING_ROAD,
        "water": palette::WATER,
        "bogs": palette::BOG,
        "quarter": palette::QUARTER,
        "zones": palette::ZONE,
        "noGo": palette::NO_GO,
        "noCut": palette::NO_CUT,
        "crossing": palette::CROSSING,
        "ice": palette::ICE,
        "hairpin": palette::HAIRPIN,
        "landing": palette::LANDING,
        "violation": palette::VIOLATION,
    })
}

fn words(lease: &Lease) -> serde_json::Value {
    let word = |id: &str| heading(id, lease, lease.language);
    let classes =
        (0..lease.rates.classes.len()).map(|class| class_name(class, lease, lease.language));
    let of_stand = [
        "stand",
        "status",
        "stage",
        "volume_m3",
        "cut_m3",
        "haul_km",
        "margin",
        "break_even_price",
    ];
    let of_road = [
        "class",
        "status",
        "stage",
        "flow_m3",
        "length_m",
        "build_cost",
        "restore_cost",
        "haul_cost",
        "max_grade_pct",
        "max_climb_pct",
        "max_depth_m",
    ];
    json!({
        "classes": classes.collect::<Vec<_>>(),
        "standStatuses": StandStatus::ALL.map(|status| word(status.code())),
        "roadStatuses": RoadStatus::ALL.map(|status| word(status.code())),
        "stand": of_stand.map(word),
        "road": of_road.map(word),
        "units": (["m", "km"].map(word)),
    })
}
