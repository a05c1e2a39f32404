//! A road has a width: seams, narrow gaps, doubled river lines and snapping, against answers worked by hand.

use serde_json::json;

use crate::lab::*;

const RIVERS: &str =
    "[rivers]\npath = 'rivers.geojson'\ncrossing_cost = 400000\nbridge_per_m = 100000\n";
const NO_GO: &str = "[no_go]\npath = 'no_go.geojson'\n";
const ROADS: &str = "[roads]\npath = 'roads.geojson'\nsnap_m = 30\n";

/// A stand 1,500 m east of the landing. The straight road to it costs 1.5 M.
fn lab_with(tables: &[&str]) -> Lab {
    let more = format!("{ONE_CLASS}{}", tables.concat());
    Lab::with_stands(&[(1500.0, 0.0, 50e3)], &more).hurried()
}

fn build_cost(lab: &Lab) -> f64 {
    lab.quick(&[]);
    lab.figure("build_cost")
}

/// Evaluates one drawn line, and returns what it costs to build.
fn evaluated(lab: &Lab, line: &str) -> f64 {
    lab.shapes("drawn", &[line]);
    let command = "evaluate project.toml --network drawn.geojson --out drawn --only gpkg";
    lab.run(command.split(' ')).ok();
    number(&lab.summary("drawn")["build_cost"])
}

#[test]
fn a_river_in_sheets_with_its_banks_takes_one_whole_bridge() {
    let lab = lab_with(&[RIVERS]);
    lab.shapes(
        "rivers",
        &[
            &rectangle(700.0, -9000.0, 760.0, -2.0),
            &rectangle(700.0, 2.0, 760.0, 9000.0),
            "LINESTRING(697 -9000,697 9000)",
            "LINESTRING(730 -9000,730 9000)",
            "LINESTRING(760 -9000,760 9000)",
        ],
    );
    assert_near(build_cost(&lab), 7.5e6, 1e-3);
    assert_eq!(lab.column("crossings", "kind"), json!(["bridge"]));
    assert_near(evaluated(&lab, "LINESTRING(0 0,1500 0)"), 7.5e6, 1e-4);
}

#[test]
fn a_seam_between_a_bog_and_a_reserve_is_bog() {
    let lab = lab_with(&[NO_GO, "[bogs]\npath = 'bogs.geojson'\nfactor = 3\n"]);
    lab.shapes("bogs", &[&rectangle(300.0, -3000.0, 1200.0, -0.5)]);
    lab.shapes("no_go", &[&rectangle(300.0, 0.5, 1200.0, 3000.0)]);
    assert_near(build_cost(&lab), 600e3 + 3.0 * 900e3, 2e-3);
}

#[test]
fn a_wall_in_three_sheets_is_gone_round() {
    let lab = lab_with(&[NO_GO]);
    lab.shapes(
        "no_go",
        &[
            &rectangle(700.0, -9000.0, 760.0, -0.5),
            &rectangle(700.0, 0.5, 760.0, 500.0),
            "LINESTRING(730 503,730 2000)",
        ],
    );
    let round_m = 730_f64.hypot(2000.0) + 770_f64.hypot(2000.0);
    assert_near(build_cost(&lab), 1000.0 * round_m, 0.02);
}

#[test]
fn a_gap_that_the_lattice_misses_does_not_cut_a_stand_off() {
    let lab = lab_with(&[NO_GO]);
    lab.shapes(
        "no_go",
        &[
            &rectangle(500.0, -2000.0, 900.0, -4.0),
            &rectangle(500.0, 4.0, 900.0, 2000.0),
        ],
    );
    lab.quick(&[]);
    assert_eq!(lab.column("stands", "status"), json!(["cut"]));
}

#[test]
fn a_gap_that_a_road_fits_through_is_used_however_it_lies() {
    let lab = lab_with(&[NO_GO]);
    let (south, north) = (
        rectangle(500.0, -9000.0, 900.0, -4.0),
        rectangle(500.0, 4.0, 900.0, 9000.0),
    );
    for (walls, length_m) in [
        ([&*south, &*north], 1500.0),
        (
            ["LINESTRING(700 -9000,700 -3)", "LINESTRING(700 3,700 9000)"],
            1500.0,
        ),
        // This lane is 11 m wide and runs at a slant, from (600, -100) to (900, 100).
        (
            [
                "POLYGON((600 -9000,900 -9000,900 93,600 -107,600 -9000))",
                "POLYGON((600 9000,900 9000,900 107,600 -93,600 9000))",
            ],
            2.0 * 600_f64.hypot(100.0) + 300_f64.hypot(200.0),
        ),
    ] {
        lab.shapes("no_go", &walls);
        assert_near(build_cost(&lab), 1000.0 * length_m, 0.015);
    }
}

#[test]
fn a_stream_whose_pieces_overlap_or_miss_takes_one_bridge() {
    let lab = lab_with(&[RIVERS]);
    for (south, north) in [("700 20", "702 -20"), ("700 -1", "700 1")] {
        let southern = format!("LINESTRING(700 -9000,{south})");
        let northern = format!("LINESTRING({north},700 9000)");
        lab.shapes("rivers", &[&southern, &northern]);
        assert_near(build_cost(&lab), 1.9e6, 1e-3);
        assert_near(evaluated(&lab, "LINESTRING(0 0,1500 0)"), 1.9e6, 1e-6);
    }
}

#[test]
fn a_landing_is_not_snapped_across_a_river() {
    let lab = lab_with(&[RIVERS, ROADS]);
    lab.shapes("roads", &["LINESTRING(24 -500,24 0,1500 0)"]);
    let polygon = rectangle(2.0, -9000.0, 22.0, 9000.0);
    for (river, cost) in [(&*polygon, 2_024e3), ("LINESTRING(9 -9000,9 9000)", 424e3)] {
        lab.shapes("rivers", &[river]);
        assert_near(build_cost(&lab), cost, 1e-3);
        assert_near(evaluated(&lab, "LINESTRING(0 0,24 0)"), cost, 1e-6);
    }
}

#[test]
fn a_landing_that_only_a_road_beyond_a_river_could_serve_is_refused() {
    let lab = lab_with(&[RIVERS, ROADS, NO_GO]);
    lab.shapes("roads", &["LINESTRING(24 -500,24 0,1500 0)"]);
    lab.shapes("no_go", &[&rectangle(-50.0, -50.0, 5.0, 50.0)]);
    lab.shapes("rivers", &["LINESTRING(9 -9000,9 9000)"]);
    lab.check(&[])
        .refuses(&["no road can reach this landing", "no river"]);
    lab.shapes("rivers", &["LINESTRING(-90 -9000,-90 9000)"]);
    lab.check(&[]).ok();
}

#[test]
fn a_road_is_joined_over_a_culvert_but_not_over_a_river() {
    let lab = lab_with(&[RIVERS, ROADS]);
    lab.shapes(
        "roads",
        &["LINESTRING(0 0,700 0)", "LINESTRING(720 0,1500 0)"],
    );
    lab.shapes("rivers", &[&rectangle(700.0, -9000.0, 720.0, 9000.0)]);
    assert_near(build_cost(&lab), 2_020e3, 1e-3);
    lab.shapes(
        "roads",
        &["LINESTRING(0 0,700 0)", "LINESTRING(702 0,1500 0)"],
    );
    lab.shapes("rivers", &["LINESTRING(701 -9000,701 9000)"]);
    assert_eq!(build_cost(&lab), 0.0);
}
