//! The volumes of cutting and fill along a finished road, from its cross sections.

mod cross_section;
#[cfg(test)]
mod tests;

pub use cross_section::{CentrePoint, CrossSection, CutAndFill, Ordinate};

use super::obstacles::CrossingKind;
use super::survey::Terrain;
use crate::geometry::{Segment, Vector, Xy, xy};

/// Cross sections are no farther apart than this, nor than half a cell.
const SPACING_M: f64 = 2.5;
/// Depths that differ by less than this are equal, and the larger cross section is then taken for the deeper.
const SAME_DEPTH_M: f64 = 0.01;

/// The earth that is moved for a length of new road.
#[derive(Debug, Clone, Copy, Default)]
pub struct Earth {
    /// The volumes as they lie in the ground and in the finished fill, without swell or compaction.
    pub volumes_m3: CutAndFill,
    /// There is none if the road has no cross section, as when it lies wholly on a bridge.
    pub deepest: Option<DeepestPlace>,
}

/// The cross section at which the centre line is farthest from the ground.
#[derive(Debug, Clone, Copy)]
pub struct DeepestPlace {
    pub centre: CentrePoint,
    /// The distance from the start of the line.
    pub station_m: f64,
    depth_m: f64,
    area_m2: f64,
}

impl DeepestPlace {
    pub fn is_deeper_than(&self, other: &Self) -> bool {
        let rank = |place: &Self| ((place.depth_m / SAME_DEPTH_M).round(), place.area_m2);
        rank(self) > rank(other)
    }
}

/// A road's centre line, with all else that decides its earth.
pub struct Roadbed<'a> {
    pub line: &'a [Xy],
    /// The height of the bed at each vertex.
    pub heights_m: &'a [f64],
    pub width_m: f64,
    /// The direction of the road that this one continues, if it continues any.
    pub arrival: Option<Xy>,
}

impl Terrain {
    /// Measures the earth of a road by Simpson's rule over its cross sections. There is none without a DEM,
    /// over a river polygon, and on a piece with an end of unknown height.
    pub fn earth_of(&self, bed: &Roadbed) -> Earth {
        let mut earth = Earth::default();
        let mut arrival = bed.arrival;
        let mut start_m = 0.0;
        for (piece, heights_m) in Segment::along(bed.line).zip(bed.heights_m.windows(2)) {
            if piece.length() == 0.0 {
                continue;
            }
            let centre_at = |share: f64| CentrePoint {
                at: piece.at(share),
                height_m: heights_m[0] + (heights_m[1] - heights_m[0]) * share,
                direction: piece.direction(),
            };
            for [from, to] in self.stretches_on_land(piece) {
                if let Some(arrival) = arrival.filter(|_| from == 0.0) {
                    earth.volumes_m3 += self.gain_of_bend_m3(arrival, centre_at(0.0), bed.width_m);
                }
                for (share, length_m) in self.simpson_samples([from, to], piece.length()) {
                    let station_m = start_m + share * piece.length();
                    if let Some(section) = self.cross_section(centre_at(share), bed.width_m) {
                        earth.add_section(&section, centre_at(share), station_m, length_m);
                    }
                }
            }
            arrival = Some(piece.direction());
            start_m += piece.length();
        }
        // A short road can lose more on the inside of a sharp bend than it has.
        earth.volumes_m3.cut = earth.volumes_m3.cut.max(0.0);
        earth.volumes_m3.fill = earth.volumes_m3.fill.max(0.0);
        earth
    }

    fn cross_section(&self, centre: CentrePoint, width_m: f64) -> Option<CrossSection> {
        CrossSection::new(self.heights.as_ref()?, centre, width_m, self.rules.batters)
    }

    /// Lists the stretches of a piece that are not bridged, as shares of the way along it. It has none if the
    /// ground at an end is unknown, since the road's height there is only a guess.
    fn stretches_on_land(&self, piece: Segment) -> Vec<[f64; 2]> {
        if self.height(piece.0).is_none() || self.height(piece.1).is_none() {
            return Vec::new();
        }
        let mut stretches = Vec::new();
        let mut from = 0.0;
        for water in self.survey(piece).crossings {
            if water.kind == CrossingKind::Bridge {
                stretches.push([from, water.from]);
                from = water.to;
            }
        }
        stretches.push([from, 1.0]);
        stretches.retain(|[from, to]| to > from);
        stretches
    }

    /// Yields the share of the way at each cross section of a stretch, and the length that it stands for.
    fn simpson_samples(
        &self,
        [from, to]: [f64; 2],
        piece_m: f64,
    ) -> impl Iterator<Item = (f64, f64)> + use<> {
        let length_m = (to - from) * piece_m;
        let spacing_m = SPACING_M.min(self.grid.cell_m / 2.0);
        let gaps = 2 * (length_m / spacing_m / 2.0).ceil() as usize;
        (0..=gaps).map(move |number| {
            let weight = match number {
                _ if number == 0 || number == gaps => 1.0,
                _ if number % 2 == 1 => 4.0,
                _ => 2.0,
            };
            let share = from + (to - from) * number as f64 / gaps as f64;
            (share, weight * length_m / gaps as f64 / 3.0)
        })
    }

    /// Returns what a bend adds to the volumes of its two straight pieces, which leave a wedge open on its
    /// outside and overlap on its inside. By Pappus's theorem that is the turn times the moment of the section.
    fn gain_of_bend_m3(&self, arrival: Xy, onward: CentrePoint, width_m: f64) -> CutAndFill {
        let to_left = libm::atan2(
            arrival.cross(onward.direction),
            arrival.dot(onward.direction),
        );
        let (sine, cosine) = libm::sincos(to_left / 2.0);
        let leftward = xy(-arrival.y, arrival.x);
        let halfway = CentrePoint {
            direction: arrival * cosine + leftward * sine,
            ..onward
        };
        self.cross_section(halfway, width_m)
            .map_or_else(CutAndFill::default, |section| {
                section.moments_m3() * to_left
            })
    }
}

impl Earth {
    /// Adds a cross section that stands for `length_m` of road.
    fn add_section(
        &mut self,
        section: &CrossSection,
        centre: CentrePoint,
        station_m: f64,
        length_m: f64,
    ) {
        let areas_m2 = section.areas_m2();
        self.volumes_m3 += areas_m2 * length_m;
        let place = DeepestPlace {
            centre,
            station_m,
            depth_m: section.depth_m.abs(),
            area_m2: areas_m2.cut + areas_m2.fill,
        };
        if self
            .deepest
            .is_none_or(|deepest| place.is_deeper_than(&deepest))
        {
            self.deepest = Some(place);
        }
    }
}
