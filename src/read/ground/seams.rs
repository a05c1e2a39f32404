//! Closes the gaps between obstacles that are too narrow for a road.
//!
//! Roads are measured along their centre lines, which would slip through any gap. So each gap gets
//! a *patch*, which is added as a feature. A *seam* lies between two edges that face each other. A
//! *neck* lies between a vertex and an edge, and matters only at a no-go feature, since a road
//! passes the tip of any other area for nearly nothing.
//!
//! Growing and shrinking all the areas would close the same gaps. But that takes far longer, moves
//! outlines that have no fault, and cannot tell what lies on each side of a seam.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::geometry::{Bounds, BoxIndex, Rings, Segment, Shape, Vector, Xy, xy};
use crate::model::{BySeason, Feature, Role};
use crate::terrain::ROAD_WIDTH_M;

/// Edges run side by side if the cosine of their angle is at least this, which is within 30°.
pub(super) const PARALLEL_COSINE: f64 = 0.866;
/// A gap narrower than this is only the rounding of a shared outline.
pub(super) const NO_GAP_M: f64 = 1e-6;
/// A patch reaches this far into its neighbours, so that rounding leaves no thread between them.
const OVERLAP_M: f64 = 1e-3;
/// The index holds runs of this many edges, which is several times faster than one of single edges.
const RUN_EDGES: usize = 12;

/// An edge of a feature, with the open ground on its right. A line has one for each of its sides.
#[derive(Clone, Copy)]
struct FeatureBorder {
    segment: Segment,
    /// The vertex before the segment's start. At the start of a line it is the one after.
    before: Xy,
}

/// Consecutive borders of one outline or line.
struct BorderRun {
    borders: Vec<FeatureBorder>,
    bounds: Bounds,
    role: Role,
    is_line: bool,
}

impl BorderRun {
    fn is_stream(&self) -> bool {
        self.is_line && self.role != Role::NoGo
    }
}

/// Adds the patches for the gaps within the window to the features.
pub fn close(features: &mut Vec<Feature>, window: Bounds) {
    let has_no_go = features.iter().any(|feature| feature.role == Role::NoGo);
    let (streams, runs): (Vec<_>, Vec<_>) = features
        .iter()
        .flat_map(|feature| border_runs(feature, window, has_no_go))
        .partition(BorderRun::is_stream);
    // Streams are not in the index, since the gaps between them are left to `river_lines`.
    let index = BoxIndex::new(runs.iter().map(|run| run.bounds));
    let near = |run: &BorderRun| index.within(run.bounds.grown(ROAD_WIDTH_M));
    let mut patches = Vec::new();
    patches.par_extend(runs.par_iter().enumerate().flat_map_iter(|(number, run)| {
        let later = near(run).filter(move |&other| other >= number);
        later.flat_map(|other| patches_between(run, &runs[other]))
    }));
    patches.par_extend(streams.par_iter().flat_map_iter(|stream| {
        near(stream).flat_map(|other| patches_between(stream, &runs[other]))
    }));

    let mut by_role = BTreeMap::new();
    for (role, patch) in patches {
        let (_, of_role) = by_role.entry(sort_key(role)).or_insert((role, Vec::new()));
        of_role.push(patch);
    }
    for (role, patches) in by_role.into_values() {
        let merged = Rings::together(patches).merged();
        features.extend(merged.into_iter().map(|patch| Feature {
            shape: Shape::area(vec![without_small_holes(patch).into_polygon()]),
            role,
        }));
    }
}

