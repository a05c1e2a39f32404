//! Cuts lines and areas by the stands that they lie in.

use std::collections::BTreeMap;

use geo::{Intersects, Polygon};

use crate::geometry::{Bounds, BoxIndex, Rings, Segment, SegmentIndex, Xy};
use crate::model::{Lease, Stand};

/// An area smaller than this is a sliver, which the tables would show as nothing.
const SLIVER_M2: f64 = 0.5;
/// A stretch of line shorter than this lies between two copies of an outline that neighbours share.
const SLIVER_M: f64 = 0.05;

/// A spatial index of the stands' areas. Where stands overlap, the ground belongs to the first that has
/// timber, and to a stand of the lease before one that is left out.
pub struct StandMap<'a> {
    /// The stands are in the order of their claim to the ground, which the tags of both indexes follow.
    stands: Vec<&'a Stand>,
    /// The number of each of `stands`, as [`Lease::any_stand`] takes it.
    numbers: Vec<usize>,
    outlines: SegmentIndex,
    boxes: BoxIndex,
}

impl<'a> StandMap<'a> {
    /// Maps the stands that are planned.
    pub fn of_lease(lease: &'a Lease) -> Self {
        Self::of_first(lease.stands.len(), lease)
    }

    /// Maps the stands that are planned, and those that `where` has left out.
    pub fn with_left_out(lease: &'a Lease) -> Self {
        Self::of_first(lease.stands.len() + lease.left_out.stands.len(), lease)
    }

    fn of_first(count: usize, lease: &'a Lease) -> Self {
        let mut numbers = Vec::from_iter(0..count);
        numbers.sort_by_key(|&number| {
            (
                number >= lease.stands.len(),
                lease.any_stand(number).stock_m3 == 0.0,
            )
        });
        let stands = Vec::from_iter(numbers.iter().map(|&number| lease.any_stand(number)));
        let outline = |(number, stand): (usize, &'a Stand)| {
            stand
                .shape
                .ring_segments()
                .map(move |segment| (segment, number))
        };
        let bounds =
            |stand: &Stand| Bounds::of(stand.shape.rings().flat_map(|ring| &ring.0).copied());
        Self {
            outlines: SegmentIndex::new(stands.iter().copied().enumerate().flat_map(outline)),
            boxes: BoxIndex::new(stands.iter().copied().map(bounds)),
            stands,
            numbers,
        }
    }

    /// Returns the number of the stand to which the point belongs.
    pub fn stand_at(&self, at: Xy) -> Option<usize> {
        let holds = |&stand: &usize| {
            self.stands[stand]
                .shape
                .polygons
                .iter()
                .any(|polygon| polygon.intersects(&at))
        };
        self.boxes
            .within(Bounds::around(at, 0.0))
            .filter(holds)
            .min()
            .map(|stand| self.numbers[stand])
    }

    /// Returns the length of the line in each stand, and under `None` its length outside them all.
    pub fn lengths_m(&self, line: &[Xy]) -> BTreeMap<Option<usize>, f64> {
        let mut lengths_m = BTreeMap::new();
        // This is the answer of `stand_at` for the stretch just passed, while it may be used again.
        let mut last_stand: Option<Option<usize>> = None;
        for piece in Segment::along(line) {
            let near: Vec<_> = self.outlines.within(piece.bounds()).collect();
            // The piece is cut, at these shares of its length, wherever it crosses an outline.
            let mut cuts: Vec<_> = near
                .iter()
                .filter_map(|(outline, _)| piece.crossing(*outline))
                .chain([0.0, 1.0])
                .collect();
            cuts.sort_by(f64::total_cmp);
            // Neighbours share their outline; a sliver between its two copies belongs to the next stretch.
            cuts.dedup_by(|later, earlier| {
                (*later - *earlier) * piece.length() < SLIVER_M && *later < 1.0
            });
            for stretch in cuts.windows(2) {
                let (from, to) = (stretch[0], stretch[1]);
                let length_m = (to - from) * piece.length();
                let stand = match last_stand {
                    // With no outline near, the line is still in the same stand.
                    Some(stand) if near.is_empty() || length_m < SLIVER_M => stand,
                    _ => self.stand_at(piece.at((from + to) / 2.0)),
                };
                *lengths_m.entry(stand).or_default() += length_m;
                // A piece that comes near an outline and does not cross it may end on it.
                let may_end_on_outline = !near.is_empty() && to >= 1.0 && cuts.len() <= 2;
                last_stand = if may_end_on_outline {
                    None
                } else {
                    Some(stand)
                };
            }
        }
        lengths_m
    }

    /// Whether no stand has an area.
    pub fn is_empty(&self) -> bool {
        self.boxes.is_empty()
    }

    /// Returns the pieces of the area in each stand, and under `None` those outside them all. Slivers are
    /// dropped.
    pub fn divide(&self, area: Rings) -> Vec<(Option<usize>, Vec<Polygon>)> {
        let mut near = Vec::from_iter(self.boxes.within(area.bounds()));
        near.sort_unstable();
        let mut rest = area;
        let mut by_stand = Vec::new();
        for stand in near {
            let stand_area =
                Rings::of(&self.stands[stand].shape.polygons).within(rest.bounds().grown(1.0));
            // Clipping to a box is far cheaper than a true intersection, and rules out most stands.
            if stand_area.0.is_empty() || rest.within(stand_area.bounds()).area() < SLIVER_M2 {
                continue;
            }
            let [inside, outside] = rest.split(&stand_area).map(without_slivers);
            by_stand.push((Some(self.numbers[stand]), inside));
            rest = Rings::together(outside);
            if rest.0.is_empty() {
                break;
            }
        }
        by_stand.push((None, without_slivers(rest.merged())));
        by_stand
            .into_iter()
            .filter(|(_, pieces)| !pieces.is_empty())
            .map(|(stand, pieces)| (stand, pieces.into_iter().map(Rings::into_polygon).collect()))
            .collect()
    }
}

/// Drops the pieces that are so small that only rounding can have made them.
pub fn without_slivers(mut pieces: Vec<Rings>) -> Vec<Rings> {
    pieces.retain(|piece| piece.area() >= SLIVER_M2);
    pieces
}
