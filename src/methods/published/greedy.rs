//! The published greedy method: stage by stage, add the stand whose transport costs least.
//!
//! Running Dijkstra to every stand after every addition would take hours. Each stand instead keeps a
//! lower bound on its cost, and only the stand with the lowest bound is searched for, until that
//! stand's cost is exact. The choice is the same.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::candidates::Candidates;
use super::spanning::spanning_tree;
use crate::geometry::Vector;
use crate::model::Load;
use crate::model::{Piece, Rates};
use crate::progress::Progress;
use crate::terrain::SkidView;

/// Each search looks at least this much road farther than the last.
const LEAST_STRIDE_M: f64 = 50.0;

/// A vertex or an extra point on the network.
#[derive(Clone, Copy)]
struct Point {
    onward: Option<(usize, Piece)>,
    /// The last stage in which its road was built or restored.
    open_in: usize,
    haul_per_m3: f64,
    /// Of the roads after it that are not yet open in this stage.
    restoration: f64,
}

/// The edges to the network, last first, and the point at which they end.
type Route = (Vec<(usize, usize, Piece)>, usize);

/// A load that waits in this stage.
struct Waiting {
    load: usize,
    /// Its transport cost, or a lower bound on it.
    cost: f64,
    /// Known only while `cost` is exact.
    route: Option<Route>,
    /// How far above the bound its next search looks.
    stride: f64,
    first_stride: f64,
}

struct Greedy<'g, 'a> {
    graph: &'g mut Candidates<'a>,
    loads: &'g [Load],
    rates: &'g Rates,
    skid_m: f64,
    points: Vec<Option<Point>>,
    /// The network, each point after the next one toward the landing.
    network: Vec<usize>,
    /// Per original vertex: lower bounds on the new road to the network, and on the haul of a m³.
    distances: Vec<(f64, f64)>,
    /// Per original vertex: the distance to an existing road that is not part of the network.
    to_loose_road_m: Vec<f64>,
    stage: usize,
}

/// The stage in which each load is cut, and whether any road could reach it.
/// The roads are built into `graph`.
pub fn design(
    graph: &mut Candidates,
    loads: &[Load],
    rates: &Rates,
    skid_m: f64,
    progress: &Progress,
) -> (Vec<Option<usize>>, Vec<bool>) {
    let count = graph.len();
    let (points, distances) = (
        vec![None; count],
        vec![(f64::INFINITY, f64::INFINITY); count],
    );
    let mut greedy = Greedy {
        graph,
        loads,
        rates,
        skid_m,
        points,
        network: Vec::new(),
        distances,
        to_loose_road_m: Vec::new(),
        stage: 0,
    };
    greedy.start_from_existing_roads();
    let (mut stages, mut done) = (vec![None; loads.len()], 0);
    for stage in 0..rates.stages() {
        greedy.stage = stage;
        greedy.update_restoration();
        let mut waiting = greedy.list_waiting(
            (0..loads.len())
                .filter(|&load| stages[load].is_none() && loads[load].stage <= stage)
                .collect(),
        );
        let mut room_m3 = rates.room_m3();
        while let Some(chosen) = greedy.cheapest(&mut waiting, room_m3) {
            room_m3 -= loads[chosen.load].volume_m3;
            stages[chosen.load] = Some(stage);
            greedy.develop(chosen, &mut waiting);
            done += 1;
            progress.report("adding stands", done as f64 / loads.len() as f64);
        }
    }
    let mut is_connected: Vec<_> = greedy.points.iter().map(Option::is_some).collect();
    graph.connect(&mut is_connected);
    (
        stages,
        graph.homes.iter().map(|&home| is_connected[home]).collect(),
    )
}

impl Greedy<'_, '_> {
    fn point(&self, vertex: usize) -> &Point {
        self.points[vertex]
            .as_ref()
            .expect("the vertex is on the network")
    }

    fn add_point(&mut self, vertex: usize, onward: Option<(usize, Piece)>) {
        let haul = onward.map_or(0.0, |(next, piece)| {
            self.point(next).haul_per_m3 + self.rates.least_charges(&piece).haul_per_m3
        });
        self.points.resize(self.graph.len(), None);
        self.points[vertex] = Some(Point {
            onward,
            open_in: self.stage,
            haul_per_m3: haul,
            restoration: 0.0,
        });
        self.network.push(vertex);
        let (at, per_m) = (
            self.graph.places[vertex],
            self.rates.plain_metre().haul_per_m3,
        );
        for (bounds, place) in self.distances.iter_mut().zip(&self.graph.places) {
            let distance_m = place.distance(at);
            *bounds = (
                bounds.0.min(distance_m),
                bounds.1.min(haul + per_m * distance_m),
            );
        }
    }

