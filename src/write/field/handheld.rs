//! `roads.gpx` and `roads.kml`, for a handheld or a phone.

use std::fmt::Write;

use serde_json::{Value, json};

use super::sights::{Kind, Place, Way, places, ways};
use crate::accounts::{Plan, RoadStatus};
use crate::geometry::Xy;
use crate::gis::crs::{Crs, Transform};
use crate::model::Lease;
use crate::text::label;
use crate::write::palette::{self, road_stage_colour};
use crate::write::templates;
use crate::write::words::stage_name;

type Text = Result<String, minijinja::Error>;

struct Degrees(Option<Transform>);

impl Degrees {
    fn new(lease: &Lease) -> Self {
        Self(
            lease
                .ground()
                .and_then(Crs::of_lease)
                .and_then(|crs| Transform::new(&crs, &Crs::wgs84())),
        )
    }

    fn of(&self, at: Xy) -> Xy {
        let mut points = [at];
        self.0
            .iter()
            .for_each(|transform| transform.apply(&mut points));
        points[0]
    }

    /// Each of its lines as `vertex` writes it. Only numbers go in, so a template need not escape it.
    fn lines(
        &self,
        way: &Way,
        vertex: impl Fn(&mut String, Xy, f64) -> std::fmt::Result,
    ) -> Vec<String> {
        let line = |(line, heights_m): &(Vec<Xy>, Vec<f64>)| {
            let mut text = String::new();
            line.iter()
                .zip(heights_m)
                .for_each(|(&at, &height_m)| _ = vertex(&mut text, self.of(at), height_m));
            text
        };
        way.lines.iter().map(line).collect()
    }

    fn place(&self, place: &Place) -> Value {
        let at = self.of(place.at);
        json!({ "name": place.name, "about": place.about, "kind": place.kind.code(), "lon": format!("{:.8}", at.x), "lat": format!("{:.8}", at.y) })
    }
}

/// A track for each status of each named road.
pub fn gpx(lease: &Lease, plan: &Plan) -> Text {
    let (degrees, has_dem) = (
        Degrees::new(lease),
        lease
            .ground()
            .is_some_and(|ground| ground.heights.is_some()),
    );
    let vertex = |text: &mut String, at: Xy, height_m: f64| {
        write!(text, "<trkpt lat=\"{:.8}\" lon=\"{:.8}\">", at.y, at.x)?;
        if has_dem {
            write!(text, "<ele>{height_m:.2}</ele>")?;
        }
        writeln!(text, "</trkpt>")
    };
    let all = ways(lease, plan, |_| ());
    let track = |(number, way): (usize, &Way)| {
        let (mut name, status) = (way.first.name.clone(), way.first.status());
        let is_divided = all[number.saturating_sub(1)..]
            .iter()
            .take(3)
            .filter(|own| own.first.name == name)
            .count()
            > 1;
        if is_divided && status != RoadStatus::New {
            name += &format!(" {}", label(status.code(), lease.language));
        }
        json!({ "name": name, "about": way.about, "status": status.code(), "lines": degrees.lines(way, vertex) })
    };
    let context = json!({
        "name": lease.name,
        "caveat": label("sheet_caveat", lease.language),
        "places": Vec::from_iter(places(lease, plan).iter().map(|own| degrees.place(own))),
        "tracks": Vec::from_iter(all.iter().enumerate().map(track)),
    });
    templates::render("gpx.xml", lease.language, &context)
}

/// KML wants `aabbggrr`.
fn kml_colour(colour: &str) -> String {
    format!("ff{}{}{}", &colour[5..7], &colour[3..5], &colour[1..3])
}

/// A folder of roads for each stage, in the colours of the sheets, and one for each kind of place.
pub fn kml(lease: &Lease, plan: &Plan) -> Text {
    let (degrees, language) = (Degrees::new(lease), lease.language);
    let all = ways(lease, plan, |road| (road.class, road.first_stage()));
    let vertex = |text: &mut String, at: Xy, height_m: f64| {
        write!(text, "{:.8},{:.8},{height_m:.2} ", at.x, at.y)
    };
    let folder = |stage: Option<usize>| {
        let is_in = |way: &&Way| {
            stage == (way.first.status() != RoadStatus::Existing).then(|| way.first.first_stage())
        };
        let line = |way: &Way| json!({ "name": way.first.name, "about": way.about, "lines": degrees.lines(way, vertex) });
        json!({
            "name": stage.map_or_else(|| label("existing_roads", language), |stage| stage_name(stage, lease, language)),
            "colour": kml_colour(stage.map_or(palette::EXISTING_ROAD, road_stage_colour)),
            "ways": Vec::from_iter(all.iter().filter(is_in).map(line)),
        })
    };
    let places = places(lease, plan);
    let of_kind = |kind: Kind| {
        let own = places
            .iter()
            .filter(|own| own.kind == kind)
            .map(|own| degrees.place(own));
        json!({ "name": label(kind.code(), language), "places": Vec::from_iter(own) })
    };
    let context = json!({
        "name": lease.name,
        "caveat": label("sheet_caveat", language),
        "folders": Vec::from_iter((0..lease.rates.stages()).map(Some).chain([None]).map(folder)),
        "kinds": Kind::ALL.map(of_kind),
    });
    templates::render("kml.xml", language, &context)
}
