//! What every method hands to the accounts: a tree of pieces, and the fate of each load.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geometry::{Segment, Xy};
use crate::graph::{Cause, Node};
use crate::model::{BySeason, Piece, Rates, Season};
use crate::terrain::Terrain;

#[derive(Debug, Clone)]
pub struct Vertex {
    pub at: Xy,
    /// The height of the road above the ground; negative in a cutting.
    pub lift_m: f64,
    /// Whether it lies inside a hairpin, and must stay where it is.
    pub is_in_hairpin: bool,
    /// Whether it keeps its place and its height, since it is of a fixed road or of the plan that was started from.
    pub is_kept: bool,
    /// The next vertex toward the landing, and the piece that leads there. At a landing that is its gate.
    pub onward: Option<usize>,
    pub piece: Piece,
    /// In the graph that the design was made on.
    pub node: Node,
}

/// What the search learned about a load, which explains why it may be left standing.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Remark {
    #[default]
    None,
    /// It paid, with its neighbours, before the allowable cut was shared out.
    Paid,
    /// No road to it could be drawn.
    NoRoad,
    /// Its timber was too much for a steep road.
    TooSteepForClass,
}

/// The road of least construction to a standing load, in the class that suits its timber in each season.
/// Money is undiscounted.
#[derive(Debug, Clone, Copy, Default)]
pub struct Approach {
    pub skid_m: f64,
    pub length_m: f64,
    pub new_road_m: f64,
    /// Construction and upkeep.
    pub road_cost: BySeason<f64>,
    pub haul_per_m3: BySeason<f64>,
}

impl Approach {
    pub fn extend(&mut self, pieces: &[Piece], volume_m3: f64, rates: &Rates) {
        let traffic = BySeason::from_fn(|season| rates.traffic(&[volume_m3], season));
        for piece in pieces {
            self.length_m += piece.length_m;
            self.new_road_m += if piece.is_given() {
                0.0
            } else {
                piece.length_m
            };
            for season in Season::ALL {
                let charges = rates.charges(piece, rates.best_class(piece, &traffic[season]).0);
                self.road_cost[season] += f64::from(piece.fixed.is_none()) * charges.build
                    + charges.upkeep * rates.years_of_use(volume_m3);
                self.haul_per_m3[season] += charges.haul_per_m3;
            }
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Fate {
    Cut {
        vertex: usize,
        stage: usize,
        season: Season,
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
    /// Drops vertices that no road uses any more; each names another that stands for it.
    pub fn remove_vertices(&mut self, replaced: &FxHashMap<usize, usize>) {
        let mut count = 0;
        let number = |vertex: usize| {
            count += usize::from(!replaced.contains_key(&vertex));
            count.saturating_sub(1)
        };
        let numbers: Vec<_> = (0..self.vertices.len()).map(number).collect();
        let renumber = |vertex: &mut usize| {
            *vertex =
                numbers[std::iter::successors(Some(*vertex), |old| replaced.get(old).copied())
                    .last()
                    .unwrap_or(*vertex)]
        };
        let kept = self
            .vertices
            .drain(..)
            .enumerate()
            .filter(|(index, _)| !replaced.contains_key(index));
        self.vertices = kept.map(|(_, vertex)| vertex).collect();
        self.vertices
            .iter_mut()
            .filter_map(|vertex| vertex.onward.as_mut())
            .chain(&mut self.roots)
            .for_each(renumber);
        for fate in &mut self.fates {
            if let Fate::Cut { vertex, .. }
            | Fate::Standing {
                approach: Some((_, vertex)),
                ..
            } = fate
            {
                renumber(vertex);
            }
        }
    }

    pub fn line(&self, vertices: &[usize]) -> impl Iterator<Item = Xy> {
        vertices.iter().map(|&vertex| self.vertices[vertex].at)
    }

    /// The piece that leads on from a vertex, and the lifts of its ends.
    pub fn piece_from(&self, vertex: usize) -> Option<(Segment, [f64; 2])> {
        let (own, next) = (
            &self.vertices[vertex],
            &self.vertices[self.vertices[vertex].onward?],
        );
        Some((Segment(own.at, next.at), [own.lift_m, next.lift_m]))
    }

    /// Gives the new roads their exact quantities. The fixed ones have them.
    pub fn survey(&mut self, terrain: &Terrain) {
        let survey = |(number, vertex): (usize, &Vertex)| match self
            .piece_from(number)
            .filter(|_| !vertex.piece.is_given())
        {
            Some((segment, lifts_m)) => terrain.survey_lifted(segment, lifts_m).piece,
            None => vertex.piece,
        };
        let pieces: Vec<_> = self.vertices.par_iter().enumerate().map(survey).collect();
        self.vertices
            .iter_mut()
            .zip(pieces)
            .for_each(|(vertex, piece)| vertex.piece = piece);
    }

    pub fn feeders(&self) -> Vec<Vec<usize>> {
        let mut feeders = vec![Vec::new(); self.vertices.len()];
        self.vertices
            .iter()
            .enumerate()
            .for_each(|(index, vertex)| {
                vertex
                    .onward
                    .into_iter()
                    .for_each(|next| feeders[next].push(index))
            });
        feeders
    }

    /// The load, vertex, stage and season of each cut.
    pub fn cuts(&self) -> impl Iterator<Item = (usize, usize, usize, Season)> {
        self.fates
            .iter()
            .enumerate()
            .filter_map(|(load, fate)| match *fate {
                Fate::Cut {
                    vertex,
                    stage,
                    season,
                } => Some((load, vertex, stage, season)),
                _ => None,
            })
    }
}
