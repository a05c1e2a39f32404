//! Pieces of road that are listed one by one, as an adjacency array.

use std::ops::Range;

use crate::model::Piece;

/// The cells of the lattice come first, then the listed nodes.
pub type Node = u32;

/// One direction of a road.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub to: Node,
    pub piece: Piece,
}

pub struct Links {
    /// In the order of the nodes that they leave.
    all: Vec<Link>,
    /// Per node and one more, the number of its first link.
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
        links
            .iter()
            .for_each(|(from, _)| starts[*from as usize + 1] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        Self {
            all: links.into_iter().map(|(_, link)| link).collect(),
            starts,
        }
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn all(&self) -> &[Link] {
        &self.all
    }

    /// The places in [`Self::all`] of the links that leave a node.
    #[inline]
    pub fn numbers_from(&self, node: Node) -> Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    #[inline]
    pub fn from(&self, node: Node) -> &[Link] {
        &self.all[self.numbers_from(node)]
    }
}
