//! Computes the longitudinal profiles of the main roads, scaled from 0 to 1 along each axis.

use serde_json::{Value, json};

use super::axis::Axis;
use crate::accounts::{Plan, RoadStatus, main_roads};
use crate::geometry::{Raster, Segment, Xy};
use crate::model::Lease;
use crate::text::{Language, label};
use crate::write::palette::{self, class_colour};
use crate::write::relief::{dem, ground_height_m};

pub const MOST_PROFILES: usize = 4;
/// Russian surveys measure along a road in pickets of this length.
pub const PICKET_M: f64 = 100.0;
/// A longer road has no mark for each picket.
const MOST_PICKETS: f64 = 150.0;

/// Returns a chart for each of the named roads whose new parts carry the most timber the farthest. Without a
/// DEM there are none.
pub fn profiles(lease: &Lease, plan: &Plan) -> Vec<Value> {
    let Some(heights) = dem(lease) else {
        return Vec::new();
    };
    let main = main_roads(&plan.roads, MOST_PROFILES, |road| road.piece.is_new());
    main.iter()
        .map(|named| RoadProfile::new(&named.chains()[0].0, lease, plan).chart(heights))
        .collect()
}

/// Writes a grade in per cent, or in ‰ for Russian engineers.
fn grade_text(grade_pct: f64, language: Language) -> String {
    match language {
        Language::English => language.number(grade_pct, 1),
        Language::Russian => language.number(10.0 * grade_pct, 0),
    }
}

/// Holds a straight piece of road, directed away from the landing.
struct ProfilePiece {
    road: usize,
    segment: Segment,
    /// This is the station of its start, which is the distance along the profile.
    start_m: f64,
    heights_m: [f64; 2],
}

impl ProfilePiece {
    fn station_m(&self, share: f64) -> f64 {
        self.start_m + share * self.segment.length()
    }

    fn height_m(&self, share: f64) -> f64 {
        self.heights_m[0] + share * (self.heights_m[1] - self.heights_m[0])
    }
}

struct RoadProfile<'a> {
    lease: &'a Lease,
    plan: &'a Plan,
    pieces: Vec<ProfilePiece>,
    length_m: f64,
}

impl<'a> RoadProfile<'a> {
    /// Joins the segments `roads`, which run from the landing outward.
    fn new(roads: &[usize], lease: &'a Lease, plan: &'a Plan) -> Self {
        let mut pieces = Vec::new();
        let mut length_m = 0.0;
        for &road in roads {
            let line = Vec::from_iter(plan.line(&plan.roads[road]));
            let heights_m = &plan.roads[road].heights_m;
            // The vertices of a segment run toward the landing.
            for near in (1..line.len()).rev() {
                let segment = Segment(line[near], line[near - 1]);
                pieces.push(ProfilePiece {
                    road,
                    segment,
                    start_m: length_m,
                    heights_m: [heights_m[near], heights_m[near - 1]],
                });
                length_m += segment.length();
            }
        }
        Self {
            lease,
            plan,
            pieces,
            length_m,
        }
    }

    /// Returns the station and the height of the ground at each vertex and midway between them. Where the
    /// DEM has no height, the road's stands in.
    fn ground(&self, heights: &Raster) -> Vec<(f64, f64)> {
        let point = |piece: &ProfilePiece, share: f64| {
            let at = piece.segment.at(share);
            let known_m = ground_height_m(heights, at);
            (
                piece.station_m(share),
                known_m.unwrap_or(piece.height_m(share)),
            )
        };
        let ends = self
            .pieces
            .iter()
            .flat_map(|piece| [point(piece, 0.5), point(piece, 1.0)]);
        [point(&self.pieces[0], 0.0)]
            .into_iter()
            .chain(ends)
            .collect()
    }

    /// Returns the station and the height of a point on the segment `road`, or `None` if that is not in the
    /// profile.
    fn locate(&self, road: usize, at: Xy) -> Option<(f64, f64)> {
        let nearest = self
            .pieces
            .iter()
            .filter(|piece| piece.road == road)
            .min_by(|a, b| a.segment.distance(at).total_cmp(&b.segment.distance(at)))?;
        let share = nearest.segment.share_nearest(at);
        Some((nearest.station_m(share), nearest.height_m(share)))
    }

