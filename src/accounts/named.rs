//! The roads as the tables and the maps name them. Each is made of many segments.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::network::Network;
use super::roads::Road;
use crate::geometry::Xy;

/// The segments that share one name, or some of them.
pub struct NamedRoad<'a> {
    pub name: &'a str,
    /// The segments' places in the plan's list of roads, with those of its stubs. Each comes after the one
    /// that it leads to.
    pub segments: Vec<usize>,
    /// All the segments of the plan.
    roads: &'a [Road],
}

/// A run of segments that follow each other, from the landing outward.
pub struct Chain(pub Vec<usize>);

/// Groups the segments by name. The roads come in the order of their numbers: `R1.2` before `R1.10`.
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
    named.sort_by_cached_key(|road| {
        let numbers = road.name.split(|letter: char| !letter.is_ascii_digit());
        Vec::from_iter(numbers.filter_map(|number| number.parse::<u32>().ok()))
    });
    named
}

/// Returns up to `max_count` roads that do the most transport work (volume times distance), the greatest
/// first. Only the segments that `counts` accepts are counted, and a road without any work is left out.
pub fn main_roads<'a>(
    roads: &'a [Road],
    max_count: usize,
    counts: impl Fn(&Road) -> bool,
) -> Vec<NamedRoad<'a>> {
    let with_work = |named: NamedRoad<'a>| {
        let work = named.sum(|road| f64::from(counts(road)) * road.flow_m3() * road.piece.length_m);
        (work, named)
    };
    let mut ranked = Vec::from_iter(named_roads(roads).into_iter().map(with_work));
    ranked.sort_by(|(a_work, _), (b_work, _)| b_work.total_cmp(a_work));
    ranked
        .into_iter()
        .take(max_count)
        .filter(|&(work, _)| work > 0.0)
        .map(|(_, named)| named)
        .collect()
}

impl<'a> NamedRoad<'a> {
    /// Yields the road's segments.
    pub fn roads(&self) -> impl Iterator<Item = &'a Road> + Clone {
        self.segments.iter().map(|&segment| &self.roads[segment])
    }

    /// Returns the segment that is nearest to the landing.
    pub fn first(&self) -> &'a Road {
        &self.roads[self.segments[0]]
    }

    /// Sums a quantity over the road's segments.
    pub fn sum(&self, quantity: impl Fn(&Road) -> f64) -> f64 {
        self.roads().fold(0.0, |sum, road| sum + quantity(road))
    }

    /// Divides the segments into the groups that `group_of` gives them. Each group is a road of the same
    /// name, and they come from the landing outward.
    pub fn divided<G: Ord>(&self, group_of: impl Fn(&Road) -> G) -> Vec<Self> {
        let mut groups = BTreeMap::<G, Vec<usize>>::new();
        for &segment in &self.segments {
            groups
                .entry(group_of(&self.roads[segment]))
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

    /// Returns the chain of the road's main line, and that of each stub.
    pub fn chains(&self) -> Vec<Chain> {
        let mut chains: Vec<Chain> = Vec::new();
        for (&segment, road) in self.segments.iter().zip(self.roads()) {
            // A stub never continues the line that it branches from.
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
    /// Returns the chain's vertices from the landing outward, and the height of the road at each. Both are
    /// empty on a link table.
    pub fn line(&self, roads: &[Road], network: &Network) -> (Vec<Xy>, Vec<f64>) {
        let of_segment = |(place, &segment): (usize, &usize)| {
            let road: &Road = &roads[segment];
            // Each segment but the first shares a vertex with the one before it.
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
