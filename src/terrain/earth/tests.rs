//! Cross sections and volumes, against hand arithmetic and against brute force.

use proptest::prelude::*;

use super::*;
use crate::geometry::Raster;
use crate::model::{Batters, BySeason, Feature, Role, TerrainRules};
use crate::terrain::samples::{GRID, RULES, area, stream};
use crate::testing::seeded;

const BATTERS: Batters = Batters {
    cut: 1.0,
    fill: 0.6,
};
/// This is the centre of a cell, so the ground can have a ridge there.
const MIDDLE: Xy = xy(315.0, 315.0);

fn terrain_of(mut height: impl FnMut(Xy) -> f64, features: &[Feature]) -> Terrain {
    let values = (0..GRID.cells()).map(|cell| height(GRID.centre_of(cell)) as f32);
    let heights = Raster {
        grid: GRID,
        values: values.collect(),
    };
    let rules = TerrainRules {
        batters: BATTERS,
        ..RULES
    };
    Terrain::new(GRID, rules, Some(heights.into()), None, features)
}

/// Returns the cross section of a road that runs north through the middle, so that its right is the east.
fn section_on(terrain: &Terrain, height_m: f64, width_m: f64) -> CrossSection {
    let centre = CentrePoint {
        at: MIDDLE,
        height_m,
        direction: xy(0.0, 1.0),
    };
    terrain.cross_section(centre, width_m).unwrap()
}

/// Returns a plane that is 0 in the middle, and rises to the east.
fn plane(slope: f64) -> Terrain {
    terrain_of(|at| slope * (at.x - MIDDLE.x), &[])
}

fn level_road(terrain: &Terrain, line: &[Xy], height_m: f64) -> Earth {
    terrain.earth_of(&Roadbed {
        line,
        heights_m: &vec![height_m; line.len()],
        width_m: 4.0,
        arrival: None,
    })
}

#[track_caller]
fn assert_within(found: CutAndFill, [cut, fill]: [f64; 2], slack: f64) {
    assert!(
        (found.cut - cut).abs() <= slack && (found.fill - fill).abs() <= slack,
        "{found:?} is not within {slack} of {cut} and {fill}"
    );
}

#[test]
fn on_a_plane_each_side_has_the_area_of_the_formula() {
    // The cutting is 0.6 + 0.36 / 1.4, and the fill 0.6 + 0.36 / 0.6.
    assert_within(
        section_on(&plane(0.3), 0.0, 4.0).areas_m2(),
        [0.8571, 1.2],
        1e-3,
    );
    for (slope, width_m) in [(0.0, 6.0), (0.1, 4.5), (-0.45, 7.3), (0.5, 8.0)] {
        let rise = f64::abs(slope);
        let on_side = |batter: f64| {
            rise * width_m * width_m / 8.0
                + (rise * width_m / 2.0).powi(2) / (2.0 * (batter - rise))
        };
        let found = section_on(&plane(slope), 0.0, width_m).areas_m2();
        assert_within(found, [on_side(1.0), on_side(0.6)], 1e-3);
    }
}

#[test]
fn on_level_ground_a_cutting_and_a_fill_are_trapezia() {
    assert_within(
        section_on(&plane(0.0), -3.0, 4.0).areas_m2(),
        [12.0 + 9.0, 0.0],
        1e-6,
    );
    assert_within(
        section_on(&plane(0.0), 3.0, 4.0).areas_m2(),
        [0.0, 12.0 + 15.0],
        1e-6,
    );
    // These batters run for 50 m, which the reach must allow.
    assert_within(
        section_on(&plane(0.0), 30.0, 4.0).areas_m2(),
        [0.0, 120.0 + 1500.0],
        1e-6,
    );
}

#[test]
fn where_no_fill_can_stand_the_bed_lies_wholly_in_the_cutting() {
    // The inner edge is 2.8 m deep, so the cutting is 4 × 2.8 / 2 + 2.8² / (2 × 0.3).
    for (slope, height_m, middle_m) in [(0.7, 0.0, 2.0), (-0.7, 0.0, -2.0), (0.7, 3.5, 7.0)] {
        let section = section_on(&plane(slope), height_m, 4.0);
        assert_within(section.areas_m2(), [18.667, 0.0], 0.01);
        assert!((section.edges_m[0] + 2.0 - middle_m).abs() < 1e-3);
    }
}

#[test]
fn a_fill_that_would_run_too_far_draws_the_bed_in_part_of_the_way() {
    // Over 30 m the batter gains 0.6 m on a slope of 58 %, so the outer edge may be that high.
    let (outer_m, inner_m) = (0.6, 4.0 * 0.58 - 0.6);
    let cut_m2 = inner_m * inner_m / 2.0 * (1.0 / 0.58 + 1.0 / 0.42);
    let fill_m2 = outer_m / 2.0 * (outer_m / 0.58 + 30.0);
    assert_within(
        section_on(&plane(0.58), 0.0, 4.0).areas_m2(),
        [cut_m2, fill_m2],
        0.01,
    );
}

