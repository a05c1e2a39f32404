//! What format 1 stored must always open. The files of `fixtures/format-1` are never changed.

use crate::lab::*;

fn stored() -> Lab {
    let lab = Lab::new();
    lab.tool(&format!(
        "cp -r '{}/fixtures/format-1/.' .",
        env!("CARGO_MANIFEST_DIR")
    ));
    lab
}

/// The stored plan claims 9.45 M. It took each stand for a point, so it sold 6,275 m³ that lie beyond the
/// skidding limit from its roads, or across the river, and paid for too short a skid on the rest.
const STORED_PLAN_NPV: f64 = 6_173_159.0;

const EVALUATE: &str = "evaluate project.toml --network plan/plan.gpkg --against plan --out out";

#[test]
fn the_stored_project_plans_with_every_key_and_field_that_it_had() {
    let lab = stored();
    lab.run("plan project.toml --out out".split(' ')).ok();
    assert!(lab.figure("npv") >= 0.995 * STORED_PLAN_NPV);
    let keys = |object: &serde_json::Value| {
        object
            .as_object()
            .unwrap()
            .keys()
            .cloned()
            .collect::<Vec<_>>()
    };
    assert!(
        keys(&lab.summary("plan"))
            .iter()
            .all(|key| lab.summary("out").get(key).is_some())
    );
    for layer in ["roads", "loads", "stands", "crossings", "landings"] {
        let old: serde_json::Value =
            serde_json::from_slice(&lab.read(&format!("plan/{layer}.geojson"))).unwrap();
        assert!(
            keys(&old["features"][0]["properties"])
                .iter()
                .all(|field| lab.rows(layer)[0].fields.get(field).is_some())
        );
    }
}

#[test]
fn the_stored_plan_is_a_start() {
    let lab = stored();
    lab.run("plan project.toml --from plan --out out".split(' '))
        .ok();
    assert!(
        lab.figure("npv") >= STORED_PLAN_NPV,
        "{}",
        lab.figure("npv")
    );
}

#[test]
fn evaluate_reads_the_stored_plan_and_refuses_a_newer_one() {
    let lab = stored();
    lab.run(EVALUATE.split(' ')).ok();
    assert_eq!(
        lab.summary("out")["against"]["npv"],
        lab.summary("plan")["npv"]
    );
    assert_near(lab.figure("npv"), STORED_PLAN_NPV, 0.001);
    for stage in 0..3 {
        let built_km = |plan| number(&lab.summary(plan)["stages"][stage]["new_road_km"]);
        assert!((built_km("out") - built_km("plan")).abs() < 1e-6);
    }
    lab.write("plan/summary.json", r#"{"format": 2}"#);
    lab.run(EVALUATE.split(' '))
        .refuses(&["summary.json", "format 2"]);
}
