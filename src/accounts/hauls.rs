//! Where the timber that is cut goes: to a loading point, and on to a landing.

use super::network::Network;
use super::roads::{Road, premium_from};
use crate::geometry::{Segment, Xy};
use crate::graph::Node;
use crate::model::{Load, Season};

/// A load that is cut.
#[derive(Debug, Clone)]
pub struct Haul {
    pub load: usize,
    pub stand: usize,
    /// Its place among the loads of its stand.
    pub part: usize,
    /// Of the network, at its loading point.
    pub vertex: usize,
    /// The road that starts at its loading point; none at a landing.
    pub road: Option<usize>,
    pub stage: usize,
    /// Within that stage, once the plan is dated.
    pub year: i64,
    pub season: Season,
    pub volume_m3: f64,
    /// Along the roads to its landing.
    pub haul_m: f64,
    /// Of its landing, for a m³.
    pub premium: f64,
    /// From its centre to its loading point.
    pub trail: Segment,
    /// The mean distance, which is paid for, and that of the farthest tree.
    pub skid_m: f64,
    pub farthest_m: f64,
}

#[derive(Debug, Clone)]
pub struct Delivery {
    pub vertex: usize,
    pub at: Xy,
    pub node: Node,
    pub premium: f64,
    pub volume_m3: f64,
}

/// `road_from` gives the road that leads on from each vertex.
pub fn hauls(
    network: &Network,
    loads: &[Load],
    roads: &[Road],
    road_from: &[Option<usize>],
) -> Vec<Haul> {
    let mut hauls_m: Vec<f64> = Vec::with_capacity(roads.len());
    for road in roads {
        hauls_m.push(road.piece.length_m + road.next.map_or(0.0, |next| hauls_m[next]));
    }
    let haul = |(number, vertex, stage, season): (usize, usize, usize, Season)| {
        let (load, at) = (&loads[number], network.vertices[vertex].at);
        Haul {
            load: number,
            stand: load.stand,
            part: number - loads.partition_point(|other| other.stand < load.stand),
            vertex,
            road: road_from[vertex],
            stage,
            year: 0,
            season,
            haul_m: road_from[vertex].map_or(0.0, |road| hauls_m[road]),
            volume_m3: load.volume_m3,
            premium: premium_from(network, roads, road_from, vertex),
            trail: Segment(load.centre, at),
            skid_m: load.skid_m(at),
            farthest_m: load.farthest_m(at),
        }
    };
    network.cuts().map(haul).collect()
}

/// Every landing or, without any, the points of existing roads at which timber arrives.
pub fn deliveries(
    network: &Network,
    roads: &[Road],
    loads: &[Load],
    has_landings: bool,
) -> Vec<Delivery> {
    let mut volumes_m3 = vec![0.0; network.vertices.len()];
    roads
        .iter()
        .filter(|road| road.next.is_none())
        .for_each(|road| volumes_m3[road.vertices[road.vertices.len() - 1]] += road.flow_m3());
    network
        .cuts()
        .for_each(|(load, vertex, ..)| volumes_m3[vertex] += loads[load].volume_m3);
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
