//! Finds the obstacles that a road may have to go round, so that the grid can hold the way.
//!
//! An obstacle may be drawn in several features. Those are followed from one to the next across
//! every gap that is so narrow that the ground in it may leave a road no way.

use std::cell::LazyCell;

use super::lanes::SURE_GAP_CELLS;
use crate::geometry::{Bounds, BoxIndex, Segment, SegmentIndex};
use crate::model::{Feature, Role};
use crate::terrain::ROAD_WIDTH_M;

/// Returns the bounds of the obstacles that reach into the `core`, with the features that continue
/// them. They are not followed beyond `farthest`.
pub fn bounds_of_obstacles(
    features: &[Feature],
    core: Bounds,
    farthest: Bounds,
    cell_m: f64,
) -> Bounds {
    let closed_gap_m = |role: Role| match role {
        Role::NoGo => (SURE_GAP_CELLS * cell_m).max(ROAD_WIDTH_M),
        Role::River { .. } | Role::Bog { .. } | Role::Zone { .. } => ROAD_WIDTH_M,
        Role::NoCut => 0.0,
    };
    let obstacles: Vec<_> = features
        .iter()
        .filter(|feature| !feature.shape.polygons.is_empty() || feature.role == Role::NoGo)
        .map(|feature| (feature, feature.shape.bounds()))
        .filter(|(_, bounds)| bounds.overlaps(farthest))
        .collect();
    let (mut in_the_way, outside): (Vec<_>, Vec<_>) = obstacles
        .into_iter()
        .partition(|(feature, bounds)| bounds.grown(closed_gap_m(feature.role)).overlaps(core));
    let outside_boxes = BoxIndex::new(outside.iter().map(|&(_, bounds)| bounds));
    let mut is_taken = vec![false; outside.len()];
    let mut whole = Bounds::EMPTY;
    while let Some((feature, bounds)) = in_the_way.pop() {
        whole = whole.union(bounds);
        let index = LazyCell::new(|| SegmentIndex::new(edges(feature).map(|edge| (edge, 0))));
        for number in outside_boxes.within(bounds.grown(closed_gap_m(feature.role))) {
            let (other, _) = outside[number];
            let gap_m = closed_gap_m(feature.role).min(closed_gap_m(other.role));
            let is_near = |edge: Segment| {
                let mut near = index.within(edge.bounds().grown(gap_m));
                near.any(|(near_edge, _)| near_edge.meets(edge, gap_m))
            };
            if !is_taken[number]
                && are_one_obstacle(feature.role, other.role)
                && edges(other).any(is_near)
            {
                is_taken[number] = true;
                in_the_way.push(outside[number]);
            }
        }
    }
    whole
}

fn edges(Feature { shape, .. }: &Feature) -> impl Iterator<Item = Segment> {
    shape.ring_segments().chain(shape.line_segments())
}

/// Whether two features that meet are gone round as one. Areas of different factors are not, or a
/// map of soils would widen the grid to its limit.
fn are_one_obstacle(role: Role, other: Role) -> bool {
    match (role, other) {
        (Role::NoGo | Role::River { .. }, Role::NoGo | Role::River { .. }) => true,
        (
            Role::Bog { factor } | Role::Zone { factor },
            Role::Bog { factor: other } | Role::Zone { factor: other },
        ) => factor == other && factor.summer > 1.0,
        _ => false,
    }
}
