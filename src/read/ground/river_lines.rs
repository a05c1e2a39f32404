//! Mends the rivers that are drawn as lines, so that a road pays once for each river it crosses.
//!
//! The lines are settled one by one, the dearest first. A stretch that only doubles a settled line
//! or the bank of a river polygon is taken out, and what is left is linked to that line or bank.
//! Then each end that stops a little short is led on to its neighbour.

use geo::LineString;

use super::seams::{NO_GAP_M, PARALLEL_COSINE};
use crate::geometry::{Bounds, Segment, SegmentIndex, Vector, Xy};
use crate::model::{Feature, Role};
use crate::terrain::ROAD_WIDTH_M;

/// A line along a river polygon is its bank if it is at most this far from the outline.
const BANK_M: f64 = 10.01;
/// Two streams that meet at a sharp angle stay close together for no longer than this.
const CONFLUENCE_M: f64 = 100.0;
/// An end this close to another line was meant to be on it.
const ON_LINE_M: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
enum LineState {
    /// It is the outline of a river polygon.
    Bank,
    Waiting,
    Settled,
    /// Other lines have taken its place, if anything was left of it.
    Replaced,
}

struct RiverLine {
    /// No two in a row are the same. A bank has none, since only its edges in the index are needed.
    vertices: Vec<Xy>,
    /// The number of the feature whose prices it has.
    feature: usize,
    state: LineState,
}

impl RiverLine {
    /// The distance within which another line is the same river.
    fn reach_m(&self) -> f64 {
        match self.state {
            LineState::Bank => BANK_M,
            _ => ROAD_WIDTH_M,
        }
    }

    fn ends(&self) -> impl Iterator<Item = Xy> {
        let ends = [self.vertices.first(), self.vertices.last()];
        ends.into_iter().flatten().copied()
    }
}

/// A stretch of a line that is within the reach of a bank or a settled line.
#[derive(Clone, Copy)]
struct Contact {
    other: usize,
    /// These two are measured along the line.
    from_m: f64,
    to_m: f64,
    /// Whether the two run side by side anywhere in it, and do not just cross or meet end to end.
    is_alongside: bool,
    /// Whether they do so at a loose end of either.
    has_loose_end: bool,
}

/// The river lines and the banks, which are tagged in the index with their numbers.
struct RiverLines {
    lines: Vec<RiverLine>,
    index: SegmentIndex,
}

/// Mends the river lines that reach into the window. A line without a fault stays as it is.
pub fn mend(features: &mut Vec<Feature>, window: Bounds) {
    let mut lines = Vec::new();
    let mut edges = Vec::new();
    // Each of these is a line's number, its position within its feature, and its price.
    let mut drawn = Vec::new();
    for (feature, Feature { shape, role }) in features.iter().enumerate() {
        let Role::River { crossing_cost, .. } = role else {
            continue;
        };
        for (position, line) in shape.lines.iter().enumerate() {
            let mut vertices = line.0.clone();
            vertices.dedup();
            if vertices.len() > 1 && Bounds::of(vertices.iter().copied()).overlaps(window) {
                drawn.push((lines.len(), position, *crossing_cost));
                edges.extend(Segment::along(&vertices).map(|edge| (edge, lines.len())));
                lines.push(RiverLine {
                    vertices,
                    feature,
                    state: LineState::Waiting,
                });
            }
        }
        for ring in shape.rings() {
            let is_wanted = |edge: &Segment| edge.0 != edge.1 && edge.bounds().overlaps(window);
            let bank = Segment::along(&ring.0).filter(is_wanted);
            edges.extend(bank.map(|edge| (edge, lines.len())));
            lines.push(RiverLine {
                vertices: Vec::new(),
                feature,
                state: LineState::Bank,
            });
        }
    }
    if drawn.is_empty() {
        return;
    }
    let first_added = lines.len();
    let mut rivers = RiverLines {
        lines,
        index: SegmentIndex::new(edges),
    };
    let mut dearest_first = drawn.clone();
    dearest_first.sort_by(|(.., cost), (.., other)| {
        let by_summer = other.summer.total_cmp(&cost.summer);
        by_summer.then(other.winter.total_cmp(&cost.winter))
    });
    for (line, ..) in dearest_first {
        rivers.settle(line);
    }
    for line in 0..rivers.lines.len() {
        rivers.lead_on(line);
    }

    for &(line, position, _) in drawn.iter().rev() {
        let RiverLine { feature, state, .. } = rivers.lines[line];
        if state == LineState::Replaced {
            features[feature].shape.lines.remove(position);
        }
    }
    for added in rivers.lines.split_off(first_added) {
        let lines = &mut features[added.feature].shape.lines;
        lines.push(LineString(added.vertices));
    }
    features.retain(|feature| !feature.shape.is_empty());
}

