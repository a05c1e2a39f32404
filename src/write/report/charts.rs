//! Computes the data of the report's charts, scaled from 0 to 1 along each axis.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::axis::Axis;
use crate::accounts::{Plan, StageFigures, StandStatus};
use crate::model::{Lease, Resource};
use crate::text::priced_label;
use crate::write::words::{label_id_for, stage_name};

/// Returns a bar for each stage, in which the kinds of cost are stacked.
pub fn costs_by_stage(lease: &Lease, plan: &Plan) -> Value {
    let language = lease.language;
    let stages = &plan.summary.stages;
    let highest = stages
        .iter()
        .map(|stage| stage.figures.costs().iter().sum())
        .fold(1.0, f64::max);
    let axis = Axis::new(0.0, highest, 5.0);
    let bar = |(number, stage): (usize, &StageFigures)| {
        // Under many bars there is room only for a number.
        let name = if stages.len() > 4 {
            (number + 1).to_string()
        } else {
            stage_name(number, lease, language)
        };
        let parts = stage.figures.costs().map(|cost| (axis.share(cost), cost));
        json!({ "name": name, "parts": parts })
    };
    let bars = Vec::from_iter(stages.iter().enumerate().map(bar));
    // The legend names no currency, so a stand-in for it is cut out of each label.
    let kinds = [
        "harvest_cost",
        "skid_cost",
        "build_cost",
        "restore_cost",
        "haul_cost",
    ]
    .map(|id| priced_label(label_id_for(id, lease), "¤", language).replace(", ¤", ""));
    json!({ "y": axis.ticks(language), "bars": bars, "kinds": kinds })
}

/// A limit or a rule keeps these stands standing at any price.
const HELD_BACK: [StandStatus; 6] = [
    StandStatus::TooSteep,
    StandStatus::OverAllowableCut,
    StandStatus::Immature,
    StandStatus::GreenUp,
    StandStatus::OverBudget,
    StandStatus::OverWinterHaul,
];

/// Holds the timber that a stand can supply, and the price at which it would.
struct StandSupply {
    price: f64,
    /// The stand breaks even if its price rises by this much. It is negative if the stand pays already.
    rise: f64,
    volume_m3: f64,
    section: Option<u16>,
    is_cut: bool,
}

/// Holds a step of the supply curve: the volume of all the stands that pay at a mean price.
struct SupplyStep {
    price: f64,
    volume_m3: f64,
}

/// Returns the supply of the stands that are cut, and then of those that are left, each in the order in which
/// they come to pay. A stand that no price would bring into the plan is left out.
fn supplies(lease: &Lease, plan: &Plan) -> Vec<StandSupply> {
    let mut supplies = Vec::new();
    for (stand, result) in lease.stands.iter().zip(&plan.stands) {
        if let Some(break_even_price) = result.break_even_price
            && !HELD_BACK.contains(&result.status)
        {
            let is_cut = result.cut_m3 > 0.0;
            supplies.push(StandSupply {
                price: stand.price,
                rise: break_even_price - stand.price,
                volume_m3: if is_cut {
                    result.cut_m3
                } else {
                    stand.volume_m3 - result.protected_m3
                },
                section: stand.section,
                is_cut,
            });
        }
    }
    supplies.sort_by(|a, b| b.is_cut.cmp(&a.is_cut).then(a.rise.total_cmp(&b.rise)));
    supplies
}

/// Returns a step for each supply. A stand that is cut pays at `mean_price` or below, and one that is left
/// at that price or above. The volume stops growing at the allowable cut, and so does that of each section.
fn supply_steps(supplies: &[StandSupply], mean_price: f64, lease: &Lease) -> Vec<SupplyStep> {
    let rates = &lease.rates;
    let allowed_m3 = |resource| rates.stage_limits.most_of(resource) * rates.stage_count() as f64;
    let most_m3 = allowed_m3(Resource::Timber);
    let mut rooms_m3 = BTreeMap::new();
    let mut sum_m3 = 0.0;
    let step = |supply: &StandSupply| {
        let mut volume_m3 = supply.volume_m3;
        if let Some(section) = supply.section {
            let room_m3 = rooms_m3
                .entry(section)
                .or_insert_with(|| allowed_m3(Resource::TimberOf(section)));
            volume_m3 = volume_m3.min(*room_m3);
            *room_m3 -= volume_m3;
        }
        sum_m3 += volume_m3;
        let rise = if supply.is_cut {
            supply.rise.min(0.0)
        } else {
            supply.rise.max(0.0)
        };
        SupplyStep {
            price: mean_price + rise,
            volume_m3: sum_m3.min(most_m3),
        }
    };
    supplies.iter().map(step).collect()
}

/// Returns the curve of the volume that pays as all prices rise or fall alike, or `None` if no stand has a
/// break-even price. At the present mean price the curve gives the plan's volume: what is cut pays its way by
/// then, whatever its share of the roads, and what is left does not.
pub fn price_curve(lease: &Lease, plan: &Plan) -> Option<Value> {
    let supplies = supplies(lease, plan);
    let cut_m3 = plan.summary.totals.volume_m3;
    // The mean is that of the timber that is cut, or of all timber if none is.
    let sold = supplies
        .iter()
        .filter(|supply| supply.is_cut || cut_m3 == 0.0);
    let revenue: f64 = sold
        .clone()
        .map(|supply| supply.price * supply.volume_m3)
        .sum();
    let mean_price = revenue / sold.map(|supply| supply.volume_m3).sum::<f64>();
    let steps = supply_steps(&supplies, mean_price, lease);

    let total_m3 = steps.last()?.volume_m3;
    // A few hopeless stands would squeeze all the others into a corner.
    let dearest = steps
        .iter()
        .find(|step| step.volume_m3 >= 0.98 * total_m3)?
        .price;
    let x_axis = Axis::new(
        steps[0].price.min(mean_price),
        dearest.max(mean_price) * 1.02,
        6.0,
    );
    let y_axis = Axis::new(0.0, total_m3, 5.0);
    let on_axes = |steps: &[SupplyStep]| {
        let shown = steps.iter().filter(|step| step.price <= x_axis.high);
        Vec::from_iter(shown.map(|step| (x_axis.share(step.price), y_axis.share(step.volume_m3))))
    };

    let (cut, left) = steps.split_at(supplies.partition_point(|supply| supply.is_cut));
    let plan_point = (x_axis.share(mean_price), y_axis.share(cut_m3));
    let mut points = staircase((0.0, 0.0), &on_axes(cut));
    points.extend(staircase(plan_point, &on_axes(left)));
    let (_, last_y) = points[points.len() - 1];
    points.push((1.0, last_y));
    Some(json!({
        "x": x_axis.ticks(lease.language),
        "y": y_axis.ticks(lease.language),
        "points": points,
        "plan": plan_point,
        "plan_m3": cut_m3,
    }))
}

/// Returns the corners of a line that runs level to each step and then rises to it. Steps that are too narrow
/// to see are merged.
fn staircase(start: (f64, f64), steps: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut points = vec![start];
    for &(x, y) in steps {
        let last = points.len() - 1;
        let (last_x, last_y) = points[last];
        if x - last_x < 0.002 && last > 0 {
            points[last] = (last_x, y);
        } else {
            points.extend([(x, last_y), (x, y)]);
        }
    }
    points
}
