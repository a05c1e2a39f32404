//! Where the timber that is cut goes: to a loading point, and on to a landing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::network::Network;
use super::roads::{Road, premium_from};
use crate::geometry::{Segment, Xy};
use crate::graph::Node;
use crate::model::{Cut, FellingMap, Load, Season};

/// A load that is cut, with its way from the stump to the landing.
#[derive(Debug, Clone)]
pub struct Haul {
    pub load: usize,
    pub stand: usize,
    /// The load's place among the loads of its stand, from 0.
    pub part: usize,
    /// The network's vertex at the loading point.
    pub vertex: usize,
    /// The road that starts at the loading point, or `None` if the load is skidded straight to a landing.
    pub road: Option<usize>,
    pub stage: usize,
    /// The year of the cut, within its stage. It is 0 until the plan is dated.
    pub year: i64,
    pub season: Season,
    pub volume_m3: f64,
    /// The distance along the roads from the loading point to the landing.
    pub haul_m: f64,
    /// What the load's landing adds to the price of a m³.
    pub premium: f64,
    /// The straight line from the load's centre to its loading point.
    pub trail: Segment,
    /// The mean skidding distance, which is what is paid for.
    pub skid_m: f64,
    /// The number of the machine that brings the load to its loading point.
    pub machine: u8,
    /// The undiscounted cost of that machine. It includes `setup_cost`.
    pub skid_cost: f64,
    /// The load's share, by volume, of the set-up of its loading point.
    pub setup_cost: f64,
    /// The skidding distance of the farthest tree, which is what the limit applies to.
    pub farthest_m: f64,
    /// The undiscounted cost of the edges of the cut that lie on the load's outline.
    pub edge_cost: f64,
    /// The area of the load's part. It is 0 for a point, and until the plan is made up.
    pub area_ha: f64,
    /// The place of its cutting area among those of the plan. There are none without felling rules.
    pub cutting_area: Option<usize>,
}

/// A place at which timber leaves the plan, with the volume that arrives there over all stages.
#[derive(Debug, Clone)]
pub struct Delivery {
    pub vertex: usize,
    pub at: Xy,
    pub node: Node,
    pub premium: f64,
    pub volume_m3: f64,
}

/// Lists the haul of each load that is cut. `road_from` gives the road that leads on from each vertex.
pub fn hauls(
    network: &Network,
    loads: &[Load],
    roads: &[Road],
    road_from: &[Option<usize>],
    felling: Option<&Arc<FellingMap>>,
) -> Vec<Haul> {
    let edge_costs = felling.map(|map| {
        let mut stages = vec![None; loads.len()];
        for (load, cut) in network.cuts() {
            stages[load] = Some(cut.stage);
        }
        map.edge_costs(&stages)
    });
    // This is the distance from the start of each road to its landing.
    let mut hauls_m: Vec<f64> = Vec::with_capacity(roads.len());
    for road in roads {
        hauls_m.push(road.piece.length_m + road.next.map_or(0.0, |next| hauls_m[next]));
    }
    // A machine is set up once for all its loads at a vertex in a stage.
    let mut volumes_m3 = FxHashMap::<_, f64>::default();
    for (number, cut) in network.cuts() {
        let load = &loads[number];
        let setup = (cut.loading_point, cut.stage, load.machine.number);
        *volumes_m3.entry(setup).or_default() += load.volume_m3;
    }
    let haul = |(number, cut): (usize, Cut<usize>)| {
        let vertex = cut.loading_point;
        let load = &loads[number];
        let loading_point = network.vertices[vertex].at;
        let skid_m = load.skid_m(loading_point);
        let point_m3 = volumes_m3[&(vertex, cut.stage, load.machine.number)];
        let setup_cost = load.machine.setup_cost * load.volume_m3 / point_m3;
        Haul {
            load: number,
            stand: load.stand,
            part: number - loads.partition_point(|other| other.stand < load.stand),
            vertex,
            road: road_from[vertex],
            stage: cut.stage,
            year: 0,
            season: cut.season,
            haul_m: road_from[vertex].map_or(0.0, |road| hauls_m[road]),
            volume_m3: load.volume_m3,
            premium: premium_from(network, roads, road_from, vertex),
            trail: Segment(load.centre, loading_point),
            skid_m,
            machine: load.machine.number,
            skid_cost: load.skid_cost(skid_m)
                + load.volume_m3 * load.machine.cost_per_m3
                + setup_cost,
            setup_cost,
            farthest_m: load.farthest_m(loading_point),
            edge_cost: edge_costs.as_ref().map_or(0.0, |costs| costs[number]),
            area_ha: 0.0,
            cutting_area: None,
        }
    };
    network.cuts().map(haul).collect()
}

/// Lists every landing or, in a lease without landings, the points of existing roads at which timber
/// arrives.
pub fn deliveries(
    network: &Network,
    roads: &[Road],
    loads: &[Load],
    has_landings: bool,
) -> Vec<Delivery> {
    let mut volumes_m3 = vec![0.0; network.vertices.len()];
    for road in roads.iter().filter(|road| road.next.is_none()) {
        volumes_m3[road.vertices[road.vertices.len() - 1]] += road.flow_m3();
    }
    // Only the roots are read below, so this counts just the timber that is skidded straight to one.
    for (load, cut) in network.cuts() {
        volumes_m3[cut.loading_point] += loads[load].volume_m3;
    }
    let delivery = |&root: &usize| Delivery {
        vertex: root,
        at: network.vertices[root].at,
        node: network.vertices[root].node,
        premium: network.vertices[root].piece.premium_per_m3.into(),
        volume_m3: std::mem::take(&mut volumes_m3[root]),
    };
    network
        .roots
        .iter()
        .map(delivery)
        .filter(|delivery| has_landings || delivery.volume_m3 > 0.0)
        .collect()
}
