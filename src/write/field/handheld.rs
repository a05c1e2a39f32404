//! Writes `roads.gpx` and `roads.kml`, for a handheld or a phone.

use std::fmt::Write;

use serde_json::{Value, json};

use super::coordinates::{to_degrees, transformed};
use super::landmarks::{FieldRoad, Landmark, LandmarkKind, field_roads, landmarks};
use super::marked_areas::{MarkedArea, MarkedRing};
use crate::accounts::{Plan, Road, RoadStatus};
use crate::geometry::Xy;
use crate::gis::crs::Transform;
use crate::model::Lease;
use crate::text::label;
use crate::write::palette::{self, road_stage_colour, stage_colour};
use crate::write::relief::dem;
use crate::write::templates;
use crate::write::words::stage_name;

/// Returns the text of each line of a road, in degrees, as `write_vertex` writes it. Only numbers go in, so a
/// template need not escape it.
fn line_texts(
    road: &FieldRoad,
    transform: Option<&Transform>,
    write_vertex: impl Fn(&mut String, Xy, f64) -> std::fmt::Result,
) -> Vec<String> {
    let line_text = |(line, heights_m): &(Vec<Xy>, Vec<f64>)| {
        let mut text = String::new();
        for (&at, &height_m) in line.iter().zip(heights_m) {
            _ = write_vertex(&mut text, transformed(at, transform), height_m);
        }
        text
    };
    road.lines.iter().map(line_text).collect()
}

/// Returns what the templates need of a landmark.
fn landmark_context(landmark: &Landmark, transform: Option<&Transform>) -> Value {
    let at = transformed(landmark.at, transform);
    json!({
        "name": landmark.name,
        "description": landmark.description,
        "kind": landmark.kind.code(),
        "lon": format!("{:.8}", at.x),
        "lat": format!("{:.8}", at.y),
    })
}

/// Returns what the templates need of a cutting area. A corner is named after it, as in `12/3-5`.
fn area_context(marked: &MarkedArea, transform: Option<&Transform>) -> Value {
    let corners = |ring: &MarkedRing| {
        let corner = |(number, at): (usize, Xy)| {
            let at = transformed(at, transform);
            (
                format!("{}-{number}", marked.name),
                format!("{:.8}", at.x),
                format!("{:.8}", at.y),
            )
        };
        Vec::from_iter(ring.numbered().map(corner))
    };
    let rings = |piece: &Vec<MarkedRing>| Vec::from_iter(piece.iter().map(corners));
    json!({
        "name": marked.name,
        "description": marked.description,
        "stage": marked.area.stage + 1,
        "pieces": Vec::from_iter(marked.pieces.iter().map(rings)),
    })
}

/// Returns the GPX file, which has a waypoint for each landmark, a route through the corners of each ring of a
/// cutting area, and a track for each status of each named road. As waypoints, the corners would be more than a
/// handheld takes.
pub fn gpx(lease: &Lease, plan: &Plan, areas: &[MarkedArea]) -> Result<String, minijinja::Error> {
    let transform = to_degrees(lease);
    let transform = transform.as_ref();
    let has_dem = dem(lease).is_some();
    let write_vertex = |text: &mut String, at: Xy, height_m: f64| {
        write!(text, "<trkpt lat=\"{:.8}\" lon=\"{:.8}\">", at.y, at.x)?;
        if has_dem {
            write!(text, "<ele>{height_m:.2}</ele>")?;
        }
        writeln!(text, "</trkpt>")
    };
    let roads = field_roads(lease, plan, |_| ());
    let track = |(number, road): (usize, &FieldRoad)| {
        let mut name = road.first_segment.name.clone();
        let status = road.first_segment.status();
        // The parts of a road follow each other in the list. Where there are several, the status tells
        // their names apart.
        let nearby = roads[number.saturating_sub(1)..].iter().take(3);
        let is_divided = nearby
            .filter(|other| other.first_segment.name == name)
            .count()
            > 1;
        if is_divided && status != RoadStatus::New {
            name += &format!(" {}", label(status.code(), lease.language));
        }
        json!({
            "name": name,
            "description": road.description,
            "status": status.code(),
            "lines": line_texts(road, transform, write_vertex),
        })
    };
    let landmarks = landmarks(lease, plan);
    let waypoints = landmarks
        .iter()
        .map(|landmark| landmark_context(landmark, transform));
    let context = json!({
        "name": lease.name,
        "caveat": label("sheet_caveat", lease.language),
        "landmarks": Vec::from_iter(waypoints),
        "areas": Vec::from_iter(areas.iter().map(|marked| area_context(marked, transform))),
        "hole": label("hole", lease.language),
        "tracks": Vec::from_iter(roads.iter().enumerate().map(track)),
    });
    templates::render("gpx.xml", lease.language, &context)
}