impl RiverLines {
    /// Adds a settled line, unless it has no length.
    fn add(&mut self, mut vertices: Vec<Xy>, feature: usize) {
        vertices.dedup_by(|vertex, last| vertex.distance(*last) < NO_GAP_M);
        if vertices.len() > 1 {
            for edge in Segment::along(&vertices) {
                self.index.insert(edge, self.lines.len());
            }
            self.lines.push(RiverLine {
                vertices,
                feature,
                state: LineState::Settled,
            });
        }
    }

    /// The edges within a distance of a point, with the numbers of their lines.
    fn edges_near(&self, at: Xy, reach_m: f64) -> impl Iterator<Item = (Segment, usize)> {
        self.index
            .within(Bounds::around(at, reach_m))
            .filter(move |&(edge, line)| {
                self.lines[line].state != LineState::Replaced && edge.distance(at) <= reach_m
            })
    }

    /// The edges of one line that matter to a contact that begins or ends at this point.
    fn edges_of(&self, line: usize, at: Xy) -> impl Iterator<Item = Segment> {
        self.edges_near(at, 2.0 * BANK_M)
            .filter_map(move |(edge, other)| (other == line).then_some(edge))
    }

    /// Whether an end of a line is farther than `on_line_m` from every other line and bank.
    fn is_loose(&self, line: usize, end: Xy, on_line_m: f64) -> bool {
        self.edges_near(end, on_line_m)
            .all(|(_, other)| other == line)
    }

    /// The contacts of a line, in the order in which they begin.
    fn contacts(&self, line: usize) -> Vec<Contact> {
        let mut contacts = Vec::new();
        let mut station_m = 0.0;
        for edge in Segment::along(&self.lines[line].vertices) {
            let length_m = edge.length();
            for (other_edge, other) in self.index.within(edge.bounds().grown(BANK_M)) {
                let reach_m = self.lines[other].reach_m();
                if matches!(
                    self.lines[other].state,
                    LineState::Bank | LineState::Settled
                ) && let Some([from, to]) = edge.shares_within(other_edge, reach_m)
                {
                    let is_alongside = are_parallel(edge, other_edge)
                        && edge
                            .shares_beside(other_edge, 0.0, [-reach_m, reach_m])
                            .is_some_and(|[from, to]| (to - from) * length_m > NO_GAP_M);
                    // The mouth of a tributary may be rounded off its river, but pieces in one
                    // line that miss each other by a hair overlap.
                    let drift_m =
                        edge.direction().cross(other_edge.direction()).abs() * ROAD_WIDTH_M;
                    let on_line_m = if drift_m < ON_LINE_M {
                        NO_GAP_M
                    } else {
                        ON_LINE_M
                    };
                    let ends_loose_by = |line: usize, edge: Segment| {
                        let mut ends = self.lines[line].ends();
                        ends.any(|end| {
                            edge.distance(end) <= reach_m && self.is_loose(line, end, on_line_m)
                        })
                    };
                    contacts.push(Contact {
                        other,
                        from_m: station_m + from * length_m,
                        to_m: station_m + to * length_m,
                        is_alongside,
                        has_loose_end: is_alongside
                            && (ends_loose_by(line, other_edge) || ends_loose_by(other, edge)),
                    });
                }
            }
            station_m += length_m;
        }
        contacts.sort_by(|a, b| a.other.cmp(&b.other).then(a.from_m.total_cmp(&b.from_m)));
        contacts.dedup_by(|next, last| {
            let continues = next.other == last.other && next.from_m <= last.to_m + NO_GAP_M;
            if continues {
                last.absorb(next);
            }
            continues
        });
        contacts.sort_by(|a, b| {
            a.from_m
                .total_cmp(&b.from_m)
                .then(b.to_m.total_cmp(&a.to_m))
        });
        contacts
    }

