//! The graph itself.

use super::links::{Links, Node};
use super::space::{Landscape, Space};
use crate::geometry::Xy;
use crate::model::Load;

pub struct Graph {
    pub space: Space,
    pub links: Links,
    /// Where timber is delivered.
    pub roots: Vec<Node>,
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

    /// There is no skidding on a link table.
    #[inline]
    pub fn skid_m(&self, load: &Load, node: Node) -> f64 {
        self.place(node).map_or(0.0, |at| load.skid_m(at))
    }

    pub fn is_on_existing_road(&self, node: Node) -> bool {
        self.links
            .from(node)
            .iter()
            .any(|link| !link.piece.is_new())
    }
}
