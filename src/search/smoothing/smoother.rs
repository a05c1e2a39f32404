//! The network while it is smoothed: what may be asked of it, and the two ways to change it.

use rustc_hash::FxHashMap;

use crate::accounts::{Network, Vertex, roads_of};
use crate::geometry::{Segment, Xy};
use crate::model::{Lease, Load, Piece, Ray, UnitCosts};
use crate::search::tuning::SmoothingTuning;
use crate::terrain::{SkidView, Terrain};

/// A load, its discounted cost per metre of skidding, and where it can be skidded.
pub struct Skid<'a> {
    pub load: &'a Load,
    pub per_m: f64,
    pub view: SkidView<'a>,
}

pub struct Smoother<'a> {
    pub terrain: &'a Terrain,
    pub tuning: &'a SmoothingTuning,
    vertices: &'a mut Vec<Vertex>,
    feeders: Vec<Vec<usize>>,
    /// Of the road that leads on from each vertex.
    costs: Vec<UnitCosts>,
    skids: FxHashMap<usize, Vec<Skid<'a>>>,
    /// Vertices by the square, two pieces wide, in which they are or once were.
    squares: FxHashMap<(i64, i64), Vec<usize>>,
    /// Whether anything has changed beside the vertex since it was last tried.
    is_stirred: Vec<bool>,
    /// For a vertex that was taken out, one nearby that stands for it.
    replaced: FxHashMap<usize, usize>,
}

impl<'a> Smoother<'a> {
    pub fn new(
        network: &'a mut Network,
        terrain: &'a Terrain,
        loads: &'a [Load],
        lease: &Lease,
        tuning: &'a SmoothingTuning,
    ) -> Self {
        let count = network.vertices.len();
        let rates = &lease.rates;
        let mut costs = vec![UnitCosts::default(); count];
        for road in roads_of(network, loads, rates, false).0 {
            let own = rates.unit_costs(road.class, &road.traffic(rates));
            road.vertices[..road.vertices.len() - 1]
                .iter()
                .for_each(|&vertex| costs[vertex] = own);
        }
        let mut skids: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (load, cut) in network.cuts() {
            let load = &loads[load];
            let view = SkidView::new(&terrain.obstacles, load);
            skids.entry(cut.loading_point).or_default().push(Skid {
                load,
                per_m: rates.skid_cost_per_m(load, cut.stage),
                view,
            });
        }
        let is_stirred = network
            .vertices
            .iter()
            .map(|vertex| !vertex.is_kept)
            .collect();
        let mut smoother = Self {
            terrain,
            tuning,
            feeders: network.feeders(),
            vertices: &mut network.vertices,
            costs,
            skids,
            squares: FxHashMap::default(),
            is_stirred,
            replaced: FxHashMap::default(),
        };
        (0..count).for_each(|vertex| smoother.register(vertex));
        smoother
    }

