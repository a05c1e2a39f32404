//! Divides the stands into the units that the published methods decide on.
//!
//! Those methods know a stand only as a point. So a stand is divided into equal *shares* of at most
//! `max_part_ha`, and a small stand is a single share. Skidding is settled afterwards for the true parts of
//! the stand, each of which goes with the nearest share.

use crate::geometry::{PointIndex, Rings, Shape, Xy, xy};
use crate::model::{Lease, Load};
use crate::terrain::Parting;

/// Holds the shares of all the stands.
pub struct StandShares {
    /// Each share is a load that lies at its centre, with the timber of all its parts.
    pub loads: Vec<Load>,
    /// Holds the number of the share that each of the parting's loads goes with.
    pub share_of: Vec<usize>,
}

impl StandShares {
    pub fn new(lease: &Lease, parting: &Parting) -> Self {
        let mut shares = Self {
            loads: Vec::new(),
            share_of: Vec::new(),
        };
        for parts in parting.loads.chunk_by(|a, b| a.stand == b.stand) {
            if parts.iter().any(|part| part.spread.is_some()) {
                let shape = &lease.stands[parts[0].stand].shape;
                shares.add_stand(parts, shape, lease.skidding.max_part_ha);
            } else {
                // These loads are points already, so each is a share as it is.
                for part in parts {
                    shares.share_of.push(shares.loads.len());
                    shares.loads.push(part.clone());
                }
            }
        }
        for share in shares.loads.iter_mut().filter(|share| share.is_too_steep) {
            share.margin_per_m3 = 0.0;
            share.required = false;
        }
        shares
    }

    /// Adds the shares of one stand. A share that no part goes with is left out.
    fn add_stand(&mut self, parts: &[Load], shape: &Shape, max_part_ha: f64) {
        let count = (shape.area_m2() / 1e4 / max_part_ha - 1e-6).ceil().max(1.0) as usize;
        let mut centres = Vec::new();
        add_centres(Rings::of(&shape.polygons), count, &mut centres);
        let index = PointIndex::new(centres.iter().copied().zip(0..));
        let mut share_at_centre = vec![None; centres.len()];
        for part in parts {
            let nearest = index.nearest(part.centre).unwrap_or(0) as usize;
            let share = *share_at_centre[nearest].get_or_insert_with(|| {
                self.loads.push(Load {
                    centre: centres[nearest],
                    spread: None,
                    volume_m3: 0.0,
                    ..part.clone()
                });
                self.loads.len() - 1
            });
            let whole = &mut self.loads[share];
            // Timber that no machine can work earns no road. A share takes the machine of its first other part.
            if whole.is_too_steep && !part.is_too_steep {
                *whole = Load {
                    centre: whole.centre,
                    spread: None,
                    ..part.clone()
                };
            } else if whole.is_too_steep == part.is_too_steep {
                whole.volume_m3 += part.volume_m3;
            }
            self.share_of.push(share);
        }
    }
}

/// Adds the centres of `count` equal shares of the area, by cutting it across its longer side again and again.
fn add_centres(area: Rings, count: usize, centres: &mut Vec<Xy>) {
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
    add_centres(area.below(axis, level), count / 2, centres);
    add_centres(area.below(-axis, -level), count - count / 2, centres);
}

#[cfg(test)]
mod tests {
    use geo::{Contains, Polygon};

    use super::*;

    fn centres(outline: &[(f64, f64)], count: usize) -> (Polygon, Vec<Xy>) {
        let polygon = [Polygon::new(outline.to_vec().into(), Vec::new())];
        let mut centres = Vec::new();
        add_centres(Rings::of(&polygon), count, &mut centres);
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
