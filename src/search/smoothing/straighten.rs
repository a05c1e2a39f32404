//! Replaces stretches of road by their chords, and each sharp corner by two gentler ones.
//!
//! A *stretch* is a run of vertices with no junction or loading point between its ends, and its *chord* is
//! the straight line between those ends. A *lift* is the height of the road above the ground.

use super::crowding::lacks_room;
use super::smoother::Smoother;
use crate::geometry::{Segment, Vector, Xy};
use crate::model::Piece;

/// A road that is this close to its chord counts as straight.
const STRAIGHT_M: f64 = 0.01;

/// Tries to straighten each stretch of new road that has changed since its vertices were last tried.
pub fn straighten_all(smoother: &mut Smoother) {
    for start in 0..smoother.len() {
        if smoother.is_removable(start) || smoother.vertex(start).piece.is_given() {
            continue;
        }
        let stretch = stretch_from(smoother, start);
        if stretch.iter().any(|&vertex| smoother.is_pending(vertex)) {
            straighten(smoother, &stretch);
        }
    }
}

/// Lists the vertices from `start` toward the landing, up to the next one that cannot be taken out.
fn stretch_from(smoother: &Smoother, start: usize) -> Vec<usize> {
    let mut stretch = vec![start];
    while let Some(next) = smoother.vertex(stretch[stretch.len() - 1]).onward {
        stretch.push(next);
        if !smoother.is_removable(next) {
            break;
        }
    }
    stretch
}

/// Replaces the stretch by its chord. If that fails, it splits the stretch at the vertex that is farthest
/// from the chord and tries both halves, as the Douglas–Peucker algorithm does.
fn straighten(smoother: &mut Smoother, stretch: &[usize]) {
    let [first, .., _, last] = *stretch else {
        return;
    };
    let chord = Segment(smoother.at(first), smoother.at(last));
    let offsets =
        (1..stretch.len() - 1).map(|index| (index, chord.distance(smoother.at(stretch[index]))));
    let Some((farthest, offset_m)) = offsets.max_by(|(_, a), (_, b)| a.total_cmp(b)) else {
        return;
    };
    let piece_m = smoother.tuning.chord_piece_share * smoother.terrain.longest_piece_m();
    let new_places: Vec<_> = chord.divided(piece_m).collect();
    let is_bent = offset_m > STRAIGHT_M;
    let saves_vertices = new_places.len() + 1 < stretch.len();
    if (is_bent || saves_vertices) && !try_replace(smoother, stretch, &new_places) {
        straighten(smoother, &stretch[..=farthest]);
        straighten(smoother, &stretch[farthest..]);
    }
}

/// Tries to cut off the corner at a vertex, if it is sharp, by a third of its shorter side.
pub fn round_corner(smoother: &mut Smoother, vertex: usize) {
    if !smoother.is_removable(vertex) {
        return;
    }
    let Some(next) = smoother.vertex(vertex).onward else {
        return;
    };
    let feeder = smoother.feeders(vertex)[0];
    let corner = smoother.at(vertex);
    let back = smoother.at(feeder) - corner;
    let ahead = smoother.at(next) - corner;
    let is_sharp =
        -back.dot(ahead) < smoother.tuning.corner_cosine * back.length() * ahead.length();
    if is_sharp {
        let cut_m = back.length().min(ahead.length()) / 3.0;
        let new_places = [
            corner + back * (cut_m / back.length()),
            corner + ahead * (cut_m / ahead.length()),
            smoother.at(next),
        ];
        try_replace(smoother, &[feeder, vertex, next], &new_places);
    }
}

/// Leads the stretch from its first vertex through `new_places`, of which the last is its last vertex.
/// Returns false, and changes nothing, if that is dearer or breaks a limit.
fn try_replace(smoother: &mut Smoother, stretch: &[usize], new_places: &[Xy]) -> bool {
    let line = [&[smoother.at(stretch[0])], new_places].concat();
    if !keeps_radius(smoother, stretch, &line) {
        return false;
    }
    let Some((lifts_m, pieces)) = affordable_profile(smoother, stretch, &line) else {
        return false;
    };
    let inside = &new_places[..new_places.len() - 1];
    let obstacles = &smoother.terrain.obstacles;
    let is_replaced = |start: usize| piece_starts(stretch).contains(&start);
    if inside.iter().any(|&at| obstacles.is_in_stream(at))
        || Segment::along(&line).any(|segment| smoother.crosses_road(segment, is_replaced))
        || lacks_room(
            smoother,
            &line,
            &lifts_m,
            [stretch[0], stretch[stretch.len() - 1]],
            is_replaced,
        )
    {
        return false;
    }
    smoother.replace_stretch(stretch, inside, &lifts_m[1..], pieces);
    true
}

