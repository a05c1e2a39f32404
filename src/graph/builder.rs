//! Puts a graph together from its nodes and links.

use super::lattice::Lattice;
use super::links::{Links, Node};
use super::road_graph::Graph;
use super::space::{Landscape, Places, Space};
use crate::geometry::Xy;
use crate::model::Piece;

enum Base {
    Table { nodes: usize },
    Map,
    Terrain(Box<Lattice>),
}

pub struct GraphBuilder {
    base: Base,
    /// Of the listed nodes.
    places: Vec<Xy>,
    /// Each is given once, as it is driven from the first node to the second.
    pub links: Vec<(Node, Node, Piece)>,
    pub roots: Vec<Node>,
}

impl GraphBuilder {
    fn new(base: Base, places: Vec<Xy>) -> Self {
        Self {
            base,
            places,
            links: Vec::new(),
            roots: Vec::new(),
        }
    }

    pub fn of_table(nodes: usize, roots: Vec<Node>) -> Self {
        Self {
            roots,
            ..Self::new(Base::Table { nodes }, Vec::new())
        }
    }

    pub fn on_map(places: Vec<Xy>) -> Self {
        Self::new(Base::Map, places)
    }

    pub fn on_terrain(lattice: Lattice, places: Vec<Xy>) -> Self {
        Self::new(Base::Terrain(Box::new(lattice)), places)
    }

    /// The nodes that come before those with a place of their own.
    fn unlisted(&self) -> usize {
        match &self.base {
            Base::Table { nodes } => *nodes,
            Base::Map => 0,
            Base::Terrain(lattice) => lattice.grid.cells(),
        }
    }

    pub fn listed_nodes(&self) -> std::ops::Range<Node> {
        self.unlisted() as Node..(self.unlisted() + self.places.len()) as Node
    }

    pub fn add_node(&mut self, at: Xy) -> Node {
        self.places.push(at);
        self.listed_nodes().end - 1
    }

    /// Not for the nodes of a table.
    pub fn place(&self, node: Node) -> Xy {
        match &self.base {
            Base::Terrain(lattice) if (node as usize) < self.unlisted() => {
                lattice.grid.centre_of(node as usize)
            }
            _ => self.places[node as usize - self.unlisted()],
        }
    }

    pub fn build(self) -> Graph {
        let links = Links::new(self.listed_nodes().end as usize, &self.links);
        let new_links = self
            .links
            .iter()
            .filter(|link| link.2.is_new())
            .map(|link| [link.0, link.1]);
        let space = match self.base {
            Base::Table { .. } => Space::Table,
            Base::Map => Space::Map(Places::new(0, self.places)),
            Base::Terrain(lattice) => {
                Space::Terrain(Box::new(Landscape::new(*lattice, self.places, new_links)))
            }
        };
        Graph {
            space,
            links,
            roots: self.roots,
        }
    }
}
