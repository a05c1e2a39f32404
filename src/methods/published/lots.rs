//! The vertices of the published methods: a stand, or one of its equal shares of at most `max_part_ha`.
//!
//! The methods know a stand as a point, so they decide on these lots. Skidding is then settled for the
//! true parts, each of which goes with the nearest lot of its stand.

use crate::geometry::{PointIndex, Rings, Shape, Xy, xy};
use crate::model::{Lease, Load};
use crate::terrain::Parting;

pub struct Lots {
    pub loads: Vec<Load>,
    /// The lot of each of the parting's loads.
    pub lot_of: Vec<usize>,
}

impl Lots {
    pub fn new(lease: &Lease, parting: &Parting) -> Self {
        let mut lots = Self {
            loads: Vec::new(),
            lot_of: Vec::new(),
        };
        for own in parting.loads.chunk_by(|a, b| a.stand == b.stand) {
            match own[0].spread {
                Some(_) => lots.add_stand(
                    own,
                    &lease.stands[own[0].stand].shape,
                    lease.skidding.max_part_ha,
                ),
                None => {
                    lots.lot_of
                        .extend(lots.loads.len()..lots.loads.len() + own.len());
                    lots.loads.extend_from_slice(own);
                }
            }
        }
        lots
    }

    /// A share that no part goes with is no lot.
    fn add_stand(&mut self, parts: &[Load], shape: &Shape, max_part_ha: f64) {
        let count = (shape.area_m2() / 1e4 / max_part_ha - 1e-6).ceil().max(1.0) as usize;
        let mut centres = Vec::new();
        halve(Rings::of(&shape.polygons), count, &mut centres);
        let index = PointIndex::new(centres.iter().copied().zip(0..));
        let mut lot_at = vec![None; centres.len()];
        for part in parts {
            let nearest = index.nearest(part.centre).unwrap_or(0) as usize;
            let lot = *lot_at[nearest].get_or_insert(self.loads.len());
            if lot == self.loads.len() {
                self.loads.push(Load {
                    centre: centres[nearest],
                    spread: None,
                    volume_m3: 0.0,
                    ..part.clone()
                });
            }
            self.loads[lot].volume_m3 += part.volume_m3;
            self.lot_of.push(lot);
        }
    }
}

/// Adds the centres of `count` equal shares, by halving the area across its longer side.
fn halve(area: Rings, count: usize, centres: &mut Vec<Xy>) {
    if count == 1 {
        return centres.push(area.centre());
    }
    let size = area.bounds().size();
    let axis = if size.x >= size.y {
        xy(1.0, 0.0)
    } else {
        xy(0.0, 1.0)
    };
    let level = area.level_of_share(axis, (count / 2) as f64 / count as f64);
    halve(area.below(axis, level), count / 2, centres);
    halve(area.below(-axis, -level), count - count / 2, centres);
}

#[cfg(test)]
mod tests {
    use geo::{Contains, Polygon};

    use super::*;

    fn centres(outline: &[(f64, f64)], count: usize) -> (Polygon, Vec<Xy>) {
        let (polygon, mut centres) = (
            [Polygon::new(outline.to_vec().into(), Vec::new())],
            Vec::new(),
        );
        halve(Rings::of(&polygon), count, &mut centres);
        (polygon[0].clone(), centres)
    }

    #[test]
    fn a_strip_is_shared_evenly() {
        let (_, found) = centres(
            &[(0.0, 0.0), (0.0, 400.0), (1500.0, 400.0), (1500.0, 0.0)],
            3,
        );
        let rounded = Vec::from_iter(found.iter().map(|at| (at.x.round(), at.y.round())));
        assert_eq!(rounded, [250.0, 750.0, 1250.0].map(|x| (x, 200.0)));
    }

    #[test]
    fn the_centres_of_a_horseshoe_lie_inside_it() {
        let outline = [
            (0., 0.),
            (900., 0.),
            (900., 900.),
            (800., 900.),
            (800., 100.),
            (100., 100.),
            (100., 900.),
            (0., 900.),
        ];
        for count in [1, 2, 9] {
            let (horseshoe, found) = centres(&outline, count);
            assert!(found.iter().all(|centre| horseshoe.contains(centre)));
        }
    }
}
