//! The check of the places where roads meet: the angles at junctions, and crossings that are no junction.
//!
//! A *feeder* brings timber to a vertex, and the *onward* road takes it on. An *arm* is either of these,
//! as it is seen from the vertex.

use super::check::Gauge;
use super::network::Network;
use super::roads::Road;
use super::track::{DrawnLines, Track};
use super::violations::{Broken, Violation};
use crate::geometry::{Segment, SegmentIndex, Vector, Xy};
use crate::model::{Piece, Turning};
use crate::terrain::Terrain;

/// Roads that spread by less than this would run side by side. A test ties both angles to [`Turning`].
const LEAST_SPREAD_DEGREES: f64 = 35.0;
/// A loaded truck turns by at most 120°, so this much lies between its two roads.
const LEAST_TURN_DEGREES: f64 = 60.0;
/// Points this close are one place.
const SAME_M: f64 = 0.01;

/// A road as it leaves a vertex.
#[derive(Clone, Copy)]
struct Arm<'a> {
    /// The vertex at which the arm's first piece starts, in the loaded direction.
    piece_start: usize,
    piece: &'a Piece,
    /// The first piece, as a vector that leads away from the vertex.
    toward: Xy,
    /// The vector to where the road is after the gauge's span, which is the direction that a truck feels.
    felt: Xy,
}

/// Two arms of one vertex that lie too close together.
struct SharpAngle<'a> {
    arms: [Arm<'a>; 2],
    degrees: f64,
    least_degrees: f64,
}

fn degrees_between(a: Xy, b: Xy) -> f64 {
    libm::atan2(a.cross(b).abs(), a.dot(b)).to_degrees()
}

/// Returns the least angle between two arms. `is_turn` tells that timber passes from one to the other.
fn least_degrees(a: &Piece, b: &Piece, is_turn: bool) -> f64 {
    if a.is_given() && b.is_given() {
        0.0
    } else if is_turn && a.is_new() && b.is_new() {
        LEAST_TURN_DEGREES
    } else {
        LEAST_SPREAD_DEGREES
    }
}

/// Measures the angles at the vertices of one network.
struct AngleCheck<'a> {
    network: &'a Network,
    feeders: Vec<Vec<usize>>,
    turning: Turning,
    gauge: Gauge,
    /// A turn has room for a curve as if its pieces were at least this long.
    least_piece_m: f64,
    /// Tells, by its start, whether a piece only closes a gap between two lines, and so has no direction of
    /// its own.
    is_gap: &'a dyn Fn(usize) -> bool,
}

