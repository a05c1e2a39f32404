//! The network while it is smoothed: what may be asked of it, and the two ways to change it.
//!
//! Each vertex holds the straight *piece* of road that leads on from it toward the landing. Its *feeders*
//! are the vertices whose pieces lead to it. A *stretch* is a run of vertices in the direction of the
//! landing, with no junction or loading point between its ends, which may be any vertices. A *lift* is the
//! height of the road above the ground. A vertex is *kept* if it is of a fixed road or of the plan that was started
//! from. The two changes check no limit and no cost, so their callers do that first.

use rustc_hash::FxHashMap;

use crate::accounts::{Network, Vertex, roads_of};
use crate::geometry::{Bounds, Segment, Xy};
use crate::model::{Lease, Load, Piece, Ray, UnitCosts};
use crate::search::tuning::SmoothingTuning;
use crate::terrain::{SkidView, Terrain};

/// Describes a load that is skidded to a vertex.
pub struct Skid<'a> {
    pub load: &'a Load,
    /// Each metre of the mean skidding distance costs this much, discounted.
    pub cost_per_m: f64,
    /// The view tells which places the load can be skidded to.
    pub view: SkidView<'a>,
}

/// Holds the vertices of a network, with what is needed to price and check a change to them.
pub struct Smoother<'a> {
    pub terrain: &'a Terrain,
    pub tuning: &'a SmoothingTuning,
    pub widest_bed_m: f64,
    vertices: &'a mut Vec<Vertex>,
    feeders: Vec<Vec<usize>>,
    /// Holds, for each vertex, the unit costs of the road that leads on from it.
    costs: Vec<UnitCosts>,
    /// Holds the loads of each vertex that is a loading point.
    skids: FxHashMap<usize, Vec<Skid<'a>>>,
    /// Indexes the vertices by squares of the map, each two pieces wide. A vertex that moves is also
    /// left in its old square, which does no harm.
    squares: FxHashMap<(i64, i64), Vec<usize>>,
    /// A vertex is *pending* until it is tried, and again once it or a neighbour has changed.
    is_pending: Vec<bool>,
    /// Maps each vertex that was taken out to one nearby, at which the approach of a standing load can join
    /// instead. Until the end such a vertex stays in the list, with no road.
    replaced: FxHashMap<usize, usize>,
}

impl<'a> Smoother<'a> {
    /// Starts with every vertex pending, except those that must keep their places.
    pub fn new(
        network: &'a mut Network,
        terrain: &'a Terrain,
        loads: &'a [Load],
        lease: &Lease,
        tuning: &'a SmoothingTuning,
    ) -> Self {
        let vertex_count = network.vertices.len();
        let rates = &lease.rates;
        let mut costs = vec![UnitCosts::default(); vertex_count];
        let splits_at_every_vertex = false;
        let (roads, _road_from) = roads_of(network, loads, rates, splits_at_every_vertex);
        for road in roads {
            let road_costs = rates.unit_costs(road.class, &road.traffic(rates));
            // The piece of the last vertex belongs to the next road.
            for &vertex in &road.vertices[..road.vertices.len() - 1] {
                costs[vertex] = road_costs;
            }
        }
        let mut skids: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (load, cut) in network.cuts() {
            let load = &loads[load];
            skids.entry(cut.loading_point).or_default().push(Skid {
                load,
                cost_per_m: rates.skid_cost_per_m(load, cut.stage),
                view: SkidView::new(terrain, load),
            });
        }
        let is_pending = Vec::from_iter(network.vertices.iter().map(|vertex| !vertex.is_kept));
        let mut smoother = Self {
            terrain,
            tuning,
            widest_bed_m: rates.widest_bed_m(),
            feeders: network.feeders(),
            vertices: &mut network.vertices,
            costs,
            skids,
            squares: FxHashMap::default(),
            is_pending,
            replaced: FxHashMap::default(),
        };
        for vertex in 0..vertex_count {
            smoother.add_to_square(vertex);
        }
        smoother
    }

    /// Returns the vertices that were taken out, each with the one that stands for it.
    pub fn into_replaced(self) -> FxHashMap<usize, usize> {
        self.replaced
    }

    /// Counts the vertices, including those that were taken out.
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn vertex(&self, vertex: usize) -> &Vertex {
        &self.vertices[vertex]
    }

