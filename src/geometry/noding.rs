//! Turns lines as people draw them into a graph: lines that cross are joined, and so are ends that
//! stop a little short.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bounds, Segment, SegmentIndex, Vector, Xy};

/// Points this close are one node.
const SAME_M: f64 = 0.01;

/// A straight part of a line, with the number of that line.
#[derive(Debug, Clone, Copy)]
pub struct LineSegment {
    pub segment: Segment,
    pub line: usize,
}

/// Lines as a graph, with a node wherever they meet.
#[derive(Debug, Default)]
pub struct Noded {
    pub nodes: Vec<Xy>,
    /// Each edge is its two nodes and the number of its line. Where several lines join the same two
    /// nodes, the one given first stays.
    pub edges: Vec<(usize, usize, usize)>,
    /// The nodes at the start and the end of each segment that was given.
    pub ends: Vec<[usize; 2]>,
    /// For each pin, the node that was put on the nearest line, or `None` if no line is in its reach.
    pub pins: Vec<Option<usize>>,
}

/// What snapping would join to a line.
#[derive(Debug, Clone, Copy)]
pub enum SnapGap {
    /// The pin of this number.
    FromPin(usize),
    /// A loose end of `line`, which would be joined to `other_line`.
    FromEnd { line: usize, other_line: usize },
}

/// Splits the segments wherever they meet, and joins them into a graph.
///
/// A loose end gets an edge to the nearest other line within `snap_m`. Each of the `pins` is a point
/// and a reach in metres; the nearest place of a line within that reach gets a node. Either passes
/// over a line if `may_close` refuses the gap to it.
pub fn node_lines(
    segments: &[LineSegment],
    pins: &[(Xy, f64)],
    snap_m: f64,
    may_close: impl Fn(SnapGap, Segment) -> bool,
) -> Noded {
    let index = SegmentIndex::new(segments.iter().map(|part| part.segment).zip(0..));
    // For each segment, the points at which it is to be split.
    let mut cuts: Vec<Vec<Xy>> = segments
        .iter()
        .enumerate()
        .map(|(number, part)| meetings(number, part.segment, &index))
        .collect();
    let mut gaps = Vec::new();
    for (number, &LineSegment { segment, line }) in segments.iter().enumerate() {
        for end in [segment.0, segment.1] {
            if let Some((other, at)) =
                snap_target(number, end, segments, &index, snap_m, &may_close)
            {
                cuts[other].push(at);
                gaps.push((end, at, line));
            }
        }
    }
    let mut pinned = Vec::new();
    for (pin, &(point, reach)) in pins.iter().enumerate() {
        let may_close = |gap| may_close(SnapGap::FromPin(pin), gap);
        let target = pin_target(point, reach + SAME_M, &index, may_close);
        if let Some((number, at)) = target {
            cuts[number].push(at);
        }
        pinned.push(target.map(|(_, at)| at));
    }

    let mut builder = NodedBuilder::default();
    for (&LineSegment { segment, line }, mut points) in segments.iter().zip(cuts) {
        let Segment(start, end) = segment;
        points.sort_by(|a, b| a.distance(start).total_cmp(&b.distance(start)));
        let mut from = builder.node(start);
        let last = builder.node(end);
        builder.noded.ends.push([from, last]);
        for point in points {
            let to = builder.node(point);
            builder.edge(from, to, line);
            from = to;
        }
        builder.edge(from, last, line);
    }
    for (end, at, line) in gaps {
        let from = builder.node(end);
        let to = builder.node(at);
        builder.edge(from, to, line);
    }
    builder.noded.pins = pinned
        .into_iter()
        .map(|at| at.map(|at| builder.node(at)))
        .collect();
    builder.noded
}

/// The points at which other segments cross this one, or end on it. `number` is its tag in the index.
fn meetings(number: usize, segment: Segment, index: &SegmentIndex) -> Vec<Xy> {
    let mut points = Vec::new();
    for (other, other_number) in index.within(segment.bounds().grown(SAME_M)) {
        if other_number == number {
            continue;
        }
        // Where an end of either lies on the other, that is their meeting, and no crossing is added.
        let mut touches = other.distance(segment.0).min(other.distance(segment.1)) < SAME_M;
        for end in [other.0, other.1] {
            if segment.distance(end) < SAME_M {
                points.push(end);
                touches = true;
            }
        }
        if !touches && let Some(share) = segment.crossing(other) {
            points.push(segment.at(share));
        }
    }
    points
}

/// Finds where to join an end of segment `number`: the nearest segment of another line within
/// `snap_m`, and the nearest point on it. Returns `None` if there is none, or if the end already
/// touches some other segment.
fn snap_target(
    number: usize,
    end: Xy,
    segments: &[LineSegment],
    index: &SegmentIndex,
    snap_m: f64,
    may_close: impl Fn(SnapGap, Segment) -> bool,
) -> Option<(usize, Xy)> {
    let mut near = nearest_first(end, snap_m.max(SAME_M), index);
    near.retain(|&(other_number, _)| other_number != number);
    if near.first()?.1.distance(end) < SAME_M {
        return None;
    }
    let line = segments[number].line;
    near.into_iter().find(|&(other_number, at)| {
        let other_line = segments[other_number].line;
        other_line != line && may_close(SnapGap::FromEnd { line, other_line }, Segment(end, at))
    })
}

/// Finds where to put a pin: the nearest segment within `reach` whose gap may be closed, and the
/// nearest point on it.
fn pin_target(
    point: Xy,
    reach: f64,
    index: &SegmentIndex,
    may_close: impl Fn(Segment) -> bool,
) -> Option<(usize, Xy)> {
    let (nearest, number) = index
        .nearest(point)
        .filter(|(segment, _)| segment.distance(point) <= reach)?;
    let is_open = |&(_, at): &(usize, Xy)| may_close(Segment(point, at));
    // The nearest of all nearly always serves, and a long reach holds many others.
    Some((number, nearest.nearest(point)))
        .filter(is_open)
        .or_else(|| nearest_first(point, reach, index).into_iter().find(is_open))
}

/// The numbers of the segments within `reach` of a point, each with its nearest point. Of two that
/// are equally near, the one given first comes first.
fn nearest_first(point: Xy, reach: f64, index: &SegmentIndex) -> Vec<(usize, Xy)> {
    let mut near: Vec<_> = index
        .within(Bounds::around(point, reach))
        .map(|(segment, number)| (number, segment.nearest(point)))
        .filter(|(_, at)| at.distance(point) <= reach)
        .collect();
    near.sort_by(|(number, at), (other_number, other_at)| {
        let by_distance = at.distance(point).total_cmp(&other_at.distance(point));
        by_distance.then(number.cmp(other_number))
    });
    near
}

/// Collects nodes and edges, each of them once.
#[derive(Default)]
struct NodedBuilder {
    noded: Noded,
    /// The nodes by their coordinates, in whole multiples of [`SAME_M`].
    by_place: FxHashMap<(i64, i64), usize>,
    /// The pairs of nodes that have an edge, the lower number first.
    joined: FxHashSet<(usize, usize)>,
}

impl NodedBuilder {
    /// The node at a point or right beside it, which is added if there is none.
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

    /// Adds an edge, unless its ends are one node or are joined already.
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
        let line_segment = |(&[a, b, c, d], line): (&[f64; 4], usize)| LineSegment {
            segment: Segment(xy(a, b), xy(c, d)),
            line,
        };
        node_lines(
            &lines.iter().zip(0..).map(line_segment).collect::<Vec<_>>(),
            pins,
            5.0,
            |_, _| true,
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
