//! Checks that a finished route does not cross or revisit itself.
//!
//! A road that cannot turn sharply may gain by going round in a loop. The search looks only a few
//! pieces back for one, so each route is checked here in full.

use crate::geometry::{Bounds, Segment};
use crate::graph::{Landscape, Node};
use crate::search::tree::Route;

/// The bounds of a step are grown by this much, so that those of steps which only touch still overlap.
const STEP_MARGIN_M: f64 = 1.0;

/// Returns a node in the middle of the route's first loop, or `None` if it has no loop.
///
/// It compares every pair of steps. A crossing counts only if both steps are new road.
pub fn node_in_loop(route: &Route, landscape: &Landscape) -> Option<Node> {
    let steps = &route.steps;
    let step_ends = steps
        .iter()
        .skip(1)
        .map(|step| step.from)
        .chain([route.end]);
    let lines: Vec<_> = steps
        .iter()
        .zip(step_ends)
        .map(|(step, to)| landscape.pieces(step.from, to, step.course))
        .collect();
    let bounds = Vec::from_iter(lines.iter().map(|line| {
        Bounds::of(line.iter().flat_map(|&Segment(from, to)| [from, to])).grown(STEP_MARGIN_M)
    }));
    let lines_cross = |early: usize, late: usize| {
        lines[early].iter().any(|early_piece| {
            lines[late]
                .iter()
                .any(|&late_piece| early_piece.crosses_between_ends(late_piece))
        })
    };
    for late in 0..steps.len() {
        for early in 0..late {
            if !bounds[early].overlaps(bounds[late]) {
                continue;
            }
            let both_are_new = steps[early].piece.is_new() && steps[late].piece.is_new();
            if steps[early].from == steps[late].from || (both_are_new && lines_cross(early, late)) {
                return Some(steps[(early + late).div_ceil(2)].from);
            }
        }
    }
    None
}