    /// Existing roads that lead to a landing are the first network, each by its cheapest haul.
    fn start_from_existing_roads(&mut self) {
        let mut queue: BinaryHeap<_> = self
            .graph
            .roots
            .iter()
            .map(|&root| Reverse((0, root, None::<(usize, usize)>)))
            .collect();
        while let Some(Reverse((_, vertex, via))) = queue.pop() {
            if self.points[vertex].is_none() {
                let onward = via.map(|(next, edge)| (next, self.graph.listed[next][edge].1));
                onward
                    .into_iter()
                    .for_each(|(next, piece)| _ = self.graph.build(vertex, next, piece));
                self.add_point(vertex, onward);
                let existing = self.graph.listed[vertex]
                    .iter()
                    .enumerate()
                    .filter(|(_, (_, piece))| !piece.is_new());
                let haul = |piece: &Piece| {
                    (self.point(vertex).haul_per_m3 + self.rates.least_charges(piece).haul_per_m3)
                        .to_bits()
                };
                queue.extend(existing.map(|(edge, (other, piece))| {
                    Reverse((haul(piece), *other, Some((vertex, edge))))
                }));
            }
        }
        let places = &self.graph.places;
        let loose: Vec<_> = (0..places.len())
            .filter(|&vertex| {
                self.points[vertex].is_none()
                    && !self.graph.listed[vertex].is_empty()
                    && self.graph.terrain.is_some()
            })
            .collect();
        self.to_loose_road_m = places
            .iter()
            .map(|place| {
                loose
                    .iter()
                    .map(|&vertex| place.distance(places[vertex]))
                    .fold(f64::INFINITY, f64::min)
            })
            .collect();
    }

    fn update_restoration(&mut self) {
        for &vertex in &self.network {
            if let Some(Point {
                onward: Some((next, piece)),
                open_in,
                ..
            }) = self.points[vertex]
            {
                let own = if open_in < self.stage {
                    self.rates.least_charges(&piece).restoration
                } else {
                    0.0
                };
                let total = own + self.point(next).restoration;
                self.points[vertex]
                    .iter_mut()
                    .for_each(|point| point.restoration = total);
            }
        }
    }

    /// A stand's edge in the minimum spanning tree sets how far its first search looks.
    fn list_waiting(&mut self, loads: Vec<usize>) -> Vec<Waiting> {
        let (rates, homes) = (
            self.rates,
            loads
                .iter()
                .map(|&load| self.graph.homes[load])
                .collect::<Vec<_>>(),
        );
        let tree = spanning_tree(self.graph, homes, |piece| rates.least_charges(piece).build);
        let least_stride = 1.0 + LEAST_STRIDE_M * rates.plain_metre().build;
        let stride = |load: usize| {
            tree[self.graph.homes[load]]
                .map_or(0.0, |(_, piece)| rates.least_charges(&piece).build / 4.0)
                .max(least_stride)
        };
        loads
            .into_iter()
            .map(|load| Waiting {
                load,
                cost: 0.0,
                route: None,
                stride: stride(load),
                first_stride: stride(load),
            })
            .collect()
    }

    /// What a metre of new road costs at least, with and without the haul of a load.
    fn least_per_m(&self, load: &Load) -> (f64, f64) {
        let build = self.rates.plain_metre().build * self.graph.least_effort_per_m;
        (
            build + self.rates.plain_metre().haul_per_m3 * load.volume_m3,
            build,
        )
    }

    fn cheapest(&mut self, waiting: &mut Vec<Waiting>, room_m3: f64) -> Option<Waiting> {
        let loads = self.loads;
        waiting.retain(|own| loads[own.load].volume_m3 <= room_m3);
        // Under an allowable cut, required loads get the room first.
        let rank = |own: &Waiting| {
            (
                self.rates.stage_cut_m3.is_finite() && !loads[own.load].required,
                own.cost.max(0.0).to_bits(),
            )
        };
        let may_pay = |own: &Waiting| {
            own.cost.is_finite()
                && (loads[own.load].required || own.cost <= loads[own.load].margin())
        };
        let mut queue: BinaryHeap<_> = waiting
            .iter()
            .enumerate()
            .filter(|(_, own)| may_pay(own))
            .map(|(place, own)| Reverse((rank(own), own.load, place)))
            .collect();
        while let Some(Reverse(((is_later, _), load, place))) = queue.pop() {
            if waiting[place].route.is_some() {
                return Some(waiting.swap_remove(place));
            }
            let own = &mut waiting[place];
            match self.bound_by(&loads[load], self.graph.homes[load], &self.network) {
                bound if bound > own.cost => own.cost = bound,
                _ => self.search(own),
            }
            queue.extend(may_pay(&waiting[place]).then(|| {
                Reverse((
                    (is_later, waiting[place].cost.max(0.0).to_bits()),
                    load,
                    place,
                ))
            }));
        }
        None
    }

