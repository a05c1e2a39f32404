//! Timber lies over a stand's area: parts, the mean skid, and what may not be cut.

use serde_json::json;

use crate::lab::*;

/// One stand of that shape and volume, and a skidding limit of 300 m.
fn lab(shape: &str, volume_m3: f64, more: &str) -> Lab {
    let lab = Lab::with_stands(&[], &format!("{ONE_CLASS}{more}"));
    lab.layer("stands", [(shape, json!({ "V": volume_m3 }))]);
    lab.edit("max_distance_m = 0", "max_distance_m = 300");
    lab
}

#[test]
fn skidding_pays_the_mean_distance_and_the_limit_holds_for_the_farthest_tree() {
    let lab = lab(&rectangle(0.0, 0.0, 200.0, 200.0), 100.0, "");
    lab.quick(&[]);
    // From a corner of a square the mean is (√2 + ln(1 + √2)) / 3 of its side.
    assert_near(lab.figure("skid_cost"), 100.0 * 0.4 * 200.0 * 0.7652, 0.002);
    let farthest_m = lab
        .rows("loads")
        .into_iter()
        .map(|load| load.number("max_skid_m"));
    assert_near(farthest_m.fold(0.0, f64::max), 200.0 * 2f64.sqrt(), 1e-6);

    // No road pays, and the centre is in reach but the far corner is not.
    lab.quick(&["skidding.max_distance_m=250", "stands.price=1200"]);
    assert_eq!(lab.column("stands", "status"), json!(["partly_cut"]));
    let parts = lab.rows("parts");
    let is_cut = |part: &&Row| part.fields["status"] == "cut";
    assert_near(
        parts
            .iter()
            .filter(is_cut)
            .map(|part| part.number("volume_m3"))
            .sum(),
        lab.figure("volume_m3"),
        1e-9,
    );
    assert!(
        parts
            .iter()
            .all(|part| is_cut(&part) != part.fields["load"].is_null())
    );
    assert_near(lab.sum("parts", "area_ha"), 4.0, 1e-6);
}

#[test]
fn protected_timber_stays_and_only_a_no_go_area_stops_a_road() {
    let lab = lab(&rectangle(0.0, -100.0, 1000.0, 100.0), 10e3, "");
    lab.shapes("strip", &["LINESTRING(500 -9000,500 9000)"]);
    for (key, cut_m3, status) in [("no_cut", 9000.0, "cut"), ("no_go", 4500.0, "partly_cut")] {
        lab.quick(&[&format!(
            "{key}={{ path = 'strip.geojson', buffer_m = 50 }}"
        )]);
        assert_near(lab.figure("volume_m3"), cut_m3, 1e-6);
        let stand = &lab.rows("stands")[0];
        assert_near(stand.number("protected_m3"), 1000.0, 1e-6);
        assert_eq!(stand.fields["status"], status);
    }
    let all = "no_cut={ path = 'strip.geojson', buffer_m = 600 }";
    lab.quick(&[all, "stands.required=true", "stages.allowable_cut_m3=1"])
        .says(&["1 protected"]);
    lab.run(["check", "project.toml", "--set", all])
        .ok()
        .says(&["Protected from cutting: 10,000 m³"]);
    lab.plan(&["no_cut.path=strip.geojson"])
        .refuses(&["no_cut.buffer_m"]);
    lab.layer(
        "stands",
        ["POINT(500 0)", "POINT(700 0)"].map(|at| (at, json!({ "V": 5000 }))),
    );
    lab.quick(&["no_cut={ path = 'strip.geojson', buffer_m = 50 }"]);
    assert_eq!(lab.column("stands", "status"), json!(["protected", "cut"]));
}

#[test]
fn the_far_bank_and_a_far_piece_must_pay_for_their_own_way() {
    let lab = lab(&rectangle(0.0, -50.0, 250.0, 50.0), 500.0, "");
    // The stand's volume lies on its land: 100 m of it on the near bank, and 150 m or 100 m on the far one.
    for (river, cut_m3) in [
        ("LINESTRING(100 -9000,100 9000)".into(), 200.0),
        (rectangle(100.0, -9000.0, 150.0, 9000.0), 250.0),
    ] {
        lab.shapes("rivers", &[&river]);
        lab.quick(&["rivers.path=rivers.geojson"]);
        assert_near(lab.figure("volume_m3"), cut_m3, 0.001);
    }
    let pieces =
        "MULTIPOLYGON(((0 0,200 0,200 200,0 200,0 0)),((3000 0,3100 0,3100 100,3000 100,3000 0)))";
    lab.layer("stands", [(pieces, json!({ "V": 1000 }))]);
    for limit in ["skidding.max_distance_m=300", "skidding.max_distance_m=0"] {
        lab.quick(&[limit]);
        assert_near(lab.figure("volume_m3"), 800.0, 1e-6);
    }
    assert_eq!(
        [lab.column("loads", "skid_m"), lab.column("parts", "status")],
        [json!([0.0]), json!(["unprofitable", "cut"])]
    );
}