    /// The stretches in which a line of this length only doubles others. Each is a chain of
    /// contacts, every one of which reaches farther than the one before it.
    fn doubled_stretches(&self, line: usize, length_m: f64) -> Vec<Vec<Contact>> {
        let mut stretches: Vec<(Contact, Vec<Contact>)> = Vec::new();
        for contact in self.contacts(line) {
            match stretches.last_mut() {
                Some((whole, chain)) if contact.from_m <= whole.to_m + NO_GAP_M => {
                    if contact.to_m > whole.to_m {
                        chain.push(contact);
                    }
                    whole.absorb(&contact);
                }
                _ => stretches.push((contact, vec![contact])),
            }
        }
        // A line is doubled from end to end only if it is too long for its neighbours to cover it.
        let enough_m = (length_m - ON_LINE_M).clamp(2.0 * ROAD_WIDTH_M, CONFLUENCE_M);
        stretches.retain(|(whole, _)| {
            whole.is_alongside && (whole.has_loose_end || whole.to_m - whole.from_m >= enough_m)
        });
        stretches.into_iter().map(|(_, chain)| chain).collect()
    }

    /// Settles a line, or replaces it by its parts that double no other, with links that keep the
    /// river unbroken.
    fn settle(&mut self, line: usize) {
        let RiverLine {
            vertices, feature, ..
        } = &self.lines[line];
        let feature = *feature;
        let length_m = Segment::along(vertices).map(Segment::length).sum();
        let stretches = self.doubled_stretches(line, length_m);
        if stretches.is_empty() {
            self.lines[line].state = LineState::Settled;
            return;
        }
        let stations_m = stations_m(vertices);
        let point_at = |station_m: f64| {
            let next = stations_m.partition_point(|&vertex_m| vertex_m < station_m);
            let next = next.clamp(1, vertices.len() - 1);
            let edge = Segment(vertices[next - 1], vertices[next]);
            edge.at((station_m - stations_m[next - 1]) / edge.length())
        };
        let nearest_on = |other: usize, at: Xy| {
            let points = self.edges_of(other, at).map(|edge| edge.nearest(at));
            points.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at)))
        };
        let part_between = |before: Option<&Contact>, after: Option<&Contact>| {
            let from_m = before.map_or(0.0, |contact| contact.to_m);
            let to_m = after.map_or(length_m, |contact| contact.from_m);
            let mut part = Vec::new();
            if to_m - from_m > NO_GAP_M {
                let (start, end) = (point_at(from_m), point_at(to_m));
                let [first, beyond] = [from_m, to_m]
                    .map(|station_m| stations_m.partition_point(|&vertex_m| vertex_m < station_m));
                part.extend(before.and_then(|contact| nearest_on(contact.other, start)));
                part.push(start);
                part.extend(&vertices[first..beyond]);
                part.push(end);
                part.extend(after.and_then(|contact| nearest_on(contact.other, end)));
            }
            part
        };
        let mut parts = Vec::new();
        let mut before = None;
        for chain in &stretches {
            parts.push(part_between(before, chain.first()));
            for pair in chain.windows(2) {
                let link = self.link(pair[0].other, pair[1].other, point_at(pair[0].to_m));
                parts.extend(link.map(|link| vec![link.0, link.1]));
            }
            before = chain.last();
        }
        parts.push(part_between(before, None));
        self.lines[line].state = LineState::Replaced;
        for part in parts {
            self.add(part, feature);
        }
    }

    /// The shortest link between two lines near a point. It has no length if they meet there.
    fn link(&self, line: usize, other: usize, at: Xy) -> Option<Segment> {
        let gaps_from = |edge: Segment| self.edges_of(other, at).map(move |to| edge.gap_to(to));
        let gaps = self.edges_of(line, at).flat_map(gaps_from);
        gaps.min_by(|a, b| a.length().total_cmp(&b.length()))
    }

    /// Links each end of a settled line that stops a little short to the nearest line or bank.
    fn lead_on(&mut self, line: usize) {
        if self.lines[line].state != LineState::Settled {
            return;
        }
        for end in Vec::from_iter(self.lines[line].ends()) {
            if let Some(target) = self.target_of(line, end) {
                self.add(vec![end, target], self.lines[line].feature);
            }
        }
    }

    /// The point to which an end of a line is led on, if it needs to be.
    fn target_of(&self, line: usize, end: Xy) -> Option<Xy> {
        let (own_edges, others): (Vec<_>, Vec<_>) = self
            .edges_near(end, BANK_M)
            .partition(|&(_, other)| other == line);
        if others.iter().any(|(edge, _)| edge.distance(end) < NO_GAP_M) {
            return None;
        }
        // An end that overshoots a line is joined to it already.
        let is_met = |line: usize| {
            let mut edges = others.iter().filter(|&&(_, other)| other == line);
            edges.any(|(edge, _)| {
                own_edges
                    .iter()
                    .any(|(own_edge, _)| own_edge.meets(*edge, NO_GAP_M))
            })
        };
        let &(edge, other) = others
            .iter()
            .filter(|&&(edge, other)| {
                edge.distance(end) <= self.lines[other].reach_m() && !is_met(other)
            })
            .min_by(|(a, _), (b, _)| a.distance(end).total_cmp(&b.distance(end)))?;
        let target = edge.nearest(end);
        // Roads keep clear of a stream, so none runs through a hair's gap at the mouth of a tributary.
        let is_mouth = self.lines[other]
            .ends()
            .all(|other_end| other_end.distance(target) >= ON_LINE_M)
            && !own_edges
                .iter()
                .any(|&(own_edge, _)| are_parallel(own_edge, edge));
        (!is_mouth || target.distance(end) >= ON_LINE_M).then_some(target)
    }
}

