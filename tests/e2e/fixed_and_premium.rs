//! Roads that the planner has decided on, and landings that pay more or less.

use serde_json::json;

use crate::lab::*;

const FIXED: &str = "[[fixed_roads]]\npath = 'fixed.geojson'\n";
const TWO_CLASSES: &str = "[[class]]\nname = 'spur'\nbuild_per_km = 1000000\nrestore_per_km = 300000\nhaul_per_m3_km = 0\n\
    [[class]]\nname = 'main'\nbuild_per_km = 2000000\nrestore_per_km = 500000\nhaul_per_m3_km = 0\n";

/// A stand worth 5 M lies 900 m east of the landing.
fn with_fixed(lines: &[&str], more: &str) -> Lab {
    let lab = Lab::with_stands(
        &[(900.0, 0.0, 5000.0)],
        &format!("{TWO_CLASSES}{FIXED}{more}"),
    );
    lab.shapes("fixed", lines);
    lab
}

#[test]
fn an_idle_end_is_built_and_paid_for() {
    let lab = with_fixed(&["LINESTRING(0 0,1500 0)"], "");
    lab.plan(&[]).ok().says(&[
        "0.60 km of the fixed roads carry no timber",
        "of which fixed",
    ]);
    assert_near(lab.figure("npv"), 5e6 - 1.5e6, 1e-9);
    assert_near(lab.figure("new_road_km"), 1.5, 1e-9);
    assert_eq!(lab.column("roads", "fixed"), json!([1, 1]));
    assert_eq!(lab.column("roads", "flow_m3"), json!([5000.0, 0.0]));
    lab.run("evaluate project.toml --network out/plan.gpkg --out priced".split(' '))
        .ok();
    assert_near(number(&lab.summary("priced")["npv"]), 3.5e6, 1e-9);
    for method in ["greedy", "floyd-warshall", "spanning-tree"] {
        assert_near(lab.npv(&["--method", method]), 3.5e6, 1e-9);
    }
}

#[test]
fn the_rest_is_planned_from_a_fixed_road_whose_cost_is_sunk() {
    // The road passes 300 m north of the stand and ends there.
    let lab = with_fixed(
        &["LINESTRING(0 0,0 300,900 300)"],
        "[terrain]\nmin_radius_m = 0\n",
    );
    assert_near(lab.npv(&[]), 5e6 - 1.2e6 - 0.3e6, 0.001);
    let own: f64 = lab
        .rows("roads")
        .iter()
        .filter(|road| road.fields["fixed"] == 0)
        .map(|road| road.number("length_m"))
        .sum();
    assert_near(own, 300.0, 0.01);
}

#[test]
fn a_loop_and_a_road_that_joins_nothing_are_paid_for_once() {
    let lines = [
        "LINESTRING(0 0,900 0,900 400,0 400,0 0)",
        "LINESTRING(200 -700,700 -700)",
    ];
    let lab = with_fixed(&lines, "[terrain]\nmin_radius_m = 0\n");
    assert_near(lab.npv(&[]), 5e6 - 2.6e6 - 0.5e6, 1e-9);
    assert_near(lab.sum("roads", "length_m"), 3100.0, 1e-9);
}

#[test]
fn the_class_is_the_least_and_the_stage_the_latest() {
    let lab = with_fixed(
        &["LINESTRING(0 0,900 0)"],
        "class = 'main'\n[stages]\ncount = 3\nyears = 1\ndiscount_pct = 100\n",
    );
    // Built in stage 1 and restored for the timber of stage 3, at a quarter.
    assert_near(
        lab.npv(&["stands.stage=3"]),
        -1.8e6 + (5e6 - 0.45e6) / 4.0,
        1e-9,
    );
    assert_eq!(
        (lab.column("roads", "class"), lab.column("roads", "stage")),
        (json!(["main"]), json!([1]))
    );
    // Timber brings it forward.
    assert_near(
        lab.npv(&["fixed_roads.stage=3", "stands.stage=2"]),
        (5e6 - 1.8e6) / 2.0,
        1e-9,
    );
    lab.plan(&["fixed_roads.stage=4"])
        .refuses(&["fixed_roads.stage"]);
    lab.plan(&["fixed_roads.class=motorway"])
        .refuses(&["fixed.geojson", "motorway"]);
}

#[test]
fn a_broken_limit_is_a_violation_and_no_error() {
    let lab = with_fixed(
        &["LINESTRING(0 0,900 0)"],
        "[no_go]\npath = 'closed.geojson'\n",
    );
    lab.shapes("closed", &[&rectangle(400.0, -100.0, 500.0, 100.0)]);
    lab.plan(&[]).ok().says(&["places that break a limit: 1"]);
    assert_eq!(lab.column("violations", "kind"), json!(["no_go"]));
    assert_near(lab.figure("npv"), 5e6 - 0.9e6, 1e-9);
}

#[test]
fn check_and_init_know_of_fixed_roads() {
    let lab = with_fixed(&["LINESTRING(0 0,1500 0)"], "");
    lab.run(["check", "project.toml"])
        .ok()
        .says(&["Fixed roads: 1.50 km"]);
    lab.run("init --stands stands.geojson --landings 500000,6500000 --fixed-roads fixed.geojson --out new.toml".split(' ')).ok();
    assert!(
        lab.text("new.toml")
            .contains("[[fixed_roads]]\npath = \"fixed.geojson\"")
    );
}

#[test]
fn timber_goes_to_the_landing_whose_premium_pays_for_the_road() {
    // The second landing is 600 m farther, which 5,000 m³ pay for at 120 each.
    let lab = Lab::with_stands(&[(900.0, 0.0, 5000.0)], ONE_CLASS);
    let both = "landings.points=[[500000, 6500000], [502400, 6500000]]";
    assert_near(
        lab.npv(&[both, "landings.premium=[0, 110]"]),
        5e6 - 0.9e6,
        1e-4,
    );
    assert_near(
        lab.npv(&[both, "landings.premium=[-30, 100]"]),
        5.5e6 - 1.5e6,
        1e-4,
    );
    assert_near(lab.figure("revenue"), 5000.0 * 2100.0, 1e-9);
    assert_eq!(lab.column("landings", "volume_m3"), json!([0.0, 5000.0]));
    assert_near(lab.sum("stands", "margin"), lab.figure("profit"), 1e-9);
    lab.plan(&[both, "landings.premium=[5]"])
        .refuses(&["landings.premium"]);
}

#[test]
fn a_premium_makes_poor_timber_pay_and_a_landing_on_the_way_is_passed() {
    let lab = Lab::with_stands(&[(900.0, 0.0, 5000.0)], "[roads]\npath = 'roads.geojson'\n");
    lab.shapes("roads", &["LINESTRING(0 0,900 0)"]);
    lab.layer(
        "yards",
        [
            ("POINT(600 0)", json!({ "P": -50 })),
            ("POINT(0 0)", json!({ "P": 300 })),
        ],
    );
    // It loses 100 a m³ before the premium, and is hauled 0.9 km at 9.
    let npv = lab.npv(&[
        "landings.path=yards.geojson",
        "landings.premium=P",
        "stands.price=900",
    ]);
    assert_near(npv, 5000.0 * (200.0 - 8.1), 1e-6);
    assert_eq!(lab.column("landings", "premium"), json!([-50.0, 300.0]));
}
