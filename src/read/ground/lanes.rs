//! Finds the lanes between no-go features: gaps that a road fits through, but the lattice may not.
//!
//! A lane is given as places along its middle, to which the graph then adds nodes. A *throat* is a
//! straight way across a gap, such that the circle with that diameter holds no part of a wall.

use rayon::prelude::*;

use crate::geometry::{Bounds, Grid, PointIndex, Rings, Segment, SegmentIndex, Vector, Xy, xy};
use crate::model::{Feature, Role};
use crate::terrain::ROAD_WIDTH_M;

/// The lattice may have no way through a gap in a wall that is narrower than this many cells.
pub(super) const SURE_GAP_CELLS: f64 = 2.0;
/// The places of a lane are at least this many cells apart.
const SPACING_CELLS: f64 = 0.5;
/// A wall may cut this share off the radius of a throat's circle, since few lanes have parallel sides.
const TAPER_SHARE: f64 = 0.1;

// An edge is tagged with one of these. An outline has the open ground on its right.
const OF_OUTLINE: usize = 0;
const OF_LINE: usize = 1;

/// Returns places along the middle of each lane on the grid, and before its mouths. A place may
/// lie within a no-go area where two of those overlap.
pub fn places(features: &[Feature], grid: Grid) -> Vec<Xy> {
    let edges = wall_edges(features, grid.bounds());
    let walls = SegmentIndex::new(edges.iter().copied());
    let spacing_m = SPACING_CELLS * grid.cell_m;
    let widest_m = SURE_GAP_CELLS * grid.cell_m;
    let throats_from = |&wall @ (edge, _): &(Segment, usize)| {
        let feet = std::iter::once(edge.0).chain(edge.divided(spacing_m));
        let feet = feet.filter(|&foot| grid.bounds().contains(foot));
        Vec::from_iter(feet.flat_map(|foot| throats_at(foot, wall, &walls, widest_m)))
    };
    let mut throats: Vec<_> = edges.par_iter().flat_map_iter(throats_from).collect();
    // The narrowest spots of a lane need their places most.
    throats.sort_by(|a, b| a.length().total_cmp(&b.length()));

    let middles = throats.iter().map(|throat| throat.at(0.5));
    // A road must head straight into a narrow mouth, and no cell need lie in that line.
    let approaches = throats.iter().flat_map(|throat| {
        let across = throat.direction();
        let along = xy(-across.y, across.x) * grid.cell_m;
        [throat.at(0.5) + along, throat.at(0.5) - along]
    });
    let mut taken = PointIndex::new([]);
    let mut places = Vec::new();
    for at in middles.chain(approaches) {
        if grid.bounds().contains(at)
            && taken.around(at, spacing_m).next().is_none()
            && is_clear(&walls, at, ROAD_WIDTH_M / 2.0 * (1.0 - TAPER_SHARE))
        {
            taken.insert(at, 0);
            places.push(at);
        }
    }
    places
}

/// Returns the edges of the no-go features that reach into the window, with their tags.
fn wall_edges(features: &[Feature], window: Bounds) -> Vec<(Segment, usize)> {
    let mut edges = Vec::new();
    for Feature { shape, .. } in features.iter().filter(|feature| feature.role == Role::NoGo) {
        for mut ring in Rings::of(&shape.polygons).0 {
            ring.extend(ring.first().copied());
            edges.extend(Segment::along(&ring).map(|edge| (edge, OF_OUTLINE)));
        }
        edges.extend(shape.line_segments().map(|edge| (edge, OF_LINE)));
    }
    edges.retain(|(edge, _)| edge.0 != edge.1 && edge.bounds().overlaps(window));
    edges
}

/// Yields the throats that start at a point of a wall, and are wide enough for a road.
fn throats_at(
    foot: Xy,
    wall: (Segment, usize),
    walls: &SegmentIndex,
    widest_m: f64,
) -> impl Iterator<Item = Segment> {
    walls
        .within(Bounds::around(foot, widest_m))
        .filter(move |&other| faces(other, foot))
        .map(move |(edge, _)| Segment(foot, edge.nearest(foot)))
        .filter(move |throat| {
            let (width_m, middle) = (throat.length(), throat.at(0.5));
            let radius_m = width_m / 2.0 * (1.0 - TAPER_SHARE);
            // Most ways run along their own wall, which is told without a search of the index.
            (ROAD_WIDTH_M..widest_m).contains(&width_m)
                && faces(wall, middle)
                && wall.0.distance(middle) >= radius_m
                && is_clear(walls, middle, radius_m)
        })
}

/// Returns whether a place is on an open side of an edge.
fn faces((edge, tag): (Segment, usize), at: Xy) -> bool {
    tag == OF_LINE || (edge.1 - edge.0).cross(at - edge.0) < 0.0
}

fn is_clear(walls: &SegmentIndex, at: Xy, radius_m: f64) -> bool {
    walls
        .within(Bounds::around(at, radius_m))
        .all(|(edge, _)| edge.distance(at) >= radius_m)
}
