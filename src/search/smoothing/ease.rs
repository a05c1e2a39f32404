//! Eases a vertex: moves it the way that its roads and skid trails pull it, or a step to better ground.
//!
//! A road or a trail *pulls* with its cost per metre, since that is what shortening it saves. On even
//! ground, the cheapest place for the vertex is where the pulls balance.

use super::crowding::lacks_room;
use super::smoother::Smoother;
use crate::geometry::{Segment, Vector, Xy, xy};
use crate::model::Piece;

/// A distance is kept this far above zero before it divides, and this far below the skidding limit.
const CLEARANCE_M: f64 = 0.01;

/// Moves the vertex to a better place, if it has changed since it was last tried and there is one.
/// `step_m` is how far it is tried along and across its road.
pub fn ease(smoother: &mut Smoother, vertex: usize, step_m: f64) {
    if smoother.take_pending(vertex)
        && smoother.is_movable(vertex)
        && let Some((to, pieces)) = better_place(smoother, vertex, step_m)
    {
        smoother.move_vertex(vertex, to, pieces);
    }
}

/// Returns the best of the trial places, with the pieces that join it to the vertex's neighbours.
///
/// A place may not cost more money than the present one. Among those that pass, the *score* decides: the
/// cost plus a penalty for bending, so that small savings do not buy wiggles.
fn better_place(smoother: &Smoother, vertex: usize, step_m: f64) -> Option<(Xy, Vec<Piece>)> {
    let tuning = smoother.tuning;
    let here = smoother.at(vertex);
    let road_cost_per_m = smoother.costs(vertex).per_plain_m();
    let penalty_per_bend = tuning.bend_cells * smoother.terrain.grid.cell_m * road_cost_per_m;
    let score_of = |at: Xy, cost: f64| cost + penalty_per_bend * bending(smoother, vertex, at);

    let pieces_here = piece_starts(smoother, vertex).map(|start| &smoother.vertex(start).piece);
    let cost_here = cost_at(smoother, vertex, here, pieces_here);
    let mut score_to_beat = score_of(here, cost_here) - tuning.least_gain_m * road_cost_per_m;
    let mut best = None;
    let trials = trial_places(smoother, vertex, step_m).into_iter();
    for at in trials.filter(|at| at.distance(here) > tuning.least_shift_m) {
        let Some(pieces) = survey_pieces(smoother, vertex, at) else {
            continue;
        };
        let cost = cost_at(smoother, vertex, at, pieces.iter());
        if cost > cost_here || cost.is_infinite() {
            continue;
        }
        let score = score_of(at, cost);
        if score < score_to_beat && is_allowed(smoother, vertex, at) {
            score_to_beat = score;
            best = Some((at, pieces));
        }
    }
    best
}

/// Yields, for each neighbour, the vertex that holds the piece between the two.
fn piece_starts(smoother: &Smoother, vertex: usize) -> impl Iterator<Item = usize> {
    smoother.neighbours(vertex).map(move |neighbour| {
        let [start, _] = smoother.in_haul_order(vertex, neighbour);
        start
    })
}

/// Returns the cost of skidding the vertex's loads to `at`, plus that of the `pieces` to its neighbours.
fn cost_at<'a>(
    smoother: &Smoother,
    vertex: usize,
    at: Xy,
    pieces: impl Iterator<Item = &'a Piece>,
) -> f64 {
    let skidding: f64 = smoother
        .skids(vertex)
        .iter()
        .map(|skid| skid.cost_per_m * skid.load.skid_m(at))
        .sum();
    let roads: f64 = piece_starts(smoother, vertex)
        .zip(pieces)
        .map(|(start, piece)| smoother.costs(start).of(piece))
        .sum();
    skidding + roads
}

/// Surveys the piece to each neighbour, as it would be with the vertex at `at`. Returns `None` if one of
/// them is not allowed.
fn survey_pieces(smoother: &Smoother, vertex: usize, at: Xy) -> Option<Vec<Piece>> {
    let survey = |neighbour: usize| {
        let ends = smoother.in_haul_order(vertex, neighbour);
        let lifts_m = ends.map(|end| smoother.vertex(end).lift_m);
        smoother.survey(segment_to(smoother, vertex, at, neighbour), lifts_m)
    };
    smoother.neighbours(vertex).map(survey).collect()
}

/// Returns the segment between the vertex, were it at `at`, and a neighbour, in the loaded direction.
fn segment_to(smoother: &Smoother, vertex: usize, at: Xy, neighbour: usize) -> Segment {
    let ends = smoother.in_haul_order(vertex, neighbour);
    let [from, to] = ends.map(smoother.places_with(vertex, at));
    Segment(from, to)
}

