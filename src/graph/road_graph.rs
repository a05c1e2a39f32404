//! The graph itself.

use rustc_hash::FxHashMap;

use super::course::Course;
use super::links::{Links, Node};
use super::space::{Landscape, Space};
use crate::geometry::Xy;
use crate::model::{Load, Piece};

pub struct Graph {
    pub space: Space,
    pub links: Links,
    /// Where timber is delivered.
    pub roots: Vec<Node>,
    /// Of the roots that are landings on a map.
    pub premiums: Vec<(Node, f64)>,
    /// The nodes of roads that keep their line and their heights, with the height above the ground.
    pub kept: FxHashMap<Node, f64>,
}

impl Graph {
    pub fn nodes(&self) -> usize {
        self.links.nodes()
    }

    #[inline]
    pub fn landscape(&self) -> Option<&Landscape> {
        match &self.space {
            Space::Terrain(landscape) => Some(landscape),
            Space::Table | Space::Map(_) => None,
        }
    }

    #[inline]
    pub fn place(&self, node: Node) -> Option<Xy> {
        match &self.space {
            Space::Table => None,
            Space::Map(places) => Some(places.place(node)),
            Space::Terrain(landscape) => Some(landscape.place(node)),
        }
    }

    /// A step of the lattice if there is one between the two, and else a link.
    pub fn course(&self, from: Node, to: Node) -> Course {
        let heading = self
            .landscape()
            .and_then(|landscape| landscape.lattice.heading_between(from, to));
        heading.map_or(Course::Link, |heading| Course::Step(heading as u8))
    }

    /// There is no skidding on a link table.
    #[inline]
    pub fn skid_m(&self, load: &Load, node: Node) -> f64 {
        self.place(node).map_or(0.0, |at| load.skid_m(at))
    }

    /// What timber passes at a root.
    pub fn gate(&self, root: Node) -> Piece {
        let premiums = self.premiums.iter().filter(|own| own.0 == root);
        Piece::gate(premiums.map(|own| own.1).reduce(f64::max).unwrap_or(0.0))
    }

    /// No root pays more for a m³.
    pub fn best_premium(&self) -> f64 {
        self.premiums.iter().map(|own| own.1).fold(0.0, f64::max)
    }

    /// How much more one root may pay for a m³ than another.
    pub fn premium_spread(&self) -> f64 {
        let premiums = || self.premiums.iter().map(|own| own.1);
        premiums()
            .reduce(f64::max)
            .zip(premiums().reduce(f64::min))
            .map_or(0.0, |(most, least)| most - least)
    }

    pub fn is_on_given_road(&self, node: Node) -> bool {
        self.links
            .from(node)
            .iter()
            .any(|link| link.piece.is_given())
    }
}
