//! Thins an outline to the corners that one would mark on the ground.

use geo::{LineString, SimplifyIdx};

use crate::geometry::{Segment, Xy};

/// Lines are thinned to within a metre, less the rounding of the coordinates.
pub const THINNING_M: f64 = 0.98;
/// The first pass leaves some of that distance unused, so that the second can drop one of two close corners.
const FIRST_PASS_M: f64 = 0.7;

/// Thins a ring to its corners, reverses it, and starts it at the northernmost. An outline that runs
/// anticlockwise thus comes out clockwise.
pub fn corners_of(mut ring: Vec<Xy>) -> Vec<Xy> {
    ring.reverse();
    let thinned = thinned(&ring);
    // A sliver would be thinned to a line, so it keeps all its corners.
    let mut corners = if thinned.len() > 2 { thinned } else { ring };
    // Of two corners that are level to a centimetre, the western is first.
    let rank = |at: Xy| [at.y, -at.x].map(|metres| (100.0 * metres).round() as i64);
    let northernmost = (0..corners.len()).max_by_key(|&corner| rank(corners[corner]));
    corners.rotate_left(northernmost.unwrap_or(0));
    corners
}

/// Thins a ring by the Douglas–Peucker algorithm. That keeps the first vertex, and may keep others in the middle
/// of a straight side, so each corner is then dropped if the ring does as well without it.
fn thinned(ring: &[Xy]) -> Vec<Xy> {
    let count = ring.len();
    let closed = LineString::from_iter(ring.iter().chain(ring.first()).copied());
    let mut candidates = closed.simplify_idx(FIRST_PASS_M);
    candidates.pop();
    let is_straight = |from: usize, to: usize| {
        let side = Segment(ring[from], ring[to]);
        let mut between = (from + 1..)
            .map(|vertex| vertex % count)
            .take_while(|&vertex| vertex != to);
        from != to && between.all(|vertex| side.distance(ring[vertex]) <= THINNING_M)
    };
    let mut kept: Vec<usize> = Vec::new();
    for (place, &corner) in candidates.iter().enumerate() {
        let before = kept.last().or(candidates.last());
        let after = candidates.get(place + 1).or(kept.first());
        if !before
            .zip(after)
            .is_some_and(|(&from, &to)| is_straight(from, to))
        {
            kept.push(corner);
        }
    }
    kept.into_iter().map(|vertex| ring[vertex]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;

    #[test]
    fn a_square_has_four_corners_however_it_is_drawn() {
        let drawn = [
            (0.0, 0.0),
            (99.97, 0.0),
            (100.0, 0.04),
            (100.0, 100.0),
            (50.0, 100.1),
            (0.0, 100.0),
            (0.0, 60.0),
        ];
        for start in 0..drawn.len() {
            let mut ring = Vec::from(drawn.map(|(x, y)| xy(x, y)));
            ring.rotate_left(start);
            let corners = corners_of(ring)
                .into_iter()
                .map(|at| [at.x.round(), at.y.round()]);
            let clockwise = [[0.0, 100.0], [100.0, 100.0], [100.0, 0.0], [0.0, 0.0]];
            assert_eq!(Vec::from_iter(corners), clockwise);
        }
    }
}
