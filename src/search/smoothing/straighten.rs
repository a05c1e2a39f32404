//! Replaces stretches of road by chords, and corners by two gentler ones.

use super::smoother::Smoother;
use crate::geometry::{Segment, Vector, Xy};
use crate::model::Piece;

/// A road this close to its chord is straight.
const STRAIGHT_M: f64 = 0.01;

pub fn straighten_all(smoother: &mut Smoother) {
    for start in 0..smoother.len() {
        if smoother.is_plain(start) || smoother.vertex(start).piece.is_given() {
            continue;
        }
        let onward = |&vertex: &usize| {
            smoother
                .vertex(vertex)
                .onward
                .filter(|_| vertex == start || smoother.is_plain(vertex))
        };
        let stretch: Vec<_> = std::iter::successors(Some(start), onward).collect();
        if stretch.iter().any(|&vertex| smoother.is_stirred(vertex)) {
            straighten(smoother, &stretch);
        }
    }
}

/// Tries the chord; failing that, splits where the road is farthest from it, as Douglas–Peucker does.
fn straighten(smoother: &mut Smoother, stretch: &[usize]) {
    let [first, .., _, last] = *stretch else {
        return;
    };
    let chord = Segment(smoother.at(first), smoother.at(last));
    let offsets =
        (1..stretch.len() - 1).map(|place| (chord.distance(smoother.at(stretch[place])), place));
    let Some((offset_m, farthest)) = offsets.max_by(|a, b| a.0.total_cmp(&b.0)) else {
        return;
    };
    let line: Vec<_> = chord
        .divided(smoother.tuning.chord_piece_share * smoother.terrain.longest_piece_m())
        .collect();
    if (offset_m > STRAIGHT_M || line.len() + 1 < stretch.len())
        && !replace(smoother, stretch, &line)
    {
        straighten(smoother, &stretch[..=farthest]);
        straighten(smoother, &stretch[farthest..]);
    }
}

pub fn round(smoother: &mut Smoother, vertex: usize) {
    let (true, Some(next)) = (smoother.is_plain(vertex), smoother.vertex(vertex).onward) else {
        return;
    };
    let (feeder, corner) = (smoother.feeders(vertex)[0], smoother.at(vertex));
    let (back, ahead) = (smoother.at(feeder) - corner, smoother.at(next) - corner);
    if -back.dot(ahead) < smoother.tuning.corner_cosine * back.length() * ahead.length() {
        let cut_m = back.length().min(ahead.length()) / 3.0;
        let line = [
            corner + back * (cut_m / back.length()),
            corner + ahead * (cut_m / ahead.length()),
            smoother.at(next),
        ];
        replace(smoother, &[feeder, vertex, next], &line);
    }
}

/// Replaces the inside of a stretch by the `line`, which ends at the stretch's last vertex, if that
/// is allowed and no dearer.
fn replace(smoother: &mut Smoother, stretch: &[usize], line: &[Xy]) -> bool {
    let places = [&[smoother.at(stretch[0])], line].concat();
    let inside = &line[..line.len() - 1];
    let is_own = |vertex: usize| stretch[..stretch.len() - 1].contains(&vertex);
    let is_clear = |_: &_| {
        !inside
            .iter()
            .any(|&at| smoother.terrain.obstacles.is_in_stream(at))
            && !Segment::along(&places).any(|piece| smoother.is_crossed(piece, is_own))
    };
    let graded = keeps_radius(smoother, stretch, &places)
        .then(|| graded_no_dearer(smoother, stretch, &places));
    let Some((lifts_m, pieces)) = graded.flatten().filter(is_clear) else {
        return false;
    };
    smoother.relay(stretch, inside, &lifts_m[1..], pieces);
    true
}

/// The lifts and the pieces. The line lies on the ground or, where the old one is steep, runs at one grade.
fn graded_no_dearer(
    smoother: &Smoother,
    stretch: &[usize],
    places: &[Xy],
) -> Option<(Vec<f64>, Vec<Piece>)> {
    let ends_m = [stretch[0], stretch[stretch.len() - 1]].map(|end| smoother.vertex(end).lift_m);
    let mut on_ground = vec![0.0; places.len()];
    [on_ground[0], on_ground[places.len() - 1]] = ends_m;
    let steep_pct =
        smoother.tuning.steep_share_of_limit * smoother.costs(stretch[0]).limits.climb_pct;
    let is_steep = stretch[..stretch.len() - 1]
        .iter()
        .any(|&own| smoother.vertex(own).piece.grade_pct() > steep_pct);
    let priced = |lifts_m: Vec<f64>| {
        pieces_no_dearer(smoother, stretch, places, &lifts_m).map(|pieces| (lifts_m, pieces))
    };
    priced(on_ground).or_else(|| {
        (is_steep && places.len() > 2)
            .then(|| priced(smoother.terrain.even_lifts(places, ends_m)))?
    })
}

fn keeps_radius(smoother: &Smoother, stretch: &[usize], places: &[Xy]) -> bool {
    let is_drivable = |end: usize, beside: usize, to: Xy| {
        smoother.is_drivable(end, |vertex| {
            if vertex == beside {
                to
            } else {
                smoother.at(vertex)
            }
        })
    };
    let turning = smoother.terrain.rules.turning();
    turning.is_none_or(|turning| {
        places
            .windows(3)
            .all(|three| turning.allows_bend(three[0] - three[1], three[2] - three[1]))
    }) && is_drivable(stretch[0], stretch[1], places[1])
        && is_drivable(
            stretch[stretch.len() - 1],
            stretch[stretch.len() - 2],
            places[places.len() - 2],
        )
}

fn pieces_no_dearer(
    smoother: &Smoother,
    stretch: &[usize],
    places: &[Xy],
    lifts_m: &[f64],
) -> Option<Vec<Piece>> {
    let costs = smoother.costs(stretch[0]);
    let old_pieces = stretch[..stretch.len() - 1]
        .iter()
        .map(|&vertex| &smoother.vertex(vertex).piece);
    // Rounding must not keep a straight road from taking fewer vertices.
    let mut workload = old_pieces.map(|piece| costs.of(piece)).sum::<f64>() * (1.0 + 1e-12);
    let affordable = |(segment, lifts_m): (Segment, &[f64])| {
        let piece = smoother.piece(segment, [lifts_m[0], lifts_m[1]])?;
        workload -= costs.of(&piece);
        (workload >= 0.0).then_some(piece)
    };
    Segment::along(places)
        .zip(lifts_m.windows(2))
        .map(affordable)
        .collect()
}
