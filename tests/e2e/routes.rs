//! Where roads go, and in which class, against answers worked by hand.

use serde_json::json;

use crate::lab::*;

#[test]
fn a_road_on_even_ground_is_straight_whatever_its_bearing() {
    let lab = Lab::with_stands(&[(1200.0, 350.0, 9000.0)], ONE_CLASS);
    assert_near(lab.npv(&[]), 9e6 - 1_250_000.0, 1e-6);
}

#[test]
fn a_bog_is_skirted_when_that_is_cheaper_and_crossed_when_not() {
    let lab = Lab::with_stands(
        &[(1000.0, 0.0, 9000.0)],
        &format!("{ONE_CLASS}[bogs]\npath = 'bogs.geojson'"),
    );
    lab.shapes("bogs", &[&rectangle(400.0, -300.0, 600.0, 300.0)]);
    // Round the corners: 500 + 200 + 500. Through: 800 + 200 × factor.
    lab.plan(&["bogs.factor=3"]).ok();
    assert_near(lab.figure("build_cost"), 1_200_000.0, 0.01);
    assert_near(lab.figure("new_road_km"), 1.2, 0.015);
    lab.plan(&["bogs.factor=1.5"]).ok();
    assert_near(lab.figure("build_cost"), 1_100_000.0, 0.001);
    assert_near(lab.figure("new_road_km"), 1.0, 0.001);
}

#[test]
fn a_stream_along_the_diagonal_of_the_grid_is_paid_exactly_once() {
    let lab = Lab::with_stands(
        &[(900.0, 900.0, 9000.0)],
        &format!("{ONE_CLASS}[rivers]\npath = 'rivers.geojson'\ncrossing_cost = 500000"),
    );
    // Grid nodes lie at x = 25 and y = 25, modulo 30: one stream runs through them, one between.
    for sum in [890, 905] {
        lab.shapes(
            "rivers",
            &[&format!(
                "LINESTRING(-9000 {},{} -9000)",
                sum + 9000,
                sum + 9000
            )],
        );
        lab.plan(&[]).ok();
        assert_near(
            lab.figure("build_cost"),
            900_000.0 * 2f64.sqrt() + 500_000.0,
            0.001,
        );
        assert_eq!(lab.column("crossings", "cost"), json!([500_000.0]));
    }
}

#[test]
fn a_thin_no_go_strip_is_not_jumped() {
    let lab = Lab::with_stands(
        &[(800.0, 0.0, 9000.0)],
        &format!("{ONE_CLASS}[no_go]\npath = 'strip.geojson'"),
    );
    lab.shapes("strip", &[&rectangle(400.0, -300.0, 400.5, 300.0)]);
    lab.plan(&[]).ok();
    assert!((1.0..1.015).contains(&lab.figure("new_road_km")));
}

#[test]
fn two_stands_share_a_trunk_and_a_bridge() {
    let lab = Lab::with_stands(
        &[(2000.0, 300.0, 9000.0), (2000.0, -300.0, 9000.0)],
        &format!("{ONE_CLASS}[rivers]\npath = 'rivers.geojson'\nbridge_per_m = 50000"),
    );
    lab.shapes("rivers", &[&rectangle(700.0, -9000.0, 740.0, 9000.0)]);
    lab.plan(&[]).ok();
    // Steiner's tree: the branches meet at 120°, 300 / √3 short of the stands.
    assert_near(lab.figure("new_road_km"), 2.0 + 0.3 * 3f64.sqrt(), 0.002);
    assert_eq!(
        lab.column("roads", "flow_m3"),
        json!([18_000.0, 9000.0, 9000.0])
    );
    assert_eq!(lab.column("roads", "name"), json!(["R1", "R1", "R1.1"]));
    let bridges = lab.rows("crossings");
    assert_eq!(bridges.len(), 1);
    assert_near(bridges[0].number("cost"), 40.0 * 50_000.0, 0.002);
}

