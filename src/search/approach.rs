//! The roads that the standing loads of a stand would need, were they alone added to the design.

use rayon::prelude::*;

use super::design::Design;
use super::sweep::{Efforts, NOBODY, sweep};
use super::task::Task;
use crate::accounts::Approach;
use crate::geometry::{PointIndex, Segment, Xy};
use crate::graph::{Exit, Node};
use crate::model::{BySeason, Piece};

use crate::terrain::Terrain;

/// For each load that is left standing and has access, its road and the node at which that meets
/// the design's roads or a landing. A road that parts of one stand share is booked to the first.
pub fn approaches(
    task: Task,
    design: &Design,
    terrain: Option<&Terrain>,
) -> Vec<Option<(Approach, Node)>> {
    let is_wanted = |&load: &usize| design.cuts[load].is_none() && !task.access[load].is_empty();
    let wanted: Vec<_> = (0..task.loads.len()).filter(is_wanted).collect();
    let mut found = vec![None; task.loads.len()];
    if wanted.is_empty() {
        return found;
    }
    let efforts = Efforts::new(task);
    let on_network = design
        .edges
        .iter()
        .map(|edge| edge.from)
        .chain(task.graph.roots.iter().copied());
    let seeds: Vec<_> = on_network.map(|node| (node, 0.0, NOBODY)).collect();
    let surveyor = Surveyor {
        task,
        terrain: terrain.filter(|_| task.graph.landscape().is_some()),
        reached: sweep(&efforts, &seeds, |node, _| node),
        efforts,
    };
    let stands = wanted.par_chunk_by(|&a, &b| task.loads[a].stand == task.loads[b].stand);
    for (load, way) in stands
        .flat_map_iter(|loads| surveyor.ways_of_stand(loads))
        .collect::<Vec<_>>()
    {
        found[load] = Some((way.approach, way.junction));
    }
    found
}

#[derive(Clone, Copy)]
struct Way {
    start: Node,
    approach: Approach,
    junction: Node,
}

struct Surveyor<'a> {
    task: Task<'a>,
    /// `None` where roads may run only on listed links.
    terrain: Option<&'a Terrain>,
    efforts: Efforts<'a>,
    /// Per node: the effort to the design's roads, and the next node on the way.
    reached: Vec<(f32, Node)>,
}

