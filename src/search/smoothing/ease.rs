//! Moves a vertex the way that its roads and skid trails pull it, or sideways to better ground.

use super::smoother::{Skid, Smoother};
use crate::geometry::{Segment, Vector, Xy, xy};
use crate::model::Piece;

/// Distances are kept this far from nothing, and from the skidding limit.
const HAIR_M: f64 = 0.01;
const WEISZFELD_STEPS: usize = 3;

pub fn ease(smoother: &mut Smoother, vertex: usize, step_m: f64) {
    if smoother.calm(vertex)
        && smoother.is_free(vertex)
        && let Some((at, pieces)) = better_place(smoother, vertex, step_m)
    {
        smoother.shift(vertex, at, pieces);
    }
}

/// With the pieces to each neighbour from there.
fn better_place(smoother: &Smoother, vertex: usize, step_m: f64) -> Option<(Xy, Vec<Piece>)> {
    let (here, per_m) = (smoother.at(vertex), smoother.costs(vertex).per_plain_m());
    let owners = || {
        smoother
            .neighbours(vertex)
            .map(|other| smoother.owner(vertex, other))
    };
    let skidding = |at: Xy| {
        smoother
            .skids(vertex)
            .iter()
            .map(|skid| skid.per_m * skid.load.skid_m(at))
            .sum::<f64>()
    };
    let cost_here = skidding(here)
        + owners()
            .map(|owner| smoother.costs(owner).of(&smoother.vertex(owner).piece))
            .sum::<f64>();
    let per_bend = smoother.tuning.bend_cells * smoother.terrain.grid.cell_m * per_m;
    let mut to_beat = cost_here + per_bend * bending(smoother, vertex, here)
        - smoother.tuning.least_gain_m * per_m;
    let mut best = None;
    for at in trial_places(smoother, vertex, step_m)
        .into_iter()
        .filter(|at| at.distance(here) > smoother.tuning.least_shift_m)
    {
        let pieces = smoother.neighbours(vertex).map(|other| {
            let ends = if smoother.owner(vertex, other) == vertex {
                [vertex, other]
            } else {
                [other, vertex]
            };
            smoother.piece(
                piece_to(smoother, vertex, at, other),
                ends.map(|end| smoother.vertex(end).lift_m),
            )
        });
        let Some(pieces) = pieces.collect::<Option<Vec<_>>>() else {
            continue;
        };
        let cost = skidding(at)
            + owners()
                .zip(&pieces)
                .map(|(owner, piece)| smoother.costs(owner).of(piece))
                .sum::<f64>();
        if cost > cost_here || cost.is_infinite() {
            continue;
        }
        let score = cost + per_bend * bending(smoother, vertex, at);
        if score < to_beat && is_allowed(smoother, vertex, at) {
            (to_beat, best) = (score, Some((at, pieces)));
        }
    }
    best
}

fn trial_places(smoother: &Smoother, vertex: usize, step_m: f64) -> [Xy; 6] {
    let here = smoother.at(vertex);
    let pull = balance(smoother, vertex) - here;
    let ahead = smoother
        .neighbours(vertex)
        .last()
        .map_or(here, |next| smoother.at(next));
    let along = ahead
        - smoother
            .feeders(vertex)
            .first()
            .map_or(here, |&feeder| smoother.at(feeder));
    let along = along * (step_m / along.length());
    [
        pull,
        pull * smoother.tuning.part_way,
        xy(along.y, -along.x),
        xy(-along.y, along.x),
        along,
        -along,
    ]
    .map(|step| within_reach(smoother, vertex, here + step))
}

/// Weiszfeld's steps toward the point where the pulls balance.
fn balance(smoother: &Smoother, vertex: usize) -> Xy {
    let roads = smoother.neighbours(vertex).map(|other| {
        (
            smoother.at(other),
            smoother.costs(smoother.owner(vertex, other)).per_plain_m(),
        )
    });
    (0..WEISZFELD_STEPS).fold(smoother.at(vertex), |at, _| {
        let of_roads = roads
            .clone()
            .map(|(to, per_m)| (to, per_m / to.distance(at).max(HAIR_M)));
        let of_skid = |skid: &Skid| {
            (
                skid.load.centre,
                skid.per_m / skid.load.skid_m(at).max(HAIR_M),
            )
        };
        let weights = of_roads.chain(smoother.skids(vertex).iter().map(of_skid));
        let (sum, total) = weights.fold((Xy::zero(), 0.0), |(sum, total), (to, weight)| {
            (sum + (to - at) * weight, total + weight)
        });
        if total > 0.0 {
            within_reach(smoother, vertex, at + sum / total)
        } else {
            at
        }
    })
}

/// The place, drawn back toward each of the vertex's loads that could not be skidded so far.
fn within_reach(smoother: &Smoother, vertex: usize, at: Xy) -> Xy {
    smoother.skids(vertex).iter().fold(at, |at, skid| {
        // The farthest tree's distance is convex along the trail, so its chord errs on the safe side.
        let (limit_m, at_centre_m) = (skid.load.skidder.reach_m - HAIR_M, skid.load.radius_m());
        match skid.load.farthest_m(at) {
            farthest_m if farthest_m <= limit_m => at,
            farthest_m => Segment(skid.load.centre, at)
                .at(((limit_m - at_centre_m) / (farthest_m - at_centre_m)).max(0.0)),
        }
    })
}

/// In the loaded direction, were the vertex at `at`.
fn piece_to(smoother: &Smoother, vertex: usize, at: Xy, neighbour: usize) -> Segment {
    let other = smoother.at(neighbour);
    if smoother.owner(vertex, neighbour) == vertex {
        Segment(at, other)
    } else {
        Segment(other, at)
    }
}

fn is_allowed(smoother: &Smoother, vertex: usize, at: Xy) -> bool {
    let place = |other: usize| {
        if other == vertex {
            at
        } else {
            smoother.at(other)
        }
    };
    let is_own = |other: usize| other == vertex || smoother.vertex(other).onward == Some(vertex);
    smoother
        .neighbours(vertex)
        .chain([vertex])
        .all(|other| smoother.is_drivable(other, place))
        && smoother
            .skids(vertex)
            .iter()
            .all(|skid| skid.view.reaches(at))
        && !smoother.terrain.obstacles.is_in_stream(at)
        && !smoother
            .neighbours(vertex)
            .any(|other| smoother.is_crossed(piece_to(smoother, vertex, at, other), is_own))
}

/// How much the road bends at this vertex and beside it, in squared radians or nearly so.
fn bending(smoother: &Smoother, vertex: usize, at: Xy) -> f64 {
    let place = |other: usize| {
        if other == vertex {
            at
        } else {
            smoother.at(other)
        }
    };
    let bend = |middle: usize| match (smoother.feeders(middle), smoother.vertex(middle).onward) {
        (&[feeder], Some(next)) => {
            let (a, b) = (place(middle) - place(feeder), place(next) - place(middle));
            2.0 - 2.0 * a.dot(b) / (a.dot(a) * b.dot(b)).sqrt()
        }
        _ => 0.0,
    };
    smoother.neighbours(vertex).chain([vertex]).map(bend).sum()
}
