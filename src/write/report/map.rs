//! Encodes the data of the report's map, which `map.js` reads. It is kept small by whole metres, steps in
//! place of coordinates, simplified lines, and arrays in place of objects.

use base64::Engine;
use geo::{LineString, Simplify};
use rayon::prelude::*;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::accounts::{Plan, RoadStatus, StandStatus, main_roads};
use crate::geometry::{Bounds, Raster, Shape, Xy, xy};
use crate::model::{Ground, Lease, Season};
use crate::write::backdrop::Backdrop;
use crate::write::frame::{MAIN_ROADS, map_extent};
use crate::write::harvest_layers::maps_cutting_areas;
use crate::write::hillshade::Hillshade;
use crate::write::machines::{MachineMap, machine_titles, names_machines};
use crate::write::palette::{
    self, class_colour, machine_hatch, stage_colour, status_colour, violation_colour,
};
use crate::write::words::{class_name, heading, section_title, stated_class_name};

/// Outlines are simplified until a layer has about this many vertices.
const MOST_VERTICES: usize = 400_000;
/// So many pixels a side are enough for a screen.
const HILLSHADE_PIXELS: usize = 1400;

/// Encodes geometry in whole metres east and south of the map's corner.
struct ShapeEncoder {
    corner: Xy,
    /// Lines are simplified to within this distance.
    tolerance_m: f64,
}

impl ShapeEncoder {
    fn point(&self, at: Xy) -> [i64; 2] {
        [
            (at.x - self.corner.x).round() as i64,
            (self.corner.y - at.y).round() as i64,
        ]
    }

    /// Returns the two coordinates of the first vertex, and then those of the step to each next one.
    fn line(&self, line: &LineString) -> Vec<i64> {
        let mut steps = Vec::new();
        let [mut last_x, mut last_y] = [0, 0];
        for at in line.simplify(self.tolerance_m) {
            let [x, y] = self.point(at);
            steps.extend([x - last_x, y - last_y]);
            [last_x, last_y] = [x, y];
        }
        steps
    }

    /// Encodes the rings, lines and points of a shape. A point is a line of one vertex.
    fn shape(&self, shape: &Shape) -> Vec<Vec<i64>> {
        shape
            .rings()
            .chain(&shape.lines)
            .map(|line| self.line(line))
            .chain(shape.points.iter().map(|&at| self.point(at).to_vec()))
            .collect()
    }

    /// Returns an encoder for a layer of these shapes. Its tolerance is 2 m, and grows to at most 30 m for a
    /// layer of too many vertices.
    fn for_shapes<'a>(corner: Xy, shapes: impl Iterator<Item = &'a Shape>) -> Self {
        let vertices: usize = shapes.map(|shape| shape.vertices().count()).sum();
        let excess = (vertices as f64 / MOST_VERTICES as f64).max(1.0);
        Self {
            corner,
            tolerance_m: 2.0 * excess.powi(2).min(15.0),
        }
    }
}

/// Holds a stand, a part, a cut or a road. The script reads it as an array of the fields in this order.
struct MapItem<T> {
    lines: Vec<Vec<i64>>,
    /// This is the first stage from 1, or 0 for none.
    stage: usize,
    /// This is the number of the status, which picks the colour.
    status: usize,
    /// The script shows these values when the item is clicked.
    details: T,
}

impl<T: Serialize> Serialize for MapItem<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.lines, self.stage, self.status, &self.details).serialize(serializer)
    }
}

/// Rounds a value for JSON, in which a whole number is written without a point and `None` is null.
fn rounded(value: Option<f64>, decimals: i32) -> Value {
    match value {
        None => Value::Null,
        Some(value) if decimals == 0 => json!(value.round() as i64),
        Some(value) => json!((value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)),
    }
}

