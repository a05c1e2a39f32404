//! What every method hands to the accounts: a tree of pieces, and the fate of each load.

use rustc_hash::FxHashMap;

use crate::design::{Approach, Design, Problem, Remark, approaches};
use crate::geometry::Xy;
use crate::graph::{Cause, Node};
use crate::rates::Piece;

#[derive(Debug, Clone)]
pub struct Vertex {
    pub at: Xy,
    /// The next vertex toward the landing, and the piece that leads there.
    pub onward: Option<usize>,
    pub piece: Piece,
    /// In the graph that the design was made on.
    pub node: Node,
}

#[derive(Debug, Clone, Copy)]
pub enum Fate {
    Cut {
        vertex: usize,
        stage: usize,
    },
    /// With the road that it would need, where that is known, and the vertex that this would join.
    Standing {
        approach: Option<(Approach, usize)>,
        remark: Remark,
    },
    Unreachable(Cause),
}

#[derive(Debug, Clone, Default)]
pub struct Network {
    pub vertices: Vec<Vertex>,
    /// The vertex of each root of the graph.
    pub roots: Vec<usize>,
    pub fates: Vec<Fate>,
}

impl Network {
    /// `cause` is given to loads without access.
    pub fn of_design(problem: Problem, design: &Design, cause: Cause) -> Self {
        let mut network = Self::default();
        let mut vertex_of = FxHashMap::default();
        for &node in &problem.graph.roots {
            network.roots.push(*vertex_of.entry(node).or_insert_with(|| {
                network.vertices.push(Vertex {
                    at: problem.graph.place(node),
                    onward: None,
                    piece: Piece::default(),
                    node,
                });
                network.vertices.len() - 1
            }));
        }
        for &(node, next, piece) in &design.roads {
            network.vertices.push(Vertex {
                at: problem.graph.place(node),
                onward: Some(vertex_of[&next]),
                piece,
                node,
            });
            vertex_of.insert(node, network.vertices.len() - 1);
        }
        let fate = |(load, approach): (usize, Option<Approach>)| match (design.cuts[load], design.remarks[load]) {
            (Some(cut), _) => Fate::Cut { vertex: vertex_of[&cut.node], stage: cut.stage },
            _ if problem.loads[load].access.is_empty() => Fate::Unreachable(cause),
            (None, Remark::NoRoad) => Fate::Unreachable(Cause::NoRoomToTurn),
            (None, remark) => {
                Fate::Standing { approach: approach.map(|approach| (approach, vertex_of[&approach.junction])), remark }
            }
        };
        network.fates = approaches(problem, design).into_iter().enumerate().map(fate).collect();
        network
    }

    /// Drops vertices that no road uses any more; each names another that stands for it.
    pub fn remove_vertices(&mut self, replaced: &FxHashMap<usize, usize>) {
        let mut count = 0;
        let number = |vertex: usize| {
            count += usize::from(!replaced.contains_key(&vertex));
            count.saturating_sub(1)
        };
        let numbers: Vec<_> = (0..self.vertices.len()).map(number).collect();
        let renumber = |vertex: &mut usize| {
            *vertex = numbers
                [std::iter::successors(Some(*vertex), |old| replaced.get(old).copied()).last().unwrap_or(*vertex)]
        };
        let kept = self.vertices.drain(..).enumerate().filter(|(index, _)| !replaced.contains_key(index));
        self.vertices = kept.map(|(_, vertex)| vertex).collect();
        self.vertices.iter_mut().filter_map(|vertex| vertex.onward.as_mut()).chain(&mut self.roots).for_each(renumber);
        for fate in &mut self.fates {
            if let Fate::Cut { vertex, .. } | Fate::Standing { approach: Some((_, vertex)), .. } = fate {
                renumber(vertex);
            }
        }
    }

    pub fn feeders(&self) -> Vec<Vec<usize>> {
        let mut feeders = vec![Vec::new(); self.vertices.len()];
        self.vertices
            .iter()
            .enumerate()
            .for_each(|(index, vertex)| vertex.onward.into_iter().for_each(|next| feeders[next].push(index)));
        feeders
    }

    /// The load, vertex and stage of each cut.
    pub fn cuts(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.fates.iter().enumerate().filter_map(|(load, fate)| match *fate {
            Fate::Cut { vertex, stage } => Some((load, vertex, stage)),
            _ => None,
        })
    }
}
