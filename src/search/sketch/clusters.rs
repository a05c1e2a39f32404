//! Decides which lots (loads, or groups of them) lie together, and so form one lot of the next coarser level.

use glam::Vec2;
use rayon::prelude::*;

use super::chord::ChordParts;
use super::field::ChordField;
use super::ids::LotId;
use super::lots::Lot;
use crate::geometry::{PointIndex, xy};
use crate::model::Rates;
use crate::search::tuning::SketchTuning;

/// A cluster is a set of lots that are to become one.
#[derive(Default)]
pub struct Cluster {
    /// This is the mean of the members' centres, weighted by volume.
    pub centre: Vec2,
    pub volume_m3: f32,
    pub members: Vec<LotId>,
}

impl Cluster {
    fn absorb(&mut self, other: Self) {
        let other_share = other.volume_m3 / (self.volume_m3 + other.volume_m3);
        self.centre = self.centre.lerp(other.centre, other_share);
        self.volume_m3 += other.volume_m3;
        self.members.extend(other.members);
    }
}

/// Merges the lots into `count` clusters. In each round neighbours merge in pairs, the closest first.
pub fn clusters_of<const N: usize>(
    lots: &[Lot<N>],
    count: usize,
    field: &ChordField,
    rates: &Rates,
    tuning: &SketchTuning,
) -> Vec<Cluster> {
    let mut clusters = Vec::from_iter(lots.iter().zip(0..).map(|(lot, id)| Cluster {
        centre: lot.centre,
        volume_m3: lot.volume_m3,
        members: vec![id],
    }));
    while clusters.len() > count {
        // A round stops short of pairing every cluster, since the last pairs would be poor ones.
        let mut merges_left = (clusters.len() - count).min(clusters.len().div_ceil(3));
        let mut is_merged = vec![false; clusters.len()];
        for (_, first, second) in closest_pairs(&clusters, field, rates, tuning) {
            if merges_left > 0 && !is_merged[first] && !is_merged[second] {
                is_merged[first] = true;
                is_merged[second] = true;
                merges_left -= 1;
                let absorbed = std::mem::take(&mut clusters[second]);
                clusters[first].absorb(absorbed);
            }
        }
        clusters.retain(|cluster| !cluster.members.is_empty());
    }
    clusters
}

/// Returns the pairs of neighbouring clusters, each after its cost of merging, cheapest first.
///
/// The cost is Ward's criterion, with the root of the volume as the weight. The distance is the effort of a
/// road between the two with its bridges, so clusters tend not to span a river or a ridge.
fn closest_pairs(
    clusters: &[Cluster],
    field: &ChordField,
    rates: &Rates,
    tuning: &SketchTuning,
) -> Vec<(f32, usize, usize)> {
    let cost_per_effort_m = rates.plain_metre().build.max(1e-9) as f32;
    let merging_cost = |first: &Cluster, second: &Cluster| {
        let chord = field.chord(first.centre, second.centre);
        let effort_m = chord.summer_effort_m() + chord.bridge_cost() / cost_per_effort_m;
        let first_weight = first.volume_m3.sqrt();
        let second_weight = second.volume_m3.sqrt();
        effort_m * effort_m * first_weight * second_weight / (first_weight + second_weight)
    };
    let centres = Vec::from_iter(clusters.iter().map(|cluster| cluster.centre));
    let neighbours = nearest_neighbours(&centres, tuning.near_lots);
    let pairs_with = |first: usize| {
        let partners = neighbours[first].iter().take(tuning.merging_partners);
        partners.map(move |&second| {
            let second = second as usize;
            (
                merging_cost(&clusters[first], &clusters[second]),
                first,
                second,
            )
        })
    };
    let mut pairs: Vec<_> = (0..clusters.len())
        .into_par_iter()
        .flat_map_iter(pairs_with)
        .collect();
    pairs.sort_by(|(a_cost, ..), (b_cost, ..)| a_cost.total_cmp(b_cost));
    pairs
}

/// Returns, for each point, the indices of up to `count` other points, nearest first.
pub fn nearest_neighbours(points: &[Vec2], count: usize) -> Vec<Vec<u32>> {
    let as_xy = |at: &Vec2| xy(at.x.into(), at.y.into());
    let index = PointIndex::new(points.iter().map(as_xy).zip(0..));
    let neighbours_of = |(point, at)| {
        index
            .by_distance(as_xy(at))
            .filter(|&other| other as usize != point)
            .take(count)
            .collect()
    };
    points.par_iter().enumerate().map(neighbours_of).collect()
}
