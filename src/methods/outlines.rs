//! Lays a sketch or a stored plan onto the graph, for the search to start from.

use rustc_hash::FxHashMap;

use crate::geometry::{PointIndex, Xy};
use crate::graph::{self, Access, Graph, Node, Trace};
use crate::model::{DrawnLine, LinkTable, Listed, Start};
use crate::search::{Cut, Outline, Sketch};
use crate::terrain::{Parting, Terrain};

/// For a load whose loading point is gone.
const NOWHERE: Node = Node::MAX;

fn roads_of(traces: &[Trace], nodes: &[Option<Node>]) -> Vec<(Node, Node)> {
    traces
        .iter()
        .zip(nodes)
        .filter_map(|(own, &node)| node.zip(nodes[own.onward?]))
        .collect()
}

/// `nodes` are those of its traces.
pub fn of_sketch(sketch: &Sketch, nodes: &[Option<Node>]) -> Outline {
    let cut = |(trace, stage, season): (usize, _, _)| Cut {
        node: nodes[trace].unwrap_or(NOWHERE),
        stage,
        season,
    };
    Outline {
        roads: roads_of(&sketch.traces, nodes),
        cuts: sketch.cuts.iter().map(|own| own.map(cut)).collect(),
    }
}

/// A stored plan on a map.
pub struct Traced {
    pub traces: Vec<Trace>,
    /// The trace at which each load is listed.
    loading: Vec<(usize, Listed)>,
}

impl Traced {
    /// Lines are joined where they end at one place.
    pub fn new(start: &Start, terrain: &Terrain) -> Self {
        let (mut traced, mut at_end) = (
            Self {
                traces: Vec::new(),
                loading: Vec::new(),
            },
            FxHashMap::default(),
        );
        for line in start.lines.iter().filter(|own| own.line.0.len() > 1) {
            let vertices = vertices_of(line, terrain);
            let mut onward = None;
            for (place, &(at, lift_m)) in vertices.iter().enumerate().rev() {
                let number = match place == 0 || onward.is_none() {
                    true => *at_end
                        .entry([at.x, at.y].map(|own| (own * 100.0).round() as i64))
                        .or_insert(traced.traces.len()),
                    false => traced.traces.len(),
                };
                let own = Trace {
                    at,
                    lift_m,
                    onward,
                    is_new: line.is_marked_new,
                };
                match traced.traces.get_mut(number) {
                    None => traced.traces.push(own),
                    Some(known) if known.onward.is_none() && onward.is_some() => *known = own,
                    Some(_) => {}
                }
                onward = Some(number);
            }
            traced.loading.extend(
                line.loading
                    .iter()
                    .filter_map(|&listed| Some((onward?, listed))),
            );
        }
        traced
    }

    /// Where a listed load is no longer there, the project has other parts. All those near its place then take its stage.
    pub fn outline(
        &self,
        start: &Start,
        nodes: &[Option<Node>],
        parting: &Parting,
        (graph, access): (&Graph, &[Access]),
        reach_m: f64,
    ) -> Outline {
        let mut cuts = at_landings(start, parting, graph, access);
        let mut astray = Vec::new();
        for &(trace, listed) in &self.loading {
            match nodes[trace]
                .zip(load_of(listed, parting))
                .filter(|&(node, load)| access[load].holds(node))
            {
                Some((node, load)) => cuts[load] = Some(cut_of(listed, node)),
                None => astray.push((trace, listed)),
            }
        }
        let near = PointIndex::new(astray.iter().map(|own| self.traces[own.0].at).zip(0..));
        let stands: rustc_hash::FxHashMap<_, _> =
            astray.iter().map(|own| (own.1.stand, own.1)).collect();
        let on_roads = PointIndex::new(
            self.traces
                .iter()
                .zip(nodes)
                .filter_map(|(own, &node)| Some((own.at, node?)))
                .filter(|_| !astray.is_empty()),
        );
        for (number, load) in parting
            .loads
            .iter()
            .enumerate()
            .filter(|_| !astray.is_empty())
        {
            let beside = || {
                near.around(load.centre, reach_m + 1.0)
                    .min()
                    .map(|own| astray[own as usize].1)
            };
            if let Some(listed) = stands
                .get(&load.stand)
                .copied()
                .or_else(beside)
                .filter(|_| cuts[number].is_none())
            {
                cuts[number] = Some(cut_of(
                    listed,
                    on_roads.nearest(load.centre).unwrap_or(NOWHERE),
                ));
            }
        }
        Outline {
            roads: roads_of(&self.traces, nodes),
            cuts,
        }
    }
}