#[test]
fn a_batter_that_cannot_meet_the_ground_is_steepened_to_end_within_reach() {
    // The bed is a full bench with an inner edge 4.8 m deep, from which a sliver runs for 30 m.
    let on_cliff = section_on(&plane(1.2), 0.0, 4.0);
    assert_within(
        on_cliff.areas_m2(),
        [4.8 * 4.0 / 2.0 + 4.8 * 30.0 / 2.0, 0.0],
        0.01,
    );
    // No fill stands on either side of this ridge, and each edge is 1.6 m high.
    let ridge = terrain_of(|at| -0.8 * (at.x - MIDDLE.x).abs(), &[]);
    let on_ridge = section_on(&ridge, 0.0, 4.0);
    assert_eq!(on_ridge.edges_m, [-2.0, 2.0]);
    assert_within(on_ridge.areas_m2(), [0.0, 1.6 * 2.0 + 1.6 * 30.0], 0.01);
}

#[test]
fn the_ground_keeps_its_last_height_over_a_void_and_beyond_the_dem() {
    // The batters of this fill run for 25 m, and the void begins 15 m from the centre line.
    let trapezium_m2 = 15.0 * (4.0 + 25.0);
    let with_void = terrain_of(|at| if at.x > MIDDLE.x { f64::NAN } else { 0.0 }, &[]);
    assert_within(
        section_on(&with_void, 15.0, 4.0).areas_m2(),
        [0.0, trapezium_m2],
        1e-6,
    );
    let along_edge = level_road(&plane(0.0), &[xy(5.0, 100.0), xy(5.0, 150.0)], 15.0);
    assert_within(along_edge.volumes_m3, [0.0, 50.0 * trapezium_m2], 1e-6);
    // Only the first piece has a height at both ends.
    let into_void = [250.0, 300.0, 350.0, 400.0].map(|x| xy(x, 300.0));
    assert_within(
        level_road(&with_void, &into_void, 3.0).volumes_m3,
        [0.0, 50.0 * 27.0],
        1e-6,
    );
}

#[test]
fn a_bridge_has_no_earth_and_a_culvert_has_its_fill() {
    let river = Role::River {
        crossing_cost: BySeason::both(0.0),
        bridge_per_m: BySeason::both(100.0),
    };
    let features = [
        area(112.0, 175.0, river),
        stream(xy(190.0, 0.0), xy(190.0, 600.0)),
    ];
    let terrain = terrain_of(|_| 0.0, &features);
    let across = [100.0, 150.0, 200.0].map(|x| xy(x, 300.0));
    assert_within(
        level_road(&terrain, &across, 3.0).volumes_m3,
        [0.0, 37.0 * 27.0],
        1e-6,
    );
    let on_bridge = level_road(&terrain, &[xy(120.0, 300.0), xy(170.0, 300.0)], 3.0);
    assert!(on_bridge.deepest.is_none() && on_bridge.volumes_m3 == CutAndFill::default());
}

#[test]
fn the_deepest_place_is_over_the_bottom_of_a_gully() {
    let gully = terrain_of(|at| if at.x == MIDDLE.x { -6.0 } else { 0.0 }, &[]);
    let across = [225.0, 285.0, 345.0].map(|x| xy(x, 300.0));
    let earth = level_road(&gully, &across, 0.0);
    // Each bank holds the integral of 4 h + h² / 0.6, with h rising to 6 over 30 m.
    assert_within(earth.volumes_m3, [0.0, 2.0 * 30.0 * (12.0 + 20.0)], 1e-3);
    assert!((earth.deepest.unwrap().station_m - 90.0).abs() < 1e-6);
}

/// Draws a hillside on which each cell is up to `roughness_m` off the plane.
fn rough_ground(random: &mut fastrand::Rng, slope: f64, roughness_m: f64) -> Terrain {
    terrain_of(
        |at| slope * at.x + roughness_m * (2.0 * random.f64() - 1.0),
        &[],
    )
}

