//! Takes the roads off the grid: straightens them, eases their vertices and rounds their corners.
//!
//! Every change is priced by the cost model, in the road's own class and flow, and is made only if it
//! is no dearer and keeps every limit: grade, no-go, radius, skidding, and no new crossing.

use rustc_hash::FxHashMap;

use super::network::{Network, Vertex};
use super::roads::roads_of;
use crate::design::crosses_between_ends;
use crate::geometry::{Segment, Vector, Xy, xy};
use crate::graph::Load;
use crate::rates::{Piece, Rates};
use crate::terrain::{Ray, SkidView, Terrain};

/// No piece is made shorter than this share of a cell.
const SHORTEST_CELLS: f64 = 0.3;
/// Corners that turn by more than about 20° are rounded.
const CORNER_COSINE: f64 = 0.94;
/// A bend of one radian is worth this many cells of road, so that small savings do not buy wiggles.
const BEND_CELLS: f64 = 0.25;

/// A junction moves a few metres a pass, so small networks get many more passes.
const LEAST_TRIES_A_PASS: usize = 3000;

/// The discounted cost of a road per metre of effort and of length, and per unit of crossing cost.
#[derive(Clone, Copy, Default)]
struct Tariff([f64; 3]);

impl Tariff {
    fn cost(self, piece: &Piece) -> f64 {
        self.0[0] * piece.effort_m + self.0[1] * piece.length_m + self.0[2] * piece.crossing_cost
    }

    fn per_m(self) -> f64 {
        self.0[0] + self.0[1]
    }
}

/// A load's centre, its discounted cost per metre of skidding, and where it can be skidded.
struct Skid {
    centre: Xy,
    per_m: f64,
    view: SkidView,
}

struct Smoother<'a> {
    terrain: &'a Terrain<'a>,
    vertices: &'a mut Vec<Vertex>,
    feeders: Vec<Vec<usize>>,
    tariffs: Vec<Tariff>,
    skids: FxHashMap<usize, Vec<Skid>>,
    /// Vertices by the square, one piece wide, in which they are or once were.
    squares: FxHashMap<(i64, i64), Vec<usize>>,
    /// Whether anything has changed beside the vertex since it was last tried.
    is_stirred: Vec<bool>,
    /// For a vertex that was taken out, one nearby that stands for it.
    replaced: FxHashMap<usize, usize>,
}

/// New roads get their exact prices in any case.
pub fn smooth(network: &mut Network, terrain: &Terrain, loads: &[Load], rates: &Rates, skid_m: f64, passes: usize) {
    use rayon::prelude::*;
    let places: Vec<_> = network.vertices.iter().map(|vertex| vertex.at).collect();
    network.vertices.par_iter_mut().filter(|vertex| vertex.piece.is_new()).for_each(|vertex| {
        vertex
            .onward
            .into_iter()
            .for_each(|next| vertex.piece = terrain.survey(Segment(vertex.at, places[next])).piece);
    });
    let mut tariffs = vec![Tariff::default(); places.len()];
    for road in roads_of(network, loads, rates, false).0 {
        let cost =
            |piece: Piece| rates.cost_in_class(&piece, &rates.traffic(&road.flows_m3), &rates.classes[road.class]);
        let tariff = Tariff(
            [Piece::new_road(0.0, 1.0, 0.0), Piece::new_road(1.0, 0.0, 0.0), Piece::new_road(0.0, 0.0, 1.0)].map(cost),
        );
        road.vertices[..road.vertices.len() - 1].iter().for_each(|&vertex| tariffs[vertex] = tariff);
    }
    let mut skids: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (load, vertex, stage) in network.cuts() {
        let (centre, per_m) =
            (loads[load].centre, rates.skid_cost(loads[load].volume_m3, 1.0) * rates.discounts[stage]);
        skids.entry(vertex).or_default().push(Skid {
            centre,
            per_m,
            view: terrain.obstacles.skid_view(centre, skid_m),
        });
    }
    let (feeders, is_stirred) = (network.feeders(), vec![true; places.len()]);
    let mut smoother = Smoother {
        terrain,
        vertices: &mut network.vertices,
        feeders,
        tariffs,
        skids,
        squares: FxHashMap::default(),
        is_stirred,
        replaced: FxHashMap::default(),
    };
    (0..places.len()).for_each(|vertex| smoother.register(vertex));
    let mut tries = (passes * places.len()).max(passes * LEAST_TRIES_A_PASS);
    for pass in 0.. {
        let stirred = smoother.is_stirred.iter().filter(|&&is_stirred| is_stirred).count();
        if stirred == 0 || stirred > tries {
            break;
        }
        // Every pass also walks all the vertices.
        tries = tries.saturating_sub(stirred.max(places.len() / 4));
        smoother.straighten_all();
        let step_m = terrain.grid.cell_m * [0.3, 0.15, 0.08][pass % 3];
        (0..smoother.vertices.len()).for_each(|vertex| smoother.ease(vertex, step_m, skid_m));
    }
    (0..smoother.vertices.len()).for_each(|vertex| smoother.round(vertex));
    let replaced = smoother.replaced;
    network.remove_vertices(&replaced);
}