impl<'a> AngleCheck<'a> {
    /// Follows a road away from `vertex`, along the pieces that `starts` names by their starts. It returns
    /// `None` if they have no direction.
    fn arm(
        &self,
        vertex: usize,
        starts: impl Iterator<Item = usize>,
        is_onward: bool,
    ) -> Option<Arm<'a>> {
        let at = self.network.vertices[vertex].at;
        let mut arm = None;
        for start in starts {
            let Some((Segment(from, to), _)) = self.network.piece_from(start) else {
                break;
            };
            let (near, far) = if is_onward { (from, to) } else { (to, from) };
            if arm.is_none() && (near.distance(far) < SAME_M || (self.is_gap)(start)) {
                continue;
            }
            let arm = arm.get_or_insert(Arm {
                piece_start: start,
                piece: &self.network.vertices[start].piece,
                toward: far - near,
                felt: far - near,
            });
            if start != arm.piece_start {
                arm.felt = arm.felt + (far - near);
            }
            if at.distance(far) >= self.gauge.span_m {
                break;
            }
        }
        arm
    }

    /// Judges the angle between two arms. It counts as the wider of that between their first pieces and
    /// that which a truck feels, so that the jitter of a surveyed line is no fault.
    fn sharp_angle(&self, a: Arm<'a>, b: Arm<'a>, is_turn: bool) -> Option<SharpAngle<'a>> {
        let least_degrees = least_degrees(a.piece, b.piece, is_turn);
        let degrees = degrees_between(a.toward, b.toward).max(degrees_between(a.felt, b.felt));
        let doubt = |arm: Arm| (2.0 * self.gauge.rounding_m / arm.toward.length()).to_degrees();
        let stretched = |arm: Arm| arm.toward * (self.least_piece_m / arm.toward.length()).max(1.0);
        let has_room_to_curve = least_degrees == LEAST_TURN_DEGREES
            && self.turning.allows_bend(stretched(a), stretched(b));
        let is_sharp = degrees + doubt(a) + doubt(b) < least_degrees - 1e-6;
        (is_sharp && !has_room_to_curve).then_some(SharpAngle {
            arms: [a, b],
            degrees,
            least_degrees,
        })
    }

    /// Returns the angle at a vertex that is farthest below its limit, if any is below it.
    fn sharpest_at(&self, vertex: usize) -> Option<SharpAngle<'a>> {
        let only_feeder = |&vertex: &usize| match self.feeders[vertex][..] {
            [feeder] => Some(feeder),
            _ => None,
        };
        let feeder_arm = |&feeder: &usize| {
            self.arm(
                vertex,
                std::iter::successors(Some(feeder), only_feeder),
                false,
            )
        };
        let feeders = Vec::from_iter(self.feeders[vertex].iter().filter_map(feeder_arm));
        let way_out =
            std::iter::successors(Some(vertex), |&start| self.network.vertices[start].onward);
        let onward = self.arm(vertex, way_out, true);
        let mut angles = Vec::new();
        for (number, &feeder) in feeders.iter().enumerate() {
            angles.extend(onward.and_then(|onward| self.sharp_angle(feeder, onward, true)));
            for &earlier in &feeders[..number] {
                angles.extend(self.sharp_angle(feeder, earlier, false));
            }
        }
        let lack = |angle: &SharpAngle| angle.least_degrees - angle.degrees;
        angles
            .into_iter()
            .max_by(|a, b| lack(a).total_cmp(&lack(b)))
    }

    /// Reports each of `vertices` that has a sharp angle. `feature_of` numbers a piece by its start.
    fn violations(
        &self,
        vertices: impl Iterator<Item = usize>,
        feature_of: impl Fn(usize) -> usize,
    ) -> Vec<Violation> {
        let mut violations: Vec<Violation> = Vec::new();
        for vertex in vertices {
            let Some(angle) = self.sharpest_at(vertex) else {
                continue;
            };
            let at = self.network.vertices[vertex].at;
            // Both ends of a gap show the same angle.
            let is_near = |earlier: &Violation| earlier.line[1].distance(at) < self.gauge.span_m;
            if violations.iter().any(is_near) {
                continue;
            }
            let [a, b] = angle.arms;
            let at_fault = if a.piece.is_given() { b } else { a };
            violations.push(Violation {
                kind: Broken::Junction,
                line: vec![at + a.felt, at, at + b.felt],
                feature: feature_of(at_fault.piece_start),
                measure: Some((angle.degrees, angle.least_degrees)),
            });
        }
        violations
    }
}

/// Checks the junctions and the crossings of the roads that a method designed. The violations' features are
/// the roads' ids, from 1.
pub fn of_designed(network: &Network, roads: &[Road], terrain: &Terrain) -> Vec<Violation> {
    let mut road_ids = vec![0; network.vertices.len()];
    for (road, id) in roads.iter().zip(1..) {
        for &vertex in &road.vertices[..road.vertices.len() - 1] {
            road_ids[vertex] = id;
        }
    }
    let mut violations = crossings(network, &road_ids);
    if let Some(turning) = terrain.rules.turning() {
        let check = AngleCheck {
            network,
            feeders: network.feeders(),
            turning,
            gauge: Gauge::EXACT,
            least_piece_m: 0.0,
            is_gap: &|_| false,
        };
        // A bend within new road is judged by its radius.
        let is_new = |vertex: usize| network.vertices[vertex].piece.is_new();
        let is_bend = |vertex: usize| matches!(check.feeders[vertex][..], [feeder] if is_new(feeder) && is_new(vertex));
        let junctions = (0..network.vertices.len()).filter(|&vertex| !is_bend(vertex));
        violations.extend(check.violations(junctions, |start| road_ids[start]));
    }
    violations
}

/// Checks the junctions between the roads that a planner drew and that carry timber. Drawn lines that cross
/// have been joined there, so they have no crossings. The violations' features are those of the `tracks`.
pub fn of_drawn(network: &Network, tracks: &[Track], terrain: &Terrain) -> Vec<Violation> {
    let Some(turning) = terrain.rules.turning() else {
        return Vec::new();
    };
    let lines = DrawnLines::new(tracks);
    let nearest_line = |start: usize| lines.nearest(network, start);
    let is_gap = |start: usize| {
        network.vertices[start].piece.is_new()
            && nearest_line(start).is_some_and(|(off_m, _)| off_m > Gauge::DRAWN.rounding_m)
    };
    let check = AngleCheck {
        network,
        feeders: network.feeders(),
        turning,
        gauge: Gauge::DRAWN,
        // Junctions and loading points have split the pieces of a plan, which makes no turn sharper.
        least_piece_m: terrain.longest_piece_m(),
        is_gap: &is_gap,
    };
    // A bend within a track is judged by its radius.
    let inner_legs = tracks.iter().flat_map(|track| &track.legs[1..]);
    let bends = rustc_hash::FxHashSet::from_iter(inner_legs.map(|leg| leg.ends[0]));
    let is_junction = |&vertex: &usize| !bends.contains(&(network.vertices[vertex].node as usize));
    check.violations((0..network.vertices.len()).filter(is_junction), |start| {
        nearest_line(start).map_or(0, |(_, feature)| feature)
    })
}

