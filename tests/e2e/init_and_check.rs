//! From a stand file to a first plan.

use serde_json::{Value, json};

use crate::lab::*;

/// Stands of 4, 8 and 16 ha.
fn lab(properties: impl Fn(usize, f64) -> Value) -> Lab {
    let lab = Lab::new();
    lab.layer(
        "выделы",
        [4.0, 8.0, 16.0]
            .into_iter()
            .enumerate()
            .map(|(place, area_ha)| {
                (
                    rectangle(
                        100.0,
                        200.0 * place as f64,
                        100.0 + 50.0 * area_ha,
                        200.0 * (place + 1) as f64,
                    ),
                    properties(place, area_ha),
                )
            }),
    );
    lab.shapes("landing", &["POINT(0 0)"]);
    lab
}

#[test]
fn two_commands_give_a_plan_whatever_the_stock_field_holds() {
    type Stock = fn(f64) -> f64;
    let cases: [(&str, Stock, &str); 4] = [
        (
            "ZAPVYD",
            |area_ha| 200.0 * area_ha,
            "of the whole stand, in m³",
        ),
        (
            "ЗАПВЫД",
            |area_ha| 20.0 * area_ha,
            "of the whole stand, in tens of m³",
        ),
        ("zap", |_| 200.0, "per hectare, in m³"),
        ("STUR", |_| 20.0, "per hectare, in tens of m³"),
    ];
    for (field, stock, guess) in cases {
        let lab = lab(
            |place, area_ha| json!({ "NUM_KV": 12, "Выдел": place + 1, "PLV": area_ha, field: stock(area_ha) }),
        );
        lab.run("init --stands выделы.geojson --landings landing.geojson".split(' '))
            .ok()
            .says(&[
                "NUM_KV is the quarter",
                "Выдел is the stand number",
                "PLV is the area",
                guess,
            ]);
        lab.plan(&[]).ok().says(&["placeholders"]);
        assert_near(lab.figure("volume_m3"), 200.0 * 28.0, 1e-9);
        assert_eq!(lab.column("stands", "id"), json!(["12-1", "12-2", "12-3"]));
    }
}

#[test]
fn what_cannot_be_guessed_is_asked_for_and_nothing_is_overwritten() {
    let lab = lab(|_, _| json!({ "Q7": 900 }));
    let init = || lab.run("init --stands выделы.geojson --out plans/first.toml".split(' '));
    init().ok().says(&[
        "TO FILL IN: stands.volume",
        "Q7",
        "TO FILL IN: landings.points",
    ]);
    let asked = lab.run(["plan", "plans/first.toml", "--out", "out"]);
    assert_eq!(asked.stderr.matches("error:").count(), 2);
    asked.refuses(&["stands.volume", "landings.points"]);
    let filled = lab
        .text("plans/first.toml")
        .replace("volume = \"?\"", "volume = \"Q7\"")
        .replace("\"?\"", "[[500000, 6500000]]");
    lab.write("plans/first.toml", &filled);
    lab.run(["plan", "plans/first.toml", "--out", "out"]).ok();
    init().refuses(&["will not be overwritten"]);
    assert_eq!(lab.text("plans/first.toml"), filled);
}

#[test]
fn check_tells_what_it_understood_and_every_problem_at_once() {
    let lab = lab(|_, area_ha| json!({ "V": 200.0 * area_ha }));
    lab.write(
        "project.toml",
        PROJECT.replace("stands.geojson", "выделы.geojson"),
    );
    lab.run(["check", "project.toml"]).ok().says(&[
        "count: 3",
        "EPSG:32646",
        "fields used: V",
        "28 ha",
        "5,600 m³",
        "terrain.cell_m = 30",
    ]);
    let faults = [
        "stands.price=CENA",
        "terrain.grade=8",
        "bogs.path=no.shp",
        "dem.path=no.tif",
    ]
    .into_iter()
    .flat_map(|set| ["--set", set]);
    lab.run(["check", "project.toml"].into_iter().chain(faults))
        .refuses(&["CENA", "terrain.grade", "no.shp", "no.tif"]);
}
