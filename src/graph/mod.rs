//! Every road that could be used, as one graph: an implicit 16-neighbour lattice, and listed links.
//!
//! On terrain the links are existing roads and the short pieces that tie them, the landings and load
//! centres to the lattice. A link table, or a network that is already drawn, has links alone.

mod builder;
mod existing;
mod lattice;
mod loads;
mod on_links;
mod on_terrain;
mod reach;

use std::ops::Range;

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use crate::geometry::{Bounds, Grid, Xy};
use crate::rates::Piece;
use crate::terrain::Turning;

pub use builder::GraphBuilder;
pub use existing::ExistingRoads;
pub use lattice::{Headings, Lattice, headings_in, reverse};
pub use loads::{Load, loads_of_stands, open_access};
pub use on_links::{graph_of_links, rates_for_links};
pub use on_terrain::graph_of_terrain;
pub use reach::{Cause, Reach};

/// The cells of the grid come first, then the listed nodes.
pub type Node = u32;

#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub to: Node,
    pub piece: Piece,
}

/// What few nodes of a lattice have.
#[derive(Debug, Clone, Default)]
pub struct Detail {
    pub crossing_cost: [f32; 16],
    pub links: Range<u32>,
}

pub struct Graph {
    pub lattice: Lattice,
    pub links: Vec<Link>,
    /// Where timber is delivered.
    pub roots: Vec<Node>,
    pub turning: Option<Turning>,
    /// Per node, its place in `details`; 0 is the empty one.
    detail_of: Vec<u32>,
    details: Vec<Detail>,
    /// Of the listed nodes.
    places: Vec<Xy>,
    listed: RTree<GeomWithData<[f64; 2], Node>>,
    /// Per cell: whether a piece from there could cross a new link.
    near_links: Vec<bool>,
}

impl Graph {
    pub fn nodes(&self) -> usize {
        self.detail_of.len()
    }

    pub fn grid(&self) -> &Grid {
        &self.lattice.grid
    }

    pub fn has_lattice(&self) -> bool {
        self.grid().cols > 0
    }

    /// Whether the nodes have no places.
    pub fn is_link_table(&self) -> bool {
        !self.has_lattice() && self.listed.size() == 0
    }

    #[inline]
    pub fn is_cell(&self, node: Node) -> bool {
        (node as usize) < self.near_links.len()
    }

    /// All nodes of a link table lie at the origin.
    #[inline]
    pub fn place(&self, node: Node) -> Xy {
        match (node as usize).checked_sub(self.near_links.len()) {
            Some(listed) => self.places[listed],
            None => {
                self.grid().centre((node % self.grid().cols as u32) as usize, (node / self.grid().cols as u32) as usize)
            }
        }
    }

    #[inline]
    pub fn open_headings(&self, node: Node) -> Headings {
        self.lattice.open.get(node as usize).copied().unwrap_or(0)
    }

    #[inline]
    pub fn detail(&self, node: Node) -> &Detail {
        &self.details[self.detail_of[node as usize] as usize]
    }

    #[inline]
    pub fn links_of(&self, node: Node) -> &[Link] {
        let Range { start, end } = self.detail(node).links;
        &self.links[start as usize..end as usize]
    }

    #[inline]
    pub fn is_near_links(&self, node: Node) -> bool {
        self.near_links.get(node as usize).copied().unwrap_or(self.has_lattice())
    }

    pub fn step_piece(&self, node: Node, heading: usize) -> Piece {
        let length_m = self.lattice.lengths_m[heading];
        let effort_m = length_m * self.lattice.effort_per_m(node, heading) as f64;
        Piece::new_road(length_m, effort_m, self.detail(node).crossing_cost[heading] as f64)
    }

    pub fn listed_within(&self, bounds: Bounds) -> impl Iterator<Item = Node> {
        self.listed
            .locate_in_envelope(&AABB::from_corners(bounds.min.into(), bounds.max.into()))
            .map(|entry| entry.data)
    }

    pub fn is_on_existing_road(&self, node: Node) -> bool {
        self.links_of(node).iter().any(|link| !link.piece.is_new())
    }
}
