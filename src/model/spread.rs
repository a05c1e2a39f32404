//! How the timber of a part of a stand lies round its centre, which is all that skidding needs to know of it.
//!
//! Skidding pays for the mean distance from the part's area to the loading point, and the search asks for
//! that very often. So the part is cut once into sixteen *patches*, and the mean is a weighted sum over
//! them. It is true to about 0.5 %.

use crate::geometry::{Rings, Vector, Xy};

const PATCHES: usize = 16;
/// The mean distance to a patch is taken as √(d² + this share of its variance), where d is the distance to
/// its centroid. The true share is a half from afar, and nearly the whole from within the patch.
const SOFTENING: f64 = 0.55;

/// Holds the shape of a part in a form that gives distances quickly. All points are offsets from the part's
/// centre.
#[derive(Debug)]
pub struct Spread {
    patches: Patches,
    /// These are the corners of the convex hull. The farthest tree from any point is at one of them.
    hull: Vec<Xy>,
    /// The farthest corner is this far from the centre.
    pub radius_m: f64,
}

/// Holds one array for each quantity of the patches, so that sums over them can use vector instructions.
/// A patch that misses the part is all zeros.
#[derive(Debug, Default)]
struct Patches {
    /// The centroid of a patch is at `east_m` and `north_m`.
    east_m: [f32; PATCHES],
    north_m: [f32; PATCHES],
    /// The size of a patch adds this to the squared distance from its centroid.
    softening_m2: [f32; PATCHES],
    /// A patch has this share of the part's area.
    share: [f32; PATCHES],
}

impl Patches {
    /// Cuts a part by a grid that is laid along its enclosing rectangle.
    fn of_part(part: &Rings) -> Self {
        let frame = part.enclosing_rectangle();
        let part_m2 = part.area();
        // A longer part gets fewer rows, so that its patches stay nearly square.
        let rows = match frame.length / frame.width {
            ..2.0 => 4,
            ..8.0 => 2,
            _ => 1,
        };
        let columns = slices(part, frame.along, PATCHES / rows);
        let outlines =
            columns.flat_map(|column| Vec::from_iter(slices(&column, frame.across(), rows)));
        let mut patches = Self::default();
        for (patch, outline) in outlines.enumerate() {
            let (area_m2, centroid) = outline.area_and_centroid();
            if area_m2 > 1e-9 * part_m2 {
                let [length_m, width_m] = [frame.along, frame.across()]
                    .map(|axis| outline.extent(axis))
                    .map(|[low, high]| high - low);
                // This is the variance of a rectangle, lessened for a patch that fills only some of it.
                let filled = (area_m2 / (length_m * width_m)).min(1.0);
                let variance = filled.sqrt() * (length_m.powi(2) + width_m.powi(2)) / 12.0;
                patches.east_m[patch] = centroid.x as f32;
                patches.north_m[patch] = centroid.y as f32;
                patches.softening_m2[patch] = (SOFTENING * variance) as f32;
                patches.share[patch] = (area_m2 / part_m2) as f32;
            }
        }
        patches
    }
}

impl Spread {
    /// Makes the spread of a part from its outline and its centre, both in the coordinates of the map.
    pub fn new(part: &Rings, centre: Xy) -> Self {
        let Rings(rings) = part;
        let centred = Rings(
            rings
                .iter()
                .map(|ring| ring.iter().map(|&corner| corner - centre).collect())
                .collect(),
        );
        let (outline, _holes) = centred.hull().into_inner();
        let hull = outline.into_inner();
        Self {
            patches: Patches::of_part(&centred),
            radius_m: hull
                .iter()
                .map(|corner| corner.length())
                .fold(0.0, f64::max),
            hull,
        }
    }

    /// Returns the mean distance from the part's area to a point.
    #[inline]
    pub fn mean_m(&self, to: Xy) -> f64 {
        // The compiler may not reorder a sum of floats, so four sums are kept to fill a vector register.
        const LANES: usize = 4;
        let patches = &self.patches;
        let (x, y) = (to.x as f32, to.y as f32);
        let mut sums = [0.0; LANES];
        for patch in 0..PATCHES {
            let (dx, dy) = (patches.east_m[patch] - x, patches.north_m[patch] - y);
            let distance_m = (dx * dx + dy * dy + patches.softening_m2[patch]).sqrt();
            sums[patch % LANES] += patches.share[patch] * distance_m;
        }
        f64::from((sums[0] + sums[1]) + (sums[2] + sums[3]))
    }

    /// Returns the exact distance from a point to the farthest corner of the part.
    pub fn farthest_m(&self, to: Xy) -> f64 {
        let squared_distances = self
            .hull
            .iter()
            .map(|&corner| (corner - to).dot(corner - to));
        squared_distances.fold(0.0, f64::max).sqrt()
    }
}

/// Cuts an area into so many slices of equal width, which follow each other along the axis.
fn slices(area: &Rings, axis: Xy, count: usize) -> impl Iterator<Item = Rings> {
    let [low, high] = area.extent(axis);
    let start_of = move |slice: usize| low + (high - low) * slice as f64 / count as f64;
    (0..count).map(move |slice| area.between(axis, start_of(slice), start_of(slice + 1)))
}

#[cfg(test)]
mod tests {
    use geo::Contains;
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::xy;

    #[test]
    fn the_mean_over_a_square_is_the_known_one() {
        let square = Rings(vec![vec![
            xy(0.0, 0.0),
            xy(100.0, 0.0),
            xy(100.0, 100.0),
            xy(0.0, 100.0),
        ]]);
        let spread = Spread::new(&square, xy(50.0, 50.0));
        // (√2 + ln(1 + √2)) / 6 of the side from the middle, and twice that from a corner.
        let from_middle_m = 100.0 * (2f64.sqrt() + 1f64.asinh()) / 6.0;
        assert!((spread.mean_m(xy(0.0, 0.0)) / from_middle_m - 1.0).abs() < 0.005);
        assert!((spread.mean_m(xy(50.0, 50.0)) / from_middle_m - 2.0).abs() < 0.005);
        assert_eq!(spread.farthest_m(xy(-250.0, 350.0)), 500.0);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(40))]

        #[test]
        fn the_mean_is_that_of_a_fine_sample(seed: u64, squeeze in 0.08..1.0, x in -200.0..200.0, y in -200.0..200.0) {
            let part = crate::testing::random_area(seed, 150.0, squeeze);
            let spread = Spread::new(&part, Xy::zero());
            let polygon = part.into_polygon();
            let to = xy(x, y);
            let samples = (0..300 * 300).map(|cell| xy((cell % 300) as f64 - 149.5, (cell / 300) as f64 - 149.5));
            let distances: Vec<_> = samples.filter(|at| polygon.contains(at)).map(|at| at.distance(to)).collect();
            let mean_m = distances.iter().sum::<f64>() / distances.len() as f64;
            prop_assert!((spread.mean_m(to) / mean_m - 1.0).abs() < 0.01, "{} against {}", spread.mean_m(to), mean_m);
            prop_assert!(distances.iter().all(|&distance| distance <= spread.farthest_m(to)));
        }
    }
}