/// Returns the borders of a feature near the window. Those of river lines are needed only
/// `with_streams`.
fn border_runs(feature: &Feature, window: Bounds, with_streams: bool) -> Vec<BorderRun> {
    let Feature { shape, role } = feature;
    let mut runs = Vec::new();
    if *role == Role::NoCut || !shape.bounds().overlaps(window) {
        return runs;
    }
    let mut add = |mut vertices: Vec<Xy>, is_line: bool| {
        vertices.dedup();
        let Some(last) = vertices.len().checked_sub(2) else {
            return;
        };
        let mut before = vertices[if is_line { 1 } else { last }];
        let borders = Vec::from_iter(Segment::along(&vertices).map(|segment| FeatureBorder {
            segment,
            before: std::mem::replace(&mut before, segment.0),
        }));
        for borders in borders.chunks(RUN_EDGES) {
            let ends = |border: &FeatureBorder| [border.segment.0, border.segment.1];
            let bounds = Bounds::of(borders.iter().flat_map(ends));
            if bounds.overlaps(window) {
                runs.push(BorderRun {
                    borders: borders.to_vec(),
                    bounds,
                    role: *role,
                    is_line,
                });
            }
        }
    };
    for mut ring in Rings::of(&shape.polygons).0 {
        ring.extend(ring.first().copied());
        add(ring, false);
    }
    if *role == Role::NoGo || (with_streams && matches!(role, Role::River { .. })) {
        for line in &shape.lines {
            add(line.0.clone(), true);
            add(line.0.iter().rev().copied().collect(), true);
        }
    }
    runs
}

/// Returns the patches for the seams and the necks between two runs, which may be the same one.
fn patches_between(run: &BorderRun, other_run: &BorderRun) -> Vec<(Role, Rings)> {
    let seam_role = milder(run.role, other_run.role).filter(|_| !run.is_stream());
    let has_necks = other_run.role == Role::NoGo && (run.role == Role::NoGo || run.is_stream());
    let mut patches = Vec::new();
    for &border in &run.borders {
        let within = border.segment.bounds().grown(ROAD_WIDTH_M);
        let is_near = |other: &&FeatureBorder| other.segment.bounds().overlaps(within);
        for &other in other_run.borders.iter().filter(is_near) {
            if let Some(role) = seam_role
                && let Some([side, other_side]) = seam(border.segment, other.segment)
            {
                patches.push((role, patch([side, other_side])));
            }
            if has_necks {
                let necks = [
                    neck(border, other.segment, other_run.is_line),
                    neck(other, border.segment, run.is_line),
                ];
                let necks = necks.into_iter().flatten();
                patches.extend(necks.map(|gap| (Role::NoGo, patch([gap, gap]))));
            }
        }
    }
    patches
}

/// Returns the parts of two borders that face each other across a gap too narrow for a road.
fn seam(border: Segment, other: Segment) -> Option<[Segment; 2]> {
    let against = -(border.1 - border.0).dot(other.1 - other.0);
    if against <= 0.0 || against < PARALLEL_COSINE * border.length() * other.length() {
        return None;
    }
    let gap_m = [NO_GAP_M, ROAD_WIDTH_M];
    other.shares_beside(border, 0.0, gap_m)?;
    // Each side goes on past the end of the other, so that a slanting seam leaves no notch.
    let facing = |side: Segment, across: Segment| {
        Some(side.part(side.shares_beside(across, ROAD_WIDTH_M, gap_m)?))
    };
    Some([facing(border, other)?, facing(other, border)?])
}

/// Returns the gap from the start of a border to an edge, if it is too narrow for a road and the
/// border's feature comes no nearer on either side of that vertex.
fn neck(border: FeatureBorder, edge: Segment, is_line: bool) -> Option<Segment> {
    let Segment(vertex, after) = border.segment;
    let gap = Segment(vertex, edge.nearest(vertex));
    let is_outside = is_line || edge.direction().cross(vertex - edge.0) < -NO_GAP_M;
    let draws_away = |neighbour: Xy| (neighbour - vertex).dot(gap.1 - vertex) <= NO_GAP_M;
    let is_narrow = (NO_GAP_M..=ROAD_WIDTH_M).contains(&gap.length());
    (is_narrow && is_outside && draws_away(border.before) && draws_away(after)).then_some(gap)
}

