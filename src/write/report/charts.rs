//! The figures of the report's charts, scaled from 0 to 1 along each axis.

use serde_json::{Value, json};

use super::axis::Axis;
use crate::accounts::{Plan, StandStatus};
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

/// The volume that pays as all prices rise or fall alike. At the present mean price it is the plan's own: what
/// is cut pays its way by then, whatever its share of the roads, and what is left does not.
pub fn price_curve(lease: &Lease, plan: &Plan) -> Option<Value> {
    let stands = lease.stands.iter().zip(&plan.stands);
    let offers = stands
        .filter(|own| own.1.status != StandStatus::OverAllowableCut)
        .filter_map(|(stand, result)| {
            let is_cut = result.cut_m3 > 0.0;
            let volume_m3 = if is_cut {
                result.cut_m3
            } else {
                stand.volume_m3 - result.protected_m3
            };
            Some(Offer {
                price: stand.price,
                rise: result.break_even_price? - stand.price,
                volume_m3,
                is_cut,
            })
        });
    let mut offers = Vec::from_iter(offers);
    offers.sort_by(|a, b| b.is_cut.cmp(&a.is_cut).then(a.rise.total_cmp(&b.rise)));
    let cut_m3 = plan.summary.totals.volume_m3;
    let sold = offers.iter().filter(|own| own.is_cut || cut_m3 == 0.0);
    let mean_price = sold
        .clone()
        .map(|own| own.price * own.volume_m3)
        .sum::<f64>()
        / sold.map(|own| own.volume_m3).sum::<f64>();
    let (most_m3, mut sum_m3) = (
        lease
            .rates
            .stage_limits
            .most_of(crate::model::Resource::Timber)
            * lease.rates.stages() as f64,
        0.0,
    );
    let step = |own: &Offer| {
        sum_m3 += own.volume_m3;
        (
            mean_price
                + if own.is_cut {
                    own.rise.min(0.0)
                } else {
                    own.rise.max(0.0)
                },
            sum_m3.min(most_m3),
        )
    };
    let steps = Vec::from_iter(offers.iter().map(step));
    let total_m3 = steps.last()?.1;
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
    let (cut, left) = steps.split_at(offers.partition_point(|own| own.is_cut));
    let own = (x.share(mean_price), y.share(cut_m3));
    let on_axes = |steps: &[(f64, f64)]| {
        Vec::from_iter(
            steps
                .iter()
                .filter(|step| step.0 <= x.high)
                .map(|step| (x.share(step.0), y.share(step.1))),
        )
    };
    let mut points = [
        staircase((0.0, 0.0), &on_axes(cut)),
        staircase(own, &on_axes(left)),
    ]
    .concat();
    points.push((1.0, points[points.len() - 1].1));
    Some(
        json!({ "x": x.ticks(lease.language), "y": y.ticks(lease.language), "points": points, "plan": own, "plan_m3": cut_m3 }),
    )
}

/// The timber of a stand, and by how much its price must rise for it to break even.
struct Offer {
    price: f64,
    rise: f64,
    volume_m3: f64,
    is_cut: bool,
}

/// Steps too narrow to see are merged.
fn staircase(start: (f64, f64), steps: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut points = vec![start];
    for &(x, y) in steps {
        let last = points.len() - 1;
        if x - points[last].0 < 0.002 && last > 0 {
            points[last].1 = y;
        } else {
            points.extend([(x, points[last].1), (x, y)]);
        }
    }
    points
}
