//! The graph itself, and what the search asks of it.

use rustc_hash::FxHashMap;

use super::course::Course;
use super::links::{Links, Node};
use super::space::{Landscape, Space};
use crate::geometry::Xy;
use crate::model::{Load, Piece};

/// The nodes and pieces from which a network of roads is chosen.
pub struct Graph {
    pub space: Space,
    pub links: Links,
    /// The nodes at which timber is delivered.
    pub roots: Vec<Node>,
    /// The root of each landing on a map, and what the landing adds to the price of a m³. Several
    /// landings may share a root.
    pub premiums: Vec<(Node, f64)>,
    /// The nodes of roads that keep their line and their heights, each with the road's height above
    /// the ground in metres.
    pub kept: FxHashMap<Node, f64>,
}

impl Graph {
    /// The number of nodes, cells and listed nodes together.
    pub fn nodes(&self) -> usize {
        self.links.nodes()
    }

    /// The lattice and the nodes among its cells, if the graph is on terrain.
    #[inline]
    pub fn landscape(&self) -> Option<&Landscape> {
        match &self.space {
            Space::Terrain(landscape) => Some(landscape),
            Space::Table | Space::Map(_) => None,
        }
    }

    /// Where a node lies. The nodes of a link table lie nowhere.
    #[inline]
    pub fn place(&self, node: Node) -> Option<Xy> {
        match &self.space {
            Space::Table => None,
            Space::Map(places) => Some(places.place(node)),
            Space::Terrain(landscape) => Some(landscape.place(node)),
        }
    }

    /// How a straight road gets from one node to the other: by an open step of the lattice if there
    /// is one, and else by a link.
    pub fn course(&self, from: Node, to: Node) -> Course {
        let heading = self
            .landscape()
            .and_then(|landscape| landscape.lattice.heading_between(from, to));
        heading.map_or(Course::Link, |heading| Course::Step(heading as u8))
    }

    /// The mean distance over which a load is skidded to a node. It is 0 on a link table.
    #[inline]
    pub fn skid_m(&self, load: &Load, node: Node) -> f64 {
        self.place(node).map_or(0.0, |at| load.skid_m(at))
    }

    /// The piece of no length that timber passes at a root. It carries the best premium of the
    /// landings there.
    pub fn gate(&self, root: Node) -> Piece {
        let premiums = self
            .premiums
            .iter()
            .filter_map(|&(node, premium)| (node == root).then_some(premium));
        Piece::gate(premiums.reduce(f64::max).unwrap_or(0.0))
    }

    /// The most that any root adds to the price of a m³. It is never below 0.
    pub fn best_premium(&self) -> f64 {
        self.all_premiums().fold(0.0, f64::max)
    }

    /// How much more one root may pay for a m³ than another.
    pub fn premium_spread(&self) -> f64 {
        let most = self.all_premiums().reduce(f64::max);
        let least = self.all_premiums().reduce(f64::min);
        most.zip(least).map_or(0.0, |(most, least)| most - least)
    }

    fn all_premiums(&self) -> impl Iterator<Item = f64> {
        self.premiums.iter().map(|&(_, premium)| premium)
    }

    /// Whether an existing or a fixed road leaves the node.
    pub fn is_on_given_road(&self, node: Node) -> bool {
        self.links
            .from(node)
            .iter()
            .any(|link| link.piece.is_given())
    }
}
