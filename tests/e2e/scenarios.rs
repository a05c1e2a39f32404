//! `lesovoz scenarios`.

use serde_json::json;

use crate::lab::*;

fn scenario(name: &str, set: &str) -> String {
    format!("[[scenario]]\nname = '{name}'\nset = {{ {set} }}\n")
}

fn run(lab: &Lab) -> Run {
    lab.run("scenarios project.toml --out out --effort quick --only gpkg".split(' '))
}

/// The name and the npv of each row.
fn table(lab: &Lab) -> Vec<(String, f64)> {
    let mut reader = csv::Reader::from_path(lab.path("out/scenarios.csv")).unwrap();
    let column = reader
        .headers()
        .unwrap()
        .iter()
        .position(|name| name == "npv")
        .unwrap();
    reader
        .records()
        .map(|row| {
            row.map(|row| (row[0].into(), row[column].parse().unwrap()))
                .unwrap()
        })
        .collect()
}

#[test]
fn a_looser_limit_or_a_better_price_never_scores_lower() {
    // Each step is far smaller than the scatter of a quick search.
    let lab = Lab::with_forest(&[
        scenario("tighter", "'terrain.max_grade_pct' = 9.9"),
        scenario("looser", "terrain.max_grade_pct = 10.1"),
        scenario("cheaper", "terrain.max_grade_pct = 10.1, class.spur.build_per_km = 899900, skidding.cost_per_m3_km = 399.9"),
    ].concat());
    run(&lab).ok().says(&["tighter", "scenarios.html"]);
    let (names, npvs): (Vec<_>, Vec<_>) = table(&lab).into_iter().unzip();
    assert_eq!(names, ["base", "tighter", "looser", "cheaper"]);
    assert!(
        [npvs[1], npvs[0], npvs[2], npvs[3]].is_sorted_by(|a, b| *a <= b + 0.1),
        "{npvs:?}"
    );
    for (name, npv) in names.iter().zip(npvs) {
        assert_eq!(number(&lab.summary(&format!("out/{name}"))["npv"]), npv);
    }
    assert_drivable(
        &lab.rows_of("out/tighter/plan.gpkg", "roads"),
        30.0,
        9.9,
        20.0,
    );
}

#[test]
fn each_road_of_the_base_has_the_share_of_scenarios_that_build_it() {
    // At a margin of 500 the northern stand no longer pays for its kilometre.
    let more = [
        ONE_CLASS.into(),
        scenario("low", "'stands.price' = 1500"),
        scenario("=1+1 <b>/x", "'stands.price' = 2500"),
    ];
    let lab = Lab::with_stands(
        &[(1000.0, 0.0, 5000.0), (-600.0, 800.0, 1500.0)],
        &more.concat(),
    );
    run(&lab).ok();
    let mut shares = Vec::from_iter(
        lab.rows_of("out/robust.gpkg", "roads")
            .iter()
            .map(|road| json!([road.fields["flow_m3"], road.fields["share"]])),
    );
    shares.sort_by_key(|own| own.to_string());
    assert_eq!(shares, [json!([1500.0, 2.0 / 3.0]), json!([5000.0, 1.0])]);
    let (names, npvs): (Vec<_>, Vec<_>) = table(&lab).into_iter().unzip();
    assert_eq!(names[2], "'=1+1 <b>/x");
    npvs.into_iter()
        .zip([4.5e6, 1.5e6, 7.75e6])
        .for_each(|(found, by_hand)| assert_near(found, by_hand, 1e-4));
    let page = lab.text("out/scenarios.html");
    assert!(
        page.contains("Stands: price of a m³ — 1500")
            && page.contains("−1,500")
            && !page.contains("<b>")
    );
    assert!(
        lab.path("out/=1+1 _b__x/summary.json").exists() && lab.path("out/scenarios.xlsx").exists()
    );
}

#[test]
fn a_faulty_scenario_is_named_before_any_work() {
    let lab = Lab::with_stands(&[(900.0, 0.0, 5000.0)], "");
    run(&lab).refuses(&["project.toml", "no scenario"]);
    let refused = |scenarios: &str, words: &[&str]| {
        lab.write("project.toml", format!("{PROJECT}{scenarios}"));
        run(&lab).refuses(words);
        lab.run(["check", "project.toml"]).refuses(words);
    };
    refused(
        &scenario("steep", "'terrain.max_grade' = 8"),
        &["terrain.max_grade", "scenario \"steep\"", "max_grade_pct"],
    );
    refused(&scenario("Base", ""), &["scenario.name", "base"]);
    refused(
        &scenario("far", "crs = 'EPSG:32645'"),
        &["scenario \"far\""],
    );
    refused("[[scenario]]\nname = 'empty'\n", &["scenario.set"]);
    assert!(!lab.path("out").exists());
}

#[test]
fn too_many_scenarios_are_refused_but_do_not_stop_a_plan() {
    let scenarios = String::from_iter((0..51).map(|number| scenario(&format!("s{number}"), "")));
    let lab = Lab::with_stands(&[(900.0, 0.0, 5000.0)], &scenarios);
    // Each of 52 plans is offered to the 51 others.
    let words = [
        "project.toml",
        "51 scenarios",
        "limit of 50",
        "2,652 runs",
        "--set",
    ];
    run(&lab).refuses(&words);
    lab.run(["check", "project.toml"]).refuses(&words);
    lab.quick(&[]);
}

#[test]
fn the_folder_is_replaced_as_a_whole_or_not_at_all() {
    let low = scenario("low", "'stands.price' = 1500");
    let lab = Lab::with_stands(
        &[(900.0, 0.0, 5000.0)],
        &(low.clone() + &scenario("same", "")),
    );
    run(&lab).ok();
    let before = lab.summary("out/base");
    lab.edit("price = 2000", "price = 3000");
    lab.edit(&low, "");
    // The plan that is to go is open, so the others must stay too.
    lab.write("out/low/plan.gpkg-wal", "");
    run(&lab).refuses(&["plan.gpkg", "open in QGIS"]);
    assert_eq!(lab.summary("out/base"), before);
    std::fs::remove_file(lab.path("out/low/plan.gpkg-wal")).unwrap();
    lab.write("out/same/notes.txt", "mine");
    run(&lab).ok();
    assert_near(number(&lab.summary("out/same")["revenue"]), 15e6, 1e-9);
    assert!(!lab.path("out/low").exists());
    assert_eq!(lab.text("out/same/notes.txt"), "mine");
}
