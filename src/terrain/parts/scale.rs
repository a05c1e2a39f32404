//! Chooses the factor on the side of every part, from the number of parts that a lease would have.
//!
//! Smaller parts let a spur take two rows of them from each side, which saves about 5 % of road, but the
//! search needs longer for more of them. So a small lease gets smaller parts, and a vast one larger.

use super::cutting::Size;
use crate::error::{Failure, Result};
use crate::model::{Lease, Sizing, Stand, caps};
use crate::text::Fault;

/// A lease with at most this many parts of the usual size gets the smallest ones.
const FEW_PARTS: f64 = 400.0;
/// From this many on they have the usual size, since smaller ones no longer make up for the thinner search.
const ENOUGH_PARTS: f64 = 800.0;
/// The smallest parts have this share of the usual side.
const LEAST_SCALE: f64 = 0.55;
/// Under felling rules the parts have at most this share of the usual side. A whole row of them stands or waits
/// between two openings, so coarse parts waste much timber.
const FELLING_SCALE: f64 = 0.7;
/// A lease that would have more parts than this gets larger ones.
const MANY_PARTS: f64 = 400_000.0;

/// Returns the rules to cut a lease by, with their scale. They are those of a stored plan, if there are any,
/// so that its loads are found again. It fails if there would be too many loads, before any memory is taken
/// for them.
pub fn scaled_sizing(lease: &Lease, stored: Option<Sizing>) -> Result<Sizing> {
    let stored_scale = stored.as_ref().map(|stored| stored.scale);
    let rules = stored.unwrap_or_else(|| Sizing::new(&lease.skidding, &lease.rates));
    let with_scale = |scale: f64| {
        let mut sizing = rules.clone();
        sizing.scale = Some(scale);
        sizing
    };
    let usual_count = estimated_count(lease, &with_scale(1.0));
    let wanted_scale = match stored_scale {
        None if lease.felling.is_some() => gradual_scale(usual_count).min(FELLING_SCALE),
        None => gradual_scale(usual_count),
        Some(Some(recorded)) => recorded,
        // A plan that records no scale was cut by a rule of one step.
        Some(None) if usual_count <= FEW_PARTS => LEAST_SCALE,
        Some(None) => 1.0,
    };
    let sizing = with_scale(wanted_scale.max((usual_count / MANY_PARTS).sqrt()));
    let count = estimated_count(lease, &sizing).ceil();
    if count > caps::LOADS as f64 {
        let most = caps::LOADS;
        return Err(Failure::new(
            "skidding",
            Fault::TooManyLoads { count, most },
        ));
    }
    Ok(sizing)
}

/// Between [`FEW_PARTS`] and [`ENOUGH_PARTS`] the side grows evenly, so one more stand changes it only a little.
fn gradual_scale(usual_count: f64) -> f64 {
    let shrinkage = ((ENOUGH_PARTS - usual_count) / (ENOUGH_PARTS - FEW_PARTS)).clamp(0.0, 1.0);
    shrinkage * LEAST_SCALE + (1.0 - shrinkage)
}

/// Counts the squares of each stand's size that would cover its area, for the machine with the smallest parts.
fn estimated_count(lease: &Lease, sizing: &Sizing) -> f64 {
    let of_stand = |stand: &Stand| {
        let area_m2 = stand.shape.area_m2();
        let sizes = Size::of_stand(lease, stand, stand.volume_m3 / area_m2, sizing);
        let counts = sizes
            .iter()
            .flatten()
            .map(|size| area_m2 / size.side_m.powi(2));
        counts.fold(0.0, f64::max)
    };
    let mature = lease.stands.iter().filter(|stand| !stand.is_immature);
    mature.map(of_stand).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_grow_without_a_step_from_the_smallest_to_the_usual() {
        assert_eq!([1.0, 400.0].map(gradual_scale), [0.55; 2]);
        assert!((gradual_scale(600.0) - 0.775).abs() < 1e-12);
        assert_eq!([800.0, 1e5].map(gradual_scale), [1.0; 2]);
        for count in (1..2000).map(f64::from) {
            let growth = gradual_scale(count + 1.0) / gradual_scale(count);
            assert!((1.0..1.003).contains(&growth), "{count}");
        }
    }
}
