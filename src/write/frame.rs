//! Frames the maps of the printed sheets and of the HTML pages alike.

use crate::accounts::Plan;
use crate::geometry::Bounds;
use crate::model::Lease;

/// So many roads are named on a map of a whole lease.
pub const MAIN_ROADS: usize = 20;

/// Returns what the maps show at first: the stands, the new roads and any landing near them, with a margin.
pub fn map_extent(lease: &Lease, plan: &Plan) -> Bounds {
    let stands = lease
        .stands
        .iter()
        .map(|stand| stand.shape.bounds())
        .fold(Bounds::EMPTY, Bounds::union);
    let core = plan
        .roads
        .iter()
        .filter(|road| road.piece.is_new())
        .flat_map(|road| plan.line(road))
        .fold(stands, Bounds::with);
    let near = core.grown(core.longer_side());
    let whole = plan
        .deliveries
        .iter()
        .map(|delivery| delivery.at)
        .filter(|&at| near.contains(at))
        .fold(core, Bounds::with);
    whole.grown(0.03 * whole.longer_side() + 50.0)
}

/// Returns the largest of 1, 2 and 5 times a power of ten that is at most the value.
pub fn round_number(value: f64) -> f64 {
    let power = 10f64.powf(value.log10().floor());
    let digit = [5.0, 2.0]
        .into_iter()
        .find(|digit| digit * power <= value)
        .unwrap_or(1.0);
    power * digit
}