/// Finds the pieces of new road that cross or touch another without a junction. An existing or a fixed road
/// lies where it does, whatever it crosses.
fn crossings(network: &Network, road_ids: &[usize]) -> Vec<Violation> {
    let designed = |start: usize| {
        let (segment, _) = network.piece_from(start)?;
        (!network.vertices[start].piece.is_given()).then_some((segment, start))
    };
    let pieces = Vec::from_iter((0..network.vertices.len()).filter_map(designed));
    let index = SegmentIndex::new(pieces.iter().copied());
    // The pieces on both sides of a very short one nearly share an end.
    let are_joined = |a: Segment, b: Segment| {
        let ends = |end: Xy| end.distance(b.0).min(end.distance(b.1));
        ends(a.0).min(ends(a.1)) < SAME_M
    };
    let mut violations = Vec::new();
    for &(segment, start) in &pieces {
        let mut near = index.within(segment.bounds().grown(SAME_M));
        if near.any(|(other, other_start)| {
            other_start < start
                && segment.crosses_between_ends(other)
                && !are_joined(segment, other)
        }) {
            violations.push(Violation {
                kind: Broken::Crossing,
                line: vec![segment.0, segment.1],
                feature: road_ids[start],
                measure: None,
            });
        }
    }
    violations
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::accounts::Vertex;
    use crate::geometry::xy;
    use crate::model::{Fixed, Ray};

    /// Makes a network from each vertex's place, the vertex that it leads to, and its piece.
    fn network_of(vertices: &[(Xy, Option<usize>, Piece)]) -> Network {
        let vertex = |&(at, onward, piece): &(Xy, Option<usize>, Piece)| Vertex {
            at,
            lift_m: 0.0,
            is_in_hairpin: false,
            is_kept: false,
            onward,
            piece,
            node: 0,
        };
        Network {
            vertices: vertices.iter().map(vertex).collect(),
            ..Network::default()
        }
    }

    #[test]
    fn a_junction_is_sharp_just_where_the_search_refuses_it() {
        let turning = Turning::new(20.0).unwrap();
        let fixed = Piece {
            fixed: Some(Fixed {
                least_class: None,
                stage: 0,
            }),
            ..Piece::NONE
        };
        let kinds = [Piece::NONE, fixed, Piece::existing_road(1.0, 0, true)];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let [onward, first, second] = [(); 3].map(|()| {
                let (sine, cosine) = (std::f64::consts::PI / 180.0
                    * (0.5 + f64::from(random.u16(..120)) * 3.0))
                    .sin_cos();
                (
                    xy(cosine, sine) * (10.0 + 65.0 * random.f64()),
                    kinds[random.usize(..3)],
                )
            });
            let network = network_of(&[
                (Xy::zero(), Some(1), onward.1),
                (onward.0, None, Piece::NONE),
                (first.0, Some(0), first.1),
                (second.0, Some(0), second.1),
            ]);
            let check = AngleCheck {
                network: &network,
                feeders: network.feeders(),
                turning,
                gauge: Gauge::EXACT,
                least_piece_m: 0.0,
                is_gap: &|_| false,
            };
            let ray = |(toward, piece): (Xy, Piece)| Ray::along(toward, &piece);
            // An angle of just 60° is at the limit, where rounding decides.
            let is_at_limit =
                |(toward, _): (Xy, Piece)| (degrees_between(toward, onward.0) - 60.0).abs() < 0.1;
            if !is_at_limit(first) && !is_at_limit(second) {
                assert_eq!(
                    check.sharpest_at(0).is_none(),
                    turning.allows_vertex(Some(ray(onward)), [first, second].map(ray).into_iter())
                );
            }
        }
    }

    #[test]
    fn new_roads_may_cross_an_existing_one_but_not_each_other() {
        let count = |second: Piece| {
            let network = network_of(&[
                (xy(0.0, 0.0), None, Piece::NONE),
                (xy(60.0, 0.0), Some(0), Piece::NONE),
                (xy(30.0, -30.0), Some(0), Piece::NONE),
                (xy(30.0, 30.0), Some(2), second),
            ]);
            crossings(&network, &[0, 1, 2, 2]).len()
        };
        assert_eq!(count(Piece::NONE), 1);
        assert_eq!(count(Piece::existing_road(60.0, 0, true)), 0);
    }
}
