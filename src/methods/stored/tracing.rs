//! A stored plan on a map, as a tree of traces.

use rustc_hash::FxHashMap;

use super::matching::{StoredLoad, match_loads};
use crate::geometry::{PointIndex, Xy};
use crate::graph::{self, Trace};
use crate::model::{DrawnLine, Start};
use crate::search::Tracing;
use crate::terrain::{Parting, Terrain};

/// Returns the plan's roads and the loads on them. Lines are joined where they end within a centimetre.
pub fn tracing_of(start: &Start, parting: &Parting, terrain: &Terrain) -> Tracing {
    let mut joiner = LineJoiner::default();
    let mut stored = Vec::new();
    for line in start.lines.iter().filter(|line| line.line.0.len() > 1) {
        let loading_point = joiner.add(line, terrain);
        stored.extend(line.loading.iter().map(|&listed| StoredLoad {
            listed,
            at: line.line.0[0],
            loading_point,
        }));
    }
    let traces = joiner.traces;
    let mut cuts = match_loads(&stored, parting);

    // A load without a loading point first tries the nearest road, which spares most of them a route search.
    let mut index = None;
    for (load, cut) in parting.loads.iter().zip(&mut cuts) {
        if let Some(cut) = cut
            && cut.loading_point.is_none()
        {
            let places = traces.iter().map(|trace| trace.at);
            let index = index.get_or_insert_with(|| PointIndex::new(places.zip(0..)));
            cut.loading_point = index.nearest(load.centre).map(|trace| trace as usize);
        }
    }
    Tracing { traces, cuts }
}

/// Gathers lines into one tree of traces.
#[derive(Default)]
struct LineJoiner {
    traces: Vec<Trace>,
    /// The trace at each place where a line ends, by its coordinates in whole centimetres.
    at_line_end: FxHashMap<[i64; 2], usize>,
}

impl LineJoiner {
    /// Adds a line from its last vertex back to its first, and returns the trace of the first.
    fn add(&mut self, line: &DrawnLine, terrain: &Terrain) -> usize {
        let mut onward = None;
        for (index, (at, lift_m)) in vertices_of(line, terrain).into_iter().enumerate().rev() {
            let mut number = self.traces.len();
            if index == 0 || onward.is_none() {
                let centimetres = [at.x, at.y].map(|metres| (metres * 100.0).round() as i64);
                number = *self.at_line_end.entry(centimetres).or_insert(number);
            }
            let trace = Trace {
                at,
                lift_m,
                onward,
                is_new: line.is_marked_new,
            };
            match self.traces.get_mut(number) {
                None => self.traces.push(trace),
                // Another line has ended here, and this one leads its timber on.
                Some(known) if known.onward.is_none() && onward.is_some() => *known = trace,
                Some(_) => {}
            }
            onward = Some(number);
        }
        onward.expect("a line has vertices")
    }
}

/// Returns each vertex with its height above the ground. A new line is divided into pieces that can be
/// priced, and keeps its heights if they still fit the ground.
fn vertices_of(line: &DrawnLine, terrain: &Terrain) -> Vec<(Xy, f64)> {
    if !line.is_marked_new {
        return line.line.0.iter().map(|&at| (at, 0.0)).collect();
    }
    let has_heights = terrain.heights.is_some() && graph::is_on_this_ground(line, terrain);
    let lift_m = |at: Xy| {
        if has_heights {
            graph::kept_lift(line, at, terrain).unwrap_or(0.0)
        } else {
            0.0
        }
    };
    let piece_ends = graph::pieces_of(&line.line.0, terrain).map(|piece| piece.1);
    let places = std::iter::once(line.line.0[0]).chain(piece_ends);
    places.map(|at| (at, lift_m(at))).collect()
}
