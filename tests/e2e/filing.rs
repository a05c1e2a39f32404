//! Years, quarters, the right of way, and the files for the field.

use gdal::vector::LayerAccess;
use serde_json::json;

use crate::lab::*;

const TEN_METRES_WIDE: &str = "clearing_width_m = 10\n";

#[test]
fn a_stage_is_cut_outward_in_even_years_and_a_road_is_dated_by_its_first_timber() {
    let stands = [900.0, 300.0, 1200.0, 600.0].map(|x| (x, 0.0, 5000.0));
    let lab = Lab::with_stands(
        &stands,
        &format!("{ONE_CLASS}[stages]\nyears = 2\nfirst_year = 2030\n"),
    );
    lab.plan(&[]).ok();
    let years = |layer: &str, end: usize| {
        let mut rows = Vec::from_iter(
            lab.rows(layer)
                .iter()
                .map(|row| (row.line[end][0].round() as i64, row.number("year") as i64)),
        );
        rows.sort_unstable();
        rows
    };
    let expected = [(300, 2030), (600, 2030), (900, 2031), (1200, 2031)];
    assert_eq!(years("loads", 0), expected);
    assert_eq!(years("roads", 0), expected);
}

/// Two stands of 9 ha with 500 m³/ha, side by side in quarter 7. Two fixed roads cross in the first.
fn crossroads() -> Lab {
    let lab = Lab::with_stands(
        &[],
        &format!("{ONE_CLASS}{TEN_METRES_WIDE}[[fixed_roads]]\npath = 'fixed.geojson'\n"),
    );
    let stand = |number: usize| {
        let west = 300.0 * number as f64;
        (
            rectangle(west, -150.0, west + 300.0, 150.0),
            json!({ "V": 4500, "KV": 7, "N": number }),
        )
    };
    lab.layer("stands", [1, 2].map(stand));
    lab.shapes(
        "fixed",
        &["LINESTRING(0 0,750 0)", "LINESTRING(450 -100,450 100)"],
    );
    lab.edit(
        "volume = 'V'",
        "volume = 'V'\nquarter = 'KV'\nid = ['KV', 'N']",
    );
    lab
}

#[test]
fn the_right_of_way_counts_a_crossroads_once() {
    let lab = crossroads();
    lab.plan(&[]).ok();
    let within = |stand: serde_json::Value, field: &str| {
        let rows = lab.rows("right_of_way");
        rows.iter()
            .filter(|row| row.fields["stand"] == stand)
            .map(|row| row.number(field))
            .sum::<f64>()
    };
    // 300 m and 200 m of road share a square of 10 m.
    assert_near(within(json!(1), "area_ha"), 0.3 + 0.2 - 0.01, 0.001);
    assert_near(within(json!(1), "volume_m3"), 0.49 * 500.0, 0.001);
    assert_near(within(json!(2), "area_ha"), 0.15, 0.001);
    assert_near(within(json!(null), "area_ha"), 0.3, 0.001);
    assert_eq!(lab.column("quarters", "quarter"), json!(["7"]));
    assert_near(lab.sum("quarters", "area_ha"), 18.0, 1e-6);
}

#[test]
fn the_drawing_is_in_the_output_system_and_as_long_as_the_roads() {
    let lab = crossroads();
    let local = "+proj=tmerc +lon_0=93 +k=0.9996 +x_0=1000 +y_0=-6498000 +datum=WGS84";
    lab.plan(&["--only", "dxf", &format!("output.crs={local}")])
        .ok();
    let drawing = gdal::Dataset::open(lab.path("out/roads.dxf")).unwrap();
    let mut entities = drawing.layer(0).unwrap();
    let length_m: f64 = entities
        .features()
        .map(|own| own.geometry().unwrap().length())
        .sum();
    assert_near(length_m, 950.0, 1e-5);
    let extent = entities.get_extent().unwrap();
    for (found, expected) in [
        (extent.MinX, 1000.0),
        (extent.MaxX, 1750.0),
        (extent.MinY, 1900.0),
    ] {
        assert_near(found, expected, 1e-5);
    }
}

#[test]
fn only_chooses_among_the_files_for_the_field() {
    let lab = crossroads();
    let written = || {
        ["catalogue.xlsx", "roads.gpx", "roads.kml", "roads.dxf"]
            .map(|name| lab.path("out").join(name).exists())
    };
    lab.run("plan project.toml --out out".split(' ')).ok();
    assert_eq!(written(), [true; 4]);
    lab.plan(&["--only", "gpx,dxf"]).ok();
    assert_eq!(written(), [false, true, false, true]);
}

#[test]
fn wrong_systems_and_carried_fields_are_named() {
    let lab = crossroads();
    lab.plan(&["output.crs=MSK-24"])
        .refuses(&["output.crs", "MSK-24"]);
    lab.plan(&["stands.carry=['KW']"])
        .refuses(&["stands.carry", "KW", "KV"]);
    lab.plan(&["output.crs=EPSG:28412"])
        .ok()
        .says(&["is it of another zone?"]);
    lab.run("check project.toml --set output.crs=EPSG:28416".split(' '))
        .ok()
        .says(&["The catalogue of coordinates is in EPSG:28416"]);
}

#[test]
fn a_lease_in_local_coordinates_has_no_files_in_degrees() {
    let lab = Lab::new();
    lab.write("stands.csv", "x,y,V\n900,0,5000\n");
    lab.write(
        "project.toml",
        PROJECT
            .replace("stands.geojson", "stands.csv")
            .replace("500000, 6500000", "0, 0"),
    );
    lab.plan(&["--only", "all"]).ok();
    assert!(lab.path("out/roads.dxf").exists() && !lab.path("out/roads.gpx").exists());
    lab.plan(&["--only", "kml"])
        .refuses(&["roads.kml", "stands.crs"]);
    lab.plan(&["output.crs=EPSG:28416"])
        .refuses(&["output.crs", "stands.crs"]);
}

#[test]
fn the_report_says_when_the_ground_was_taken_as_flat() {
    let lab = crossroads();
    lab.plan(&["--only", "report"]).ok();
    assert!(lab.text("out/report.html").contains("id=\"flat\""));
    lab.dem(30.0, 60, |x, _| x / 100.0);
    lab.plan(&["--only", "report", "dem.path=dem.tif"]).ok();
    assert!(!lab.text("out/report.html").contains("id=\"flat\""));
}

#[test]
fn a_dear_crossing_of_a_line_is_of_a_river() {
    let lab = Lab::with_stands(
        &[(900.0, 0.0, 50_000.0)],
        &format!("{ONE_CLASS}[rivers]\npath = 'rivers.geojson'\n"),
    );
    lab.shapes("rivers", &["LINESTRING(455 -20000,455 20000)"]);
    for (cost, title) in [
        (400_000, "crossing of a watercourse"),
        (6_000_000, "river crossing"),
    ] {
        lab.plan(&[&format!("rivers.crossing_cost={cost}")]).ok();
        assert_eq!(lab.column("crossings", "title"), json!([title]));
    }
}
