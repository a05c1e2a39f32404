//! Joins landings and the loose ends of roads to the roads near them. What snapping joins is free,
//! so it must not lead over a river or through a no-go area.

use geo::Contains;

use crate::geometry::{
    BoxIndex, LineSegment, Noded, Segment, SegmentIndex, SnapGap, Xy, node_lines,
};
use crate::model::{DrawnLine, Feature, Ground, Role};
use crate::terrain::ROAD_WIDTH_M;

/// A point this close to a line or an outline is on it.
const ON_LINE_M: f64 = DrawnLine::ROUNDING_M;

/// Decides which gaps within the snapping distance are closed.
pub struct Snapping<'a> {
    ground: &'a Ground,
    /// The rivers and the no-go features.
    barriers: Vec<&'a Feature>,
    /// The bounding box of each barrier.
    boxes: BoxIndex,
}

/// How a straight way meets one barrier.
struct BarrierHits {
    crosses_line: bool,
    outline_crossings: usize,
    has_middle_in_water: bool,
}

impl<'a> Snapping<'a> {
    pub fn new(ground: &'a Ground) -> Self {
        let is_barrier =
            |feature: &&Feature| matches!(feature.role, Role::River { .. } | Role::NoGo);
        let barriers = Vec::from_iter(ground.features.iter().filter(is_barrier));
        Self {
            ground,
            boxes: BoxIndex::new(barriers.iter().map(|barrier| barrier.shape.bounds())),
            barriers,
        }
    }

    /// Joins the segments, with a pin for each landing and then for each of the `wanted` points.
    /// Those come with their reach, and only ask for a node on the nearest road.
    pub fn noded(
        &self,
        segments: &[LineSegment],
        wanted: impl IntoIterator<Item = (Xy, f64)>,
    ) -> Noded {
        let Ground {
            landings,
            roads,
            snap_m,
            ..
        } = self.ground;
        let at_landings = landings.iter().map(|landing| (landing.at, *snap_m));
        let may_close = |kind: SnapGap, gap: Segment| match kind {
            SnapGap::FromPin(pin) => pin >= landings.len() || !self.bars(gap),
            SnapGap::FromEnd { line, other_line } => {
                // A short break in an existing road is at its culvert, and a drawn line pays for
                // what it is led over. An existing road would carry a drawn one over for nothing.
                let extends_existing_to_drawn = line < roads.len() && other_line >= roads.len();
                (gap.length() <= ROAD_WIDTH_M && !extends_existing_to_drawn) || !self.bars(gap)
            }
        };
        let pins = Vec::from_iter(at_landings.chain(wanted));
        node_lines(segments, &pins, *snap_m, may_close)
    }

    /// Whether a landing at this place is joined to an existing road.
    pub fn joins_a_road(&self, at: Xy) -> bool {
        let roads = self.ground.roads.iter();
        self.ground.is_on_road(at)
            && roads
                .flat_map(|road| Segment::along(&road.line.0))
                .map(|road| Segment(at, road.nearest(at)))
                .any(|gap| gap.length() <= self.ground.snap_m + ON_LINE_M && !self.bars(gap))
    }

    /// Whether a drawn piece meets a barrier that none of the `roads` within the snapping distance
    /// meets. It then retraces no road, however near they are.
    pub(super) fn is_new_crossing(&self, piece: Segment, roads: &SegmentIndex) -> bool {
        let meets_barrier = |way: Segment| {
            self.hits(way).any(|hits| {
                hits.crosses_line || hits.outline_crossings > 0 || hits.has_middle_in_water
            })
        };
        let reach_m = self.ground.snap_m + ON_LINE_M;
        meets_barrier(piece)
            && !roads
                .within(piece.bounds().grown(reach_m))
                .filter(|(road, _)| road.length() > 0.0)
                .filter_map(|(road, _)| Some(road.part(road.shares_within(piece, reach_m)?)))
                .any(meets_barrier)
    }

    /// Whether a gap leads right across a barrier, or over more water than inexact drawing
    /// explains. A landing just inside an area may still be joined to the road beside it.
    fn bars(&self, gap: Segment) -> bool {
        self.hits(gap).any(|hits| {
            hits.crosses_line
                || hits.outline_crossings >= 2
                || (hits.has_middle_in_water && gap.length() > ROAD_WIDTH_M)
        })
    }

    /// How a way meets each barrier near it. One that ends on an outline crosses it, and one that
    /// ends on a line does not. A way that is no longer than rounding meets nothing.
    fn hits(&self, way: Segment) -> impl Iterator<Item = BarrierHits> {
        let margin = ON_LINE_M / way.length();
        let near = (margin < 0.5).then(|| self.boxes.within(way.bounds().grown(ON_LINE_M)));
        near.into_iter().flatten().map(move |barrier| {
            let Feature { shape, role } = self.barriers[barrier];
            let shortened = way.part([margin, 1.0 - margin]);
            let lengthened = way.part([-margin, 1.0 + margin]);
            let mut lines = shape.line_segments();
            let outlines = shape.ring_segments();
            BarrierHits {
                crosses_line: lines.any(|line| shortened.crossing(line).is_some()),
                outline_crossings: outlines
                    .filter_map(|edge| lengthened.crossing(edge))
                    .count(),
                has_middle_in_water: *role != Role::NoGo
                    && shape
                        .polygons
                        .iter()
                        .any(|area| area.contains(&way.at(0.5))),
            }
        })
    }
}
