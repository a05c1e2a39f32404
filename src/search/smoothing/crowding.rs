//! Keeps smoothing from drawing a road so near to another that their beds and slopes lack room.

use super::smoother::Smoother;
use crate::geometry::{Bounds, Segment, Vector, Xy};
use crate::terrain::{Bed, RoadsNearby, Room, Station};

/// Holds the new roads of the network, but for the pieces that a change would replace.
struct OtherRoads<'s, IsReplaced> {
    smoother: &'s Smoother<'s>,
    is_replaced: IsReplaced,
}

/// Tells whether a line would lack room beside the other roads. It runs between the vertices `ends`, and has a lift
/// for each of its places. `is_replaced` names the pieces that it takes the place of, by their starts.
pub fn lacks_room(
    smoother: &Smoother,
    line: &[Xy],
    lifts_m: &[f64],
    ends: [usize; 2],
    is_replaced: impl Fn(usize) -> bool,
) -> bool {
    let terrain = smoother.terrain;
    if terrain.heights.is_none() {
        return false;
    }
    let beds = Vec::from_iter(Segment::along(line).zip(lifts_m.windows(2)).filter_map(
        |(segment, lifts_m)| terrain.bed(segment, [lifts_m[0], lifts_m[1]], smoother.widest_bed_m),
    ));
    let others = OtherRoads {
        smoother,
        is_replaced,
    };
    Room::with_margin(terrain.rules.batters)
        .squeeze_of(&beds, ends.map(Some), &others)
        .is_some()
}

impl<IsReplaced: Fn(usize) -> bool> RoadsNearby for OtherRoads<'_, IsReplaced> {
    fn visit_beds(&self, bounds: Bounds, visit: &mut dyn FnMut(Bed, Station)) {
        let smoother = self.smoother;
        for (start, end) in smoother.pieces_near(bounds) {
            let segment = Segment(smoother.at(start), smoother.at(end));
            let counts = segment.bounds().overlaps(bounds)
                && smoother.vertex(start).piece.is_new()
                && !(self.is_replaced)(start);
            let lifts_m = [start, end].map(|vertex| smoother.vertex(vertex).lift_m);
            if counts
                && let Some(bed) = smoother
                    .terrain
                    .bed(segment, lifts_m, smoother.widest_bed_m)
            {
                visit(
                    bed,
                    Station {
                        vertex: start,
                        offset_m: 0.0,
                    },
                );
            }
        }
    }

    fn onward(&self, vertex: usize) -> Option<(usize, f64)> {
        let next = self.smoother.vertex(vertex).onward?;
        Some((
            next,
            self.smoother.at(vertex).distance(self.smoother.at(next)),
        ))
    }
}
