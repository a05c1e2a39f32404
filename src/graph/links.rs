//! Pieces of road that are listed one by one, as an adjacency array.

use std::ops::Range;

use crate::model::Piece;

/// The number of a node. The cells of the lattice come first, then the listed nodes.
pub type Node = u32;

/// One direction of a road.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub to: Node,
    pub piece: Piece,
}

/// All the links of a graph, grouped by the node that they leave.
pub struct Links {
    /// The links, in the order of the nodes that they leave.
    all: Vec<Link>,
    /// For each node, the index in `all` of its first link. A last entry holds the number of links.
    starts: Vec<u32>,
}

impl Links {
    /// Each road is given once, and becomes a link each way.
    pub fn new(nodes: usize, roads: &[(Node, Node, Piece)]) -> Self {
        let both_ways = |&(a, b, piece): &(Node, Node, Piece)| {
            [
                (a, Link { to: b, piece }),
                (
                    b,
                    Link {
                        to: a,
                        piece: piece.reversed(),
                    },
                ),
            ]
        };
        let mut links: Vec<_> = roads.iter().flat_map(both_ways).collect();
        links.sort_by_key(|(from, _)| *from);
        let mut starts = vec![0; nodes + 1];
        for &(from, _) in &links {
            starts[from as usize + 1] += 1;
        }
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        Self {
            all: links.into_iter().map(|(_, link)| link).collect(),
            starts,
        }
    }

    /// The number of nodes, with or without links.
    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn all(&self) -> &[Link] {
        &self.all
    }

    /// The indices in [`Self::all`] of the links that leave a node.
    #[inline]
    pub fn numbers_from(&self, node: Node) -> Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    /// The links that leave a node.
    #[inline]
    pub fn from(&self, node: Node) -> &[Link] {
        &self.all[self.numbers_from(node)]
    }
}
