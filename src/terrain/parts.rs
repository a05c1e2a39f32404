//! Splits a stand into compact parts of equal area, by halving it across its longer side.

use geo::Winding;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::geometry::{Bounds, Shape, Vector, Xy, xy};
use crate::model::{Load, Skidding, Stand, caps};
use crate::text::Fault;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Part {
    centre: Xy,
    /// Of the stand's volume.
    share: f64,
}

/// Open rings; outlines run anticlockwise and holes clockwise.
struct Rings(Vec<Vec<Xy>>);

/// The loads of the stands that have timber and a shape.
pub fn loads_of_stands(stands: &[Stand], skidding: &Skidding) -> Result<Vec<Load>> {
    let max_part_ha = if skidding.max_distance_m > 0.0 {
        skidding.max_part_ha
    } else {
        f64::INFINITY
    };
    let count: f64 = stands
        .iter()
        .filter(|stand| stand.volume_m3 > 0.0)
        .map(|stand| (stand.area_ha() / max_part_ha).ceil())
        .sum();
    if count > caps::LOADS as f64 {
        return Err(Error::new(
            "skidding.max_part_ha",
            Fault::TooManyLoads {
                count,
                most: caps::LOADS,
            },
        ));
    }
    let with_timber = stands
        .par_iter()
        .enumerate()
        .filter(|(_, stand)| stand.volume_m3 > 0.0);
    let loads = with_timber.flat_map_iter(|(number, stand)| {
        let parts = split_stand(&stand.shape, max_part_ha * 1e4).into_iter();
        parts.map(move |part| Load {
            centre: part.centre,
            volume_m3: stand.volume_m3 * part.share,
            ..Load::of_stand(number, stand)
        })
    });
    Ok(loads.collect())
}

/// A stand of points has a part at each point, and one drawn as a line has one at its middle vertex.
fn split_stand(shape: &Shape, max_part_m2: f64) -> Vec<Part> {
    let area_m2 = shape.area_m2();
    if area_m2 <= 0.0 {
        let others = shape
            .lines
            .iter()
            .chain(shape.rings())
            .filter(|_| shape.points.is_empty());
        let centres: Vec<_> = shape
            .points
            .iter()
            .copied()
            .chain(others.map(|line| line.0[line.0.len() / 2]))
            .collect();
        return centres
            .iter()
            .map(|&centre| Part {
                centre,
                share: 1.0 / centres.len() as f64,
            })
            .collect();
    }
    // Areas are summed near the origin, where they keep their digits.
    let origin = shape.polygons[0].exterior().0[0];
    let rings = shape.polygons.iter().flat_map(|polygon| {
        let holes = polygon.interiors().iter().map(|hole| (hole, false));
        std::iter::once((polygon.exterior(), true))
            .chain(holes)
            .map(|(ring, is_outline)| {
                let mut vertices: Vec<_> =
                    ring.0[1..].iter().map(|&vertex| vertex - origin).collect();
                if ring.is_ccw() != is_outline {
                    vertices.reverse();
                }
                vertices
            })
    });
    let count = (area_m2 / max_part_m2 - 1e-6).ceil().max(1.0) as usize;
    let mut centres = Vec::new();
    Rings(rings.collect()).split(count, &mut centres);
    centres
        .into_iter()
        .map(|centre| Part {
            centre: centre + origin,
            share: 1.0 / count as f64,
        })
        .collect()
}

impl Rings {
    fn edges(&self) -> impl Iterator<Item = (Xy, Xy)> {
        self.0.iter().flat_map(|ring| {
            ring.iter()
                .copied()
                .zip(ring.iter().copied().cycle().skip(1))
        })
    }

    fn area(&self) -> f64 {
        self.edges().map(|(a, b)| a.cross(b) / 2.0).sum()
    }

