//! Puts a graph together from its nodes and links.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Detail, Graph, Lattice, Link, Node, reverse};
use crate::geometry::{Segment, Xy};
use crate::rates::Piece;
use crate::terrain::Turning;

pub struct GraphBuilder {
    pub lattice: Lattice,
    pub crossings: Vec<(Node, usize, f32)>,
    pub places: Vec<Xy>,
    pub links: Vec<(Node, Node, Piece)>,
    pub roots: Vec<Node>,
    pub turning: Option<Turning>,
}

impl GraphBuilder {
    /// A graph of links alone, between nodes at these places.
    pub fn listed(places: Vec<Xy>) -> Self {
        Self {
            lattice: Lattice::none(),
            crossings: Vec::new(),
            places,
            links: Vec::new(),
            roots: Vec::new(),
            turning: None,
        }
    }

    pub fn add_node(&mut self, at: Xy) -> Node {
        self.places.push(at);
        (self.lattice.grid.cells() + self.places.len() - 1) as Node
    }

    pub fn place(&self, node: Node) -> Xy {
        let grid = &self.lattice.grid;
        (node as usize)
            .checked_sub(grid.cells())
            .map_or_else(|| grid.centre_of(node as usize), |listed| self.places[listed])
    }

    pub fn build(self) -> Graph {
        let grid = self.lattice.grid;
        let mut near_links = vec![false; grid.cells()];
        for &(from, to, _) in self.links.iter().filter(|link| link.2.is_new() && grid.cols > 0) {
            let reach = Segment(self.place(from), self.place(to)).bounds().grown(2.0 * grid.cell_m);
            grid.cells_in(reach).for_each(|cell| near_links[cell] = true);
        }
        let (mut detail_of, mut details) = (vec![0; grid.cells() + self.places.len()], vec![Detail::default()]);
        let mut change = |node: Node, change: &dyn Fn(&mut Detail)| {
            let index = &mut detail_of[node as usize];
            if *index == 0 {
                *index = details.len() as u32;
                details.push(Detail::default());
            }
            change(&mut details[*index as usize]);
        };
        for &(node, heading, cost) in &self.crossings {
            change(node, &|detail| detail.crossing_cost[heading] = cost);
            change(self.lattice.neighbour(node, heading), &|detail| detail.crossing_cost[reverse(heading)] = cost);
        }
        let mut both_ways: Vec<_> = self
            .links
            .iter()
            .flat_map(|&(a, b, piece)| [(a, Link { to: b, piece }), (b, Link { to: a, piece })])
            .collect();
        both_ways.sort_by_key(|(from, _)| *from);
        let mut start = 0;
        for own in both_ways.chunk_by(|a, b| a.0 == b.0) {
            change(own[0].0, &|detail| detail.links = start..start + own.len() as u32);
            start += own.len() as u32;
        }
        let has_geometry = self.places.iter().any(|&at| at != Xy::zero()) || grid.cols > 0;
        let entries = self
            .places
            .iter()
            .zip(grid.cells() as Node..)
            .filter(|_| has_geometry)
            .map(|(&at, node)| GeomWithData::new(at.into(), node));
        Graph {
            listed: RTree::bulk_load(entries.collect()),
            links: both_ways.into_iter().map(|(_, link)| link).collect(),
            lattice: self.lattice,
            roots: self.roots,
            turning: self.turning,
            places: self.places,
            detail_of,
            details,
            near_links,
        }
    }
}