impl Surveyor<'_> {
    /// The nearest load gets a road to the design. Each other branches off the nearest of those
    /// before it, unless a road of its own is cheaper.
    fn ways_of_stand(&self, loads: &[usize]) -> Vec<(usize, Way)> {
        let (task, to_design_m) = (self.task, |node: Node| self.reached[node as usize].0.into());
        let own = |&load: &usize| Some((load, self.best_start(load, to_design_m)?));
        let mut starts: Vec<_> = loads.iter().filter_map(own).collect();
        starts.sort_by(|a, b| to_design_m(a.1.0).total_cmp(&to_design_m(b.1.0)));
        let volume_m3 = loads.iter().map(|&load| task.loads[load].volume_m3).sum();
        let (mut ways, mut ends) = (Vec::<(usize, Way)>::new(), PointIndex::new([]));
        for (load, (start, cost)) in starts {
            let nearest = ends
                .nearest(task.loads[load].centre)
                .map(|place| ways[place as usize].1);
            let branch = nearest.and_then(|trunk| self.branch(load, trunk, cost));
            if let Some(mut way) = branch.or_else(|| self.own_way(start, volume_m3)) {
                way.approach.skid_m = task.graph.skid_m(&task.loads[load], way.start);
                if let Some(at) = task.graph.place(way.start) {
                    ends.insert(at, ways.len() as u32);
                }
                ways.push((load, way));
            }
        }
        ways
    }

    /// The loading point at which road and skidding cost the least, and that cost.
    fn best_start(&self, load: usize, road_m: impl Fn(Node) -> f64) -> Option<(Node, f64)> {
        let starts = self.task.access[load].nodes();
        let costs = starts.map(|node| (node, self.cost(load, node, road_m(node))));
        costs
            .filter(|own| own.1.is_finite())
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn cost(&self, load: usize, start: Node, road_m: f64) -> f64 {
        let (Task { graph, rates, .. }, load) = (self.task, &self.task.loads[load]);
        road_m * rates.plain_metre().build + load.skid_cost(graph.skid_m(load, start))
    }

    /// A straight spur from the end of another load's road, if it costs less than `to_beat`.
    fn branch(&self, load: usize, trunk: Way, to_beat: f64) -> Option<Way> {
        let Task {
            graph,
            rates,
            loads,
            ..
        } = self.task;
        let place = |node| graph.place(node).unwrap_or_default();
        let spur = |node| Segment(place(node), place(trunk.start));
        let (start, _) = self.best_start(load, |node| spur(node).length())?;
        let pieces = match start == trunk.start {
            true => Vec::new(),
            false => self.terrain?.straight_road(spur(start))?,
        };
        let mut approach = Approach {
            new_road_m: 0.0,
            road_cost: BySeason::both(0.0),
            ..trunk.approach
        };
        approach.extend(&pieces, loads[load].volume_m3, rates);
        let cost = self.cost(load, start, effort_m(&pieces, &self.efforts).into());
        (cost <= to_beat).then_some(Way {
            start,
            approach,
            ..trunk
        })
    }

    fn own_way(&self, start: Node, volume_m3: f64) -> Option<Way> {
        let next =
            |&node: &Node| Some(self.reached[node as usize].1).filter(|&next| next != NOBODY);
        let nodes: Vec<_> = std::iter::successors(Some(start), next).collect();
        let piece = |ends: &[Node]| easiest_piece(self.task, &self.efforts, ends[0], ends[1]);
        let mut pieces = nodes.windows(2).map(piece).collect::<Option<Vec<_>>>()?;
        if let Some(terrain) = self.terrain {
            let places =
                Vec::from_iter(nodes.iter().filter_map(|&node| self.task.graph.place(node)));
            pieces = straightened(&places, &pieces, terrain, &self.efforts);
        }
        let mut approach = Approach::default();
        approach.extend(&pieces, volume_m3, self.task.rates);
        Some(Way {
            start,
            approach,
            junction: nodes[nodes.len() - 1],
        })
    }
}

fn effort_m(pieces: &[Piece], efforts: &Efforts) -> f32 {
    pieces.iter().map(|piece| efforts.of_link(piece)).sum()
}

/// A way over the lattice zigzags by up to 8 %. Each stretch of it gives way to its chord where that is
/// allowed and no harder, and is halved where not.
fn straightened(
    places: &[Xy],
    pieces: &[Piece],
    terrain: &Terrain,
    efforts: &Efforts,
) -> Vec<Piece> {
    if pieces.len() < 2 {
        return pieces.to_vec();
    }
    let is_new = pieces.iter().all(Piece::is_new);
    let chord = Segment(places[0], places[pieces.len()]);
    let straight = is_new.then(|| terrain.straight_road(chord)).flatten();
    straight
        .filter(|own| effort_m(own, efforts) <= effort_m(pieces, efforts))
        .unwrap_or_else(|| {
            let changes = pieces
                .windows(2)
                .position(|two| two[0].is_new() != two[1].is_new());
            let middle = changes.map_or(pieces.len() / 2, |place| place + 1);
            let first = straightened(&places[..=middle], &pieces[..middle], terrain, efforts);
            [
                first,
                straightened(&places[middle..], &pieces[middle..], terrain, efforts),
            ]
            .concat()
        })
}

fn easiest_piece(task: Task, efforts: &Efforts, from: Node, to: Node) -> Option<Piece> {
    let step = task.graph.landscape().and_then(|landscape| {
        let lattice = &landscape.lattice;
        let is_ramp = |exit: &&Exit| {
            !lattice.curves[exit.curve].is_hairpin && lattice.curves.end(from, exit.curve) == to
        };
        let ramp = lattice
            .curves
            .from(from)
            .iter()
            .find(is_ramp)
            .map(|exit| lattice.curve_piece(from, exit));
        ramp.or_else(|| Some(lattice.piece(from, lattice.heading_between(from, to)?)))
    });
    let links = task
        .graph
        .links
        .from(from)
        .iter()
        .filter(|link| link.to == to)
        .map(|link| link.piece);
    links
        .chain(step)
        .min_by(|a, b| efforts.of_link(a).total_cmp(&efforts.of_link(b)))
}
