//! Anneals one region of a sketch, pass by pass.
//!
//! A *pass* tries some moves for each lot and at each vertex of the region. Before each, the temperature is
//! lowered, and the estimates by which moves find their targets are refreshed.

use glam::Vec2;

use super::annealer::{Annealer, Region};
use super::buckets::Buckets;
use super::cooling::Cooling;
use super::draft::{DraftVertex, Patch};
use super::ids::VertexId;
use super::moves;
use super::net::Net;

/// Anneals a region on a copy of the net, and returns what has become of the region.
pub fn anneal_region<const N: usize>(
    whole: &Net<N>,
    region: &Region,
    cooling: Cooling,
    seed: u64,
) -> Patch {
    let mut annealer = Annealer::new(whole, region, seed);
    run_passes(&mut annealer, region, cooling);
    let net = &annealer.net;
    let with_vertex = |id: VertexId| {
        let vertex = DraftVertex {
            at: net[id].at,
            parent: net[id].parent,
        };
        (id, vertex)
    };
    let vertices = annealer.free_vertices(region).into_iter().map(with_vertex);
    let assignments = region.lots.iter().map(|&lot| (lot, net.assignment(lot)));
    Patch {
        vertices: vertices.collect(),
        assignments: assignments.collect(),
    }
}

/// Makes all the passes of a cooling schedule.
pub fn run_passes<const N: usize>(annealer: &mut Annealer<N>, region: &Region, cooling: Cooling) {
    let level = annealer.net.level;
    let [low, high] = bounds_of(&annealer.net, region);
    let is_inside = |&id: &VertexId| {
        let at = annealer.net[id].at;
        at.cmpge(low).all() && at.cmple(high).all()
    };
    let given_nearby = Vec::from_iter((1..level.given.len() as VertexId).filter(is_inside));
    for pass in 0..cooling.passes {
        let vertices = annealer.free_vertices(region);
        let joinable = [given_nearby.as_slice(), &vertices].concat();
        annealer
            .net
            .refresh_hauls(&top_down(&annealer.net, &joinable));
        annealer.roads = index_roads(&annealer.net, &joinable, [low, high]);
        let share_done = (pass as f32 + 0.5) / cooling.passes as f32;
        annealer.temperature = level.heat_unit * cooling.temperature_at(share_done);
        moves::make_pass(annealer, &vertices, &region.lots);
    }
}

/// Returns the corners of the box in which the region's timber looks for roads to join. A region that has
/// every lot sees the whole grid.
fn bounds_of<const N: usize>(net: &Net<N>, region: &Region) -> [Vec2; 2] {
    let level = net.level;
    let vertex_places = region.vertices.iter().map(|&id| net[id].at);
    let lot_places = region.lots.iter().map(|&lot| level.lot(lot).centre);
    let [low, high] = vertex_places
        .chain(lot_places)
        .fold([level.size, Vec2::ZERO], |[low, high], at| {
            [low.min(at), high.max(at)]
        });
    let margin = if region.lots.len() == level.lots.len() {
        level.size.max_element()
    } else {
        level.tuning.margin_spacings * level.spacing
    };
    [
        (low - margin).max(Vec2::ZERO),
        (high + margin).min(level.size),
    ]
}

/// Puts the road of each vertex into the buckets along it. A given road can be joined only at its vertex, so
/// it goes only into that one's bucket.
fn index_roads<const N: usize>(
    net: &Net<N>,
    ids: &[VertexId],
    [low, high]: [Vec2; 2],
) -> Buckets<VertexId> {
    // Where the roads are sparse the buckets grow, so that there are at most about four for each road.
    let least_side = ((high - low).element_product() / (4 * ids.len() + 1) as f32).sqrt();
    let side = (net.level.tuning.bucket_spacings * net.level.spacing).max(least_side);
    let samples_along = |&id: &VertexId| {
        let from = net[id].at;
        let to = if net.is_given(id) {
            from
        } else {
            net.parent_at(id)
        };
        let count = (1.5 * from.distance(to) / side) as i32 + 1;
        (0..count).map(move |sample| (from.lerp(to, (sample as f32 + 0.5) / count as f32), id))
    };
    Buckets::new(ids.iter().flat_map(samples_along), [low, high], side)
}

/// Returns the vertices and all their ancestors, each once and after its parent.
fn top_down<const N: usize>(net: &Net<N>, ids: &[VertexId]) -> Vec<VertexId> {
    let mut order = Vec::with_capacity(2 * ids.len());
    let mut is_listed = vec![false; net.len() as usize];
    for &id in ids {
        let first_new = order.len();
        for ancestor in net.way_out(id) {
            if is_listed[ancestor as usize] {
                break;
            }
            is_listed[ancestor as usize] = true;
            order.push(ancestor);
        }
        order[first_new..].reverse();
    }
    order
}
