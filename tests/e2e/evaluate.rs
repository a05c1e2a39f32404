//! Pricing the planner's own network.

use serde_json::json;

use crate::lab::*;

fn evaluate(lab: &Lab, lines: &[&str]) -> Run {
    lab.shapes("drawn", lines);
    lab.run("evaluate project.toml --network drawn.geojson --out out".split(' '))
        .ok()
}

#[test]
fn a_plans_own_roads_give_its_npv() {
    let lab = Lab::new();
    lab.run(["example", "."]).ok();
    lab.run("plan project.toml --out plan --effort quick".split(' '))
        .ok();
    for network in ["plan/plan.gpkg", "plan/roads.geojson"] {
        lab.run([
            "evaluate",
            "project.toml",
            "--network",
            network,
            "--out",
            "out",
            "--against",
            "plan",
        ])
        .ok()
        .says(&["Other plan"]);
        assert_near(
            lab.figure("npv"),
            number(&lab.summary("plan")["npv"]),
            0.001,
        );
        assert_eq!(
            lab.summary("out")["against"]["npv"],
            lab.summary("plan")["npv"]
        );
        assert!(
            lab.rows("violations")
                .iter()
                .all(|violation| violation.fields["kind"] == "unused")
        );
    }
}

#[test]
fn lines_are_noded_and_snapped_and_a_loop_takes_the_shorter_way() {
    let lab = Lab::with_stands(&[(1000.0, 500.0, 10e3)], "");
    // The first line overshoots a crossing; the second stops 3 m short of the stand; the third is a long way round.
    let lines = [
        "LINESTRING(0 0,1100 0)",
        "LINESTRING(1000 -100,1000 497)",
        "LINESTRING(0 0,0 900,1000 900,1000 497)",
        "LINESTRING(300 300,600 300)",
    ];
    evaluate(&lab, &lines).says(&["carry no timber"]);
    assert_near(lab.figure("build_cost"), 1.497 * 9e5, 1e-6);
    assert_near(lab.figure("haul_cost"), 1.497 * 30.0 * 10e3, 1e-6);
    let found = &lab.summary("out")["violations"];
    assert_eq!([&found["disconnected"], &found["unused"]], [1, 3]);
}

#[test]
fn broken_limits_are_listed_and_the_network_is_still_priced() {
    let lab = Lab::with_stands(
        &[(600.0, 600.0, 100.0)],
        &format!(
            "{ONE_CLASS}[dem]\npath = 'dem.tif'\n[no_go]\npath = 'reserve.geojson'\n[terrain]\nmin_radius_m = 50"
        ),
    );
    lab.dem(30.0, 40, |_, y| 300.0 + 0.15 * y);
    lab.shapes("reserve", &[&rectangle(200.0, -50.0, 260.0, 50.0)]);
    evaluate(&lab, &["LINESTRING(0 0,600 0,600 600)"]);
    assert_eq!(
        lab.column("violations", "kind"),
        json!(["no_go", "grade", "radius"])
    );
    assert_near(number(&lab.column("violations", "value")[1]), 15.0, 0.01);
    assert_near(number(&lab.column("violations", "value")[2]), 37.5, 1e-4);
    // The stand does not pay for this road, but the road is the planner's to build.
    // Its grade line may cut a metre or two off the top, at 3 m of effort for each.
    let on_ground = 600e3 * (1.0 + 0.01 * 15.0) + 600e3 * (1.0 + 0.03 * 15.0);
    assert!(
        (on_ground - 6e3..=on_ground - 3e3).contains(&lab.figure("build_cost")),
        "{}",
        lab.figure("build_cost")
    );
}
