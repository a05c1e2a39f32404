//! Estimates the road that each standing load would need, so that the accounts can say why it stands.
//!
//! Such a road is the load's *approach*. It is the one of least *effort*, or terrain-weighted length, and
//! it is never built. Each stand is judged as if it alone were added to the design.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::design::Design;
use super::sweep::{Efforts, NO_TAG, SweepSeed, SweptNode, sweep};
use super::task::Task;
use crate::accounts::Approach;
use crate::geometry::{PointIndex, Segment, Xy};
use crate::graph::{Exit, Lattice, Node};
use crate::model::{BySeason, Load, Piece};
use crate::terrain::Terrain;

/// Returns, for each load, its approach and the node at which that meets the design's roads or a landing.
///
/// A load that is cut, or that no road can reach, has none. A road that several parts of one stand share
/// is booked to the first of them.
pub fn approaches(
    task: Task,
    design: &Design,
    terrain: Option<&Terrain>,
) -> Vec<Option<(Approach, Node)>> {
    let needs_approach =
        |&load: &usize| design.cuts[load].is_none() && !task.access[load].is_empty();
    let standing: Vec<_> = (0..task.loads.len()).filter(needs_approach).collect();
    let mut approaches = vec![None; task.loads.len()];
    if standing.is_empty() {
        return approaches;
    }
    let finder = ApproachFinder::new(task, design, terrain);
    let stands = standing.par_chunk_by(|&a, &b| task.loads[a].stand == task.loads[b].stand);
    let roads: Vec<_> = stands
        .flat_map_iter(|loads| finder.roads_of_stand(loads))
        .collect();
    for road in roads {
        approaches[road.load] = Some((road.approach, road.junction));
    }
    approaches
}

/// Holds the approach of a load, with the nodes at its two ends.
#[derive(Clone, Copy)]
struct ApproachRoad {
    load: usize,
    loading_point: Node,
    /// The road meets the design's roads, or a landing, at this node.
    junction: Node,
    approach: Approach,
}

/// Knows the easiest way from every node to the design's roads.
struct ApproachFinder<'a> {
    task: Task<'a>,
    /// There is no terrain where roads may run only on listed links.
    terrain: Option<&'a Terrain>,
    efforts: Efforts<'a>,
    /// Holds each node's effort to the design's roads. Its tag is the next node on the way there.
    to_design: Vec<SweptNode>,
    /// Holds the last stage in which the design sets up each machine at each node, by the node and the machine.
    last_setups: FxHashMap<(Node, u8), usize>,
}

impl<'a> ApproachFinder<'a> {
    fn new(task: Task<'a>, design: &Design, terrain: Option<&'a Terrain>) -> Self {
        let efforts = Efforts::new(task);
        let on_roads = design.edges.iter().map(|edge| edge.from);
        let seeds: Vec<_> = on_roads
            .chain(task.graph.roots.iter().copied())
            .map(|node| SweepSeed {
                node,
                effort: 0.0,
                tag: NO_TAG,
            })
            .collect();
        let mut last_setups = FxHashMap::default();
        for (load, cut) in task.loads.iter().zip(&design.cuts) {
            if let Some(cut) = cut
                && load.machine.setup_cost > 0.0
            {
                let last = last_setups
                    .entry((cut.loading_point, load.machine.number))
                    .or_default();
                *last = cut.stage.max(*last);
            }
        }
        Self {
            task,
            last_setups,
            terrain: task.graph.landscape().and(terrain),
            to_design: sweep(&efforts, &seeds, |node, _| node),
            efforts,
        }
    }

