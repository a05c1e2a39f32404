//! Splits the existing roads and the planner's lines into straight segments, ready for noding.
//! Lines are numbered as [`Ground::drawn_line`] has them: the existing roads, then the drawn lines.

use super::snapping::Snapping;
use crate::geometry::{LineSegment, Segment, SegmentIndex, Xy};
use crate::model::{DrawnLine, ExistingRoad, Ground};
use crate::terrain::Terrain;

/// The segments of the existing roads, from vertex to vertex.
pub(super) fn segments_of_existing(roads: &[ExistingRoad]) -> Vec<LineSegment> {
    let mut segments = Vec::new();
    for (line, road) in roads.iter().enumerate() {
        segments.extend(Segment::along(&road.line.0).map(|segment| LineSegment { segment, line }));
    }
    segments
}

/// The segments of the existing roads, then of the fixed lines, then of the other drawn lines.
///
/// The drawn lines are cut into pieces that the cost model can price. A piece that only retraces an
/// existing or a fixed road is left out.
pub fn line_segments_of(ground: &Ground, terrain: &Terrain) -> Vec<LineSegment> {
    let mut segments = segments_of_existing(&ground.roads);
    let snapping = Snapping::new(ground);
    for are_fixed in [true, false] {
        let earlier = SegmentIndex::new(segments.iter().map(|part| (part.segment, part.line)));
        for (drawn, line) in ground.drawn.iter().zip(ground.roads.len()..) {
            if drawn.fixed.is_some() != are_fixed {
                continue;
            }
            let is_on_road = |at: Xy| {
                let Some((road, road_line)) = earlier.nearest(at) else {
                    return false;
                };
                if drawn.is_marked_new {
                    // A plan's new road may run close beside another road. It is left out only
                    // where it is a second copy of a fixed one.
                    road_line >= ground.roads.len()
                        && road.distance(at) <= 2.0 * DrawnLine::ROUNDING_M
                } else {
                    road.distance(at) <= ground.snap_m + DrawnLine::ROUNDING_M
                }
            };
            let retraces = |piece: &Segment| {
                [0.0, 0.5, 1.0]
                    .into_iter()
                    .all(|share| is_on_road(piece.at(share)))
                    && (drawn.is_marked_new || !snapping.is_new_crossing(*piece, &earlier))
            };
            let pieces = pieces_of(&drawn.line.0, terrain).filter(|piece| !retraces(piece));
            segments.extend(pieces.map(|segment| LineSegment { segment, line }));
        }
    }
    segments
}

/// Cuts a line into straight pieces, none of which is longer than the cost model can price.
pub fn pieces_of(line: &[Xy], terrain: &Terrain) -> impl Iterator<Item = Segment> {
    let longest_m = terrain.longest_piece_m() + DrawnLine::ROUNDING_M / 4.0;
    Segment::along(line).flat_map(move |whole| {
        let mut from = whole.0;
        whole
            .divided(longest_m)
            .map(move |to| Segment(std::mem::replace(&mut from, to), to))
    })
}