    pub fn at(&self, vertex: usize) -> Xy {
        self.vertices[vertex].at
    }

    /// Returns a function that gives the place of each vertex, as it would be with `moved` at `to`.
    pub fn places_with(&self, moved: usize, to: Xy) -> impl Fn(usize) -> Xy + Copy {
        move |vertex| if vertex == moved { to } else { self.at(vertex) }
    }

    pub fn feeders(&self, vertex: usize) -> &[usize] {
        &self.feeders[vertex]
    }

    /// Yields the feeders of the vertex, and then the next vertex toward the landing.
    pub fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> + Clone {
        self.feeders[vertex]
            .iter()
            .copied()
            .chain(self.vertices[vertex].onward)
    }

    /// Returns two neighbours in the order in which a loaded truck passes them. The first holds the
    /// piece that joins them.
    pub fn in_haul_order(&self, vertex: usize, neighbour: usize) -> [usize; 2] {
        if self.vertices[vertex].onward == Some(neighbour) {
            [vertex, neighbour]
        } else {
            [neighbour, vertex]
        }
    }

    /// Returns the unit costs of the road that leads on from the vertex.
    pub fn costs(&self, vertex: usize) -> UnitCosts {
        self.costs[vertex]
    }

    /// Returns the loads that are skidded to the vertex.
    pub fn skids(&self, vertex: usize) -> &[Skid<'a>] {
        self.skids.get(&vertex).map_or(&[], Vec::as_slice)
    }

    pub fn is_pending(&self, vertex: usize) -> bool {
        self.is_pending[vertex]
    }

    pub fn pending_count(&self) -> usize {
        self.is_pending
            .iter()
            .filter(|&&is_pending| is_pending)
            .count()
    }

    /// Marks the vertex as tried, and returns whether it was pending.
    pub fn take_pending(&mut self, vertex: usize) -> bool {
        std::mem::take(&mut self.is_pending[vertex])
    }

    /// Tells whether the vertex may move. It may not if it is a landing, is kept, lies in a hairpin, or
    /// touches an existing or a fixed road.
    pub fn is_movable(&self, vertex: usize) -> bool {
        let starts_new_piece = |&start: &usize| !self.vertices[start].piece.is_given();
        self.vertices[vertex].onward.is_some()
            && !(self.vertices[vertex].is_in_hairpin || self.vertices[vertex].is_kept)
            && starts_new_piece(&vertex)
            && self.feeders[vertex].iter().all(starts_new_piece)
    }

    /// Tells whether the vertex may be taken out: it may move, and is no junction, dead end or loading point.
    pub fn is_removable(&self, vertex: usize) -> bool {
        self.feeders[vertex].len() == 1
            && self.is_movable(vertex)
            && !self.skids.contains_key(&vertex)
    }

    /// Tells whether a truck could turn at the vertex, if it and its neighbours were where `place_of`
    /// puts them.
    pub fn is_drivable(&self, vertex: usize, place_of: impl Fn(usize) -> Xy + Copy) -> bool {
        let Some(turning) = self.terrain.rules.turning() else {
            return true;
        };
        let at = place_of(vertex);
        let ray = |toward: usize, piece_start: usize| {
            Ray::along(place_of(toward) - at, &self.vertices[piece_start].piece)
        };
        let onward = self.vertices[vertex].onward.map(|next| ray(next, vertex));
        let feeders = self.feeders[vertex].iter();
        turning.allows_vertex(onward, feeders.map(|&feeder| ray(feeder, feeder)))
    }

    /// Tells whether the segment crosses a road. The pieces that start at the ignored vertices do not count.
    pub fn crosses_road(&self, segment: Segment, is_ignored: impl Fn(usize) -> bool) -> bool {
        self.pieces_near(segment.bounds()).any(|(start, end)| {
            segment.crosses_between_ends(Segment(self.at(start), self.at(end)))
                && !is_ignored(start)
        })
    }