#[test]
fn a_sliver_is_let_go_and_the_stand_is_cut() {
    let lab = lab(
        &rectangle(0.0, 0.0, 400.0, 400.0),
        4000.0,
        "[rivers]\npath = 'rivers.geojson'",
    );
    lab.shapes("rivers", &["LINESTRING(-9000 397,9000 397)"]);
    lab.quick(&["stands.required=true"]);
    assert_eq!(lab.column("stands", "status"), json!(["cut"]));
    assert_near(lab.figure("volume_m3"), 3970.0, 1e-4);
    assert!(lab.rows("crossings").is_empty() && lab.column("parts", "status")[0] == "sliver");
}

#[test]
fn parts_fit_a_stage_and_max_part_ha() {
    let lab = lab(
        &rectangle(0.0, 0.0, 150.0, 150.0),
        900.0,
        "[stages]\ncount = 3\nyears = 1",
    );
    lab.quick(&[
        "stages.allowable_cut_m3=450",
        "skidding.max_distance_m=2000",
    ]);
    assert_near(lab.figure("volume_m3"), 900.0, 1e-9);
    lab.quick(&["skidding.max_part_ha=0.2"]);
    assert!(
        lab.rows("parts")
            .iter()
            .all(|part| part.number("area_ha") <= 0.2)
    );
}

#[test]
fn the_parts_of_a_stand_that_is_left_share_one_road() {
    let lab = lab(&rectangle(5000.0, -100.0, 5200.0, 100.0), 800.0, "");
    lab.quick(&[]);
    // A road to within 283 m of its far corners, and a mean skid of about 190 m from there.
    assert_near(
        lab.rows("stands")[0].number("break_even_price"),
        1000.0 + 4917e3 / 800.0 + 76.0,
        0.01,
    );
}

/// 200 m³ a hectare and 900 a metre of spur give a best spacing of 2 √(900 / (0.02 × rate / 1000)).
#[test]
fn spurs_in_an_even_forest_are_as_far_apart_as_is_best() {
    const SIDE_M: f64 = 2400.0;
    let lab = lab(
        &rectangle(0.0, 0.0, SIDE_M, SIDE_M),
        0.02 * SIDE_M * SIDE_M,
        "",
    );
    lab.shapes("roads", &["LINESTRING(0 0,2400 0)"]);
    // At the first rate that would be 1,342 m, so twice the limit binds.
    // Spurs must then run to the far edge; at the second they stop half their spacing short of it.
    for (rate, best_m, spur_m) in [(100, 600.0, SIDE_M), (1125, 400.0, SIDE_M - 200.0)] {
        let rate = format!("skidding.cost_per_m3_km={rate}");
        lab.plan(&[
            "roads.path=roads.geojson",
            "class.build_per_km=9e5",
            "class.haul_per_m3_km=5",
            &rate,
        ])
        .ok();
        // The spacing of a comb of such spurs that has as much road.
        let spacing_m = SIDE_M * spur_m / (1e3 * lab.figure("new_road_km"));
        println!("{spacing_m:.0} m against {best_m} m");
        assert_near(spacing_m, best_m, 0.15);
        assert_eq!(lab.column("stands", "status"), json!(["cut"]));
    }
}

#[test]
fn drawn_spurs_twice_the_limit_apart_get_nearly_all_between_them() {
    let lab = lab(&rectangle(0.0, 0.0, 1160.0, 1000.0), 23_200.0, "");
    lab.shapes(
        "drawn",
        &[
            "LINESTRING(0 0,870 0,870 1000)",
            "LINESTRING(290 0,290 1000)",
        ],
    );
    lab.run("evaluate project.toml --network drawn.geojson --out out".split(' '))
        .ok();
    assert!(
        lab.figure("volume_m3") > 0.97 * 23_200.0,
        "{}",
        lab.figure("volume_m3")
    );
    assert!(
        lab.rows("loads")
            .iter()
            .all(|load| load.number("max_skid_m") <= 300.1)
    );
}

#[test]
fn the_published_methods_build_to_the_centre_and_leave_what_is_out_of_reach() {
    let lab = lab(&rectangle(1000.0, -250.0, 1500.0, 250.0), 10e3, "");
    for method in ["greedy", "floyd-warshall", "spanning-tree"] {
        lab.plan(&["--method", method]).ok();
        assert_near(lab.figure("new_road_km"), 1.25, 1e-6);
        assert_eq!(lab.column("stands", "status"), json!(["partly_cut"]));
        assert!(
            lab.column("stands", "reason")[0]
                .to_string()
                .contains("within 300 m")
        );
    }
}

#[test]
fn no_named_road_of_the_demo_is_a_stub() {
    let lab = Lab::new();
    lab.run(["example", "."]).ok();
    lab.quick(&[]);
    let mut lengths_m = std::collections::BTreeMap::<_, f64>::new();
    for road in lab.rows("roads") {
        *lengths_m
            .entry(road.fields["name"].to_string())
            .or_default() += road.number("length_m");
    }
    assert!(
        lengths_m.len() > 20 && lengths_m.values().all(|&length_m| length_m >= 50.0),
        "{lengths_m:?}"
    );
}
