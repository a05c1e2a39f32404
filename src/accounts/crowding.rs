//! Finds the new roads of a finished plan whose cuttings and fills have no room side by side.

use rayon::prelude::*;

use super::network::Network;
use super::roads::Road;
use super::violations::{Broken, Violation};
use crate::geometry::{Bounds, SegmentIndex, Vector};
use crate::model::Rates;
use crate::terrain::{Bed, RoadsNearby, Room, Station, Terrain};

/// Holds the beds of a network, for holding the piece that starts at one vertex against the rest.
#[derive(Clone, Copy)]
struct OtherBeds<'a> {
    network: &'a Network,
    /// Holds the bed that starts at each vertex, if earth is moved for it.
    beds: &'a [Option<Bed>],
    index: &'a SegmentIndex,
    except: usize,
}

/// Reports each stretch of road that lacks room beside another, with its worst gap. `feature_of` numbers the piece
/// that starts at a vertex of a road, which it is given by its place in `roads`.
pub fn violations(
    network: &Network,
    roads: &[Road],
    rates: &Rates,
    terrain: &Terrain,
    feature_of: impl Fn(usize, usize) -> usize + Sync,
) -> Vec<Violation> {
    if terrain.heights.is_none() {
        return Vec::new();
    }
    let mut beds = vec![None; network.vertices.len()];
    for road in roads.iter().filter(|road| road.piece.is_new()) {
        // A winter road has no bed, since no earth is moved for it.
        let Some(width_m) = rates.classes[road.class].bed_width_m else {
            continue;
        };
        for &start in &road.vertices[..road.vertices.len() - 1] {
            let piece = network.piece_from(start);
            beds[start] =
                piece.and_then(|(segment, lifts_m)| terrain.bed(segment, lifts_m, width_m));
        }
    }
    let index = SegmentIndex::new(
        beds.iter()
            .zip(0..)
            .filter_map(|(bed, start)| Some((bed.as_ref()?.segment, start))),
    );
    let room = Room::exact(terrain.rules.batters);
    let of_road = |(number, road): (usize, &Road)| {
        let mut violations: Vec<Violation> = Vec::new();
        for ends in road.vertices.windows(2) {
            let others = OtherBeds {
                network,
                beds: &beds,
                index: &index,
                except: ends[0],
            };
            let Some(bed) = beds[ends[0]] else { continue };
            let Some(squeeze) = room.squeeze_of(&[bed], [Some(ends[0]), Some(ends[1])], &others)
            else {
                continue;
            };
            let measure = (squeeze.gap_m, squeeze.needed_m);
            let lack_m = |(gap_m, needed_m): (f64, f64)| needed_m - gap_m;
            match violations.last_mut() {
                Some(last) if last.line.last() == Some(&bed.segment.0) => {
                    last.line.push(bed.segment.1);
                    last.measure = last
                        .measure
                        .filter(|&worst| lack_m(worst) > lack_m(measure))
                        .or(Some(measure));
                }
                _ => violations.push(Violation {
                    kind: Broken::Crowding,
                    line: vec![bed.segment.0, bed.segment.1],
                    feature: feature_of(number, ends[0]),
                    measure: Some(measure),
                }),
            }
        }
        violations
    };
    roads
        .par_iter()
        .enumerate()
        .flat_map_iter(of_road)
        .collect()
}

impl RoadsNearby for OtherBeds<'_> {
    fn visit_beds(&self, bounds: Bounds, visit: &mut dyn FnMut(Bed, Station)) {
        for (_, vertex) in self.index.within(bounds) {
            if vertex != self.except
                && let Some(bed) = self.beds[vertex]
            {
                visit(
                    bed,
                    Station {
                        vertex,
                        offset_m: 0.0,
                    },
                );
            }
        }
    }

    fn onward(&self, vertex: usize) -> Option<(usize, f64)> {
        let vertices = &self.network.vertices;
        let next = vertices[vertex].onward?;
        Some((next, vertices[vertex].at.distance(vertices[next].at)))
    }
}
