//! Cuts lines and areas by the stands that they lie in.

use std::collections::BTreeMap;

use geo::{Intersects, Polygon};

use crate::geometry::{Bounds, BoxIndex, Rings, Segment, SegmentIndex, Xy};
use crate::model::Stand;

/// The tables would show less than this as nothing.
const SLIVER_M2: f64 = 0.5;

pub struct StandMap<'a> {
    stands: &'a [Stand],
    outlines: SegmentIndex,
    boxes: BoxIndex,
}

impl<'a> StandMap<'a> {
    pub fn new(stands: &'a [Stand]) -> Self {
        let outline = |(number, stand): (usize, &'a Stand)| {
            stand
                .shape
                .ring_segments()
                .map(move |segment| (segment, number))
        };
        let area =
            |stand: &Stand| Bounds::of(stand.shape.rings().flat_map(|ring| &ring.0).copied());
        Self {
            stands,
            outlines: SegmentIndex::new(stands.iter().enumerate().flat_map(outline)),
            boxes: BoxIndex::new(stands.iter().map(area)),
        }
    }

    /// Where stands overlap, the first.
    fn stand_at(&self, at: Xy) -> Option<usize> {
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
    }

    /// Of the line in each stand, and outside them all.
    pub fn lengths_m(&self, line: &[Xy]) -> BTreeMap<Option<usize>, f64> {
        let (mut lengths, mut current) = (BTreeMap::new(), None);
        for piece in Segment::along(line) {
            let near: Vec<_> = self.outlines.within(piece.bounds()).collect();
            let mut cuts: Vec<_> = near
                .iter()
                .filter_map(|(outline, _)| piece.crossing(*outline))
                .chain([0.0, 1.0])
                .collect();
            cuts.sort_by(f64::total_cmp);
            // Neighbours share their outline; a sliver between its two copies belongs to the next part.
            cuts.dedup_by(|later, earlier| {
                (*later - *earlier) * piece.length() < 0.05 && *later < 1.0
            });
            for part in cuts.windows(2) {
                let is_sliver = (part[1] - part[0]) * piece.length() < 0.05;
                let stand = current
                    .filter(|_| near.is_empty() || is_sliver)
                    .unwrap_or_else(|| self.stand_at(piece.at((part[0] + part[1]) / 2.0)));
                *lengths.entry(stand).or_default() += (part[1] - part[0]) * piece.length();
                current =
                    Some(stand).filter(|_| near.is_empty() || part[1] < 1.0 || cuts.len() > 2);
            }
        }
        lengths
    }

    pub fn is_empty(&self) -> bool {
        self.boxes.is_empty()
    }

    /// The pieces of the area in each stand, and outside them all.
    pub fn divide(&self, area: Rings) -> Vec<(Option<usize>, Vec<Polygon>)> {
        let mut near = Vec::from_iter(self.boxes.within(area.bounds()));
        near.sort_unstable();
        let (mut rest, mut found) = (area, Vec::new());
        for stand in near {
            let own =
                Rings::of(&self.stands[stand].shape.polygons).within(rest.bounds().grown(1.0));
            if own.0.is_empty() || rest.within(own.bounds()).area() < SLIVER_M2 {
                continue;
            }
            let [inside, outside] = rest.split(&own).map(without_slivers);
            found.push((Some(stand), inside));
            rest = Rings::together(outside);
            if rest.0.is_empty() {
                break;
            }
        }
        found.push((None, without_slivers(rest.merged())));
        let filled = found.into_iter().filter(|own| !own.1.is_empty());
        filled
            .map(|(stand, pieces)| (stand, pieces.into_iter().map(Rings::into_polygon).collect()))
            .collect()
    }
}

/// The pieces, less those that only rounding has made.
pub fn without_slivers(mut pieces: Vec<Rings>) -> Vec<Rings> {
    pieces.retain(|piece| piece.area() >= SLIVER_M2);
    pieces
}