/// Returns the vertices that hold the pieces of the stretch, which are all but the last.
fn piece_starts(stretch: &[usize]) -> &[usize] {
    &stretch[..stretch.len() - 1]
}

/// Tells whether a truck could drive the `line` in place of the stretch, and turn at both its ends.
fn keeps_radius(smoother: &Smoother, stretch: &[usize], line: &[Xy]) -> bool {
    let Some(turning) = smoother.terrain.rules.turning() else {
        return true;
    };
    let is_gentle = |bend: &[Xy]| turning.allows_bend(bend[0] - bend[1], bend[2] - bend[1]);
    // To each end it is as if its neighbour in the stretch had moved onto the new line.
    let near_first = smoother.places_with(stretch[1], line[1]);
    let near_last = smoother.places_with(stretch[stretch.len() - 2], line[line.len() - 2]);
    line.windows(3).all(is_gentle)
        && smoother.is_drivable(stretch[0], near_first)
        && smoother.is_drivable(stretch[stretch.len() - 1], near_last)
}

/// Finds lifts at which the `line` is allowed and no dearer than the stretch, and returns them with its
/// pieces.
///
/// The line is first laid on the ground. If that fails and the stretch is steep, it is tried at one even
/// grade from end to end.
fn affordable_profile(
    smoother: &Smoother,
    stretch: &[usize],
    line: &[Xy],
) -> Option<(Vec<f64>, Vec<Piece>)> {
    let end_lifts_m =
        [stretch[0], stretch[stretch.len() - 1]].map(|end| smoother.vertex(end).lift_m);
    let mut on_ground = vec![0.0; line.len()];
    [on_ground[0], on_ground[line.len() - 1]] = end_lifts_m;
    if let Some(pieces) = affordable_pieces(smoother, stretch, line, &on_ground) {
        return Some((on_ground, pieces));
    }

    let steep_pct =
        smoother.tuning.steep_share_of_limit * smoother.costs(stretch[0]).limits.climb_pct;
    let is_steep = piece_starts(stretch)
        .iter()
        .any(|&start| smoother.vertex(start).piece.grade_pct() > steep_pct);
    // A line of one piece has no vertex that could leave the ground.
    if !is_steep || line.len() <= 2 {
        return None;
    }
    let at_even_grade = smoother.terrain.even_lifts(line, end_lifts_m);
    let pieces = affordable_pieces(smoother, stretch, line, &at_even_grade)?;
    Some((at_even_grade, pieces))
}

/// Surveys the `line` at these lifts. Returns `None` as soon as a piece is not allowed, or the pieces cost
/// more than those of the stretch.
fn affordable_pieces(
    smoother: &Smoother,
    stretch: &[usize],
    line: &[Xy],
    lifts_m: &[f64],
) -> Option<Vec<Piece>> {
    let costs = smoother.costs(stretch[0]);
    let old_cost: f64 = piece_starts(stretch)
        .iter()
        .map(|&start| costs.of(&smoother.vertex(start).piece))
        .sum();
    // A rounding error must not keep a straight road from taking fewer vertices.
    let mut left_to_spend = old_cost * (1.0 + 1e-12);
    let mut pieces = Vec::new();
    for (segment, end_lifts_m) in Segment::along(line).zip(lifts_m.windows(2)) {
        let piece = smoother.survey(segment, [end_lifts_m[0], end_lifts_m[1]])?;
        left_to_spend -= costs.of(&piece);
        // A piece that the class refuses costs infinitely much, and two such costs leave no number.
        if left_to_spend < 0.0 || left_to_spend.is_nan() {
            return None;
        }
        pieces.push(piece);
    }
    Some(pieces)
}