/// Returns all the map's data, as JSON that is safe inside a `<script>` element.
pub fn data(
    lease: &Lease,
    plan: &Plan,
    ground: &Ground,
    backdrop: &Backdrop,
) -> Result<String, Box<dyn std::error::Error>> {
    let extent = map_extent(lease, plan);
    let corner = xy(extent.min.x, extent.max.y);
    let encoder = &ShapeEncoder {
        corner,
        tolerance_m: 1.0,
    };
    let outlines = |shapes: &[Shape]| -> Vec<_> {
        let encoder = ShapeEncoder::for_shapes(corner, shapes.iter());
        shapes
            .par_iter()
            .map(|shape| encoder.shape(shape))
            .collect()
    };
    let quarter_encoder = ShapeEncoder::for_shapes(
        corner,
        backdrop.quarters.iter().map(|quarter| &quarter.shape),
    );
    let quarters = backdrop.quarters.iter().map(|quarter| {
        let outlines = quarter
            .shape
            .polygons
            .iter()
            .map(|polygon| quarter_encoder.line(polygon.exterior()));
        (&quarter.name, Vec::from_iter(outlines))
    });
    let inputs: Vec<_> = backdrop
        .inputs
        .iter()
        .map(|(name, shapes)| (name, outlines(shapes)))
        .collect();
    let crossings = plan.crossings.iter().map(|crossing| {
        (
            encoder.point(crossing.at),
            plan.roads[crossing.road].first_stage() + 1,
            plan.roads[crossing.road].season == Season::Winter,
        )
    });
    let landings = plan
        .deliveries
        .iter()
        .map(|delivery| encoder.point(delivery.at));
    let violations = plan.violations.iter().flatten().map(|violation| {
        (
            [encoder.line(&violation.line.clone().into())],
            violation_colour(violation.kind),
        )
    });
    let hairpins = plan.hairpins.iter().map(|hairpin| {
        (
            encoder.point(hairpin.at),
            plan.roads[hairpin.road].first_stage() + 1,
        )
    });
    let main_roads = main_roads(&plan.roads, MAIN_ROADS, |_| true);
    let general = json!({
        "size": [extent.size().x, extent.size().y],
        "hillshade": ground.heights.as_ref().map(|heights| hillshade(heights, encoder)).transpose()?,
        "crossings": crossings.collect::<Vec<_>>(),
        "landings": landings.collect::<Vec<_>>(),
        "hairpins": hairpins.collect::<Vec<_>>(),
        "violations": violations.collect::<Vec<_>>(),
        "quarters": quarters.collect::<Vec<_>>(),
        "mainRoads": Vec::from_iter(main_roads.iter().map(|road| road.name)),
        "partsLeft": parts_left(plan, corner),
        "recentCuts": Vec::from_iter(ground.recent_cuts.iter().map(|cut| (encoder.shape(&cut.shape), cut.year.to_string()))),
        "hasCuttingAreas": maps_cutting_areas(lease),
        "firstWinterClass": lease.rates.classes_of(Season::Winter).start,
        "standsArePoints": lease.stands.iter().all(|stand| stand.shape.polygons.is_empty()),
        "colours": colours(lease),
        "words": words(lease),
    });
    // The long lists stay out of `general`, so that they are never copied into a tree of JSON values.
    let all = (
        general,
        stand_items(lease, plan, corner),
        road_items(plan, encoder),
        inputs,
        cutting_area_items(lease, plan, &backdrop.cutting_outlines, corner),
        machine_items(lease, plan, &backdrop.machines, encoder),
    );
    // `<` can stand only inside a JSON string, where its escape means the same.
    Ok(serde_json::to_string(&all)?.replace('<', "\\u003c"))
}

fn stand_items(lease: &Lease, plan: &Plan, corner: Xy) -> Vec<MapItem<impl Serialize>> {
    let encoder = ShapeEncoder::for_shapes(corner, lease.stands.iter().map(|stand| &stand.shape));
    let stands = lease.stands.par_iter().zip(&plan.stands).enumerate();
    let items = stands.map(|(number, (stand, result))| {
        let first_haul = plan.hauls.partition_point(|haul| haul.stand < number);
        let hauls = plan.hauls[first_haul..]
            .iter()
            .take_while(|haul| haul.stand == number);
        let facts = [
            rounded(Some(stand.volume_m3), 0),
            rounded(Some(result.cut_m3), 0),
            rounded(result.haul_km, 1),
            rounded(result.margin, 0),
            rounded(result.break_even_price, 0),
            json!(machine_titles(hauls, lease)),
        ];
        let stage = result.stage.map_or(0, |stage| stage + 1);
        // The map shows the quarter of an area, so its label leaves that out. JavaScript counts in UTF-16.
        let quarter_prefix_length = if stand.shape.polygons.is_empty() {
            0
        } else {
            stand.id.encode_utf16().count() - stand.number_in_quarter().encode_utf16().count()
        };
        MapItem {
            lines: encoder.shape(&stand.shape),
            stage,
            status: result.status as usize,
            details: (&stand.id, facts, &result.reason, quarter_prefix_length),
        }
    });
    items.collect()
}

fn cutting_area_items(
    lease: &Lease,
    plan: &Plan,
    outlines: &[Shape],
    corner: Xy,
) -> Vec<MapItem<impl Serialize>> {
    let encoder = ShapeEncoder::for_shapes(corner, outlines.iter());
    let language = lease.language;
    let areas = plan.cutting_areas.par_iter().zip(outlines);
    let items = areas.map(|(area, outline)| {
        let facts = (
            // As a number, a year would be shown with a gap for thousands.
            area.year.to_string(),
            lease
                .rates
                .seasons
                .are_named
                .then(|| heading(area.season.code(), lease, language)),
            area.section_name(lease)
                .map(|name| section_title(name, language)),
            rounded(Some(area.area_ha), 1),
            rounded(Some(area.volume_m3), 0),
            machine_titles(area.hauls.iter().map(|&haul| &plan.hauls[haul]), lease),
        );
        MapItem {
            lines: encoder.shape(outline),
            stage: area.stage + 1,
            status: StandStatus::Cut as usize,
            details: (area.name(), facts),
        }
    });
    items.collect()
}

