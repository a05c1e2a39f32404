//! Draws the maps of `scenarios.html` as SVG paths.

use std::fmt::Write;

use geo::{LineString, Simplify};
use serde_json::{Value, json};

use super::planned::{PlannedScenario, share_with_road};
use crate::accounts::RoadStatus;
use crate::geometry::{Bounds, Xy, xy};
use crate::model::Ground;
use crate::text::label;
use crate::write::frame::{map_extent, round_number};
use crate::write::palette::{SHARE_BANDS, ShareBand};

/// The longer side of a map has so many of the units of its paths.
const LONGER_SIDE: f64 = 4000.0;

/// Returns the data of the map of the base's roads by the share of scenarios that build them, and of a map
/// for each other scenario with the roads that it adds and drops. All show the same ground.
pub fn maps(scenarios: &[PlannedScenario], has_road: &[Vec<bool>], base_ground: &Ground) -> Value {
    let base = &scenarios[0];
    let extent = scenarios
        .iter()
        .map(|scenario| map_extent(scenario.lease, scenario.plan))
        .fold(Bounds::EMPTY, Bounds::union);
    let map = SvgMap { extent };
    let band_of = |road: usize| {
        let share = share_with_road(has_road, road);
        SHARE_BANDS.iter().position(|band| share > band.above)
    };
    let roads_of_band = |(number, band): (usize, &ShareBand)| {
        json!({
            "label": label(band.label_id, base.lease.language),
            "colour": band.colour,
            "roads": map.roads(base, |road| band_of(road) == Some(number)),
        })
    };
    let differences = |(scenario, has_base_road): (&PlannedScenario, &Vec<bool>)| {
        let is_in_base = scenario.roads_in(base);
        json!({
            "name": scenario.name,
            "added": map.roads(scenario, |road| !is_in_base[road]),
            "dropped": map.roads(base, |road| !has_base_road[road]),
            "landings": map.landings(scenario),
        })
    };
    let stands = base
        .lease
        .stands
        .iter()
        .flat_map(|stand| stand.shape.rings().cloned());
    let scale_bar_m = round_number(extent.size().x / 4.0);
    json!({
        "size": map.point(xy(extent.max.x, extent.min.y)),
        "stands": map.path(stands),
        "existing": map.path(base_ground.roads.iter().map(|road| road.line.clone())),
        "landings": map.landings(base),
        "bar": { "length": scale_bar_m * map.units_per_m(), "km": scale_bar_m / 1e3 },
        "shares": Vec::from_iter(SHARE_BANDS.iter().enumerate().map(roads_of_band)),
        "others": Vec::from_iter(scenarios.iter().zip(has_road).skip(1).map(differences)),
    })
}

/// Converts what lies within an extent to whole SVG units, east and south of its corner.
struct SvgMap {
    extent: Bounds,
}

impl SvgMap {
    fn units_per_m(&self) -> f64 {
        LONGER_SIDE / self.extent.longer_side()
    }

    fn point(&self, at: Xy) -> [i64; 2] {
        [at.x - self.extent.min.x, self.extent.max.y - at.y]
            .map(|metres| (metres * self.units_per_m()).round() as i64)
    }

    /// Returns one path for all the lines. They are simplified to a unit, and written as relative steps.
    fn path(&self, lines: impl IntoIterator<Item = LineString>) -> String {
        let mut path = String::new();
        for line in lines {
            let mut last = None;
            for at in line.simplify(1.0 / self.units_per_m()) {
                let [x, y] = self.point(at);
                _ = match last.replace([x, y]) {
                    None => write!(path, "M{x} {y}"),
                    Some([from_x, from_y]) => write!(path, "l{} {}", x - from_x, y - from_y),
                };
            }
        }
        path
    }

    /// Draws the new and upgraded roads whose numbers `is_wanted` accepts. Returns a path for the lowest
    /// class of each season, one for the higher classes, and the kilometres of both.
    fn roads(&self, scenario: &PlannedScenario, is_wanted: impl Fn(usize) -> bool) -> Value {
        let PlannedScenario { lease, plan, .. } = scenario;
        let (low, high): (Vec<_>, Vec<_>) = plan
            .roads
            .iter()
            .enumerate()
            .filter(|(number, road)| road.status() != RoadStatus::Existing && is_wanted(*number))
            .map(|(_, road)| road)
            .partition(|road| road.class == lease.rates.classes_of(road.season).start);
        let km = low
            .iter()
            .chain(&high)
            .fold(0.0, |sum, road| sum + road.piece.length_m / 1e3);
        let [low, high] = [low, high]
            .map(|roads| self.path(roads.into_iter().map(|road| plan.line(road).collect())));
        json!({ "low": low, "high": high, "km": km })
    }

    fn landings(&self, scenario: &PlannedScenario) -> Vec<[i64; 2]> {
        scenario
            .lease
            .ground()
            .iter()
            .flat_map(|ground| &ground.landings)
            .map(|landing| self.point(landing.at))
            .collect()
    }
}