    /// Returns the steepest grade of the new pieces whose middles lie between two stations, if there are any.
    fn steepest_pct(&self, from_m: f64, to_m: f64) -> Option<f64> {
        let is_wanted = |piece: &&ProfilePiece| {
            self.plan.roads[piece.road].piece.is_new()
                && (from_m..to_m).contains(&piece.station_m(0.5))
        };
        let grade_pct = |piece: &ProfilePiece| {
            100.0 * (piece.heights_m[1] - piece.heights_m[0]).abs() / piece.segment.length()
        };
        self.pieces
            .iter()
            .filter(is_wanted)
            .map(grade_pct)
            .reduce(f64::max)
    }

    /// Divides the road where its status or its class changes, and returns the colour and the line of each
    /// part. `on_axes` scales a station and a height.
    fn parts(&self, on_axes: impl Fn((f64, f64)) -> (f64, f64)) -> Vec<Value> {
        let roads = &self.plan.roads;
        let status_and_class =
            |piece: &ProfilePiece| (roads[piece.road].status(), roads[piece.road].class);
        let part = |pieces: &[ProfilePiece]| {
            let first = &pieces[0];
            let colour = match status_and_class(first) {
                (RoadStatus::Existing, _) => palette::EXISTING_ROAD.into(),
                (_, class) => class_colour(class, &self.lease.rates),
            };
            let ends = pieces
                .iter()
                .map(|piece| (piece.station_m(1.0), piece.heights_m[1]));
            let points = std::iter::once((first.start_m, first.heights_m[0])).chain(ends);
            json!({ "colour": colour, "points": Vec::from_iter(points.map(&on_axes)) })
        };
        self.pieces
            .chunk_by(|a, b| status_and_class(a) == status_and_class(b))
            .map(part)
            .collect()
    }

    /// Returns the data of the chart. Its horizontal axis counts pickets.
    fn chart(&self, heights: &Raster) -> Value {
        let plan = self.plan;
        let language = self.lease.language;
        let ground = self.ground(heights);
        let all_heights_m = ground
            .iter()
            .map(|&(_, height_m)| height_m)
            .chain(self.pieces.iter().flat_map(|piece| piece.heights_m));
        let lowest_m = all_heights_m.clone().fold(f64::INFINITY, f64::min);
        // The least ranges keep a short or level road from looking steep.
        let highest_m = all_heights_m.fold(lowest_m + 15.0, f64::max);
        let x_axis = Axis::new(0.0, (self.length_m / PICKET_M).max(6.0), 12.0);
        let y_axis = Axis::new(lowest_m - 2.0, highest_m, 4.0);
        let on_axes = |(station_m, height_m): (f64, f64)| {
            (x_axis.share(station_m / PICKET_M), y_axis.share(height_m))
        };

        let x_ticks = x_axis.tick_values().map(|picket| {
            (
                x_axis.share(picket),
                format!("{} {picket}", label("picket", language)),
            )
        });
        // The steepest grade between two ticks is written midway between them.
        let grades = x_axis.tick_values().filter_map(|from| {
            let grade_pct = self.steepest_pct(from * PICKET_M, (from + x_axis.step) * PICKET_M)?;
            Some((
                x_axis.share(from + x_axis.step / 2.0),
                grade_text(grade_pct, language),
            ))
        });
        let mut pickets = Vec::new();
        if x_axis.high <= MOST_PICKETS {
            let last = (self.length_m / PICKET_M) as usize;
            pickets.extend((0..=last).map(|picket| x_axis.share(picket as f64)));
        }
        let crossings = plan
            .crossings
            .iter()
            .filter_map(|crossing| self.locate(crossing.road, crossing.at));
        let hairpins = plan
            .hairpins
            .iter()
            .filter_map(|hairpin| self.locate(hairpin.road, hairpin.at));
        json!({
            "name": plan.roads[self.pieces[0].road].name,
            "km": self.length_m / 1e3,
            "steepest": grade_text(self.steepest_pct(0.0, self.length_m).unwrap_or(0.0), language),
            "x": Vec::from_iter(x_ticks),
            "y": y_axis.ticks(language),
            "pickets": pickets,
            "grades": Vec::from_iter(grades),
            "ground": Vec::from_iter(ground.into_iter().map(on_axes)),
            "parts": self.parts(on_axes),
            "crossings": Vec::from_iter(crossings.map(on_axes)),
            "hairpins": Vec::from_iter(hairpins.map(on_axes)),
        })
    }
}