    /// A lower bound on the cost of taking a load to any of these points, and on from there.
    fn bound_by(&self, load: &Load, home: usize, points: &[usize]) -> f64 {
        let (per_m, at) = (self.least_per_m(load).0, self.graph.places[home]);
        let by_point = |&vertex: &usize| {
            let (distance_m, point) = (at.distance(self.graph.places[vertex]), self.point(vertex));
            let by_road = per_m * distance_m.min(self.to_loose_road_m[home]);
            let by_skidding = if distance_m <= self.skid_m + 1.0 {
                self.rates
                    .skid_cost(load.volume_m3, (distance_m - 1.0).max(0.0))
            } else {
                f64::INFINITY
            };
            by_road.min(by_skidding) + point.restoration + load.volume_m3 * point.haul_per_m3
        };
        points.iter().map(by_point).fold(f64::INFINITY, f64::min)
    }

    /// The vertices that a route from `home` under the limit could use, each with the least that is
    /// left to pay from there. `rough` is a looser such bound.
    fn promising(
        &self,
        home: usize,
        per_m: f64,
        limit: f64,
        rough: impl Fn(usize) -> f64,
    ) -> Vec<(usize, f64)> {
        let places = &self.graph.places;
        let all = (0..if self.graph.terrain.is_some() {
            self.graph.len()
        } else {
            0
        })
            .map(|vertex| (vertex, rough(vertex)));
        // Existing roads are cheaper than any straight line.
        if per_m * self.to_loose_road_m[home] < limit {
            return all.collect();
        }
        let is_under = |&(vertex, left): &(usize, f64)| {
            per_m * places[home].distance(places[vertex]) + left < limit
        };
        let (mut ends, others): (Vec<_>, Vec<_>) = all
            .filter(is_under)
            .partition(|&(vertex, _)| self.points[vertex].is_some());
        let left_from = |vertex: usize| {
            ends.iter()
                .map(|&(end, entry)| per_m * places[vertex].distance(places[end]) + entry)
                .fold(f64::INFINITY, f64::min)
        };
        let others: Vec<_> = others
            .into_iter()
            .map(|(vertex, _)| (vertex, left_from(vertex)))
            .filter(is_under)
            .collect();
        ends.extend(others);
        ends
    }

