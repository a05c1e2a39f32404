//! Which roads of one plan another has too.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::plan::Plan;
use super::roads::{Road, RoadStatus};
use crate::geometry::{Bounds, Segment, SegmentIndex};
use crate::model::Lease;

/// Two roads within this many cells of each other are one, as far as a decision goes.
const SAME_WITHIN_CELLS: f64 = 1.5;

/// Per road of `plan`: whether `other` builds most of it or, for a road that is used as it is, uses it.
pub fn built_in(
    (lease, plan): (&Lease, &Plan),
    (other_lease, other): (&Lease, &Plan),
) -> Vec<bool> {
    let is_built = |road: &Road| road.status() != RoadStatus::Existing;
    if lease.ground().is_none() {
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
    let of_road = |(number, road)| {
        pieces(other, road)
            .into_iter()
            .map(move |piece| (piece, number))
    };
    let index = SegmentIndex::new(other.roads.iter().enumerate().flat_map(of_road));
    let reach_m = SAME_WITHIN_CELLS * lease.terrain.cell_m.max(other_lease.terrain.cell_m);
    let is_shared = |road: &Road| {
        let is_matched = |piece: &Segment| {
            let mut near = index.within(Bounds::around(piece.at(0.5), reach_m));
            near.any(|(own, number)| {
                own.distance(piece.at(0.5)) <= reach_m
                    && (is_built(&other.roads[number]) || !is_built(road))
            })
        };
        pieces(plan, road)
            .into_iter()
            .filter(is_matched)
            .map(Segment::length)
            .sum::<f64>()
            > road.piece.length_m / 2.0
    };
    plan.roads.par_iter().map(is_shared).collect()
}
