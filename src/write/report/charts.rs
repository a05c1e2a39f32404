//! The figures of the report's charts, scaled from 0 to 1 along each axis.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::accounts::{Plan, Road, RoadStatus};
use crate::geometry::Vector;
use crate::model::Lease;
use crate::text::{Language, label, priced_label};
use crate::write::frame::round_number;
use crate::write::palette::{EXISTING_ROAD, class_colour};
use crate::write::words::stage_name;

const PROFILES: usize = 4;

/// A range widened to round ticks.
struct Axis {
    low: f64,
    high: f64,
    step: f64,
}

impl Axis {
    fn new(low: f64, high: f64, ticks: f64) -> Self {
        let step = round_number((high - low).max(1e-3) * 2.0 / ticks);
        let low = (low / step).floor() * step;
        Self {
            low,
            high: ((high / step).ceil() * step).max(low + step),
            step,
        }
    }

    fn share(&self, value: f64) -> f64 {
        (((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0) * 1e4).round() / 1e4
    }

    fn ticks(&self, language: Language) -> Vec<(f64, String)> {
        let sizes = [(1e9, "billion"), (1e6, "million"), (1e3, "thousand")];
        let (size, unit) = sizes
            .into_iter()
            .find(|(size, _)| self.high >= 2.0 * size && self.high >= 2e4)
            .map_or((1.0, String::new()), |(size, key)| {
                (size, label(key, language))
            });
        let decimals = (-(self.step / size).log10().floor()).max(0.0) as usize;
        let tick = |value: f64| {
            (
                self.share(value),
                if value == 0.0 {
                    "0".into()
                } else {
                    format!("{} {unit}", language.number(value / size, decimals))
                },
            )
        };
        (0..=((self.high - self.low) / self.step).round() as usize)
            .map(|index| tick(self.low + index as f64 * self.step))
            .collect()
    }
}

pub fn costs_by_stage(lease: &Lease, plan: &Plan) -> Value {
    let (language, stages) = (lease.language, &plan.summary.stages);
    let axis = Axis::new(
        0.0,
        stages
            .iter()
            .map(|stage| stage.figures.costs().iter().sum())
            .fold(1.0, f64::max),
        5.0,
    );
    let name = |stage: usize| {
        if stages.len() > 4 {
            (stage + 1).to_string()
        } else {
            stage_name(stage, lease, lease.language)
        }
    };
    let bars = stages.iter().enumerate().map(|(stage, own)| json!({ "name": name(stage), "parts": own.figures.costs().map(|cost| (axis.share(cost), cost)) }));
    let kinds = [
        "harvest_cost",
        "skid_cost",
        "build_cost",
        "restore_cost",
        "haul_cost",
    ]
    .map(|id| {
        if id == "restore_cost" && lease.rates.has_upkeep() {
            "restore_and_upkeep"
        } else {
            id
        }
    })
    .map(|id| priced_label(id, "¤", language).replace(", ¤", ""));
    json!({ "y": axis.ticks(language), "bars": bars.collect::<Value>(), "kinds": kinds })
}

/// The volume of the stands whose break-even price is at most a given price.
pub fn price_curve(lease: &Lease, plan: &Plan) -> Option<Value> {
    let stands = || {
        lease
            .stands
            .iter()
            .zip(&plan.stands)
            .filter_map(|(stand, result)| Some((result.break_even_price?, stand, result)))
    };
    let mut steps: Vec<_> = stands()
        .map(|(price, stand, result)| {
            (
                price,
                if result.cut_m3 > 0.0 {
                    result.cut_m3
                } else {
                    stand.volume_m3 - result.protected_m3
                },
            )
        })
        .collect();
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let total_m3 = steps.iter_mut().fold(0.0, |sum, step| {
        step.1 += sum;
        step.1
    });
    let mean_price = stands()
        .map(|(_, stand, _)| stand.price * stand.volume_m3)
        .sum::<f64>()
        / stands().map(|(_, stand, _)| stand.volume_m3).sum::<f64>();
    // A few hopeless stands would squeeze all the others into a corner.
    let dearest = steps.iter().find(|step| step.1 >= 0.98 * total_m3)?.0;
    let (x, y) = (
        Axis::new(
            steps[0].0.min(mean_price),
            dearest.max(mean_price) * 1.02,
            6.0,
        ),
        Axis::new(0.0, total_m3, 5.0),
    );
    let mut points = vec![(0.0, 0.0)];
    for &(price, volume_m3) in steps.iter().filter(|step| step.0 <= x.high) {
        let (at, (last_x, last_y)) = (x.share(price), points[points.len() - 1]);
        if at - last_x < 0.002 && points.len() > 1 {
            points.pop();
            points.push((last_x, y.share(volume_m3)));
        } else {
            points.extend([(at, last_y), (at, y.share(volume_m3))]);
        }
    }
    points.push((1.0, points[points.len() - 1].1));
    Some(
        json!({ "x": x.ticks(lease.language), "y": y.ticks(lease.language), "points": points, "mean": x.share(mean_price) }),
    )
}

/// The named roads whose new parts carry the most timber the farthest.
pub fn profiles(lease: &Lease, plan: &Plan) -> Vec<Value> {
    if lease.ground().is_none_or(|ground| ground.heights.is_none()) {
        return Vec::new();
    }
    let mut named: BTreeMap<&str, Vec<&Road>> = BTreeMap::new();
    plan.roads
        .iter()
        .filter(|road| !road.is_stub)
        .for_each(|road| named.entry(&road.name).or_default().push(road));
    let work = |roads: &[&Road]| {
        roads
            .iter()
            .filter(|road| road.piece.is_new())
            .map(|road| road.flow_m3() * road.piece.length_m)
            .sum::<f64>()
    };
    let mut named: Vec<_> = named
        .into_values()
        .map(|roads| (work(&roads), roads))
        .filter(|(work, _)| *work > 0.0)
        .collect();
    named.sort_by(|a, b| b.0.total_cmp(&a.0));
    named
        .iter()
        .take(PROFILES)
        .map(|(_, roads)| profile(roads, lease, plan))
        .collect()
}

/// `roads` run from the landing outward.
fn profile(roads: &[&Road], lease: &Lease, plan: &Plan) -> Value {
    let language = lease.language;
    let heights = || roads.iter().flat_map(|road| road.heights_m.iter().copied());
    let length_km = roads.iter().map(|road| road.piece.length_m).sum::<f64>() / 1e3;
    let lowest = heights().fold(f64::INFINITY, f64::min);
    let (x, y) = (
        Axis::new(0.0, length_km, 12.0),
        Axis::new(lowest - 2.0, heights().fold(lowest + 15.0, f64::max), 4.0),
    );
    let mut km = 0.0;
    let part = |road: &&Road| {
        let line: Vec<_> = plan.line(road).collect();
        let point = |place: usize| {
            km += line
                .get(place + 1)
                .map_or(0.0, |before| before.distance(line[place]) / 1e3);
            (x.share(km), y.share(road.heights_m[place]))
        };
        let colour = if road.status() == RoadStatus::Existing {
            EXISTING_ROAD.into()
        } else {
            class_colour(road.class, &lease.rates)
        };
        json!({ "colour": colour, "points": (0..line.len()).rev().map(point).collect::<Vec<_>>() })
    };
    let steepest = roads
        .iter()
        .filter(|road| road.piece.is_new())
        .filter_map(|road| road.max_grade_pct)
        .fold(0.0, f64::max);
    let parts: Value = roads.iter().map(part).collect();
    json!({ "name": roads[0].name, "km": length_km, "steepest": steepest, "x": x.ticks(language), "y": y.ticks(language), "parts": parts })
}