    /// Dijkstra from the load to the network, guided by the bounds, over routes under a limit.
    fn search(&mut self, own: &mut Waiting) {
        let (load, home, rates) = (
            &self.loads[own.load],
            self.graph.homes[own.load],
            self.rates,
        );
        let (per_m, build_per_m) = self.least_per_m(load);
        let weight = |piece: &Piece| {
            let reopening = if piece.is_new() || self.stage == 0 {
                0.0
            } else {
                rates.least_charges(piece).restoration
            };
            rates.least_charges(piece).build
                + reopening
                + load.volume_m3 * rates.least_charges(piece).haul_per_m3
        };
        let entry = |point: &Point| point.restoration + load.volume_m3 * point.haul_per_m3;
        let estimate = |vertex: usize| match &self.points[vertex] {
            Some(point) => entry(point),
            None => (build_per_m * self.distances[vertex].0
                + load.volume_m3 * self.distances[vertex].1)
                .min(per_m * self.to_loose_road_m[vertex]),
        };
        let mut limit = own.cost.max(estimate(home)) + own.stride;
        if let Some(terrain) = self.graph.terrain {
            let view = SkidView::new(&terrain.obstacles, load.centre, self.skid_m);
            let in_reach = self
                .network
                .iter()
                .filter(|&&vertex| view.reaches(self.graph.places[vertex]));
            let costs = in_reach.map(|&vertex| {
                (
                    rates.skid_cost(load.volume_m3, load.skid_m(self.graph.places[vertex]))
                        + entry(self.point(vertex)),
                    vertex,
                )
            });
            if let Some((cost, vertex)) = costs.min_by(|a, b| a.0.total_cmp(&b.0)) {
                (limit, own.route) = (cost, Some((Vec::new(), vertex)));
            }
        }
        // Each label is a vertex, the label before it, the edge unless it is yet to be priced, and the cost so far.
        let mut labels = vec![(home, 0, Some(Piece::default()), 0.0)];
        let promising = self.promising(home, per_m, limit, estimate);
        let mut queue = BinaryHeap::from([Reverse((estimate(home).to_bits(), 0))]);
        let mut settled: FxHashMap<usize, f64> = FxHashMap::default();
        let mut is_cut_short = self.graph.terrain.is_some() && promising.len() < self.graph.len();
        while let Some(Reverse((key, index))) = queue.pop() {
            let (vertex, before, edge, cost) = labels[index];
            if f64::from_bits(key) >= limit {
                is_cut_short = true;
                break;
            }
            if settled.get(&vertex).is_some_and(|&least| least <= cost) {
                continue;
            }
            if edge.is_none() {
                if let Some(piece) = self.graph.straight(labels[before].0, vertex) {
                    labels[index] = (
                        vertex,
                        before,
                        Some(piece),
                        labels[before].3 + weight(&piece),
                    );
                    let left = if self.points[vertex].is_some() {
                        estimate(vertex)
                    } else {
                        f64::from_bits(key) - cost
                    };
                    queue.push(Reverse((
                        (labels[index].3 + left.max(0.0)).to_bits(),
                        index,
                    )));
                }
                continue;
            }
            if self.points[vertex].is_some() {
                let way = std::iter::successors(Some(index), |&index| Some(labels[index].1))
                    .take_while(|&index| index != 0);
                let edges = way.map(|index| {
                    (
                        labels[labels[index].1].0,
                        labels[index].0,
                        labels[index].2.unwrap_or_default(),
                    )
                });
                (limit, own.route) = (f64::from_bits(key), Some((edges.collect(), vertex)));
                break;
            }
            settled.insert(vertex, cost);
            let listed = self.graph.listed[vertex]
                .iter()
                .map(|&(other, piece)| (other, Some(piece), weight(&piece), estimate(other)));
            let straight = promising.iter().map(|&(other, left)| {
                (
                    other,
                    None,
                    per_m * self.graph.places[vertex].distance(self.graph.places[other]),
                    left,
                )
            });
            for (other, edge, step, left) in listed.chain(straight) {
                let key = cost + step + left;
                is_cut_short |= key >= limit;
                if key < limit {
                    queue.push(Reverse((key.to_bits(), labels.len())));
                    labels.push((other, index, edge, cost + step));
                }
            }
        }
        own.cost = if own.route.is_some() || is_cut_short {
            limit
        } else {
            f64::INFINITY
        };
        own.stride *= if own.route.is_some() { 1.0 } else { 2.0 };
    }

    /// Builds the chosen route, and lowers the bounds of the others by what it may save them.
    fn develop(&mut self, chosen: Waiting, waiting: &mut [Waiting]) {
        let Some((edges, junction)) = chosen.route else {
            return;
        };
        let (restored, first_new) = (self.point(junction).restoration, self.network.len());
        let mut next = Some(junction);
        while let Some(point) = next
            .and_then(|vertex| self.points[vertex].as_mut())
            .filter(|point| point.restoration > 0.0)
        {
            (point.open_in, next) = (self.stage, point.onward.map(|(next, _)| next));
        }
        if restored > 0.0 {
            self.update_restoration();
        }
        for (from, to, piece) in edges {
            let pieces = self.graph.build(from, to, piece);
            for (place, &onward) in pieces.iter().enumerate().rev() {
                self.add_point(
                    place.checked_sub(1).map_or(from, |before| pieces[before].0),
                    Some(onward),
                );
            }
        }
        for own in waiting {
            let by_new_points = self.bound_by(
                &self.loads[own.load],
                self.graph.homes[own.load],
                &self.network[first_new..],
            );
            let bound = by_new_points.min(own.cost - restored);
            let is_overbuilt =
                |(edges, _): &Route| edges.iter().any(|edge| self.points[edge.0].is_some());
            if bound < own.cost || own.route.as_ref().is_some_and(is_overbuilt) {
                (own.cost, own.route, own.stride) = (bound, None, own.first_stride);
            }
        }
    }
}