    pub fn into_replaced(self) -> FxHashMap<usize, usize> {
        self.replaced
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn vertex(&self, vertex: usize) -> &Vertex {
        &self.vertices[vertex]
    }

    pub fn at(&self, vertex: usize) -> Xy {
        self.vertices[vertex].at
    }

    pub fn feeders(&self, vertex: usize) -> &[usize] {
        &self.feeders[vertex]
    }

    pub fn costs(&self, vertex: usize) -> UnitCosts {
        self.costs[vertex]
    }

    pub fn skids(&self, vertex: usize) -> &[Skid<'a>] {
        self.skids.get(&vertex).map_or(&[], Vec::as_slice)
    }

    pub fn is_stirred(&self, vertex: usize) -> bool {
        self.is_stirred[vertex]
    }

    pub fn stirred(&self) -> usize {
        self.is_stirred
            .iter()
            .filter(|&&is_stirred| is_stirred)
            .count()
    }

    /// Returns whether it was stirred.
    pub fn calm(&mut self, vertex: usize) -> bool {
        std::mem::take(&mut self.is_stirred[vertex])
    }

    fn square(&self, at: Xy) -> (i64, i64) {
        let side = 2.0 * self.terrain.longest_piece_m();
        ((at.x / side).floor() as i64, (at.y / side).floor() as i64)
    }

    fn register(&mut self, vertex: usize) {
        let own = self
            .squares
            .entry(self.square(self.at(vertex)))
            .or_default();
        own.extend(Some(vertex).filter(|vertex| !own.contains(vertex)));
    }

    /// Whether the vertex may move: it lies between new roads only, and is no landing, in no hairpin and not kept.
    pub fn is_free(&self, vertex: usize) -> bool {
        let is_new = |&vertex: &usize| !self.vertices[vertex].piece.is_given();
        self.vertices[vertex].onward.is_some()
            && !(self.vertices[vertex].is_in_hairpin || self.vertices[vertex].is_kept)
            && is_new(&vertex)
            && self.feeders[vertex].iter().all(is_new)
    }

    /// Whether the vertex may also be taken out.
    pub fn is_plain(&self, vertex: usize) -> bool {
        self.feeders[vertex].len() == 1 && self.is_free(vertex) && !self.skids.contains_key(&vertex)
    }

    pub fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> + Clone {
        self.feeders[vertex]
            .iter()
            .copied()
            .chain(self.vertices[vertex].onward)
    }

    /// Whether a truck can take the vertex, were it and its neighbours where `place` puts them.
    pub fn is_drivable(&self, vertex: usize, place: impl Fn(usize) -> Xy + Copy) -> bool {
        let at = place(vertex);
        let ray = |to: usize, owner: usize| Ray::along(place(to) - at, &self.vertices[owner].piece);
        let onward = self.vertices[vertex].onward.map(|next| ray(next, vertex));
        self.terrain.rules.turning().is_none_or(|turning| {
            turning.allows_vertex(
                onward,
                self.feeders[vertex]
                    .iter()
                    .map(|&feeder| ray(feeder, feeder)),
            )
        })
    }

    /// Whether the piece crosses a road, leaving out the pieces that start at the `ignored` vertices.
    pub fn is_crossed(&self, piece: Segment, ignored: impl Fn(usize) -> bool) -> bool {
        let reach = piece.bounds().grown(self.terrain.longest_piece_m());
        let (low, high) = (self.square(reach.min), self.square(reach.max));
        let near = (low.0..=high.0)
            .flat_map(|x| (low.1..=high.1).filter_map(move |y| self.squares.get(&(x, y))))
            .flatten();
        let mut roads = near.filter_map(|&other| {
            Some((
                other,
                Segment(self.at(other), self.at(self.vertices[other].onward?)),
            ))
        });
        roads.any(|(other, road)| piece.crosses_between_ends(road) && !ignored(other))
    }

    /// The piece, if it is of a fit length and a new road may run there.
    pub fn piece(&self, piece: Segment, lifts_m: [f64; 2]) -> Option<Piece> {
        let fits = (self.tuning.shortest_cells * self.terrain.grid.cell_m
            ..=self.terrain.longest_piece_m() + 1e-6)
            .contains(&piece.length());
        let survey = fits.then(|| self.terrain.survey_at(piece, lifts_m))?;
        survey
            .hindrance(&self.terrain.rules)
            .is_none()
            .then_some(survey.piece)
    }

    /// The vertex whose piece joins the two.
    pub fn owner(&self, vertex: usize, neighbour: usize) -> usize {
        if self.vertices[vertex].onward == Some(neighbour) {
            vertex
        } else {
            neighbour
        }
    }

    /// Moves a vertex. `pieces` are those to each of its neighbours from there.
    pub fn shift(&mut self, vertex: usize, at: Xy, pieces: Vec<Piece>) {
        self.vertices[vertex].at = at;
        self.register(vertex);
        for (other, piece) in self.neighbours(vertex).zip(pieces).collect::<Vec<_>>() {
            let owner = self.owner(vertex, other);
            self.vertices[owner].piece = piece;
            (self.is_stirred[vertex], self.is_stirred[other]) = (true, true);
        }
    }

    /// Leads a stretch through other places between its ends, each with its lift.
    pub fn relay(&mut self, stretch: &[usize], places: &[Xy], lifts_m: &[f64], pieces: Vec<Piece>) {
        let (first, last, inside) = (
            stretch[0],
            stretch[stretch.len() - 1],
            &stretch[1..stretch.len() - 1],
        );
        let mut chain = vec![first];
        for (place, &at) in places.iter().enumerate() {
            let vertex = inside
                .get(place)
                .copied()
                .unwrap_or_else(|| self.add_vertex(first));
            let own = &mut self.vertices[vertex];
            (own.at, own.lift_m, own.is_in_hairpin) = (at, lifts_m[place], false);
            self.feeders[vertex].clear();
            self.register(vertex);
            chain.push(vertex);
        }
        for &vertex in inside.iter().skip(places.len()) {
            (self.vertices[vertex].onward, self.feeders[vertex]) = (None, Vec::new());
            self.replaced.insert(vertex, chain[chain.len() - 1]);
        }
        self.feeders[last].retain(|&feeder| feeder != stretch[stretch.len() - 2]);
        chain.push(last);
        for (ends, piece) in chain.windows(2).zip(pieces) {
            (self.vertices[ends[0]].onward, self.vertices[ends[0]].piece) = (Some(ends[1]), piece);
            self.feeders[ends[1]].push(ends[0]);
        }
        chain
            .into_iter()
            .for_each(|vertex| self.is_stirred[vertex] = true);
    }

    fn add_vertex(&mut self, like: usize) -> usize {
        self.vertices.push(Vertex {
            is_kept: false,
            ..self.vertices[like].clone()
        });
        self.feeders.push(Vec::new());
        self.costs.push(self.costs[like]);
        self.is_stirred.push(true);
        self.vertices.len() - 1
    }
}