    /// Finds the roads of the standing loads of one stand, in the order of their distance from the design.
    ///
    /// The first gets a road to the design. Each other load gets a spur from the nearest loading point so
    /// far, unless a separate road is cheaper.
    fn roads_of_stand(&self, loads: &[usize]) -> Vec<ApproachRoad> {
        let task = self.task;
        let to_design_m = |node: Node| f64::from(self.to_design[node as usize].effort);
        let mut nearest_first = Vec::new();
        for &load in loads {
            if let Some((loading_point, cost)) = self.best_loading_point(load, None, to_design_m) {
                nearest_first.push((load, loading_point, cost));
            }
        }
        nearest_first.sort_by(|&(_, a, _), &(_, b, _)| to_design_m(a).total_cmp(&to_design_m(b)));

        let stand_m3 = loads.iter().map(|&load| task.loads[load].volume_m3).sum();
        let mut roads: Vec<ApproachRoad> = Vec::new();
        let mut loading_points = PointIndex::new([]);
        for (load, loading_point, separate_cost) in nearest_first {
            let nearest_road = loading_points.nearest(task.loads[load].centre);
            let road = nearest_road
                .and_then(|trunk| self.spur(load, roads[trunk as usize], separate_cost))
                .or_else(|| self.separate_road(load, loading_point, stand_m3));
            let Some(mut road) = road else {
                continue;
            };
            road.approach.skid_m = task.graph.skid_m(&task.loads[load], road.loading_point);
            if let Some(at) = task.graph.place(road.loading_point) {
                loading_points.insert(at, roads.len() as u32);
            }
            roads.push(road);
        }
        roads
    }