impl Smoother<'_> {
    fn at(&self, vertex: usize) -> Xy {
        self.vertices[vertex].at
    }

    fn square(&self, at: Xy) -> (i64, i64) {
        let side = 2.0 * self.terrain.longest_piece_m();
        ((at.x / side).floor() as i64, (at.y / side).floor() as i64)
    }

    fn register(&mut self, vertex: usize) {
        let own = self.squares.entry(self.square(self.at(vertex))).or_default();
        own.extend(Some(vertex).filter(|vertex| !own.contains(vertex)));
    }

    /// Whether the vertex may move: it lies between new roads only, and is no landing.
    fn is_free(&self, vertex: usize) -> bool {
        let is_new = |&vertex: &usize| self.vertices[vertex].piece.is_new();
        self.vertices[vertex].onward.is_some() && is_new(&vertex) && self.feeders[vertex].iter().all(is_new)
    }

    /// Whether the vertex may also be taken out.
    fn is_plain(&self, vertex: usize) -> bool {
        self.feeders[vertex].len() == 1 && self.is_free(vertex) && !self.skids.contains_key(&vertex)
    }

    fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> + Clone {
        self.feeders[vertex].iter().copied().chain(self.vertices[vertex].onward)
    }

    /// Whether a truck can take the vertex, were it at `at` and its neighbours where `place` puts them.
    fn is_drivable(&self, vertex: usize, at: Xy, place: impl Fn(usize) -> Xy + Copy) -> bool {
        let ray = |to: usize, owner: usize| Ray { toward: place(to) - at, is_new: self.vertices[owner].piece.is_new() };
        let onward = self.vertices[vertex].onward.map(|next| ray(next, vertex));
        self.terrain.turning().is_none_or(|turning| {
            turning.allows_vertex(onward, self.feeders[vertex].iter().map(|&feeder| ray(feeder, feeder)))
        })
    }

    /// Whether the piece crosses a road, leaving out the pieces that start at the `ignored` vertices.
    fn is_crossed(&self, piece: Segment, ignored: impl Fn(usize) -> bool) -> bool {
        let reach = piece.bounds().grown(self.terrain.longest_piece_m());
        let (low, high) = (self.square(reach.min), self.square(reach.max));
        let near =
            (low.0..=high.0).flat_map(|x| (low.1..=high.1).filter_map(move |y| self.squares.get(&(x, y)))).flatten();
        let mut roads =
            near.filter_map(|&other| Some((other, Segment(self.at(other), self.at(self.vertices[other].onward?)))));
        roads.any(|(other, road)| crosses_between_ends(piece, road) && !ignored(other))
    }

    fn price(&self, piece: Segment) -> Option<Piece> {
        let fits = (SHORTEST_CELLS * self.terrain.grid.cell_m..=self.terrain.longest_piece_m() + 1e-6)
            .contains(&piece.length());
        fits.then(|| self.terrain.new_road(piece)).flatten()
    }

    fn straighten_all(&mut self) {
        for start in 0..self.vertices.len() {
            let onward =
                |&vertex: &usize| self.vertices[vertex].onward.filter(|_| vertex == start || self.is_plain(vertex));
            if !self.is_plain(start) && self.vertices[start].piece.is_new() {
                let stretch: Vec<_> = std::iter::successors(Some(start), onward).collect();
                if stretch.iter().any(|&vertex| self.is_stirred[vertex]) {
                    self.straighten(&stretch);
                }
            }
        }
    }

    /// Tries the chord; failing that, splits where the road is farthest from it, as Douglas–Peucker does.
    fn straighten(&mut self, stretch: &[usize]) {
        let [first, .., _, last] = *stretch else { return };
        let chord = Segment(self.at(first), self.at(last));
        let offsets = (1..stretch.len() - 1).map(|place| (chord.distance(self.at(stretch[place])), place));
        let Some((offset_m, farthest)) = offsets.max_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        let line: Vec<_> = chord.divided(0.92 * self.terrain.longest_piece_m()).collect();
        if (offset_m > 0.01 || line.len() + 1 < stretch.len()) && !self.replace(stretch, &line) {
            self.straighten(&stretch[..=farthest]);
            self.straighten(&stretch[farthest..]);
        }
    }

    /// Replaces the inside of a stretch by the `line`, which ends at the stretch's last vertex.
    fn replace(&mut self, stretch: &[usize], line: &[Xy]) -> bool {
        let (first, last, inside) = (stretch[0], stretch[stretch.len() - 1], &stretch[1..stretch.len() - 1]);
        let (tariff, places) = (self.tariffs[first], [&[self.at(first)], line].concat());
        let segments = || places.windows(2).map(|ends| Segment(ends[0], ends[1]));
        let moved = |old: usize, to: Xy| move |vertex: usize| if vertex == old { Some(to) } else { None };
        let (near_first, near_last) =
            (moved(stretch[1], places[1]), moved(stretch[stretch.len() - 2], places[places.len() - 2]));
        let turns_inside = self.terrain.turning().is_none_or(|turning| {
            places.windows(3).all(|three| turning.allows_bend(three[0] - three[1], three[2] - three[1]))
        });
        if !(turns_inside
            && self.is_drivable(first, places[0], |vertex| near_first(vertex).unwrap_or(self.at(vertex)))
            && self.is_drivable(last, self.at(last), |vertex| near_last(vertex).unwrap_or(self.at(vertex))))
        {
            return false;
        }
        let mut budget =
            stretch[..stretch.len() - 1].iter().map(|&vertex| tariff.cost(&self.vertices[vertex].piece)).sum::<f64>()
                * (1.0 + 1e-12);
        let affordable = |segment| {
            let piece = self.price(segment)?;
            budget -= tariff.cost(&piece);
            (budget >= 0.0).then_some(piece)
        };
        let Some(pieces) = segments().map(affordable).collect::<Option<Vec<_>>>() else { return false };
        let is_own = |vertex: usize| vertex == first || inside.contains(&vertex);
        if line[..line.len() - 1].iter().any(|&at| self.terrain.obstacles.is_in_stream(at))
            || segments().any(|segment| self.is_crossed(segment, is_own))
        {
            return false;
        }
        let mut chain = vec![first];
        for (place, &at) in line[..line.len() - 1].iter().enumerate() {
            let vertex = inside.get(place).copied().unwrap_or_else(|| self.add_vertex(first));
            self.vertices[vertex].at = at;
            self.register(vertex);
            chain.push(vertex);
        }
        for &vertex in inside.iter().skip(line.len() - 1) {
            (self.vertices[vertex].onward, self.feeders[vertex]) = (None, Vec::new());
            self.replaced.insert(vertex, chain[chain.len() - 1]);
        }
        self.feeders[last].retain(|&feeder| feeder != stretch[stretch.len() - 2]);
        chain[1..].iter().for_each(|&vertex| self.feeders[vertex].clear());
        chain.push(last);
        for (ends, piece) in chain.windows(2).zip(pieces) {
            (self.vertices[ends[0]].onward, self.vertices[ends[0]].piece) = (Some(ends[1]), piece);
            self.feeders[ends[1]].push(ends[0]);
        }
        chain.into_iter().for_each(|vertex| self.is_stirred[vertex] = true);
        true
    }

    fn add_vertex(&mut self, like: usize) -> usize {
        self.vertices.push(self.vertices[like].clone());
        self.feeders.push(Vec::new());
        self.tariffs.push(self.tariffs[like]);
        self.is_stirred.push(true);
        self.vertices.len() - 1
    }

    /// How much the road bends at this vertex and beside it, in squared radians or nearly so.
    fn bending(&self, vertex: usize, at: Xy) -> f64 {
        let place = |other: usize| if other == vertex { at } else { self.at(other) };
        let bend = |middle: usize| match (&self.feeders[middle][..], self.vertices[middle].onward) {
            (&[feeder], Some(next)) => {
                let (a, b) = (place(middle) - place(feeder), place(next) - place(middle));
                2.0 - 2.0 * a.dot(b) / (a.dot(a) * b.dot(b)).sqrt()
            }
            _ => 0.0,
        };
        self.neighbours(vertex).chain([vertex]).map(bend).sum()
    }

    /// The vertex whose piece joins the two.
    fn owner(&self, vertex: usize, neighbour: usize) -> usize {
        if self.vertices[vertex].onward == Some(neighbour) { vertex } else { neighbour }
    }

    /// Moves a vertex the way that its roads and skid trails pull it, or sideways to better ground.
    fn ease(&mut self, vertex: usize, step_m: f64, skid_m: f64) {
        if !std::mem::take(&mut self.is_stirred[vertex]) || !self.is_free(vertex) {
            return;
        }
        let skids = self.skids.get(&vertex).map_or(&[][..], Vec::as_slice);
        let (here, tariff) = (self.at(vertex), self.tariffs[vertex]);
        let pulls =
            self.neighbours(vertex).map(|other| (self.at(other), self.tariffs[self.owner(vertex, other)].per_m()));
        let pulls = pulls.chain(skids.iter().map(|skid| (skid.centre, skid.per_m)));
        let within_reach = |at: Xy| {
            skids.iter().fold(at, |at, skid| {
                Segment(skid.centre, at).at(((skid_m - 0.01) / skid.centre.distance(at)).clamp(0.0, 1.0))
            })
        };
        // Weiszfeld's steps toward the point where the pulls balance.
        let balance = (0..3).fold(here, move |at, _| {
            let weights = pulls.clone().map(|(to, per_m)| (to, per_m / to.distance(at).max(0.01)));
            let (sum, total) = weights
                .fold((Xy::zero(), 0.0), |(sum, total), (to, weight)| (sum + (to - at) * weight, total + weight));
            if total > 0.0 { within_reach(at + sum / total) } else { at }
        });
        let along = self.neighbours(vertex).last().map_or(here, |next| self.at(next))
            - self.feeders[vertex].first().map_or(here, |&feeder| self.at(feeder));
        let along = along * (step_m / along.length());
        let steps =
            [balance - here, (balance - here) * 0.4, xy(along.y, -along.x), xy(-along.y, along.x), along, -along];

        let skidding = |at: Xy| skids.iter().map(|skid| skid.per_m * skid.centre.distance(at)).sum::<f64>();
        let owners = self.neighbours(vertex).map(|other| self.owner(vertex, other));
        let cost_here =
            skidding(here) + owners.map(|owner| self.tariffs[owner].cost(&self.vertices[owner].piece)).sum::<f64>();
        let per_bend = BEND_CELLS * self.terrain.grid.cell_m * tariff.per_m();
        let piece_to = |at: Xy, other: usize| {
            if self.owner(vertex, other) == vertex { Segment(at, self.at(other)) } else { Segment(self.at(other), at) }
        };
        let mut best: Option<(Xy, Vec<Piece>)> = None;
        let mut to_beat = cost_here + per_bend * self.bending(vertex, here) - 0.02 * tariff.per_m();
        for at in steps.into_iter().map(|step| within_reach(here + step)).filter(|at| at.distance(here) > 0.1) {
            let Some(pieces) =
                self.neighbours(vertex).map(|other| self.price(piece_to(at, other))).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let cost = skidding(at)
                + self
                    .neighbours(vertex)
                    .zip(&pieces)
                    .map(|(other, piece)| self.tariffs[self.owner(vertex, other)].cost(piece))
                    .sum::<f64>();
            if cost > cost_here {
                continue;
            }
            let (score, place) =
                (
                    cost + per_bend * self.bending(vertex, at),
                    |other: usize| if other == vertex { at } else { self.at(other) },
                );
            let is_own = |other: usize| other == vertex || self.vertices[other].onward == Some(vertex);
            if score < to_beat
                && self.neighbours(vertex).chain([vertex]).all(|other| self.is_drivable(other, place(other), place))
                && skids.iter().all(|skid| skid.view.reaches(at))
                && !self.terrain.obstacles.is_in_stream(at)
                && !self.neighbours(vertex).any(|other| self.is_crossed(piece_to(at, other), is_own))
            {
                (to_beat, best) = (score, Some((at, pieces)));
            }
        }
        let Some((at, pieces)) = best else { return };
        self.vertices[vertex].at = at;
        self.register(vertex);
        for (other, piece) in self.neighbours(vertex).zip(pieces).collect::<Vec<_>>() {
            let owner = self.owner(vertex, other);
            self.vertices[owner].piece = piece;
            (self.is_stirred[vertex], self.is_stirred[other]) = (true, true);
        }
    }

    /// Cuts a sharp corner into two gentle ones.
    fn round(&mut self, vertex: usize) {
        let (true, Some(next)) = (self.is_plain(vertex), self.vertices[vertex].onward) else { return };
        let (feeder, corner) = (self.feeders[vertex][0], self.at(vertex));
        let (back, ahead) = (self.at(feeder) - corner, self.at(next) - corner);
        if -back.dot(ahead) < CORNER_COSINE * back.length() * ahead.length() {
            let cut_m = back.length().min(ahead.length()) / 3.0;
            self.replace(
                &[feeder, vertex, next],
                &[corner + back * (cut_m / back.length()), corner + ahead * (cut_m / ahead.length()), self.at(next)],
            );
        }
    }
}