    /// Yields the two ends of each piece that may reach into the bounds. A piece may come more than once.
    pub fn pieces_near(&self, bounds: Bounds) -> impl Iterator<Item = (usize, usize)> {
        // Such a piece starts no farther from them than the longest piece is long.
        let window = bounds.grown(self.terrain.longest_piece_m());
        let (west, south) = self.square_of(window.min);
        let (east, north) = self.square_of(window.max);
        (west..=east)
            .flat_map(move |x| (south..=north).filter_map(move |y| self.squares.get(&(x, y))))
            .flatten()
            .filter_map(|&start| Some((start, self.vertices[start].onward?)))
    }

    /// Measures a new piece whose ends have these lifts. Returns `None` if it is too short or too long, or
    /// if no new road may run there.
    pub fn survey(&self, segment: Segment, lifts_m: [f64; 2]) -> Option<Piece> {
        let shortest_m = self.tuning.shortest_cells * self.terrain.grid.cell_m;
        let longest_m = self.terrain.longest_piece_m() + 1e-6;
        if !(shortest_m..=longest_m).contains(&segment.length()) {
            return None;
        }
        let survey = self.terrain.survey_at(segment, lifts_m);
        if survey.hindrance(&self.terrain.rules).is_some() {
            return None;
        }
        Some(survey.piece)
    }

    /// Moves a vertex, which keeps its lift. `pieces` join its new place to its neighbours, in the order of [`Self::neighbours`].
    pub fn move_vertex(&mut self, vertex: usize, to: Xy, pieces: Vec<Piece>) {
        self.vertices[vertex].at = to;
        self.add_to_square(vertex);
        for (neighbour, piece) in Vec::from_iter(self.neighbours(vertex).zip(pieces)) {
            let [start, _] = self.in_haul_order(vertex, neighbour);
            self.vertices[start].piece = piece;
            self.is_pending[vertex] = true;
            self.is_pending[neighbour] = true;
        }
    }

    /// Leads a stretch through new `places` between its ends, each with its lift. `pieces` join the
    /// whole new line, from its first end to its last.
    pub fn replace_stretch(
        &mut self,
        stretch: &[usize],
        places: &[Xy],
        lifts_m: &[f64],
        pieces: Vec<Piece>,
    ) {
        let (first, last) = (stretch[0], stretch[stretch.len() - 1]);
        let old_inside = &stretch[1..stretch.len() - 1];

        // The old vertices are used again, as far as they go.
        let mut new_stretch = vec![first];
        for (index, &at) in places.iter().enumerate() {
            let vertex = match old_inside.get(index) {
                Some(&reused) => reused,
                None => self.add_copy_of(first),
            };
            self.vertices[vertex].at = at;
            self.vertices[vertex].lift_m = lifts_m[index];
            self.vertices[vertex].is_in_hairpin = false;
            self.feeders[vertex].clear();
            self.add_to_square(vertex);
            new_stretch.push(vertex);
        }
        for &spare in old_inside.iter().skip(places.len()) {
            self.vertices[spare].onward = None;
            self.feeders[spare] = Vec::new();
            self.replaced
                .insert(spare, new_stretch[new_stretch.len() - 1]);
        }

        self.feeders[last].retain(|&feeder| feeder != stretch[stretch.len() - 2]);
        new_stretch.push(last);
        for (ends, piece) in new_stretch.windows(2).zip(pieces) {
            let (from, to) = (ends[0], ends[1]);
            self.vertices[from].onward = Some(to);
            self.vertices[from].piece = piece;
            self.feeders[to].push(from);
        }
        for vertex in new_stretch {
            self.is_pending[vertex] = true;
        }
    }

    /// Adds a vertex on the same road as `original`, and returns its number.
    fn add_copy_of(&mut self, original: usize) -> usize {
        self.vertices.push(Vertex {
            is_kept: false,
            ..self.vertices[original].clone()
        });
        self.feeders.push(Vec::new());
        self.costs.push(self.costs[original]);
        self.is_pending.push(true);
        self.vertices.len() - 1
    }

    fn square_of(&self, at: Xy) -> (i64, i64) {
        let side_m = 2.0 * self.terrain.longest_piece_m();
        (
            (at.x / side_m).floor() as i64,
            (at.y / side_m).floor() as i64,
        )
    }

    fn add_to_square(&mut self, vertex: usize) {
        let square = self.square_of(self.at(vertex));
        let members = self.squares.entry(square).or_default();
        if !members.contains(&vertex) {
            members.push(vertex);
        }
    }
}