/// Counts the volumes on square cells of half a metre, with no cross section. Each cell is cut or filled to the
/// batter from the nearest point of the bed, which is right on ground that is gentler than both batters.
fn count_cells(terrain: &Terrain, bed: &Roadbed) -> [f64; 2] {
    const CELL_M: f64 = 0.5;
    let pieces = Vec::from_iter(Segment::along(bed.line));
    let bounds = crate::geometry::Bounds::of(bed.line.iter().copied()).grown(40.0);
    let size = (bounds.max - bounds.min) / CELL_M;
    let [mut cut_m3, mut fill_m3] = [0.0; 2];
    for cell in 0..size.x as usize * size.y as usize {
        let (col, row) = (cell % size.x as usize, cell / size.x as usize);
        let at = bounds.min + xy(col as f64 + 0.5, row as f64 + 0.5) * CELL_M;
        let distances_m = pieces.iter().map(|piece| piece.distance(at)).enumerate();
        let (nearest, distance_m) = distances_m.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        let share = pieces[nearest].share_nearest(at);
        if (nearest, share) == (0, 0.0) || (nearest, share) == (pieces.len() - 1, 1.0) {
            continue;
        }
        let bed_m = bed.heights_m[nearest] * (1.0 - share) + bed.heights_m[nearest + 1] * share;
        let above_m = terrain.height(at).unwrap() - bed_m;
        let beyond_m = (distance_m - bed.width_m / 2.0).max(0.0);
        cut_m3 += (above_m - BATTERS.cut * beyond_m).max(0.0) * CELL_M * CELL_M;
        fill_m3 += (-above_m - BATTERS.fill * beyond_m).max(0.0) * CELL_M * CELL_M;
    }
    [cut_m3, fill_m3]
}

/// Counts the areas of the cross section in the middle on columns of 2 cm. It tries every place for the bed, and
/// every column for each toe. The ground must rise to the east.
fn count_columns(terrain: &Terrain, height_m: f64, width_m: f64) -> [f64; 2] {
    const COLUMN_M: f64 = 0.02;
    let above_m = |offset_m: f64| terrain.height(MIDDLE + xy(offset_m, 0.0)).unwrap() - height_m;
    let runs_m = |batter: f64| {
        let count = ((30.0 + above_m(0.0).abs() / batter) / COLUMN_M) as usize;
        (1..=count).map(|column| column as f64 * COLUMN_M)
    };
    let stands = |edge_m: f64| {
        runs_m(BATTERS.fill).any(|run_m| above_m(edge_m - run_m) >= -BATTERS.fill * run_m)
    };
    let edges_m = (0..).map(|column| column as f64 * COLUMN_M / 4.0 - width_m / 2.0);
    let left_m = edges_m.into_iter().find(|&edge_m| stands(edge_m)).unwrap();
    let on_bed = (0..(width_m / COLUMN_M).round() as usize).map(|column| column as f64 + 0.5);
    let mut depths_m = Vec::from_iter(on_bed.map(|columns| above_m(left_m + columns * COLUMN_M)));
    for (edge_m, side) in [(left_m, -1.0), (left_m + width_m, 1.0)] {
        let sign = above_m(edge_m).signum();
        let batter = if sign > 0.0 {
            BATTERS.cut
        } else {
            BATTERS.fill
        };
        let rise_m = |run_m: f64| sign * above_m(edge_m + side * run_m);
        let slopes = runs_m(batter).map(|run_m| rise_m(run_m) / run_m);
        let slope = slopes.fold(f64::INFINITY, f64::min).max(batter);
        let gaps_m = runs_m(batter).map(|run_m| rise_m(run_m) - slope * run_m);
        depths_m.extend(
            gaps_m
                .take_while(|&gap_m| gap_m > 1e-9)
                .map(|gap_m| sign * gap_m),
        );
    }
    [1.0, -1.0].map(|sign: f64| {
        depths_m
            .iter()
            .map(|depth_m| (sign * depth_m).max(0.0) * COLUMN_M)
            .sum()
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_volumes_of_a_winding_road_on_rough_ground_are_those_of_a_count_of_cells(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let slope = 0.25 * random.f64();
        let terrain = rough_ground(&mut random, slope, 3.0);
        let mut heading = std::f64::consts::TAU * random.f64();
        let mut line = vec![MIDDLE];
        for last in 0..5 {
            line.push(line[last] + xy(heading.cos(), heading.sin()) * (15.0 + 20.0 * random.f64()));
            heading += 0.7 * random.f64() - 0.2;
        }
        let lifted = |&at: &Xy| terrain.height(at).unwrap() + 5.0 * random.f64() - 2.5;
        let heights_m = Vec::from_iter(line.iter().map(lifted));
        let bed = Roadbed { line: &line, heights_m: &heights_m, width_m: 4.0 + 4.0 * random.f64(), arrival: None };
        let counted = count_cells(&terrain, &bed);
        assert_within(terrain.earth_of(&bed).volumes_m3, counted, 0.005 * (counted[0] + counted[1]));
    }

    #[test]
    fn a_cross_section_on_steep_rough_ground_is_that_of_a_count_of_columns(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let slope = 0.5 + 0.6 * random.f64();
        let terrain = rough_ground(&mut random, slope, 5.0);
        let height_m = terrain.height(MIDDLE).unwrap() + 8.0 * random.f64() - 4.0;
        let counted = count_columns(&terrain, height_m, 5.0);
        let found = section_on(&terrain, height_m, 5.0).areas_m2();
        assert_within(found, counted, 0.1 + 0.005 * (counted[0] + counted[1]));
    }
}