/// Returns the parts that are left standing in the stands that are partly cut.
fn parts_left(plan: &Plan, corner: Xy) -> Vec<MapItem<()>> {
    let left = plan
        .parts
        .iter()
        .filter_map(|part| Some((part, plan.load_statuses[part.load?])));
    let left = left.filter(|(part, status)| {
        *status != StandStatus::Cut && plan.stands[part.stand].status == StandStatus::PartlyCut
    });
    let encoder = ShapeEncoder::for_shapes(corner, left.clone().map(|(part, _)| &part.shape));
    left.map(|(part, status)| MapItem {
        lines: encoder.shape(&part.shape),
        stage: 0,
        status: status as usize,
        details: (),
    })
    .collect()
}

/// Returns the hatched parts, the cable lines, and the loading points. Each has the number of its
/// machine for a status.
fn machine_items(
    lease: &Lease,
    plan: &Plan,
    map: &MachineMap,
    encoder: &ShapeEncoder,
) -> [Vec<MapItem<()>>; 3] {
    let item = |lines, stage: usize, machine: u8| MapItem {
        lines,
        stage: stage + 1,
        status: machine.into(),
        details: (),
    };
    let part_encoder =
        ShapeEncoder::for_shapes(encoder.corner, map.parts.iter().map(|part| &part.shape));
    let parts = map.parts.iter().filter_map(|part| {
        let machine = part
            .machine
            .filter(|&machine| machine_hatch(machine).is_some())?;
        Some(item(part_encoder.shape(&part.shape), part.stage?, machine))
    });
    let lines = map.cable_lines.iter().map(|haul| {
        let line = encoder.line(&vec![haul.trail.0, haul.trail.1].into());
        item(vec![line], haul.stage, haul.machine)
    });
    let points = plan
        .loading_points
        .iter()
        .filter(|_| names_machines(lease))
        .map(|point| {
            item(
                vec![encoder.point(point.at).to_vec()],
                point.stage,
                point.machine,
            )
        });
    [parts.collect(), lines.collect(), points.collect()]
}

fn road_items(plan: &Plan, encoder: &ShapeEncoder) -> Vec<MapItem<impl Serialize>> {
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
        let earth_m3 = road.earth.map(|earth| earth.volumes_m3);
        let relief = [
            rounded(road.max_grade_pct, 1),
            rounded(road.max_climb_pct, 1),
            rounded(road.max_depth_m, 1),
            rounded(earth_m3.map(|earth_m3| earth_m3.cut), 0),
            rounded(earth_m3.map(|earth_m3| earth_m3.fill), 0),
        ];
        MapItem {
            lines: vec![encoder.line(&plan.line(road).collect())],
            stage: road.first_stage() + 1,
            status: road.status() as usize,
            details: (&road.name, road.stated_class(), figures, relief, flows),
        }
    });
    items.collect()
}

/// Returns the shaded relief as a JPEG in a data URL, with its place on the map.
fn hillshade(heights: &Raster, encoder: &ShapeEncoder) -> gdal::errors::Result<Value> {
    let shade = Hillshade::new(heights, HILLSHADE_PIXELS);
    let Bounds { min, max } = shade.grid.bounds();
    let jpeg = base64::prelude::BASE64_STANDARD.encode(shade.jpeg()?);
    Ok(json!({
        "image": format!("data:image/jpeg;base64,{jpeg}"),
        "corner": encoder.point(xy(min.x, max.y)),
        "size": [max.x - min.x, max.y - min.y],
    }))
}

fn colours(lease: &Lease) -> Value {
    let classes = lease.rates.classes.len();
    let stages = lease.rates.stage_count();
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
        "cuttingArea": palette::CUTTING_AREA,
        "recentCut": palette::RECENT_CUT,
        "cableLine": palette::CABLE_LINE,
        "loadingPoint": palette::LOADING_POINT,
        "hatches": Vec::from_iter(lease.skidding.machines.iter().map(|machine| machine_hatch(machine.number))),
        "standWithCuts": palette::STAND_WITH_CUTS,
    })
}

/// Returns the texts that the script shows. The headings are in the order of the items' details.
fn words(lease: &Lease) -> Value {
    let word = |id: &str| heading(id, lease, lease.language);
    let classes =
        (0..lease.rates.classes.len()).map(|class| class_name(class, lease, lease.language));
    let stand_headings = [
        "stand",
        "status",
        "stage",
        "volume_m3",
        "cut_m3",
        "haul_km",
        "margin",
        "break_even_price",
        "machine",
    ];
    let road_headings = [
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
        "earth_cut_m3",
        "earth_fill_m3",
    ];
    json!({
        "classes": classes.collect::<Vec<_>>(),
        "noClass": stated_class_name(None, lease, lease.language),
        "standStatuses": StandStatus::ALL.map(|status| word(status.code())),
        "roadStatuses": RoadStatus::ALL.map(|status| word(status.code())),
        "stand": stand_headings.map(word),
        "road": road_headings.map(word),
        "cuttingArea": (["cutting_area", "year", "season", "section", "area_ha", "volume_m3", "machine"].map(word)),
        "units": (["m", "km"].map(word)),
    })
}
