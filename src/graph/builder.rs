//! Puts a graph together from its nodes and links.

use rustc_hash::FxHashMap;

use super::lattice::Lattice;
use super::links::{Links, Node};
use super::road_graph::Graph;
use super::space::{Landscape, Places, Space};
use crate::geometry::Xy;
use crate::model::{Landing, Piece};

/// The kind of [`Space`] that the graph will have, without its listed nodes.
enum Base {
    Table { nodes: usize },
    Map,
    Terrain(Box<Lattice>),
}

/// A graph to which nodes and links can still be added. Its `roots`, `premiums` and `kept` become
/// those of the [`Graph`].
pub struct GraphBuilder {
    base: Base,
    /// The places of the listed nodes.
    places: Vec<Xy>,
    /// Each road is given once, as it is driven from the first node to the second.
    pub links: Vec<(Node, Node, Piece)>,
    pub roots: Vec<Node>,
    pub premiums: Vec<(Node, f64)>,
    pub kept: FxHashMap<Node, f64>,
}

impl GraphBuilder {
    fn new(base: Base, places: Vec<Xy>) -> Self {
        Self {
            base,
            places,
            links: Vec::new(),
            roots: Vec::new(),
            premiums: Vec::new(),
            kept: FxHashMap::default(),
        }
    }

    /// Starts the graph of a link table, whose nodes have no places.
    pub fn of_table(nodes: usize, roots: Vec<Node>) -> Self {
        Self {
            roots,
            ..Self::new(Base::Table { nodes }, Vec::new())
        }
    }

    /// Starts a graph without a lattice, with a node at each of the places.
    pub fn on_map(places: Vec<Xy>) -> Self {
        Self::new(Base::Map, places)
    }

    /// Starts a graph of the lattice's cells, followed by a listed node at each of the places.
    pub fn on_terrain(lattice: Lattice, places: Vec<Xy>) -> Self {
        Self::new(Base::Terrain(Box::new(lattice)), places)
    }

    /// Takes a graph apart so that it can be added to. Its nodes keep their numbers.
    pub fn of_graph(graph: Graph) -> Self {
        // The graph holds each road both ways, and the builder only once.
        let links_from = |node: Node| {
            graph
                .links
                .from(node)
                .iter()
                .filter(move |link| link.to > node)
                .map(move |link| (node, link.to, link.piece))
        };
        let links = (0..graph.nodes() as Node).flat_map(links_from).collect();
        let (base, places) = match graph.space {
            Space::Table => (
                Base::Table {
                    nodes: graph.links.nodes(),
                },
                Vec::new(),
            ),
            Space::Map(listed) => (Base::Map, listed.into_places()),
            Space::Terrain(landscape) => (
                Base::Terrain(Box::new(landscape.lattice)),
                landscape.listed.into_places(),
            ),
        };
        Self {
            base,
            places,
            links,
            roots: graph.roots,
            premiums: graph.premiums,
            kept: graph.kept,
        }
    }

    /// Makes a root for a landing. `on_road` is the node that the landing already has, if any. A
    /// landing that timber passes on its way to another gets a new node beside that one.
    pub fn add_landing(&mut self, landing: &Landing, on_road: Option<Node>) {
        let root = match on_road {
            Some(node) if !landing.is_passed => node,
            _ => self.add_node(landing.at),
        };
        self.roots.push(root);
        self.premiums.push((root, landing.premium));
    }

    /// The height of a road above the ground at the node. It is 0 unless a kept road passes there.
    pub fn lift_m(&self, node: Node) -> f64 {
        self.kept.get(&node).copied().unwrap_or(0.0)
    }

    /// The number of nodes that come before the listed ones: the cells, or the nodes of a table.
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

    /// Adds a listed node, and returns its number.
    pub fn add_node(&mut self, at: Xy) -> Node {
        self.places.push(at);
        self.listed_nodes().end - 1
    }

    /// Where a node lies. It panics for the nodes of a table, which have no places.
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
        let space = match self.base {
            Base::Table { .. } => Space::Table,
            Base::Map => Space::Map(Places::new(0, self.places)),
            Base::Terrain(lattice) => {
                Space::Terrain(Box::new(Landscape::new(*lattice, self.places)))
            }
        };
        Graph {
            space,
            links,
            roots: self.roots,
            premiums: self.premiums,
            kept: self.kept,
        }
    }
}
