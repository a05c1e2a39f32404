//! Longitudinal profiles of the main roads, scaled from 0 to 1 along each axis.

use serde_json::{Value, json};

use super::axis::Axis;
use crate::accounts::{Plan, RoadStatus, main_roads};
use crate::geometry::{Raster, Segment, Xy};
use crate::model::Lease;
use crate::text::{Language, label};
use crate::write::palette::{self, class_colour};
use crate::write::relief::ground_height_m;

const PROFILES: usize = 4;
const PICKET_M: f64 = 100.0;
/// A longer road has no mark for each picket.
const MOST_PICKETS: f64 = 150.0;

/// The named roads whose new parts carry the most timber the farthest.
pub fn profiles(lease: &Lease, plan: &Plan) -> Vec<Value> {
    let Some(heights) = lease.ground().and_then(|ground| ground.heights.as_ref()) else {
        return Vec::new();
    };
    let main = main_roads(&plan.roads, PROFILES, |road| road.piece.is_new());
    main.iter()
        .map(|own| Profile::new(&own.chains()[0].0, lease, plan).chart(heights))
        .collect()
}

/// Russian engineers give grades in ‰.
fn grade(grade_pct: f64, language: Language) -> String {
    match language {
        Language::English => language.number(grade_pct, 1),
        Language::Russian => language.number(10.0 * grade_pct, 0),
    }
}

/// A straight piece, on the way out from the landing.
struct Stretch {
    road: usize,
    segment: Segment,
    start_m: f64,
    heights_m: [f64; 2],
}

impl Stretch {
    fn station_m(&self, share: f64) -> f64 {
        self.start_m + share * self.segment.length()
    }

    fn height_m(&self, share: f64) -> f64 {
        self.heights_m[0] + share * (self.heights_m[1] - self.heights_m[0])
    }
}

struct Profile<'a> {
    lease: &'a Lease,
    plan: &'a Plan,
    stretches: Vec<Stretch>,
    length_m: f64,
}

impl<'a> Profile<'a> {
    /// `roads` run from the landing outward.
    fn new(roads: &[usize], lease: &'a Lease, plan: &'a Plan) -> Self {
        let (mut stretches, mut length_m) = (Vec::new(), 0.0);
        for &road in roads {
            let (line, heights_m) = (
                Vec::from_iter(plan.line(&plan.roads[road])),
                &plan.roads[road].heights_m,
            );
            for near in (1..line.len()).rev() {
                let segment = Segment(line[near], line[near - 1]);
                stretches.push(Stretch {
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
            stretches,
            length_m,
        }
    }

    /// Stations and heights, at each vertex and between them. Beyond the DEM it is the road's.
    fn ground(&self, heights: &Raster) -> Vec<(f64, f64)> {
        let point = |own: &Stretch, share: f64| {
            let at = own.segment.at(share);
            let known_m = ground_height_m(heights, at);
            (own.station_m(share), known_m.unwrap_or(own.height_m(share)))
        };
        let ends = self
            .stretches
            .iter()
            .flat_map(|own| [point(own, 0.5), point(own, 1.0)]);
        [point(&self.stretches[0], 0.0)]
            .into_iter()
            .chain(ends)
            .collect()
    }

    /// The station and the height of a point of a road, if that is one of the profile's.
    fn place_of(&self, road: usize, at: Xy) -> Option<(f64, f64)> {
        let own = self.stretches.iter().filter(|own| own.road == road);
        let nearest =
            own.min_by(|a, b| a.segment.distance(at).total_cmp(&b.segment.distance(at)))?;
        let share = nearest.segment.share_nearest(at);
        Some((nearest.station_m(share), nearest.height_m(share)))
    }

    /// On new road between two stations.
    fn steepest_pct(&self, from_m: f64, to_m: f64) -> Option<f64> {
        let is_wanted = |own: &&Stretch| {
            self.plan.roads[own.road].piece.is_new() && (from_m..to_m).contains(&own.station_m(0.5))
        };
        let grade_pct = |own: &Stretch| {
            100.0 * (own.heights_m[1] - own.heights_m[0]).abs() / own.segment.length()
        };
        self.stretches
            .iter()
            .filter(is_wanted)
            .map(grade_pct)
            .reduce(f64::max)
    }

    fn chart(&self, heights: &Raster) -> Value {
        let (Self { lease, plan, .. }, language, ground) =
            (self, self.lease.language, self.ground(heights));
        let all_m = ground
            .iter()
            .map(|own| own.1)
            .chain(self.stretches.iter().flat_map(|own| own.heights_m));
        let lowest_m = all_m.clone().fold(f64::INFINITY, f64::min);
        let x = Axis::new(0.0, (self.length_m / PICKET_M).max(6.0), 12.0);
        let y = Axis::new(lowest_m - 2.0, all_m.fold(lowest_m + 15.0, f64::max), 4.0);
        let point =
            |(station_m, height_m): (f64, f64)| (x.share(station_m / PICKET_M), y.share(height_m));
        let part = |own: &[Stretch]| {
            let road = &plan.roads[own[0].road];
            let colour = if road.status() == RoadStatus::Existing {
                palette::EXISTING_ROAD.into()
            } else {
                class_colour(road.class, &lease.rates)
            };
            let ends = own.iter().map(|own| (own.station_m(1.0), own.heights_m[1]));
            json!({ "colour": colour, "points": Vec::from_iter([(own[0].start_m, own[0].heights_m[0])].into_iter().chain(ends).map(point)) })
        };
        let is_alike = |a: &Stretch, b: &Stretch| {
            [a, b]
                .map(|own| (plan.roads[own.road].status(), plan.roads[own.road].class))
                .windows(2)
                .all(|own| own[0] == own[1])
        };
        let steps = || (0..=(x.high / x.step).round() as usize).map(|own| own as f64 * x.step);
        let band = |from: f64| {
            Some((
                x.share(from + x.step / 2.0),
                grade(
                    self.steepest_pct(from * PICKET_M, (from + x.step) * PICKET_M)?,
                    language,
                ),
            ))
        };
        let pickets = (0..=(self.length_m / PICKET_M) as usize).filter(|_| x.high <= MOST_PICKETS);
        json!({
            "name": plan.roads[self.stretches[0].road].name,
            "km": self.length_m / 1e3,
            "steepest": grade(self.steepest_pct(0.0, self.length_m).unwrap_or(0.0), language),
            "x": Vec::from_iter(steps().map(|own| (x.share(own), format!("{} {own}", label("picket", language))))),
            "y": y.ticks(language),
            "pickets": Vec::from_iter(pickets.map(|own| x.share(own as f64))),
            "grades": Vec::from_iter(steps().filter_map(band)),
            "ground": Vec::from_iter(ground.into_iter().map(point)),
            "parts": Vec::from_iter(self.stretches.chunk_by(is_alike).map(part)),
            "crossings": Vec::from_iter(plan.crossings.iter().filter_map(|own| self.place_of(own.road, own.at)).map(point)),
            "hairpins": Vec::from_iter(plan.hairpins.iter().filter_map(|own| self.place_of(own.road, own.at)).map(point)),
        })
    }
}
