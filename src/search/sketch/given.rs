//! The landings and the roads that are there, as trees that a sketch cannot change.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec2;
use rustc_hash::{FxHashMap, FxHashSet};

use super::board::in_cells;
use crate::geometry::{PointIndex, Vector};
use crate::graph::{Graph, Landscape, Node};
use crate::model::Piece;
use crate::search::tuning::SketchTuning;

/// A node, and the road that leads on from it.
#[derive(Clone, Copy)]
pub struct Given {
    pub node: Node,
    pub at: Vec2,
    /// An earlier one; 0, which stands for nothing, at a landing.
    pub onward: u32,
    /// New where it bridges the gap from a road that leads nowhere.
    pub piece: Piece,
}

/// Every node of them, on its shortest way out.
pub fn given_roads(graph: &Graph, landscape: &Landscape, tuning: &SketchTuning) -> Vec<Given> {
    let mut all = vec![Given {
        node: Node::MAX,
        at: Vec2::ZERO,
        onward: 0,
        piece: Piece::NONE,
    }];
    let mut is_placed = FxHashSet::default();
    let mut spread = |all: &mut Vec<Given>, starts: Vec<(Node, u32, Piece)>| {
        let mut queue: BinaryHeap<_> = (0..starts.len()).map(|start| Reverse((0, start))).collect();
        let mut ways = starts;
        while let Some(Reverse((bits, way))) = queue.pop() {
            let (node, onward, piece) = ways[way];
            if is_placed.insert(node) {
                for link in graph
                    .links
                    .from(node)
                    .iter()
                    .filter(|link| link.piece.is_given())
                {
                    queue.push(Reverse((
                        (f64::from_bits(bits) + link.piece.length_m).to_bits(),
                        ways.len(),
                    )));
                    ways.push((link.to, all.len() as u32, link.piece.reversed()));
                }
                all.push(Given {
                    node,
                    at: in_cells(landscape.grid(), landscape.place(node)),
                    onward,
                    piece,
                });
            }
        }
    };
    spread(
        &mut all,
        graph
            .roots
            .iter()
            .map(|&root| (root, 0, graph.gate(root)))
            .collect(),
    );
    let placed = PointIndex::new(
        all.iter()
            .zip(0..)
            .skip(1)
            .map(|(own, number)| (landscape.place(own.node), number)),
    );
    let gap = |node: Node| {
        let (at, nearest) = (
            landscape.place(node),
            placed.nearest(landscape.place(node))?,
        );
        Some((
            at.distance(landscape.place(all[nearest as usize].node)),
            node,
            nearest,
        ))
    };
    let on_roads = (landscape.grid().cells() as Node..graph.nodes() as Node)
        .filter(|&node| graph.is_on_given_road(node));
    let mut gaps = Vec::from_iter(on_roads.filter_map(gap));
    gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (gap_m, node, nearest) in gaps {
        spread(
            &mut all,
            vec![(
                node,
                nearest,
                Piece::new_road(gap_m, tuning.gap_effort * gap_m, 0.0),
            )],
        );
    }
    all
}

/// With a node about every `spacing` cells, and every node of `coarser`.
pub fn thinned(
    all: &[Given],
    spacing: f32,
    coarser: &[Given],
    tuning: &SketchTuning,
) -> Vec<Given> {
    let wanted = FxHashSet::from_iter(coarser.iter().map(|own| own.node));
    let mut feeders = vec![Vec::new(); all.len()];
    (1..all.len()).for_each(|own| feeders[all[own].onward as usize].push(own));
    let mut root_in = FxHashMap::default();
    // Per node: the last one kept on its way out, and the road to that.
    let (mut kept, mut ways) = (vec![all[0]], vec![(0, Piece::NONE); all.len()]);
    for (number, own) in all.iter().enumerate().skip(1) {
        let (onward, beyond) = ways[own.onward as usize];
        let piece = Piece::joined([&own.piece, &beyond]);
        let is_needed = match feeders[number][..] {
            [] if own.onward == 0 && feeders[0].len() > tuning.many_roots => {
                *root_in
                    .entry((own.at / spacing).to_array().map(|own| own as i32))
                    .or_insert(number)
                    == number
            }
            [only] if own.onward != 0 => {
                !all[only].piece.is_like(&piece)
                    || own.at.distance(kept[onward as usize].at) >= spacing
            }
            _ => true,
        };
        ways[number] = (onward, piece);
        if is_needed || wanted.contains(&own.node) {
            ways[number] = (kept.len() as u32, Piece::NONE);
            kept.push(Given {
                onward,
                piece,
                ..*own
            });
        }
    }
    kept
}