    fn split(self, count: usize, centres: &mut Vec<Xy>) {
        if count == 1 {
            return centres.push(self.centre());
        }
        let bounds = Bounds::of(self.0.iter().flatten().copied());
        let axis = if bounds.size().x >= bounds.size().y {
            xy(1.0, 0.0)
        } else {
            xy(0.0, 1.0)
        };
        let wanted = self.area() * (count / 2) as f64 / count as f64;
        let (mut low, mut high) = (bounds.min.dot(axis), bounds.max.dot(axis));
        for _ in 0..24 {
            let middle = (low + high) / 2.0;
            *(if self.below(axis, middle).area() < wanted {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        self.below(axis, high).split(count / 2, centres);
        self.below(-axis, -high).split(count - count / 2, centres);
    }

    /// Sutherland–Hodgman. It leaves edges of no width along the cut, which change no area.
    fn below(&self, axis: Xy, limit: f64) -> Self {
        let clip = |ring: &Vec<Xy>| {
            let mut kept = Vec::new();
            for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let (over_a, over_b) = (a.dot(axis) - limit, b.dot(axis) - limit);
                kept.extend((over_a <= 0.0).then_some(a));
                kept.extend(
                    ((over_a <= 0.0) != (over_b <= 0.0))
                        .then(|| a + (b - a) * (over_a / (over_a - over_b))),
                );
            }
            kept
        };
        Self(self.0.iter().map(clip).collect())
    }

    /// The centroid or, where that falls outside, the middle of a wide stretch near it.
    fn centre(&self) -> Xy {
        let centroid = self
            .edges()
            .fold(xy(0.0, 0.0), |sum, (a, b)| sum + (a + b) * a.cross(b))
            / (6.0 * self.area());
        if self
            .stretches(centroid.y)
            .any(|(west, east)| west < centroid.x && centroid.x < east)
        {
            return centroid;
        }
        let vertices = || self.0.iter().flatten().copied();
        let mut levels: Vec<_> = vertices().map(|vertex| vertex.y).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        let between = levels
            .windows(2)
            .step_by(levels.len() / 24 + 1)
            .map(|pair| (pair[0] + pair[1]) / 2.0);
        let middles = between.chain([centroid.y]).flat_map(|y| {
            self.stretches(y)
                .map(move |(west, east)| (xy((west + east) / 2.0, y), east - west))
        });
        let merit =
            |&(middle, width): &(Xy, f64)| width.min(100.0) / (50.0 + middle.distance(centroid));
        middles
            .max_by(|a, b| merit(a).total_cmp(&merit(b)))
            .map(|best| best.0)
            .or(vertices().next())
            .unwrap_or_default()
    }

    /// Where the line at height `y` is inside.
    fn stretches(&self, y: f64) -> impl Iterator<Item = (f64, f64)> + use<> {
        let mut passes: Vec<_> = self
            .edges()
            .filter(|(a, b)| (a.y > y) != (b.y > y))
            .map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y))
            .collect();
        passes.sort_by(f64::total_cmp);
        (0..passes.len() / 2)
            .map(move |pair| (passes[2 * pair], passes[2 * pair + 1]))
            .filter(|(west, east)| east - west > 1e-6)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use geo::{Contains, Polygon};

    fn stand(outline: &[(f64, f64)]) -> Shape {
        Shape {
            polygons: vec![Polygon::new(outline.to_vec().into(), Vec::new())],
            ..Shape::default()
        }
    }

    #[test]
    fn a_strip_of_60_ha_makes_three_parts_of_20() {
        let parts = split_stand(
            &stand(&[(0.0, 0.0), (0.0, 400.0), (1500.0, 400.0), (1500.0, 0.0)]),
            25e4,
        );
        let found: Vec<_> = parts
            .iter()
            .map(|part| (part.centre.x.round(), part.centre.y.round(), part.share))
            .collect();
        assert_eq!(found, [250.0, 750.0, 1250.0].map(|x| (x, 200.0, 1.0 / 3.0)));
    }

    #[test]
    fn the_centres_of_a_horseshoe_lie_inside_it() {
        let horseshoe = stand(&[
            (0.0, 0.0),
            (900.0, 0.0),
            (900.0, 900.0),
            (800.0, 900.0),
            (800.0, 100.0),
            (100.0, 100.0),
            (100.0, 900.0),
            (0.0, 900.0),
        ]);
        for max_part_m2 in [1e9, 13e4, 3e4] {
            assert!(
                split_stand(&horseshoe, max_part_m2)
                    .iter()
                    .all(|part| horseshoe.polygons[0].contains(&part.centre))
            );
        }
    }
}
