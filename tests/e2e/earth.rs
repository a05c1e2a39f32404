//! The keys of the road's bed, and the volumes of earth.

use serde_json::{Value, json};

use crate::lab::*;

const DEM: &str = "[dem]\npath = 'dem.tif'\n";

/// One stand, a kilometre east of the landing, on a plane that rises to the north by `slope`.
fn hillside(slope: f64, classes: &str) -> Lab {
    let lab = Lab::with_stands(&[(1000.0, 0.0, 9000.0)], &format!("{DEM}{classes}"));
    lab.dem(30.0, 60, |_, y| slope * y);
    lab
}

#[test]
fn default_beds_and_batters_are_placeholders_where_there_is_a_dem() {
    for (name, width) in [("ус", 4.5), ("main road", 8.0), ("track", 6.0)] {
        let lab = hillside(0.0, &ONE_CLASS.replace("road", name));
        let bed = format!("class.{name}.bed_width_m = {width}");
        lab.quick(&[]).says(&[
            "placeholders",
            &bed,
            "terrain.cut_batter = 1",
            "terrain.fill_batter = 0.67",
        ]);
    }
    let lab = hillside(0.0, ONE_CLASS);
    let stated = [
        "class.bed_width_m=5",
        "terrain.cut_batter=2",
        "terrain.fill_batter=0.5",
    ];
    lab.quick(&stated)
        .never_says("bed_width_m")
        .never_says("batter");
    lab.edit(DEM, "");
    lab.quick(&[])
        .never_says("bed_width_m")
        .never_says("batter");
}

#[test]
fn a_batter_in_percent_and_a_bed_without_width_are_refused() {
    let lab = hillside(0.0, ONE_CLASS);
    lab.plan(&["terrain.fill_batter=67"])
        .refuses(&["terrain.fill_batter", "from 0.1 to 10"]);
    lab.plan(&["terrain.cut_batter=0"])
        .refuses(&["terrain.cut_batter", "from 0.1 to 10"]);
    lab.plan(&["class.bed_width_m=0"])
        .refuses(&["bed_width_m", "from 1 to 50"]);
}

const FOUR_METRES_WIDE: &str =
    "bed_width_m = 4\nclearing_width_m = 10\n[terrain]\nfill_batter = 0.6\n";
/// On a slope of 30 % a metre of that road has 0.6 + 0.36 / 1.4 m³ of cutting, and 0.6 + 0.36 / 0.6 of fill.
const CUT_M2: f64 = 0.857_143;
const FILL_M2: f64 = 1.2;

/// A level road along a slope of 30 %, with a stand of stage 1 at 600 m and one of stage 2 at 1000 m. It bridges
/// a river from 200 to 250 m, and crosses a stream at 810 m.
fn contour_road() -> Lab {
    let lab = hillside(
        0.3,
        &format!(
            "[rivers]\npath = 'rivers.geojson'\nbridge_per_m = 10\ncrossing_cost = 10\n{ONE_CLASS}{FOUR_METRES_WIDE}"
        ),
    );
    let stand = |(x, stage)| (format!("POINT({x} 0)"), json!({ "V": 9000, "S": stage }));
    lab.layer("stands", [(600, 1), (1000, 2)].map(stand));
    lab.edit("volume = 'V'", "volume = 'V'\nstage = 'S'");
    lab.shapes(
        "rivers",
        &[
            &rectangle(200.0, -200.0, 250.0, 200.0),
            "LINESTRING(810 -200,810 200)",
        ],
    );
    lab.shapes("network", &["LINESTRING(0 0,1000 0)"]);
    lab
}

fn evaluate(lab: &Lab, options: &str) -> Run {
    let command =
        "evaluate project.toml --network network.geojson --out out --only gpkg,tables,report";
    lab.run(command.split(' ').chain(options.split_whitespace()))
        .ok()
}

/// Returns the rows of a sheet of the workbook, headings and all, with bars between the cells. Numbers are rounded
/// to a tenth.
pub fn sheet(lab: &Lab, name: &str) -> Vec<String> {
    lab.tool(&format!(
        "rm -f sheet.csv; ogr2ogr --config OGR_XLSX_HEADERS DISABLE --config OGR_XLSX_FIELD_TYPES STRING \
         sheet.csv out/tables.xlsx '{name}'"
    ));
    let rounded = |text: &str| match text.parse::<f64>() {
        Ok(value) => ((value * 10.0).round() / 10.0).to_string(),
        Err(_) => text.to_string(),
    };
    let records = csv::Reader::from_path(lab.path("sheet.csv"))
        .unwrap()
        .into_records();
    records
        .map(|record| Vec::from_iter(record.unwrap().iter().map(rounded)).join("|"))
        .collect()
}

