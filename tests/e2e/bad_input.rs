//! Bad input exits 1, names the place and the remedy, and writes nothing.

use serde_json::json;

use crate::lab::*;

fn lab() -> Lab {
    Lab::with_stands(
        &[
            (600.0, 0.0, 5000.0),
            (900.0, 300.0, 5000.0),
            (300.0, 300.0, 5000.0),
        ],
        "",
    )
}

#[test]
fn faults_of_the_project() {
    let lab = lab();
    lab.layer("empty", Vec::<(&str, _)>::new());
    for (set, words) in [
        (
            "stands.path=nowhere.shp",
            &["nowhere.shp", "no such file", "relative to the project"][..],
        ),
        (
            "stands.volume=VV",
            &["stands.geojson", "`VV`", "Did you mean `V`"],
        ),
        ("terain.cell_m=20", &["terain", "Did you mean `terrain`"]),
        ("terrain.cell_m=nan", &["terrain.cell_m", "a number from"]),
        (
            "landings.points=[[0, 0]]",
            &["landings.points", "from them", "x = 500600"],
        ),
        ("stands.path=empty.geojson", &["empty.geojson", "is empty"]),
        ("stands.where=V > 1e9", &["is empty after", "stands.where"]),
        ("stands.where=V >", &["stands.where", "OGR SQL"]),
        ("stands.stage=V", &["feature 1", "not a stage"]),
        ("stages.count=21", &["stages.count", "1 to 20"]),
        (
            "class.main.max_m3_per_year=5",
            &["the last all-season class"],
        ),
        ("format=2", &["format 2", "newer lesovoz"]),
    ] {
        lab.plan(&[set]).refuses(words);
        assert!(!lab.path("out").exists());
    }
    assert_eq!(lab.plan(&["--effort", "heroic"]).status, Some(2));
}

#[test]
fn faults_of_features_are_all_named() {
    let lab = lab();
    lab.layer(
        "stands",
        [json!(5), json!(-7), json!("много")]
            .map(|volume| ("POINT(500 0)", json!({ "V": volume }))),
    );
    lab.plan(&[]).refuses(&[
        "stands.geojson, feature 2, field `V`",
        "negative",
        "feature 3",
        "\"много\"",
    ]);
}

#[test]
fn limits_name_the_remedy() {
    let lab = Lab::with_stands(&[(40e3, 40e3, 5000.0), (0.0, 500.0, 5000.0)], "");
    lab.plan(&["terrain.cell_m=2", "terrain.min_radius_m=0"])
        .refuses(&["limit of 60 million", "terrain.cell_m = 6 "]);
    lab.plan(&[&format!(
        "stands.where={}V > 0{}",
        "(".repeat(500),
        ")".repeat(500)
    )])
    .refuses(&["nested"]);
    lab.write(
        "deep.toml",
        format!("a = {}{}", "[".repeat(100_000), "]".repeat(100_000)),
    );
    lab.run(["check", "deep.toml"]).refuses(&["deep.toml"]);
    let stray = Lab::with_stands(&[(600.0, 0.0, 1.0), (900.0, 0.0, 1.0), (0.0, 1e6, 1.0)], "");
    stray
        .plan(&[])
        .refuses(&["feature 3", "1000 km", "stands.where"]);
}

#[test]
fn files_that_are_cut_short_give_no_plan() {
    let lab = lab();
    lab.dem(30.0, 60, |x, _| 300.0 + 0.01 * x);
    lab.write("t.csv", "V,W,U\n5000,1,20000000");
    let make = "rm -f s.*; for kind in shp gpkg; do ogr2ogr s.$kind stands.geojson; done; ogr2ogr -f 'MapInfo File' s.mif stands.geojson
        zip -q s.zip s.shp s.shx s.dbf; cp stands.geojson s.geojson; cp dem.tif s.tif; cp dem.asc s.asc; cp t.csv s.csv";
    for (file, set) in [
        ("s.shp", "stands.path=s.shp"),
        ("s.shx", "stands.path=s.shp"),
        ("s.dbf", "stands.path=s.shp"),
        ("s.gpkg", "stands.path=s.gpkg"),
        ("s.mif", "stands.path=s.mif"),
        ("s.zip", "stands.path=s.zip"),
        ("s.geojson", "stands.path=s.geojson"),
        ("s.tif", "dem.path=s.tif"),
        ("s.asc", "dem.path=s.asc"),
    ] {
        lab.tool(make);
        let whole = lab.read(file);
        lab.write(file, &whole[..whole.len() * 6 / 7]);
        lab.plan(&[set]).refuses(&[file]);
        lab.write(file, whole.iter().rev().copied().collect::<Vec<_>>());
        lab.plan(&[set]).refuses(&["s."]);
    }
    lab.write("s.csv", "V,W,U\n5000,1");
    lab.plan(&["stands.join={ path = 's.csv', on = 'V' }"])
        .refuses(&["s.csv, row 2", "cut short"]);
}
