//! The existing roads as a graph, with a node at least every cell so that a road can branch anywhere.

use crate::geometry::{Grid, Segment, Stroke, Xy, node_lines};
use crate::input::{ExistingRoad, Ground};
use crate::rates::Piece;

pub struct ExistingRoads {
    pub nodes: Vec<Xy>,
    pub edges: Vec<(usize, usize, Piece)>,
    /// The node of each landing that lies on a road.
    pub landings: Vec<Option<usize>>,
}

impl ExistingRoads {
    pub fn strokes(roads: &[ExistingRoad]) -> Vec<Stroke> {
        let of_road = roads.iter().zip(0..).flat_map(|(road, line)| road.line.lines().map(move |part| Stroke { segment: Segment(part.start, part.end), line }));
        of_road.collect()
    }

    /// Each of `wanted` is a point and a reach; the nearest place of a road in reach gets a node.
    pub fn new(ground: &Ground, snap_m: f64, wanted: impl Iterator<Item = (Xy, f64)>) -> Self {
        let pins: Vec<_> = ground.landings.iter().map(|landing| (landing.at, snap_m)).chain(wanted).collect();
        let noded = node_lines(&Self::strokes(&ground.roads), &pins, snap_m, |_| true);
        let mut roads = Self { nodes: noded.nodes, edges: Vec::new(), landings: noded.pins[..ground.landings.len()].to_vec() };
        for (from, to, line) in noded.edges {
            roads.add(from, to, &ground.roads[line], &ground.grid);
        }
        roads
    }

    pub fn add(&mut self, mut from: usize, to: usize, road: &ExistingRoad, grid: &Grid) {
        let whole = Segment(self.nodes[from], self.nodes[to]);
        let near_grid = grid.bounds().grown(10.0 * grid.cell_m);
        let longest_m = if whole.bounds().overlaps(near_grid) { grid.cell_m } else { f64::INFINITY };
        for at in whole.divided(longest_m).filter(|&at| at == whole.1 || near_grid.contains(at)) {
            let next = if at == whole.1 { to } else { self.nodes.len() };
            self.nodes.extend((next != to).then_some(at));
            let length_m = Segment(self.nodes[from], at).length();
            self.edges.push((from, next, Piece::existing_road(length_m, road.class, road.restore)));
            from = next;
        }
    }
}