#[test]
fn each_stage_has_the_earth_of_its_roads_and_a_bridge_has_none() {
    let lab = contour_road();
    evaluate(&lab, "").says(&["Earth cut, m³", "814"]);
    let summary = lab.summary("out");
    for (field, area_m2) in [("earth_cut_m3", CUT_M2), ("earth_fill_m3", FILL_M2)] {
        assert_near(number(&summary["stages"][0][field]), 550.0 * area_m2, 1e-3);
        assert_near(number(&summary["stages"][1][field]), 400.0 * area_m2, 1e-3);
        assert_near(number(&summary[field]), 950.0 * area_m2, 1e-3);
        assert_near(lab.sum("roads", field), 950.0 * area_m2, 1e-3);
    }
    // A bed twice as wide has four times the earth, and costs the same.
    evaluate(&lab, "--set class.bed_width_m=8");
    assert_near(lab.figure("earth_fill_m3"), 4.0 * 950.0 * FILL_M2, 1e-3);
    assert_eq!(lab.summary("out")["npv"], summary["npv"]);
}

#[test]
fn the_bill_of_quantities_has_each_road_in_its_year() {
    let lab = contour_road();
    evaluate(
        &lab,
        "--set stages.first_year=2030 --set skidding.loading_point_ha=0.3",
    );
    let rows = sheet(&lab, "Bill of quantities");
    let expected = [
        "Year|Road|Class|New roads, km|Upgraded roads, km|To be cleared, ha|Gross stock on the clearing, m³|\
         Earth cut, m³|Earth fill, m³|Stream crossings|Bridges|Length of bridges, m|Loading points|Loading points, ha",
        "2030|R1|road|0.6||0.6||471.4|660||1|50|1|0.3",
        "2030|all roads||0.6||0.6||471.4|660||1|50|1|0.3",
        "2035|R1|road|0.4||0.4||342.9|480|1|||1|0.3",
        "2035|all roads||0.4||0.4||342.9|480|1|||1|0.3",
        "Total|||1|0|1|0|814.3|1140|1|1|50|2|0.6",
    ];
    assert_eq!(rows[..6], expected);
    for name in ["Roads", "Named roads"] {
        assert!(sheet(&lab, name).last().unwrap().ends_with("|814.3|1140"));
    }
}

#[test]
fn the_report_draws_the_deepest_place_at_its_picket() {
    // A gully 3 m deep crosses the level road at 450 m. The fill there is 3 × (4 + 3 / 0.6) m².
    let lab = hillside(
        0.0,
        &format!("{ONE_CLASS}{FOUR_METRES_WIDE}depth_cost = 0\n"),
    );
    lab.dem(30.0, 60, |x, _| if x == 450.0 { -3.0 } else { 0.0 });
    lab.shapes("network", &["LINESTRING(0 0,420 0,480 0,1000 0)"]);
    evaluate(&lab, "");
    let report = lab.text("out/report.html");
    assert_eq!(report.matches("<polyline class=\"bed\"").count(), 1);
    for words in [
        "PK 4+50",
        "Height of the fill at the centre line 3.0 m",
        "cutting 0.0 m², fill 27.0 m²",
    ] {
        assert!(report.contains(words), "{words}");
    }
}

#[test]
fn only_a_new_all_season_road_on_a_dem_has_earth() {
    let winter = "[[class]]\nname = 'ice'\nseason = 'winter'\nbuild_per_km = 1000\nhaul_per_m3_km = 0\nbed_width_m = 9\n";
    let lab = hillside(
        0.3,
        &format!("[roads]\npath = 'roads.geojson'\n{winter}{ONE_CLASS}{FOUR_METRES_WIDE}"),
    );
    lab.shapes("roads", &["LINESTRING(0 0,600 0)"]);
    lab.shapes("network", &["LINESTRING(600 0,1000 0)"]);
    evaluate(&lab, "");
    assert_eq!(lab.column("roads", "class"), json!(["road", "ice"]));
    assert_eq!(lab.column("roads", "earth_cut_m3"), json!([null, 0.0]));
    assert!(!lab.text("out/report.html").contains("Cross sections"));

    evaluate(&lab, "--set stands.season=summer");
    assert_near(lab.figure("earth_cut_m3"), 400.0 * CUT_M2, 1e-3);

    lab.edit(DEM, "");
    evaluate(&lab, "--set stands.season=summer").never_says("Earth");
    assert_eq!(
        lab.column("roads", "earth_fill_m3"),
        json!([Value::Null, Value::Null])
    );
    assert_eq!(lab.figure("earth_fill_m3"), 0.0);
    assert!(!sheet(&lab, "Bill of quantities")[0].contains("Earth"));
}

#[test]
fn earth_is_compared_only_with_a_plan_that_has_it() {
    let lab = contour_road();
    evaluate(&lab, "");
    let mut other = lab.summary("out");
    lab.tool("cp -r out other");
    let times_named = || {
        evaluate(&lab, "--against other")
            .stdout
            .matches("Earth cut")
            .count()
    };
    assert_eq!(times_named(), 2);
    other
        .as_object_mut()
        .unwrap()
        .retain(|key, _| !key.starts_with("earth"));
    lab.write("other/summary.json", other.to_string());
    assert_eq!(times_named(), 1);
}