/// Turns `#rrggbb` into the opaque `aabbggrr` that KML wants.
fn kml_colour(colour: &str) -> String {
    format!("ff{}{}{}", &colour[5..7], &colour[3..5], &colour[1..3])
}

/// Returns the stage in which a road is built or upgraded, or `None` if it is used as it is.
fn stage_of_works(road: &Road) -> Option<usize> {
    (road.status() != RoadStatus::Existing).then(|| road.first_stage())
}

/// Returns the KML file. It has a folder of roads for each stage, in the colours of the printed sheets, one
/// for the existing roads, one for each kind of landmark, and one for the cutting areas of each year.
pub fn kml(lease: &Lease, plan: &Plan, areas: &[MarkedArea]) -> Result<String, minijinja::Error> {
    let language = lease.language;
    let transform = to_degrees(lease);
    let transform = transform.as_ref();
    let roads = field_roads(lease, plan, |road| {
        (road.stated_class(), road.first_stage())
    });
    let write_vertex = |text: &mut String, at: Xy, height_m: f64| {
        write!(text, "{:.8},{:.8},{height_m:.2} ", at.x, at.y)
    };
    let placemark = |road: &FieldRoad| {
        json!({
            "name": road.first_segment.name,
            "description": road.description,
            "lines": line_texts(road, transform, write_vertex),
        })
    };
    let road_folder = |stage: Option<usize>| {
        let (name, colour) = match stage {
            Some(stage) => (stage_name(stage, lease, language), road_stage_colour(stage)),
            None => (label("existing_roads", language), palette::EXISTING_ROAD),
        };
        let members = roads
            .iter()
            .filter(|road| stage_of_works(road.first_segment) == stage);
        json!({
            "name": name,
            "colour": kml_colour(colour),
            "roads": Vec::from_iter(members.map(placemark)),
        })
    };
    let landmarks = landmarks(lease, plan);
    let landmark_folder = |kind: LandmarkKind| {
        let members = landmarks
            .iter()
            .filter(|landmark| landmark.kind == kind)
            .map(|landmark| landmark_context(landmark, transform));
        json!({ "name": label(kind.code(), language), "landmarks": Vec::from_iter(members) })
    };
    let year_folder = |of_year: &[MarkedArea]| {
        let year = of_year[0].area.year;
        json!({
            "name": format!("{} {year}", label("cutting_areas", language)),
            "corners_name": format!("{} {year}", label("cutting_corners", language)),
            "areas": Vec::from_iter(of_year.iter().map(|marked| area_context(marked, transform))),
        })
    };
    let stage_count = lease.rates.stage_count();
    let area_colours = (0..stage_count).map(|stage| kml_colour(&stage_colour(stage, stage_count)));
    let stages = (0..stage_count).map(Some).chain([None]);
    let context = json!({
        "name": lease.name,
        "caveat": label("sheet_caveat", language),
        "folders": Vec::from_iter(stages.map(road_folder)),
        "area_colours": Vec::from_iter(area_colours),
        "years": Vec::from_iter(areas.chunk_by(|a, b| a.area.year == b.area.year).map(year_folder)),
        "kinds": LandmarkKind::ALL.map(landmark_folder),
    });
    templates::render("kml.xml", language, &context)
}