/// Each with its lift. A new line is in pieces that can be priced, and keeps its heights if they still fit the ground.
fn vertices_of(line: &DrawnLine, terrain: &Terrain) -> Vec<(Xy, f64)> {
    if !line.is_marked_new {
        return line.line.0.iter().map(|&at| (at, 0.0)).collect();
    }
    let has_heights = terrain.heights.is_some() && graph::is_on_this_ground(line, terrain);
    let places = std::iter::once(line.line.0[0])
        .chain(graph::pieces_of(&line.line.0, terrain).map(|piece| piece.1));
    places
        .map(|at| {
            (
                at,
                has_heights
                    .then(|| graph::kept_lift(line, at, terrain))
                    .flatten()
                    .unwrap_or(0.0),
            )
        })
        .collect()
}

fn load_of(listed: Listed, parting: &Parting) -> Option<usize> {
    parting.loads_of(listed.stand).nth(listed.part)
}

fn cut_of(listed: Listed, node: Node) -> Cut {
    Cut {
        node,
        stage: listed.stage,
        season: listed.season.unwrap_or_default(),
    }
}

/// Per load; those that are not skidded to a landing are not yet cut.
fn at_landings(
    start: &Start,
    parting: &Parting,
    graph: &Graph,
    access: &[Access],
) -> Vec<Option<Cut>> {
    let (mut cuts, roots) = (
        vec![None; access.len()],
        rustc_hash::FxHashSet::from_iter(graph.roots.iter().copied()),
    );
    for (load, listed) in start
        .at_landings
        .iter()
        .filter_map(|&listed| Some((load_of(listed, parting)?, listed)))
    {
        let rank = |&root: &Node| {
            (
                -graph.gate(root).premium_per_m3,
                graph.skid_m(&parting.loads[load], root),
            )
        };
        let in_reach = access[load].nodes().filter(|node| roots.contains(node));
        let best = in_reach.min_by(|a, b| {
            rank(a)
                .partial_cmp(&rank(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        cuts[load] = Some(cut_of(listed, best.unwrap_or(NOWHERE)));
    }
    cuts
}

/// A stored plan on a link table. A stand is known by its node, whatever its row has become.
pub fn of_links(
    start: &Start,
    table: &LinkTable,
    parting: &Parting,
    graph: &Graph,
    access: &[Access],
) -> Outline {
    let numbers: FxHashMap<_, Node> = table.nodes.iter().zip(0..).collect();
    let mut loads_at = FxHashMap::<_, Vec<_>>::default();
    parting.loads.iter().zip(0..).for_each(|(load, number)| {
        loads_at
            .entry(table.stand_nodes[load.stand] as Node)
            .or_default()
            .push(number)
    });
    let mut outline = Outline {
        roads: Vec::new(),
        cuts: at_landings(start, parting, graph, access),
    };
    for ([from, to], loading) in &start.links {
        let Some(&from) = numbers.get(from) else {
            continue;
        };
        outline.roads.extend(numbers.get(to).map(|&to| (from, to)));
        let there = loads_at.get(&from).map_or(&[][..], Vec::as_slice);
        for &listed in loading {
            let by_row = load_of(listed, parting).filter(|load| there.contains(load));
            if let Some(load) = by_row.or_else(|| {
                there
                    .iter()
                    .copied()
                    .find(|&load| outline.cuts[load].is_none())
            }) {
                outline.cuts[load] = Some(cut_of(listed, from));
            }
        }
    }
    outline
}