/// Returns the places to try: where the pulls balance, part of the way there, and a step to the right, to
/// the left, ahead and back.
fn trial_places(smoother: &Smoother, vertex: usize, step_m: f64) -> [Xy; 6] {
    let here = smoother.at(vertex);
    let pull = balance_point(smoother, vertex) - here;
    let next = smoother.neighbours(vertex).last();
    let previous = smoother.feeders(vertex).first();
    let direction = next.map_or(here, |next| smoother.at(next))
        - previous.map_or(here, |&previous| smoother.at(previous));
    let ahead = direction * (step_m / direction.length());
    let shifts = [
        pull,
        pull * smoother.tuning.part_way,
        xy(ahead.y, -ahead.x),
        xy(-ahead.y, ahead.x),
        ahead,
        -ahead,
    ];
    shifts.map(|shift| within_skidding_reach(smoother, vertex, here + shift))
}

/// Estimates the point where the pulls balance, by a few steps of Weiszfeld's algorithm for the weighted
/// geometric median. Each step goes to the mean of the neighbours and the loads, each weighted by its pull
/// over its distance.
fn balance_point(smoother: &Smoother, vertex: usize) -> Xy {
    let mut at = smoother.at(vertex);
    for _ in 0..smoother.tuning.weiszfeld_steps {
        let roads = smoother
            .neighbours(vertex)
            .zip(piece_starts(smoother, vertex));
        let by_roads = roads.map(|(neighbour, start)| {
            let toward = smoother.at(neighbour);
            let pull = smoother.costs(start).per_plain_m();
            (toward, pull / toward.distance(at).max(CLEARANCE_M))
        });
        let by_trails = smoother.skids(vertex).iter().map(|skid| {
            let distance_m = skid.load.skid_m(at).max(CLEARANCE_M);
            (skid.load.centre, skid.cost_per_m / distance_m)
        });
        let mut weighted_offsets = Xy::zero();
        let mut total_weight = 0.0;
        for (toward, weight) in by_roads.chain(by_trails) {
            weighted_offsets = weighted_offsets + (toward - at) * weight;
            total_weight += weight;
        }
        if total_weight > 0.0 {
            at = within_skidding_reach(smoother, vertex, at + weighted_offsets / total_weight);
        }
    }
    at
}

/// Draws the place back toward each of the vertex's loads that could not be skidded so far. One load may
/// draw it out of the reach of another, so [`is_allowed`] checks them all again.
fn within_skidding_reach(smoother: &Smoother, vertex: usize, mut at: Xy) -> Xy {
    for skid in smoother.skids(vertex) {
        let limit_m = skid.load.machine.reach_m - CLEARANCE_M;
        let farthest_m = skid.load.farthest_m(at);
        if farthest_m <= limit_m {
            continue;
        }
        // The distance of the farthest tree is convex along the trail, so interpolating it between the
        // centre and the place errs on the safe side.
        let farthest_at_centre_m = skid.load.radius_m();
        let share = (limit_m - farthest_at_centre_m) / (farthest_m - farthest_at_centre_m);
        at = Segment(skid.load.centre, at).at(share.max(0.0));
    }
    at
}

/// Checks the limits that a survey of single pieces cannot: the radius at the vertex and at its neighbours,
/// the skid trails, standing in a stream, and crossing or crowding another road.
fn is_allowed(smoother: &Smoother, vertex: usize, at: Xy) -> bool {
    let place_of = smoother.places_with(vertex, at);
    let is_moved_piece =
        |start: usize| start == vertex || smoother.vertex(start).onward == Some(vertex);
    let crosses_road = |neighbour: usize| {
        smoother.crosses_road(segment_to(smoother, vertex, at, neighbour), is_moved_piece)
    };
    let crowds_road = |neighbour: usize| {
        let ends = smoother.in_haul_order(vertex, neighbour);
        let lifts_m = ends.map(|end| smoother.vertex(end).lift_m);
        lacks_room(
            smoother,
            &ends.map(place_of),
            &lifts_m,
            ends,
            is_moved_piece,
        )
    };
    let mut turns = smoother.neighbours(vertex).chain([vertex]);
    turns.all(|turn| smoother.is_drivable(turn, place_of))
        && smoother
            .skids(vertex)
            .iter()
            .all(|skid| skid.view.reaches(at))
        && !smoother.terrain.obstacles.is_in_stream(at)
        && !smoother.neighbours(vertex).any(crosses_road)
        && !smoother.neighbours(vertex).any(crowds_road)
}

/// Sums how much the road would bend at the vertex and at its neighbours. A bend by an angle θ counts
/// 2 − 2 cos θ, which is nearly θ² in radians. Junctions and the ends of roads count nothing.
fn bending(smoother: &Smoother, vertex: usize, at: Xy) -> f64 {
    let place_of = smoother.places_with(vertex, at);
    let bend = |middle: usize| match (smoother.feeders(middle), smoother.vertex(middle).onward) {
        (&[feeder], Some(next)) => {
            let before = place_of(middle) - place_of(feeder);
            let after = place_of(next) - place_of(middle);
            2.0 - 2.0 * before.dot(after) / (before.dot(before) * after.dot(after)).sqrt()
        }
        _ => 0.0,
    };
    smoother.neighbours(vertex).chain([vertex]).map(bend).sum()
}
