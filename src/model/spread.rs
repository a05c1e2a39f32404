//! How the timber of a part lies round its centre, which is all that skidding needs to know of it.

use crate::geometry::{Rings, Vector, Xy};

const PATCHES: usize = 16;
/// From afar, the mean distance to a patch is that to its centroid with half its variance added under
/// the root, and from within, with nearly all of it.
const SOFTENING: f64 = 0.55;

/// Places are from the part's centre. The mean is a sum over sixteen patches, true to about 0.5 %.
#[derive(Debug)]
pub struct Spread {
    /// Per patch: east, north, what its own size adds to a squared distance, and its share of the area.
    patches: [[f32; PATCHES]; 4],
    hull: Vec<Xy>,
    /// To the farthest corner.
    pub radius_m: f64,
}

impl Spread {
    pub fn new(part: &Rings, centre: Xy) -> Self {
        let part = Rings(
            part.0
                .iter()
                .map(|ring| ring.iter().map(|&at| at - centre).collect())
                .collect(),
        );
        let (frame, whole_m2) = (part.frame(), part.area());
        let rows = match frame.length / frame.width {
            ..2.0 => 4,
            ..8.0 => 2,
            _ => 1,
        };
        let strips = slices(&part, frame.along, PATCHES / rows);
        let cells = strips.flat_map(|strip| Vec::from_iter(slices(&strip, frame.across(), rows)));
        let mut patches = [[0.0; PATCHES]; 4];
        for (place, cell) in cells.enumerate() {
            let (area_m2, at) = cell.area_and_centroid();
            if area_m2 > 1e-9 * whole_m2 {
                let sides = [frame.along, frame.across()]
                    .map(|axis| cell.extent(axis))
                    .map(|[low, high]| high - low);
                let filled = (area_m2 / (sides[0] * sides[1])).min(1.0);
                let variance = filled.sqrt() * (sides[0].powi(2) + sides[1].powi(2)) / 12.0;
                let values = [at.x, at.y, SOFTENING * variance, area_m2 / whole_m2];
                for (row, value) in patches.iter_mut().zip(values) {
                    row[place] = value as f32;
                }
            }
        }
        let hull = part.hull().into_inner().0.0;
        Self {
            patches,
            radius_m: hull.iter().map(|at| at.length()).fold(0.0, f64::max),
            hull,
        }
    }

    #[inline]
    pub fn mean_m(&self, to: Xy) -> f64 {
        const LANES: usize = 4;
        let ([east, north, softening, share], x, y) = (&self.patches, to.x as f32, to.y as f32);
        let mut sums = [0.0; LANES];
        for patch in 0..PATCHES {
            let (across, up) = (east[patch] - x, north[patch] - y);
            sums[patch % LANES] +=
                share[patch] * (across * across + up * up + softening[patch]).sqrt();
        }
        f64::from((sums[0] + sums[1]) + (sums[2] + sums[3]))
    }

    pub fn farthest_m(&self, to: Xy) -> f64 {
        let squared = self
            .hull
            .iter()
            .map(|&corner| (corner - to).dot(corner - to));
        squared.fold(0.0, f64::max).sqrt()
    }
}

/// Of equal width along the direction.
fn slices(area: &Rings, axis: Xy, count: usize) -> impl Iterator<Item = Rings> {
    let [low, high] = area.extent(axis);
    let level = move |place: usize| low + (high - low) * place as f64 / count as f64;
    (0..count).map(move |place| area.between(axis, level(place), level(place + 1)))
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
            let (spread, polygon, to) = (Spread::new(&part, Xy::zero()), part.into_polygon(), xy(x, y));
            let places = (0..300 * 300).map(|place| xy((place % 300) as f64 - 149.5, (place / 300) as f64 - 149.5));
            let distances: Vec<_> = places.filter(|at| polygon.contains(at)).map(|at| at.distance(to)).collect();
            let mean_m = distances.iter().sum::<f64>() / distances.len() as f64;
            prop_assert!((spread.mean_m(to) / mean_m - 1.0).abs() < 0.01, "{} against {}", spread.mean_m(to), mean_m);
            prop_assert!(distances.iter().all(|&distance| distance <= spread.farthest_m(to)));
        }
    }
}
