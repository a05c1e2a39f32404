//! The timber under a right of way and the density of roads, with filters and storeys.

use serde_json::{Value, json};

use crate::lab::*;

/// A fixed road, 10 m wide, runs 300 m to the first stand, 300 m through it and 150 m into the second. Each
/// stand has 9 ha. The features are given by their place, 1 or 2, and their fields.
fn along_a_road(features: &[(usize, Value)], keys: &str) -> Lab {
    let more =
        format!("{ONE_CLASS}clearing_width_m = 10\n[[fixed_roads]]\npath = 'fixed.geojson'\n");
    let lab = Lab::with_stands(&[], &more);
    let stand = |(place, fields): &(usize, Value)| {
        let west = 300.0 * *place as f64;
        (rectangle(west, -150.0, west + 300.0, 150.0), fields.clone())
    };
    lab.layer("stands", features.iter().map(stand));
    lab.shapes("fixed", &["LINESTRING(0 0,750 0)"]);
    lab.edit(
        "volume = 'V'",
        &format!("volume = 'V'\nquarter = 'KV'\nid = 'N'\n{keys}"),
    );
    lab
}

/// Returns the row of the right of way in the stand of that number.
fn cleared_in(lab: &Lab, number: &str) -> Row {
    let mut rows = lab.rows("right_of_way");
    rows.retain(|row| row.fields["number"] == number);
    assert_eq!(rows.len(), 1);
    rows.remove(0)
}

/// Returns the cells of a sheet of the workbook, as lines of CSV.
fn sheet(lab: &Lab, name: &str) -> String {
    lab.tool(&format!(
        "ogr2ogr -f CSV /vsistdout/ out/tables.xlsx '{name}' > sheet.csv"
    ));
    lab.text("sheet.csv")
}

fn young_and_ripe(young_volume: Value) -> [(usize, Value); 2] {
    [
        (
            1,
            json!({ "V": young_volume, "KV": 7, "N": 1, "AGE": 40, "F": "5С5Ив", "USE": "nursery" }),
        ),
        (
            2,
            json!({ "V": 4500, "KV": 8, "N": 2, "AGE": 120, "F": "10С", "USE": "timber" }),
        ),
    ]
}

#[test]
fn a_stand_that_where_leaves_out_keeps_its_quarter_and_timber_under_a_road() {
    let lab = along_a_road(
        &young_and_ripe(json!(900)),
        "where = 'AGE >= 100'\ncarry = ['USE']",
    );
    lab.tool("ogr2ogr -t_srs EPSG:4326 degrees.gpkg stands.geojson");
    for path in ["stands.path=stands.geojson", "stands.path=degrees.gpkg"] {
        lab.plan(&[path, "--only", "tables"])
            .ok()
            .says(&["stands.where leaves out: 1 (7-1)"]);
        let row = cleared_in(&lab, "1");
        assert_eq!(
            [&row.fields["quarter"], &row.fields["stand"]],
            [&json!("7"), &json!(null)]
        );
        // 0.3 ha at 100 m³/ha
        assert_near(row.number("stock_m3"), 30.0, 0.001);
        assert!(sheet(&lab, "Road clearing").contains("nursery"));
        assert_eq!(lab.rows("stands").len(), 1);
    }
}

#[test]
fn a_species_that_grows_only_in_a_stand_that_is_left_out_needs_no_price() {
    let lab = along_a_road(
        &young_and_ripe(json!(900)),
        "where = 'AGE >= 100'\ncomposition = 'F'",
    );
    lab.edit("price = 2000\n", "");
    lab.edit(
        "[landings]",
        "[species]\n'С' = { price = 2000, merchantable = 0.8 }\n[landings]",
    );
    lab.plan(&["--only", "tables"]).ok();
    // Of 30 m³, half is pine at 0.8, and half is willow, which counts whole.
    assert_near(cleared_in(&lab, "1").number("volume_m3"), 27.0, 0.001);
    assert!(sheet(&lab, "Road clearing").contains("Ив"));
}

#[test]
fn a_stock_that_cannot_be_read_in_a_stand_that_is_left_out_is_a_warning() {
    for volume in [json!("much"), json!(99999)] {
        let lab = along_a_road(&young_and_ripe(volume), "where = 'AGE >= 100'");
        lab.plan(&[])
            .ok()
            .says(&["whose stock cannot be read: 1 (7-1)"]);
        assert_near(cleared_in(&lab, "1").number("area_ha"), 0.3, 0.001);
    }
}

#[test]
fn storeys_share_their_ground_and_add_their_timber() {
    let storey =
        |place, number: usize, volume: usize| (place, json!({ "V": volume, "KV": 7, "N": number }));
    let features = [
        storey(1, 1, 1800),
        storey(1, 1, 900),
        storey(2, 2, 0),
        storey(2, 2, 4500),
    ];
    let lab = along_a_road(&features[..3], "");
    lab.plan(&["--only", "report"]).ok();
    let row = cleared_in(&lab, "1");
    assert_near(row.number("area_ha"), 0.3, 0.001);
    // 0.3 ha at 200 + 100 m³/ha
    assert_near(row.number("stock_m3"), 90.0, 0.001);
    // A storey without timber does not hide one that has some: 0.15 ha at 500 m³/ha.
    let lab = along_a_road(&features, "");
    lab.plan(&[]).ok();
    assert_near(cleared_in(&lab, "2").number("stock_m3"), 75.0, 0.001);
}

#[test]
fn density_counts_the_roads_within_the_stands_and_their_ground_once() {
    let storey = |place, volume: usize| (place, json!({ "V": volume, "KV": 7, "N": place }));
    let lab = along_a_road(&[storey(1, 1800), storey(1, 900), storey(2, 900)], "");
    // Nothing pays, so the fixed road is the only one: 450 m on 18 ha.
    lab.plan(&["--only", "report", "stands.price=900"]).ok();
    let report = lab.text("out/report.html");
    assert!(report.contains("per 1,000 ha</th><td>25.0</td>"));
    // The stands that are left are named with their quarter.
    assert!(report.contains("<tr><td>7</td><td>2</td>"));
}

#[test]
fn check_tells_the_stock_from_its_merchantable_part() {
    let lab = along_a_road(&young_and_ripe(json!(500)), "composition = 'F'");
    lab.edit("price = 2000\n", "");
    lab.edit(
        "[landings]",
        "[species]\nother = { price = 2000, merchantable = 0.8 }\n[landings]",
    );
    lab.run(["check", "project.toml"])
        .ok()
        .says(&["Total stock: 5,000 m³", "Merchantable volume: 4,000 m³"]);
}
