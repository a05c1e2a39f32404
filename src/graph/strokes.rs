//! The existing roads and the planner's lines as straight strokes, numbered as [`Ground::drawn_line`] has them.

use crate::geometry::{Segment, SegmentIndex, Stroke, Xy};
use crate::model::{DrawnLine, ExistingRoad, Ground};
use crate::terrain::Terrain;

pub(super) fn of_existing(roads: &[ExistingRoad]) -> Vec<Stroke> {
    let of_road = |(road, line): (&ExistingRoad, usize)| {
        Vec::from_iter(Segment::along(&road.line.0).map(|segment| Stroke { segment, line }))
    };
    roads.iter().zip(0..).flat_map(of_road).collect()
}

/// The drawn lines are in pieces that the cost model can price, less those that trace an existing or a fixed road.
pub fn strokes_of(ground: &Ground, terrain: &Terrain) -> Vec<Stroke> {
    let mut strokes = of_existing(&ground.roads);
    for are_fixed in [true, false] {
        let index = SegmentIndex::new(strokes.iter().map(|stroke| (stroke.segment, stroke.line)));
        let lines = ground.drawn.iter().zip(ground.roads.len()..);
        for (drawn, line) in lines.filter(|own| own.0.fixed.is_some() == are_fixed) {
            // A plan's new road may run close beside another, but is no second copy of a fixed one.
            let is_on_road = |at: Xy| {
                index
                    .nearest(at)
                    .is_some_and(|(road, other)| match drawn.is_marked_new {
                        true => {
                            other >= ground.roads.len()
                                && road.distance(at) <= 2.0 * DrawnLine::ROUNDING_M
                        }
                        false => road.distance(at) <= ground.snap_m + DrawnLine::ROUNDING_M,
                    })
            };
            let is_traced = |piece: &Segment| {
                [0.0, 0.5, 1.0]
                    .into_iter()
                    .all(|share| is_on_road(piece.at(share)))
            };
            let pieces = pieces_of(&drawn.line.0, terrain).filter(|piece| !is_traced(piece));
            strokes.extend(pieces.map(|segment| Stroke { segment, line }));
        }
    }
    strokes
}

/// None is longer than the cost model can price.
pub fn pieces_of(line: &[Xy], terrain: &Terrain) -> impl Iterator<Item = Segment> {
    let longest_m = terrain.longest_piece_m() + DrawnLine::ROUNDING_M / 4.0;
    Segment::along(line).flat_map(move |whole| {
        let mut from = whole.0;
        whole
            .divided(longest_m)
            .map(move |to| Segment(std::mem::replace(&mut from, to), to))
    })
}
