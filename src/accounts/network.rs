//! What every method hands to the accounts: a tree of pieces, and the outcome of each load.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geometry::{Segment, Xy};
use crate::graph::{Cause, Node};
use crate::model::{BySeason, Cut, Load, Piece, Rates, Season};
use crate::terrain::Terrain;

/// A point of a network, with the straight piece of road that leads on from it toward a landing.
#[derive(Debug, Clone)]
pub struct Vertex {
    pub at: Xy,
    /// The height of the road above the ground, which is negative in a cutting.
    pub lift_m: f64,
    /// Whether the vertex lies inside a hairpin, and so must stay where it is.
    pub is_in_hairpin: bool,
    /// Whether the vertex keeps its place and its height, because it belongs to a fixed road or to the plan
    /// that was started from.
    pub is_kept: bool,
    /// The next vertex toward the landing, or `None` at a landing.
    pub onward: Option<usize>,
    /// The piece of road that leads to `onward`. At a landing it is the gate, which has no length and
    /// carries the landing's premium.
    pub piece: Piece,
    /// The vertex's node in the graph that the design was made on.
    pub node: Node,
}

/// What the search learned about a load, which explains why it may be left standing.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Remark {
    #[default]
    None,
    /// The load paid, together with its neighbours, before the room in the stages was shared out.
    Paid,
    /// No road to the load could be drawn.
    NoRoad,
    /// The load's timber is too much for any class that allows the grades of its road.
    TooSteepForClass,
}

/// The road that a standing load would need: the one of least construction, in the class that suits the
/// load's timber in each season. Money is undiscounted.
#[derive(Debug, Clone, Copy, Default)]
pub struct Approach {
    /// The mean skidding distance to the start of the road.
    pub skid_m: f64,
    /// The set-up of the loading point, unless another load pays for it.
    pub setup_cost: f64,
    /// The length from the loading point to where the road joins the network.
    pub length_m: f64,
    /// The part of `length_m` that neither exists nor is fixed.
    pub new_road_m: f64,
    /// The cost of construction and upkeep, if the load is hauled in that season.
    pub road_cost: BySeason<f64>,
    /// The cost of hauling a m³ as far as the network, if the load is hauled in that season.
    pub haul_per_m3: BySeason<f64>,
}

impl Approach {
    /// Lengthens the approach by `pieces`, each in its best class for a load of `volume_m3`.
    pub fn extend(&mut self, pieces: &[Piece], volume_m3: f64, rates: &Rates) {
        let traffic = BySeason::from_fn(|season| rates.traffic(&[volume_m3], season));
        for piece in pieces {
            self.length_m += piece.length_m;
            if !piece.is_given() {
                self.new_road_m += piece.length_m;
            }
            for season in Season::ALL {
                let (class, _) = rates.best_class(piece, &traffic[season]);
                let charges = rates.charges(piece, class);
                // A fixed road is built in any case, so the load pays only for its upkeep.
                self.road_cost[season] += f64::from(piece.fixed.is_none()) * charges.build
                    + charges.upkeep * rates.years_of_use(volume_m3);
                self.haul_per_m3[season] += charges.haul_per_m3;
            }
        }
    }
}

/// What becomes of a load.
#[derive(Debug, Clone, Copy)]
pub enum Outcome {
    /// The load is skidded to a vertex of the network, and hauled from there.
    Cut(Cut<usize>),
    /// The load is left, though no limit is known to put it out of reach. `approach` holds the road that it
    /// would need, where that is known, and the vertex at which that road would join the network.
    Standing {
        approach: Option<(Approach, usize)>,
        remark: Remark,
    },
    /// No road can serve the load.
    Unreachable(Cause),
}

/// The roads of a method's result, as trees of vertices that are rooted at the landings.
#[derive(Debug, Clone, Default)]
pub struct Network {
    pub vertices: Vec<Vertex>,
    /// The vertex of each root of the graph.
    pub roots: Vec<usize>,
    /// The outcome of each load, in the order of the loads.
    pub outcomes: Vec<Outcome>,
}

impl Network {
    /// Drops the vertices that no road uses any more, and renumbers the rest. `replaced` maps each vertex
    /// that goes to another that stands for it.
    pub fn remove_vertices(&mut self, replaced: &FxHashMap<usize, usize>) {
        let mut new_numbers = Vec::with_capacity(self.vertices.len());
        let mut kept = Vec::with_capacity(self.vertices.len());
        for (number, vertex) in self.vertices.drain(..).enumerate() {
            new_numbers.push(kept.len());
            if !replaced.contains_key(&number) {
                kept.push(vertex);
            }
        }
        self.vertices = kept;

        let renumber = |vertex: &mut usize| {
            // A replacement may itself have been replaced.
            while let Some(&replacement) = replaced.get(vertex) {
                *vertex = replacement;
            }
            *vertex = new_numbers[*vertex];
        };
        self.vertices
            .iter_mut()
            .filter_map(|vertex| vertex.onward.as_mut())
            .chain(&mut self.roots)
            .for_each(renumber);
        for outcome in &mut self.outcomes {
            if let Outcome::Cut(Cut {
                loading_point: vertex,
                ..
            })
            | Outcome::Standing {
                approach: Some((_, vertex)),
                ..
            } = outcome
            {
                renumber(vertex);
            }
        }
    }

    /// Returns the places of the given vertices.
    pub fn line(&self, vertices: &[usize]) -> impl Iterator<Item = Xy> {
        vertices.iter().map(|&vertex| self.vertices[vertex].at)
    }

    /// Returns the piece that leads on from a vertex, and the heights of the road above the ground at its
    /// two ends. A landing has none.
    pub fn piece_from(&self, vertex: usize) -> Option<(Segment, [f64; 2])> {
        let from = &self.vertices[vertex];
        let to = &self.vertices[from.onward?];
        Some((Segment(from.at, to.at), [from.lift_m, to.lift_m]))
    }

    /// Measures the pieces of new road on the terrain, which gives them their exact quantities. Existing
    /// and fixed pieces have theirs already.
    pub fn survey(&mut self, terrain: &Terrain) {
        let surveyed = |(number, vertex): (usize, &Vertex)| match self.piece_from(number) {
            Some((segment, lifts_m)) if !vertex.piece.is_given() => {
                terrain.survey_lifted(segment, lifts_m).piece
            }
            _ => vertex.piece,
        };
        let pieces: Vec<_> = self.vertices.par_iter().enumerate().map(surveyed).collect();
        for (vertex, piece) in self.vertices.iter_mut().zip(pieces) {
            vertex.piece = piece;
        }
    }

    /// Lists, for each vertex, the vertices whose pieces lead to it.
    pub fn feeders(&self) -> Vec<Vec<usize>> {
        let mut feeders = vec![Vec::new(); self.vertices.len()];
        for (number, vertex) in self.vertices.iter().enumerate() {
            if let Some(next) = vertex.onward {
                feeders[next].push(number);
            }
        }
        feeders
    }

    /// Counts the required loads that are not cut.
    pub fn unserved(&self, loads: &[Load]) -> usize {
        let outcomes = loads.iter().zip(&self.outcomes);
        outcomes
            .filter(|(load, outcome)| load.required && !matches!(outcome, Outcome::Cut(_)))
            .count()
    }

    /// Yields the number of each load that is cut, with its vertex, stage and season.
    pub fn cuts(&self) -> impl Iterator<Item = (usize, Cut<usize>)> {
        let outcomes = self.outcomes.iter().enumerate();
        outcomes.filter_map(|(load, outcome)| match *outcome {
            Outcome::Cut(cut) => Some((load, cut)),
            _ => None,
        })
    }
}
