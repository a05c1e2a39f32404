//! Finds the roads of one plan that another plan has too.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::plan::Plan;
use super::roads::{Road, RoadStatus};
use crate::geometry::{Bounds, Segment, SegmentIndex};
use crate::model::Lease;

/// Two roads within this many cells of each other count as the same decision.
const SAME_WITHIN_CELLS: f64 = 1.5;

/// Tells, for each road of `plan`, whether `other` builds more than half of it too. For an existing road
/// that is used as it is, it tells whether `other` uses it.
pub fn built_in(
    (lease, plan): (&Lease, &Plan),
    (other_lease, other): (&Lease, &Plan),
) -> Vec<bool> {
    let is_built = |road: &Road| road.status() != RoadStatus::Existing;
    if lease.ground().is_none() {
        // On a link table, a road is known by the names of its two nodes, in either order.
        let link = |lease, plan: &Plan, road: &Road| {
            plan.ends_of(road, lease)
                .map(|[a, b]| (a.min(b), a.max(b), is_built(road)))
        };
        let links: FxHashSet<_> = other
            .roads
            .iter()
            .map(|road| link(other_lease, other, road))
            .collect();
        return plan
            .roads
            .iter()
            .map(|road| links.contains(&link(lease, plan, road)))
            .collect();
    }
    let pieces =
        |plan: &Plan, road: &Road| Vec::from_iter(Segment::along(&Vec::from_iter(plan.line(road))));
    let numbered_pieces = |(number, road)| {
        pieces(other, road)
            .into_iter()
            .map(move |piece| (piece, number))
    };
    let index = SegmentIndex::new(other.roads.iter().enumerate().flat_map(numbered_pieces));
    let reach_m = SAME_WITHIN_CELLS * lease.terrain.cell_m.max(other_lease.terrain.cell_m);
    let is_shared = |road: &Road| {
        let is_matched = |piece: &Segment| {
            let middle = piece.at(0.5);
            let mut near = index.within(Bounds::around(middle, reach_m));
            near.any(|(other_piece, other_road)| {
                other_piece.distance(middle) <= reach_m
                    && (is_built(&other.roads[other_road]) || !is_built(road))
            })
        };
        let matched = pieces(plan, road).into_iter().filter(is_matched);
        let matched_m: f64 = matched.map(Segment::length).sum();
        matched_m > road.piece.length_m / 2.0
    };
    plan.roads.par_iter().map(is_shared).collect()
}
