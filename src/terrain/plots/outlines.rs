//! Divides the outline of a plot by what lies beyond it.
//!
//! Neighbours seldom share their vertices exactly. So each side is moved outward by the width of a crack, and
//! is cut wherever it then enters or leaves another plot.

use std::collections::BTreeMap;

use super::areas::{CRACK_M, PlotAreas};
use crate::geometry::{Segment, Xy, xy};

/// A length of outline under this arises only at corners, where the moved sides graze a neighbour.
const GRAZE_M: f64 = 2.0 * CRACK_M;

/// Holds the outline of one plot.
#[derive(Default)]
pub struct Outline {
    /// Holds its length by the loads that lie beyond it, of which there may be none.
    pub borders_m: BTreeMap<Vec<u32>, f64>,
    /// These pieces of it have no plot beyond them, so no opening reaches past them.
    pub rim: Vec<Segment>,
}

/// Divides the outline of a plot. The first `load_count` plots are loads.
pub fn outline_of(areas: &PlotAreas, plot: usize, load_count: usize) -> Outline {
    let mut others = areas.near(areas.bounds(plot).grown(2.0 * CRACK_M));
    others.retain(|&other| other != plot);
    let mut outline = Outline::default();
    for side in areas.sides(plot).filter(|side| side.length() > 0.0) {
        let along = (side.1 - side.0) / side.length();
        let outward = xy(along.y, -along.x) * CRACK_M;
        let moved = Segment(side.0 + outward, side.1 + outward);
        let window = side.bounds().grown(2.0 * CRACK_M);
        let is_near = |&other: &usize| areas.bounds(other).overlaps(window);
        let near = Vec::from_iter(others.iter().copied().filter(is_near));

        let their_sides = near.iter().flat_map(|&other| areas.sides(other));
        let mut shares = Vec::from_iter(their_sides.filter_map(|other| moved.crossing(other)));
        shares.extend([0.0, 1.0]);
        shares.sort_by(f64::total_cmp);
        for ends in shares.windows(2) {
            let piece = Segment(side.at(ends[0]), side.at(ends[1]));
            let middle = piece.at(0.5);
            let mut beyond = Vec::new();
            for &other in &near {
                let is_beyond = areas.holds(other, middle + outward);
                // Where two plots have the same outline, it counts for the first of them.
                let shares_outline = other < plot && areas.holds(other, middle - outward);
                if other < load_count && (is_beyond || shares_outline) {
                    beyond.push(other as u32);
                }
            }
            // A border with one load beyond it is much quicker to price, and a graze is too short to matter.
            if piece.length() <= GRAZE_M {
                beyond.truncate(1);
            }
            *outline.borders_m.entry(beyond).or_default() += piece.length();
            let is_long = piece.length() > GRAZE_M || shares.len() == 2;
            if is_long && is_open_ground(areas, plot, &near, middle + outward) {
                outline.rim.push(piece);
            }
        }
    }
    outline
}

/// Whether a point beside a plot lies in no plot, and not in a crack either. Where outlines meet at a sharp
/// angle, a moved side runs for metres along a crack, or back into its own plot. A single false piece of rim
/// would hide every wide circle that holds it.
fn is_open_ground(areas: &PlotAreas, plot: usize, near: &[usize], at: Xy) -> bool {
    let is_clear_of = |&other: &usize| areas.distance_m(other, at) > CRACK_M / 2.0;
    is_clear_of(&plot) && near.iter().all(is_clear_of)
}
