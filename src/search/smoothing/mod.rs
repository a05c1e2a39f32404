//! Takes the roads off the grid: straightens them, eases their vertices and rounds their corners.
//!
//! Every change is priced by the cost model, in the road's own class and flow, and is made only if it
//! is no dearer and keeps every limit: grade, depth, no-go, radius, skidding, and no new crossing.

mod ease;
mod smoother;
mod straighten;

use super::tuning::{Tuning, Workload};
use crate::accounts::Network;

use crate::model::{Lease, Load};
use crate::terrain::Terrain;
use smoother::Smoother;

/// New roads get their exact prices in any case.
pub fn smooth(
    network: &mut Network,
    terrain: &Terrain,
    loads: &[Load],
    lease: &Lease,
    workload: Workload,
    tuning: &Tuning,
) {
    network.survey(terrain);
    let count = network.vertices.len();
    let mut smoother = Smoother::new(network, terrain, loads, lease, &tuning.smoothing);
    let mut tries = workload.smoothing_passes * count.max(tuning.smoothing.least_tries_per_pass);
    for cells in tuning.smoothing.easing_cells.into_iter().cycle() {
        let stirred = smoother.stirred();
        if stirred == 0 || stirred > tries {
            break;
        }
        // Every pass also walks all the vertices.
        tries = tries.saturating_sub(stirred.max(count / 4));
        straighten::straighten_all(&mut smoother);
        (0..smoother.len())
            .for_each(|vertex| ease::ease(&mut smoother, vertex, terrain.grid.cell_m * cells));
    }
    (0..smoother.len()).for_each(|vertex| straighten::round(&mut smoother, vertex));
    let replaced = smoother.into_replaced();
    network.remove_vertices(&replaced);
}