#[test]
fn heavy_flow_buys_a_higher_class() {
    // A kilometre costs 0.9 M + 30 a m³, 2.4 M + 15, or 5 M + 9.
    for (volume, class, cost) in [
        (50e3, "spur", 2.4e6),
        (200e3, "branch", 5.4e6),
        (500e3, "main", 9.5e6),
    ] {
        let lab = Lab::with_stands(&[(1000.0, 0.0, volume)], "");
        assert_near(lab.npv(&[]), 1000.0 * volume - cost, 1e-6);
        assert_eq!(lab.column("roads", "class"), json!([class]));
    }
}

#[test]
fn a_segment_has_one_class_though_its_ground_differs() {
    let lab = Lab::with_stands(
        &[(2000.0, 0.0, 500e3)],
        "[bogs]\npath = 'bogs.geojson'\nfactor = 3",
    );
    lab.shapes("bogs", &[&rectangle(1000.0, -9000.0, 9000.0, 9000.0)]);
    // With 4 km of effort over 2 km, a branch costs 9.6 M + 15 M and a main road 20 M + 9 M.
    // A main road on the dry half alone would save 0.4 M, but a segment has one class.
    assert_near(500e6 - lab.npv(&[]), 24.6e6, 1e-4);
    assert_eq!(lab.column("roads", "class"), json!(["branch"]));
}

#[test]
fn existing_roads_are_joined_upgraded_and_restored() {
    let lab = Lab::with_stands(
        &[(4000.0, 0.0, 200e3)],
        "[roads]\npath = 'roads.geojson'\nclass = 'spur'",
    );
    lab.shapes(
        "roads",
        &["LINESTRING(0 0,2000 0)", "LINESTRING(2500 0,4000 0)"],
    );
    lab.plan(&["stands.stage=2"]).ok();
    assert_eq!(
        lab.column("roads", "status"),
        json!(["upgraded", "new", "upgraded"])
    );
    assert_near(lab.figure("build_cost"), 3.5 * 1.5e6 + 0.5 * 2.4e6, 1e-6);
    assert_near(lab.figure("restore_cost"), 3.5 * 4e5, 1e-6);
    lab.plan(&["stands.stage=2", "roads.restore=false"]).ok();
    assert_eq!(lab.figure("restore_cost"), 0.0);
}

#[test]
fn timber_goes_to_the_landing_that_suits_it_or_to_any_road() {
    let lab = Lab::with_stands(&[(600.0, 0.0, 5000.0), (2600.0, 0.0, 7000.0)], ONE_CLASS);
    lab.plan(&["landings.points=[[500000, 6500000], [503000, 6500000]]"])
        .ok();
    assert_eq!(lab.column("landings", "volume_m3"), json!([5000.0, 7000.0]));
    lab.shapes("roads", &["LINESTRING(0 -500,3000 -500)"]);
    lab.write(
        "project.toml",
        lab.text("project.toml").replace(
            "[landings]\npoints = [[500000, 6500000]]",
            "[roads]\npath = 'roads.geojson'",
        ),
    );
    assert_near(lab.npv(&[]), 12e6 - 1e6, 1e-4);
}

#[test]
fn a_road_stops_where_skidding_takes_over_but_never_across_a_river() {
    let lab = Lab::with_stands(&[(1000.0, 0.0, 2000.0)], ONE_CLASS);
    // Skidding 2000 m³ costs 800 a metre, and a road 1000.
    assert_near(
        lab.npv(&["skidding.max_distance_m=300"]),
        2e6 - 700e3 - 240e3,
        1e-4,
    );
    lab.shapes("rivers", &["LINESTRING(900 -9000,900 9000)"]);
    assert_near(
        lab.npv(&[
            "skidding.max_distance_m=300",
            "rivers.path=rivers.geojson",
            "rivers.crossing_cost=1e5",
        ]),
        2e6 - 900e3 - 80e3 - 1e5,
        0.003,
    );
}