/// Returns the convex hull of two segments, grown by [`OVERLAP_M`].
fn patch(sides: [Segment; 2]) -> Rings {
    let offsets = [xy(1.0, 1.0), xy(-1.0, 1.0), xy(-1.0, -1.0), xy(1.0, -1.0)];
    let corners = sides
        .into_iter()
        .flat_map(|side| [side.0, side.1])
        .flat_map(|end| offsets.map(|offset| end + offset * OVERLAP_M));
    Rings::of(&[Rings(vec![corners.collect()]).hull()])
}

/// Fills the holes that are left where three or more seams meet. A large hole is a whole sheet.
fn without_small_holes(Rings(mut rings): Rings) -> Rings {
    let holes = rings.split_off(1);
    let is_large =
        |hole: &Vec<Xy>| Rings(vec![hole.clone()]).area().abs() > 2.0 * ROAD_WIDTH_M * ROAD_WIDTH_M;
    rings.extend(holes.into_iter().filter(is_large));
    Rings(rings)
}

/// Returns the role of a seam: that of the side which a road there would rather run on. It is
/// `None` where that is no different from open ground.
fn milder(role: Role, other: Role) -> Option<Role> {
    let factor_of = |role: Role| match role {
        Role::Bog { factor } | Role::Zone { factor } => factor,
        _ => BySeason::both(f64::INFINITY),
    };
    match (role, other) {
        (Role::NoGo, kept @ (Role::NoGo | Role::River { .. }))
        | (kept @ Role::River { .. }, Role::NoGo) => Some(kept),
        (
            Role::River { bridge_per_m, .. },
            Role::River {
                bridge_per_m: other_per_m,
                ..
            },
        ) => Some(Role::River {
            crossing_cost: BySeason::both(0.0),
            bridge_per_m: BySeason::from_fn(|season| bridge_per_m[season].min(other_per_m[season])),
        }),
        _ => {
            // A cheap zone does not spread into the gap beside a dear one.
            let factor = BySeason::from_fn(|season| {
                let [first, second] = [role, other].map(|role| factor_of(role)[season]);
                1.0_f64.clamp(first.min(second), first.max(second))
            });
            let has_bog = matches!((role, other), (Role::Bog { .. }, _) | (_, Role::Bog { .. }));
            (factor != BySeason::both(1.0)).then_some(if has_bog {
                Role::Bog { factor }
            } else {
                Role::Zone { factor }
            })
        }
    }
}

/// Returns a key that is the same for the patches that have the same effect.
fn sort_key(role: Role) -> (u8, [u64; 2]) {
    let bits = |rate: BySeason<f64>| [rate.summer, rate.winter].map(f64::to_bits);
    match role {
        Role::River { bridge_per_m, .. } => (0, bits(bridge_per_m)),
        Role::Bog { factor } => (1, bits(factor)),
        Role::Zone { factor } => (2, bits(factor)),
        Role::NoGo | Role::NoCut => (3, [0; 2]),
    }
}

#[cfg(test)]
mod tests {
    use geo::{LineString, Polygon};
    use proptest::prelude::*;

    use super::*;
    use crate::terrain::Terrain;
    use crate::terrain::samples::{GRID, RULES, area, stream};

    fn bog(factor: f64) -> Role {
        Role::Bog {
            factor: BySeason::both(factor),
        }
    }

    fn water() -> Role {
        Role::River {
            crossing_cost: BySeason::both(0.0),
            bridge_per_m: BySeason::both(100.0),
        }
    }

    fn polygon(corners: &[Xy], role: Role) -> Feature {
        let outline = LineString(corners.to_vec());
        Feature {
            shape: Shape::area(vec![Polygon::new(outline, Vec::new())]),
            role,
        }
    }

    /// Returns the effort and the crossings of a road, or `None` if it is forbidden.
    fn cost(mut features: Vec<Feature>, road: Segment) -> Option<f64> {
        close(&mut features, GRID.bounds());
        let piece = Terrain::new(GRID, RULES, None, None, &features).new_road(road)?;
        Some(piece.effort_m.summer + piece.crossing_cost.summer)
    }

    const NORTHWARD: Segment = Segment(xy(300.0, 270.0), xy(300.0, 330.0));

