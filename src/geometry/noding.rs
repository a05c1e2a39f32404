//! Turns lines as people draw them into a graph: lines that cross are joined, and so are ends that
//! stop a little short.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bounds, Segment, SegmentIndex, Vector, Xy};

/// Points this close are one node.
const SAME_M: f64 = 0.01;

/// A straight part of line number `line`.
#[derive(Debug, Clone, Copy)]
pub struct Stroke {
    pub segment: Segment,
    pub line: usize,
}

#[derive(Debug, Default)]
pub struct Noded {
    pub nodes: Vec<Xy>,
    /// Two nodes and the line between them. Of lines drawn twice, the one given first stays.
    pub edges: Vec<(usize, usize, usize)>,
    /// The nodes at the ends of each stroke.
    pub ends: Vec<[usize; 2]>,
    /// For each pin, the node that was put on the nearest line within its reach.
    pub pins: Vec<Option<usize>>,
}

/// `pins` are points with a reach. A loose end is drawn to another line within `snap_m`.
pub fn node_lines(strokes: &[Stroke], pins: &[(Xy, f64)], snap_m: f64) -> Noded {
    let index = SegmentIndex::new(strokes.iter().map(|stroke| stroke.segment).zip(0..));
    let mut cuts: Vec<Vec<Xy>> = strokes
        .iter()
        .enumerate()
        .map(|(own, stroke)| meetings(own, stroke.segment, &index))
        .collect();
    let mut bridges = Vec::new();
    for (own, stroke) in strokes.iter().enumerate() {
        for end in [stroke.segment.0, stroke.segment.1] {
            if let Some((other, at)) = snap_target(own, end, strokes, &index, snap_m) {
                cuts[other].push(at);
                bridges.push((end, at, stroke.line));
            }
        }
    }
    let mut pin = |&(point, reach): &(Xy, f64)| {
        let (segment, stroke) = index
            .nearest(point)
            .filter(|(segment, _)| segment.distance(point) <= reach + SAME_M)?;
        cuts[stroke].push(segment.nearest(point));
        Some(segment.nearest(point))
    };
    let pinned: Vec<_> = pins.iter().map(&mut pin).collect();

    let mut builder = Builder::default();
    for (stroke, mut points) in strokes.iter().zip(cuts) {
        let Segment(start, end) = stroke.segment;
        points.sort_by(|a, b| a.distance(start).total_cmp(&b.distance(start)));
        let mut from = builder.node(start);
        let last = builder.node(end);
        builder.noded.ends.push([from, last]);
        for point in points {
            let to = builder.node(point);
            builder.edge(from, to, stroke.line);
            from = to;
        }
        builder.edge(from, last, stroke.line);
    }
    for (end, at, line) in bridges {
        let (from, to) = (builder.node(end), builder.node(at));
        builder.edge(from, to, line);
    }
    builder.noded.pins = pinned
        .into_iter()
        .map(|at| at.map(|at| builder.node(at)))
        .collect();
    builder.noded
}

/// Where other strokes cross or end on this one.
fn meetings(own: usize, segment: Segment, index: &SegmentIndex) -> Vec<Xy> {
    let mut points = Vec::new();
    for (other, _) in index
        .within(segment.bounds().grown(SAME_M))
        .filter(|&(_, number)| number != own)
    {
        let touching =
            [other.0, other.1].map(|end| (segment.distance(end) < SAME_M).then_some(end));
        let is_touched = other.distance(segment.0).min(other.distance(segment.1)) < SAME_M;
        points.extend(touching.iter().flatten());
        if touching == [None, None] && !is_touched {
            points.extend(segment.crossing(other).map(|share| segment.at(share)));
        }
    }
    points
}

/// The nearest point of another line, if `end` is a loose end.
fn snap_target(
    own: usize,
    end: Xy,
    strokes: &[Stroke],
    index: &SegmentIndex,
    snap_m: f64,
) -> Option<(usize, Xy)> {
    let mut best: Option<(f64, usize, Xy)> = None;
    for (other, number) in index
        .within(Bounds::around(end, snap_m + SAME_M))
        .filter(|&(_, number)| number != own)
    {
        let distance = other.distance(end);
        if distance < SAME_M {
            return None;
        }
        let is_better = best.is_none_or(|(least, first, _)| (distance, number) < (least, first));
        if distance <= snap_m && strokes[number].line != strokes[own].line && is_better {
            best = Some((distance, number, other.nearest(end)));
        }
    }
    best.map(|(_, number, at)| (number, at))
}

#[derive(Default)]
struct Builder {
    noded: Noded,
    by_place: FxHashMap<(i64, i64), usize>,
    joined: FxHashSet<(usize, usize)>,
}

impl Builder {
    fn node(&mut self, at: Xy) -> usize {
        let (x, y) = (
            (at.x / SAME_M).round() as i64,
            (at.y / SAME_M).round() as i64,
        );
        let around = [0, -1, 1]
            .into_iter()
            .flat_map(|dx| [0, -1, 1].map(|dy| (x + dx, y + dy)));
        if let Some(&node) = around.filter_map(|place| self.by_place.get(&place)).next() {
            return node;
        }
        self.by_place.insert((x, y), self.noded.nodes.len());
        self.noded.nodes.push(at);
        self.noded.nodes.len() - 1
    }

    fn edge(&mut self, from: usize, to: usize, line: usize) {
        if from != to && self.joined.insert((from.min(to), from.max(to))) {
            self.noded.edges.push((from, to, line));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;

    fn noded(lines: &[[f64; 4]], pins: &[(Xy, f64)]) -> Noded {
        let stroke = |(&[a, b, c, d], line): (&[f64; 4], usize)| Stroke {
            segment: Segment(xy(a, b), xy(c, d)),
            line,
        };
        node_lines(
            &lines.iter().zip(0..).map(stroke).collect::<Vec<_>>(),
            pins,
            5.0,
        )
    }

    #[test]
    fn lines_that_cross_share_a_node() {
        let noded = noded(&[[0.0, 0.0, 100.0, 0.0], [40.0, -50.0, 40.0, 50.0]], &[]);
        assert_eq!((noded.nodes.len(), noded.edges.len()), (5, 4));
    }

    #[test]
    fn an_end_is_drawn_over_a_gap_of_at_most_the_snap() {
        assert_eq!(
            noded(&[[0.0, 0.0, 100.0, 0.0], [40.0, 4.0, 40.0, 50.0]], &[])
                .edges
                .len(),
            4
        );
        assert_eq!(
            noded(&[[0.0, 0.0, 100.0, 0.0], [40.0, 6.0, 40.0, 50.0]], &[])
                .edges
                .len(),
            2
        );
    }

    #[test]
    fn a_line_drawn_twice_counts_once_and_pins_land_on_it() {
        let noded = noded(
            &[[0.0, 0.0, 100.0, 0.0], [100.0, 0.0, 0.0, 0.0]],
            &[(xy(0.0, 3.0), 5.0), (xy(50.0, 9.0), 5.0)],
        );
        assert_eq!(
            (noded.edges, noded.pins),
            (vec![(0, 1, 0)], vec![Some(0), None])
        );
    }
}
