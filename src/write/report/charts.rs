//! The figures of the report's charts, scaled from 0 to 1 along each axis.

use serde_json::{Value, json};

use super::axis::Axis;
use crate::accounts::Plan;
use crate::model::Lease;
use crate::text::priced_label;
use crate::write::words::stage_name;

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