    #[test]
    fn a_seam_takes_the_milder_of_its_sides() {
        let cases = [
            (bog(3.0), bog(5.0), 180.0),
            (bog(3.0), Role::NoGo, 180.0),
            (water(), bog(2.0), 120.0),
            (Role::NoGo, water(), 6060.0),
            (bog(0.5), bog(3.0), 60.0),
        ];
        for (west, east, expected) in cases {
            let features = vec![area(100.0, 299.0, west), area(301.0, 500.0, east)];
            let found = cost(features, NORTHWARD).unwrap();
            assert!((found - expected).abs() < 1e-3, "{west:?} {east:?} {found}");
        }
    }

    #[test]
    fn wide_gaps_and_shared_outlines_get_no_patch() {
        let mut features = vec![
            area(100.0, 200.0, Role::NoGo),
            area(206.0, 300.0, Role::NoGo),
            area(300.0, 400.0, Role::NoGo),
            area(390.0, 500.0, bog(3.0)),
        ];
        close(&mut features, GRID.bounds());
        assert_eq!(features.len(), 4);
    }

    #[test]
    fn no_road_passes_between_the_tip_of_a_wall_and_what_it_nearly_meets() {
        let wall = |from, to| Feature {
            role: Role::NoGo,
            ..stream(from, to)
        };
        let wedge = |tip: f64, base: f64| {
            let corners = [xy(tip, 300.0), xy(base, 200.0), xy(base, 400.0)];
            polygon(&corners, Role::NoGo)
        };
        for (half_m, expected) in [(0.01, None), (2.0, None), (3.0, Some(60.0))] {
            let (west, east) = (300.0 - half_m, 300.0 + half_m);
            for western in [wedge(west, 200.0), wall(xy(100.0, 300.0), xy(west, 300.0))] {
                for eastern in [
                    wedge(east, 400.0),
                    wall(xy(east, 300.0), xy(500.0, 300.0)),
                    area(east, 500.0, Role::NoGo),
                    stream(xy(east, 0.0), xy(east, 600.0)),
                ] {
                    assert_eq!(cost(vec![western.clone(), eastern], NORTHWARD), expected);
                }
            }
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn cutting_an_area_into_sheets_never_changes_the_cost(
            angle in 0.0..6.3, log_gap in -3.0..0.69, is_cut_twice: bool, kind in 0..3_usize,
            ends in prop::array::uniform4(-1.0..1.0_f64),
        ) {
            let role = [bog(3.0), water(), Role::NoGo][kind];
            let half_m = libm::pow(10.0, log_gap) / 2.0;
            let along = xy(libm::cos(angle), libm::sin(angle));
            let place = |x: f64, y: f64| xy(300.0, 300.0) + along * x + xy(-along.y, along.x) * y;
            let sheet = |[west, east]: [f64; 2], [south, north]: [f64; 2]| {
                polygon(&[place(west, south), place(east, south), place(east, north), place(west, north)], role)
            };
            let mut sheets = vec![sheet([-20.0, -half_m], [half_m, 90.0]), sheet([half_m, 20.0], [half_m, 90.0])];
            if is_cut_twice {
                sheets.extend([sheet([-20.0, -half_m], [-90.0, -half_m]), sheet([half_m, 20.0], [-90.0, -half_m])]);
            } else {
                sheets.push(sheet([-20.0, 20.0], [-90.0, -half_m]));
            }
            // The road runs inside the seam, across the whole width of 40 m.
            let road = Segment(place(-30.0 + ends[0], half_m * ends[1]), place(30.0 + ends[2], half_m * ends[3]));
            let inside_m = 40.0 * road.length() / (60.0 + ends[2] - ends[0]);
            let found = cost(sheets, road);
            prop_assert_eq!(found.is_none(), role == Role::NoGo);
            if let Some(found) = found {
                let expected = road.length() + inside_m * [2.0, 100.0][kind];
                prop_assert!((found / expected - 1.0).abs() < 2e-4, "{found} is not {expected}");
            }
        }
    }
}