    /// Returns the loading point at which road, set-up and skidding cost the least, and that cost. `road_m`
    /// gives the effort of the road from a node.
    fn best_loading_point(
        &self,
        load: usize,
        trunk: Option<&ApproachRoad>,
        road_m: impl Fn(Node) -> f64,
    ) -> Option<(Node, f64)> {
        self.task.access[load]
            .nodes()
            .map(|node| {
                (
                    node,
                    self.road_and_skid_cost(load, node, road_m(node))
                        + self.setup_cost(load, node, trunk),
                )
            })
            .filter(|(_, cost)| cost.is_finite())
            .min_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    /// Returns what it costs to set up the load's machine at a node. That is nothing where the design, or the load
    /// of the `trunk`, has that machine already.
    fn setup_cost(&self, load: usize, node: Node, trunk: Option<&ApproachRoad>) -> f64 {
        let Load {
            machine,
            earliest_stage,
            ..
        } = &self.task.loads[load];
        if machine.setup_cost == 0.0 {
            return 0.0;
        }
        let is_of_design = self.last_setups.get(&(node, machine.number)) >= Some(earliest_stage);
        let is_of_trunk = trunk.is_some_and(|trunk| {
            trunk.loading_point == node
                && self.task.loads[trunk.load].machine.number == machine.number
        });
        if is_of_design || is_of_trunk {
            0.0
        } else {
            machine.setup_cost
        }
    }

    fn road_and_skid_cost(&self, load: usize, loading_point: Node, road_m: f64) -> f64 {
        let load = &self.task.loads[load];
        let skid_m = self.task.graph.skid_m(load, loading_point);
        road_m * self.task.rates.plain_metre().build + load.skid_cost(skid_m)
    }

    /// Returns a straight spur to the loading point of another load's road, if it is allowed and costs no
    /// more than `most_cost`. The spur is empty where the two loads share that loading point.
    fn spur(&self, load: usize, trunk: ApproachRoad, most_cost: f64) -> Option<ApproachRoad> {
        let task = self.task;
        let place = |node| task.graph.place(node).unwrap_or_default();
        let spur_from = |node| Segment(place(node), place(trunk.loading_point));
        let (loading_point, _) =
            self.best_loading_point(load, Some(&trunk), |node| spur_from(node).length())?;
        let pieces = if loading_point == trunk.loading_point {
            Vec::new()
        } else {
            self.terrain?.straight_road(spur_from(loading_point))?
        };
        // The timber is hauled over the trunk too, but the building of that is already booked.
        let mut approach = Approach {
            setup_cost: self.setup_cost(load, loading_point, Some(&trunk)),
            new_road_m: 0.0,
            road_cost: BySeason::both(0.0),
            ..trunk.approach
        };
        approach.extend(&pieces, task.loads[load].volume_m3, task.rates);
        let cost = self.road_and_skid_cost(load, loading_point, self.effort_m(&pieces).into());
        (cost + approach.setup_cost <= most_cost).then_some(ApproachRoad {
            load,
            loading_point,
            junction: trunk.junction,
            approach,
        })
    }

    /// Returns the easiest road from the loading point to the design, in the class that suits `volume_m3`.
    fn separate_road(
        &self,
        load: usize,
        loading_point: Node,
        volume_m3: f64,
    ) -> Option<ApproachRoad> {
        let next_node = |&node: &Node| match self.to_design[node as usize].tag {
            NO_TAG => None,
            next => Some(next),
        };
        let nodes: Vec<_> = std::iter::successors(Some(loading_point), next_node).collect();
        let mut pieces = nodes
            .windows(2)
            .map(|ends| self.easiest_piece(ends[0], ends[1]))
            .collect::<Option<Vec<_>>>()?;
        if let Some(terrain) = self.terrain {
            let places =
                Vec::from_iter(nodes.iter().filter_map(|&node| self.task.graph.place(node)));
            pieces = self.straightened(&places, &pieces, terrain);
        }
        let mut approach = Approach {
            setup_cost: self.setup_cost(load, loading_point, None),
            ..Approach::default()
        };
        approach.extend(&pieces, volume_m3, self.task.rates);
        Some(ApproachRoad {
            load,
            loading_point,
            junction: nodes[nodes.len() - 1],
            approach,
        })
    }

    /// Takes the zigzag out of a way over the lattice, which makes it up to 8 % too long.
    ///
    /// A straight road replaces the whole way if that is allowed and no harder. If not, the way is split in
    /// two and each half is tried. Existing roads stay as they are.
    fn straightened(&self, places: &[Xy], pieces: &[Piece], terrain: &Terrain) -> Vec<Piece> {
        if pieces.len() < 2 {
            return pieces.to_vec();
        }
        if pieces.iter().all(Piece::is_new)
            && let Some(straight) = terrain.straight_road(Segment(places[0], places[pieces.len()]))
            && self.effort_m(&straight) <= self.effort_m(pieces)
        {
            return straight;
        }
        // The split is where new road first meets existing road, or else in the middle.
        let last_alike = pieces
            .windows(2)
            .position(|pair| pair[0].is_new() != pair[1].is_new());
        let split = last_alike.map_or(pieces.len() / 2, |index| index + 1);
        let first_half = self.straightened(&places[..=split], &pieces[..split], terrain);
        let second_half = self.straightened(&places[split..], &pieces[split..], terrain);
        [first_half, second_half].concat()
    }

    /// Returns the piece of least effort among those that join two nodes, since a sweep keeps only the nodes.
    fn easiest_piece(&self, from: Node, to: Node) -> Option<Piece> {
        let graph = self.task.graph;
        let links = graph.links.from(from).iter().filter(|link| link.to == to);
        let on_lattice = graph
            .landscape()
            .and_then(|landscape| ramp_or_step(&landscape.lattice, from, to));
        links
            .map(|link| link.piece)
            .chain(on_lattice)
            .min_by(|a, b| {
                self.efforts
                    .of_piece(a)
                    .total_cmp(&self.efforts.of_piece(b))
            })
    }

    fn effort_m(&self, pieces: &[Piece]) -> f32 {
        pieces
            .iter()
            .map(|piece| self.efforts.of_piece(piece))
            .sum()
    }
}

/// Returns the piece of the ramp between two nodes or, if there is none, that of the step between them.
fn ramp_or_step(lattice: &Lattice, from: Node, to: Node) -> Option<Piece> {
    let is_ramp = |exit: &&Exit| {
        !lattice.curves[exit.curve].is_hairpin && lattice.curves.end(from, exit.curve) == to
    };
    match lattice.curves.from(from).iter().find(is_ramp) {
        Some(exit) => Some(lattice.curve_piece(from, exit)),
        None => Some(lattice.piece(from, lattice.heading_between(from, to)?)),
    }
}