impl Contact {
    /// Extends the contact by one that begins within it.
    fn absorb(&mut self, later: &Self) {
        self.to_m = self.to_m.max(later.to_m);
        self.is_alongside |= later.is_alongside;
        self.has_loose_end |= later.has_loose_end;
    }
}

fn are_parallel(edge: Segment, other: Segment) -> bool {
    edge.direction().dot(other.direction()).abs() >= PARALLEL_COSINE
}

/// The distance along a line of each of its vertices.
fn stations_m(vertices: &[Xy]) -> Vec<f64> {
    let mut stations_m = vec![0.0];
    for edge in Segment::along(vertices) {
        stations_m.push(stations_m[stations_m.len() - 1] + edge.length());
    }
    stations_m
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::xy;
    use crate::model::BySeason;
    use crate::terrain::Terrain;
    use crate::terrain::samples::{GRID, RULES, area, stream};

    fn mended(mut features: Vec<Feature>) -> Terrain {
        mend(&mut features, GRID.bounds());
        Terrain::new(GRID, RULES, None, None, &features)
    }

    fn paid(terrain: &Terrain, from: Xy, to: Xy) -> f64 {
        terrain.survey(Segment(from, to)).piece.crossing_cost.summer
    }

    fn northward(x: f64, from: f64, to: f64) -> Feature {
        stream(xy(x, from), xy(x, to))
    }

    /// A river from x = 290 to x = 310, whose bridge costs 2000.
    fn river() -> Feature {
        let water = Role::River {
            crossing_cost: BySeason::both(0.0),
            bridge_per_m: BySeason::both(100.0),
        };
        area(290.0, 310.0, water)
    }

    #[test]
    fn a_sound_network_stays_as_it_is() {
        let sound = vec![
            northward(300.0, 0.0, 200.0),
            northward(300.0, 200.0, 600.0),
            stream(xy(300.0, 300.0), xy(340.0, 600.0)),
            stream(xy(0.0, 100.0), xy(600.0, 110.0)),
            northward(292.0, 300.0, 600.0),
        ];
        let mut features = sound.clone();
        mend(&mut features, GRID.bounds());
        let shapes = |features: Vec<Feature>| {
            Vec::from_iter(features.into_iter().map(|feature| feature.shape))
        };
        assert_eq!(shapes(features), shapes(sound));
    }

    #[test]
    fn a_river_from_two_sources_is_paid_once_at_the_higher_price() {
        let dear = Feature {
            role: Role::River {
                crossing_cost: BySeason::both(5000.0),
                bridge_per_m: BySeason::both(0.0),
            },
            ..northward(303.0, 200.0, 400.0)
        };
        let terrain = mended(vec![northward(300.0, 0.0, 600.0), dear]);
        let costs =
            [100.0, 197.0, 300.0, 403.0].map(|y| paid(&terrain, xy(270.0, y), xy(330.0, y)));
        assert_eq!(costs, [1000.0, 1000.0, 5000.0, 1000.0]);
    }

    #[test]
    fn a_tributary_that_stops_short_is_led_on() {
        let tributary = |end: f64| stream(xy(0.0, 300.0), xy(end, 300.0));
        for (main, end, expected) in [
            (northward(290.0, 0.0, 600.0), 286.0, 1000.0),
            (northward(290.0, 0.0, 600.0), 284.0, 0.0),
            (river(), 282.0, 1000.0),
        ] {
            let terrain = mended(vec![tributary(end), main]);
            assert_eq!(paid(&terrain, xy(288.0, 270.0), xy(288.0, 330.0)), expected);
        }
    }

    #[test]
    fn banks_are_not_paid_but_a_stream_farther_off_is() {
        for (off_m, expected) in [(-3.0, 2e3), (0.0, 2e3), (4.0, 2e3), (9.0, 2e3), (15.0, 4e3)] {
            let mut features = vec![river(), northward(290.0 - off_m, 100.0, 500.0)];
            // The other bank comes in short pieces.
            let starts = (100..500).step_by(40).map(f64::from);
            features.extend(starts.map(|y| northward(310.0 + off_m, y, y + 40.0)));
            let terrain = mended(features);
            for y in [150.0, 299.0, 301.0] {
                let cost = paid(&terrain, xy(270.0, y), xy(330.0, y));
                assert!((cost - expected).abs() < 1e-3, "{off_m} {y} {cost}");
            }
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn a_stream_in_pieces_is_paid_exactly_once(
            angle in 0.0..6.3, aside in prop_oneof![-3.0..3.0_f64, 0.001..0.02_f64], overlap in prop_oneof![-3.9..4.0_f64, 4.0..150.0_f64], is_reversed: bool,
        ) {
            let along = xy(libm::cos(angle), libm::sin(angle));
            let place = |x: f64, y: f64| xy(300.0, 300.0) + along * x + xy(-along.y, along.x) * y;
            let mut ends = [place(-overlap, aside), place(280.0, aside)];
            if is_reversed {
                ends.reverse();
            }
            let terrain = mended(vec![stream(place(-280.0, 0.0), place(0.0, 0.0)), stream(ends[0], ends[1])]);
            for x in [-overlap - 1.0, -overlap / 2.0, -0.1, 0.1, 3.0] {
                prop_assert_eq!(paid(&terrain, place(x, -30.0), place(x, 30.0)), 1000.0);
            }
            // This way leads from one side to the other between the two ends.
            let (start, end) = (-overlap.max(0.0) - 10.0, 10.0);
            let side = 20.0_f64.copysign(aside);
            let way = [place(start, side), place(start, aside / 2.0), place(end, aside / 2.0), place(end, -side)];
            let cost: f64 = Segment::along(&way).map(|leg| paid(&terrain, leg.0, leg.1)).sum();
            prop_assert_eq!(cost, 1000.0);
        }
    }
}
