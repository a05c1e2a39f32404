//! Takes the roads off the grid: straightens them, eases their vertices and rounds their corners.
//!
//! Every change is priced by the cost model, in the class and with the flow that its road already has. It
//! is made only if it is no dearer and keeps every limit: grade, depth, no-go areas, radius and skidding
//! distance. It may not make two roads cross, or leave them without room side by side.

mod crowding;
mod ease;
mod smoother;
mod straighten;

use super::tuning::{Tuning, Workload};
use crate::accounts::Network;
use crate::model::{Lease, Load};
use crate::terrain::Terrain;
use ease::ease;
use smoother::Smoother;
use straighten::{round_corner, straighten_all};

/// Smooths the new roads of the network.
///
/// Passes of straightening and easing go on until nothing changes or the workload is spent, and then the
/// corners are rounded. The new roads are surveyed first, so even those that stay get their exact prices.
pub fn smooth(
    network: &mut Network,
    terrain: &Terrain,
    loads: &[Load],
    lease: &Lease,
    workload: Workload,
    tuning: &Tuning,
) {
    let tuning = &tuning.smoothing;
    network.survey(terrain);
    let vertex_count = network.vertices.len();
    let mut smoother = Smoother::new(network, terrain, loads, lease, tuning);
    let mut tries_left = workload.smoothing_passes * vertex_count.max(tuning.least_tries_per_pass);
    for step_cells in tuning.easing_cells.into_iter().cycle() {
        let pending = smoother.pending_count();
        if pending == 0 || pending > tries_left {
            break;
        }
        // A pass walks all the vertices, so it takes time even where few are pending.
        tries_left = tries_left.saturating_sub(pending.max(vertex_count / 4));
        straighten_all(&mut smoother);
        for vertex in 0..smoother.len() {
            ease(&mut smoother, vertex, terrain.grid.cell_m * step_cells);
        }
    }
    for vertex in 0..smoother.len() {
        round_corner(&mut smoother, vertex);
    }
    let replaced = smoother.into_replaced();
    network.remove_vertices(&replaced);
}
