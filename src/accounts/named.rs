//! The roads as the tables and the maps name them. Each is many segments.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::network::Network;
use super::roads::Road;
use crate::geometry::Xy;

pub struct NamedRoad<'a> {
    pub name: &'a str,
    /// Each after the one that it leads to; its stubs are among them.
    pub segments: Vec<usize>,
    roads: &'a [Road],
}

/// Segments that follow each other, from the landing outward.
pub struct Chain(pub Vec<usize>);

/// In the order of their numbers: `R1.2` before `R1.10`.
pub fn named_roads(roads: &[Road]) -> Vec<NamedRoad<'_>> {
    let mut by_name = FxHashMap::<&str, Vec<usize>>::default();
    for (number, road) in roads.iter().enumerate() {
        by_name.entry(&road.name).or_default().push(number);
    }
    let mut named = Vec::from_iter(by_name.into_iter().map(|(name, segments)| NamedRoad {
        name,
        segments,
        roads,
    }));
    named.sort_by_cached_key(|own| {
        let numbers = own.name.split(|letter: char| !letter.is_ascii_digit());
        Vec::from_iter(numbers.filter_map(|number| number.parse::<u32>().ok()))
    });
    named
}

/// The roads that carry the most timber the farthest, on the segments that `counts` takes; the first is the greatest.
pub fn main_roads(
    roads: &[Road],
    most: usize,
    counts: impl Fn(&Road) -> bool,
) -> Vec<NamedRoad<'_>> {
    let work = |named: &NamedRoad| {
        named.sum(|road| f64::from(counts(road)) * road.flow_m3() * road.piece.length_m)
    };
    let mut ranked = Vec::from_iter(named_roads(roads).into_iter().map(|own| (work(&own), own)));
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked
        .into_iter()
        .take(most)
        .filter(|own| own.0 > 0.0)
        .map(|own| own.1)
        .collect()
}

impl<'a> NamedRoad<'a> {
    pub fn roads(&self) -> impl Iterator<Item = &'a Road> + Clone {
        self.segments.iter().map(|&segment| &self.roads[segment])
    }

    /// The segment that is nearest to the landing.
    pub fn first(&self) -> &'a Road {
        &self.roads[self.segments[0]]
    }

    pub fn sum(&self, of: impl Fn(&Road) -> f64) -> f64 {
        self.roads().fold(0.0, |sum, road| sum + of(road))
    }

    /// Its segments in groups of one key, each as a road of the same name, from the landing outward.
    pub fn divided<K: Ord>(&self, key: impl Fn(&Road) -> K) -> Vec<Self> {
        let mut groups = BTreeMap::<K, Vec<usize>>::new();
        for &segment in &self.segments {
            groups
                .entry(key(&self.roads[segment]))
                .or_default()
                .push(segment);
        }
        let mut groups = Vec::from_iter(groups.into_values());
        groups.sort_unstable();
        groups
            .into_iter()
            .map(|segments| Self { segments, ..*self })
            .collect()
    }

    /// Its own line, and that of each stub.
    pub fn chains(&self) -> Vec<Chain> {
        let mut chains: Vec<Chain> = Vec::new();
        for (&segment, road) in self.segments.iter().zip(self.roads()) {
            let goes_on = road
                .next
                .is_some_and(|next| self.roads[next].is_stub == road.is_stub);
            match chains
                .iter_mut()
                .find(|chain| goes_on && chain.0.last() == road.next.as_ref())
            {
                Some(chain) => chain.0.push(segment),
                None => chains.push(Chain(vec![segment])),
            }
        }
        chains
    }
}

impl Chain {
    /// With the height of each vertex. Not for a link table.
    pub fn line(&self, roads: &[Road], network: &Network) -> (Vec<Xy>, Vec<f64>) {
        let of_segment = |(place, &segment): (usize, &usize)| {
            let road: &Road = &roads[segment];
            let vertices = road
                .vertices
                .iter()
                .zip(&road.heights_m)
                .rev()
                .skip(usize::from(place > 0));
            vertices.map(|(&vertex, &height_m)| (network.vertices[vertex].at, height_m))
        };
        self.0.iter().enumerate().flat_map(of_segment).unzip()
    }
}
