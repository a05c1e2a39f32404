//! What the files say of cutting areas, ages, sections and limits.

use gdal::vector::LayerAccess;
use serde_json::json;

use crate::lab::*;

const RULES: &str = "[stages]\nyears = 1\nfirst_year = 2030\nallowable_cut_m3 = { conifer = 3600, '=<b>' = 8000 }\n\
    [species]\n'С' = { price = 3000, merchantable = 0.8, name = 'pine' }\n'Б' = { price = 3000, merchantable = 0.5, name = 'birch' }\n";
const FELLING: &str =
    "[felling]\nedge_cost_per_km = 0\n[[recent_cuts]]\npath = 'cuts.geojson'\nyear = 2028\n";
/// This quarter's name has markup, and the codes of a DXF text.
const QUARTER: &str = "10<i>%%u^J中";

/// Five stands of 9 ha. The first two touch but for a crack of 10 cm, and have 4,500 m³ of pine. The third has
/// 3,000 m³ of pine and 2,000 of birch, the fourth is young, and the fifth lies beside a recent cut of 50 ha.
fn lease(felling: &str) -> Lab {
    let lab = Lab::with_stands(&[], &format!("{ONE_CLASS}{RULES}{felling}"));
    let stands = [
        (300.0, -150.0, "7", 1, 1800, 120, "conifer", "10С"),
        (600.1, -150.0, "7", 2, 2700, 140, "conifer", "10С"),
        (300.0, 600.0, QUARTER, 1, 5000, 110, "=<b>", "6С4Б"),
        (1200.0, -150.0, "7", 3, 900, 40, "conifer", "10С"),
        (300.0, -600.0, "7", 4, 4000, 130, "=<b>", "10С"),
    ];
    let stand = |(west, south, quarter, number, stock_m3, age, section, mix)| {
        let fields =
            json!({ "KV": quarter, "N": number, "V": stock_m3, "A": age, "S": section, "F": mix });
        (rectangle(west, south, west + 300.0, south + 300.0), fields)
    };
    lab.layer("stands", stands.map(stand));
    lab.shapes("cuts", &[&rectangle(300.0, -1100.0, 1300.0, -600.0)]);
    let keys = "quarter = 'KV'\nid = ['KV', 'N']\nage = 'A'\nmin_age = 100\nsection = 'S'\ncomposition = 'F'";
    lab.edit("price = 2000", keys);
    lab
}

fn plan_all(lab: &Lab, options: &[&str]) -> Run {
    let command = "plan project.toml --out out --effort quick".split(' ');
    lab.run(command.chain(options.iter().copied())).ok()
}

/// Returns the rows of a sheet, with `|` between the cells that are not empty, and numbers to two decimals.
fn rows_of_sheet(lab: &Lab, file: &str, sheet: &str) -> Vec<String> {
    use calamine::{Data, Reader};
    let mut book = calamine::open_workbook_auto(lab.path(&format!("out/{file}"))).unwrap();
    assert!(book.worksheet_formula(sheet).unwrap().is_empty());
    let text = |cell: &Data| match cell {
        Data::Empty => None,
        Data::Float(number) => Some(((number * 100.0).round() / 100.0).to_string()),
        other => Some(other.to_string()),
    };
    let cells = book.worksheet_range(sheet).unwrap();
    let rows = cells
        .rows()
        .map(|row| Vec::from_iter(row.iter().filter_map(text)).join("|"));
    rows.take_while(|row| !row.is_empty()).collect()
}

#[test]
fn touching_stands_make_one_valid_cutting_area_without_a_crack() {
    let lab = lease(FELLING);
    plan_all(&lab, &[]).says(&[
        "Cutting areas: 2. Largest opening, ha: 18.0 (limit 50).",
        "These limits bind: allowable cut, conifer; size and green-up of the openings.",
    ]);
    for (field, expected) in [
        ("id", json!([1, 2])),
        ("name", json!(["7/1", format!("{QUARTER}/1")])),
        ("section", json!(["conifer", "=<b>"])),
        ("year", json!([2030, 2030])),
    ] {
        assert_eq!(lab.column("cutting_areas", field), expected);
    }
    let areas = lab.rows("cutting_areas");
    for (field, expected) in [
        ("area_ha", 18.0),
        ("stock_m3", 4500.0),
        ("volume_m3", 3600.0),
    ] {
        assert_near(areas[0].number(field), expected, 1e-6);
    }
    for load in lab.rows("loads") {
        let area = if load.fields["stand"] == 3 { 2 } else { 1 };
        assert_eq!(load.fields["cutting_area"], area);
    }

    let package = gdal::Dataset::open(lab.path("out/plan.gpkg")).unwrap();
    let mut layer = package.layer_by_name("cutting_areas").unwrap();
    let first = layer.features().next().unwrap();
    let outline = first.geometry().unwrap();
    assert!(outline.is_valid() && outline.geometry_count() == 1);
    assert_near(outline.area(), 600.1 * 300.0, 1e-6);
    assert_eq!(outline.wkt().unwrap().matches(',').count(), 4);

    let statuses = json!(["cut", "cut", "cut", "immature", "green_up"]);
    assert_eq!(lab.column("stands", "status"), statuses);
    assert_eq!(
        lab.column("stands", "age"),
        json!([120.0, 140.0, 110.0, 40.0, 130.0])
    );
    assert_eq!(lab.column("stands", "section")[2], "=<b>");
    for part in lab.rows("parts") {
        assert_eq!(
            part.fields["status"],
            statuses[part.number("stand") as usize - 1]
        );
    }
    assert_eq!(lab.column("recent_cuts", "greened_up_year"), json!([2033]));
    assert!(
        lab.path("out/cutting_areas.geojson").exists()
            && lab.path("out/recent_cuts.geojson").exists()
    );
}

#[test]
fn the_workbook_lists_the_harvest_and_the_limits() {
    let lab = lease(FELLING);
    plan_all(&lab, &[]);
    let sheet = |name| rows_of_sheet(&lab, "tables.xlsx", name);
    // The timber is gross and its conifers, merchantable and its conifers, and then both of each species.
    assert_eq!(
        sheet("Harvest")[1..],
        [
            "2030|1|7|1|7/1|conifer|120|9|1800|1800|1440|1440|1800|1440",
            "2030|1|7|2|7/1|conifer|140|9|2700|2700|2160|2160|2700|2160",
            &format!(
                "2030|1|{QUARTER}|1|{QUARTER}/1|=<b>|110|9|5000|3000|3400|2400|3000|2400|2000|1000"
            ),
            "Total|27|9500|7500|7000|6000|7500|6000|2000|1000",
        ]
    );
    let by_year = sheet("Harvest by year");
    assert_eq!(
        by_year[1],
        "2030|conifer|1|18|4500|4500|3600|3600|4500|3600"
    );
    assert!(by_year[3].starts_with("2030|all sections|2|27|9500|"));
    assert!(by_year[5].starts_with("All years|=<b>|1|9|5000|"));
    assert!(by_year[6].starts_with("Total|2|27|9500|"));
    assert!(sheet("Cutting areas")[1].starts_with("7/1|2030|1|7|1, 2|conifer|R1"));
    assert_eq!(
        sheet("Limits")[1..],
        [
            "Allowable cut, conifer, m³|Stage 1 (2030)|3600|3600|100|yes",
            "Allowable cut, =<b>, m³|Stage 1 (2030)|8000|3400|42.5|no",
            "Largest opening, ha|All stages|50|18|36|yes",
        ]
    );
    let report = lab.text("out/report.html");
    assert!(report.contains("● 3,600") && report.contains("Green-up, years"));
    assert!(!report.contains("=<b>") && !report.contains("10<i>"));
}

#[test]
fn the_russian_tables_have_no_english() {
    let lab = lease(FELLING);
    lab.edit("name = 'road'", "name = 'spur'");
    let limits = [
        "language=ru",
        "stages.build_budget=5000000",
        "seasons.max_winter_m3=100",
    ];
    plan_all(&lab, &limits.map(|set| ["--set", set]).concat());
    for name in [
        "Ведомость рубок",
        "Рубки по годам",
        "Лесосеки",
        "Ограничения",
        "Разрубка трасс",
        "Выделы",
    ] {
        let text = rows_of_sheet(&lab, "tables.xlsx", name).join("\n");
        let text = text
            .replace(QUARTER, "")
            .replace("=<b>", "")
            .replace("pine", "")
            .replace("birch", "");
        assert!(
            !text.contains(|letter: char| letter.is_ascii_alphabetic()),
            "{text}"
        );
    }
    assert!(lab.text("out/report.html").contains("м³ в год, хвойное"));
}

#[test]
fn each_file_for_the_field_has_the_four_corners_of_a_cutting_area() {
    let lab = lease(FELLING);
    plan_all(&lab, &[]);
    let corners = rows_of_sheet(&lab, "catalogue.xlsx", "Corners of cutting areas");
    assert_eq!(corners.len(), 1 + 4 + 4);
    let clockwise = [
        "7/1|1|1|6500150|500300|600.1|",
        "7/1|1|2|6500150|500900.1|300|",
        "7/1|1|3|6499850|500900.1|600.1|",
        "7/1|1|4|6499850|500300|300|",
    ];
    for (row, start) in corners[1..].iter().zip(clockwise) {
        assert!(row.starts_with(start), "{row}");
    }
    let names = |file: &str, layer: &str, field: &str| {
        let rows = lab.rows_of(&format!("out/{file}"), layer);
        Vec::from_iter(rows.into_iter().map(|row| row.fields[field].clone()))
    };
    let areas = ["7/1".to_string(), format!("{QUARTER}/1")];
    assert_eq!(names("roads.gpx", "routes", "name"), areas);
    assert_eq!(
        names("roads.gpx", "route_points", "name")[..5],
        ["7/1-1", "7/1-2", "7/1-3", "7/1-4", "7/1-1"]
    );
    assert_eq!(names("roads.kml", "Cutting areas 2030", "Name"), areas);
    assert_eq!(
        names("roads.kml", "Corners of cutting areas 2030", "Name").len(),
        8
    );
    let drawing = lab.text("out/roads.dxf");
    assert!(drawing.contains("\r\n10<i>%%%%%%u^ J\\U+4E2D/1\r\n"));
    assert_eq!(
        drawing
            .matches("POLYLINE\r\n  8\r\nCutting_areas_2030")
            .count(),
        2
    );
}

#[test]
fn without_felling_rules_the_harvest_has_no_cutting_areas() {
    let lab = lease("");
    plan_all(&lab, &[]).never_says("Cutting areas");
    let harvest = rows_of_sheet(&lab, "tables.xlsx", "Harvest");
    assert!(harvest[0].starts_with("Year|Stage|Quarter|Stand|Section|"));
    // The fifth stand is cut too.
    assert!(harvest[5].starts_with("Total|36|13500|"));
    assert!(
        lab.rows("loads")
            .iter()
            .all(|load| load.fields["cutting_area"].is_null())
    );
    assert!(!lab.path("out/cutting_areas.geojson").exists());
}

#[test]
fn storeys_count_their_ground_once() {
    let lab = Lab::with_stands(&[], &format!("{ONE_CLASS}[stages]\nyears = 1\n[felling]\n"));
    let outline = rectangle(100.0, -100.0, 300.0, 100.0);
    lab.layer(
        "stands",
        [900, 500].map(|stock_m3| (&outline, json!({ "V": stock_m3 }))),
    );
    plan_all(&lab, &[]);
    assert_near(lab.sum("cutting_areas", "area_ha"), 4.0, 1e-6);
    assert_eq!(
        rows_of_sheet(&lab, "tables.xlsx", "Harvest")
            .last()
            .unwrap(),
        "Total|4|1400|1400"
    );
}

#[test]
fn a_link_table_lists_its_cutting_areas_without_geometry() {
    let lab = Lab::new();
    lab.write("stands.csv", "node,V,HA\nA,3000,20\nB,2000,15\n");
    lab.write(
        "links.csv",
        "from,to,length_m,build_cost\nL,A,1000,900000\nA,B,500,400000\n",
    );
    lab.write("neighbours.csv", "from,to\nA,B\n");
    let stands = "[stands]\npath = 'stands.csv'\nid = 'node'\nvolume = 'V'\narea_ha = 'HA'\nprice = 1000\nharvest_cost = 0\n";
    let links = "[links]\npath = 'links.csv'\nlandings = ['L']\nneighbours = 'neighbours.csv'\n";
    lab.write(
        "project.toml",
        format!("{stands}{links}{ONE_CLASS}[stages]\nyears = 1\n[felling]\n"),
    );
    plan_all(&lab, &[]).says(&["Largest opening, ha: 35.0 (limit 50).", "No limit binds."]);
    let areas = lab.rows("cutting_areas");
    assert!(areas.len() == 1 && areas[0].line.is_empty());
    assert_eq!(
        rows_of_sheet(&lab, "tables.xlsx", "Cutting areas")[2],
        "Total|35|5000|5000"
    );
}

#[test]
fn the_cost_of_edges_and_the_earth_are_the_last_columns_of_the_scenarios() {
    let lab = Lab::with_stands(
        &[(500.0, 0.0, 3000.0)],
        "[[scenario]]\nname = 'dear'\nset = { 'stands.price' = 2500 }\n",
    );
    lab.run("scenarios project.toml --out out --effort quick --only summary".split(' '))
        .ok();
    let table = lab.text("out/scenarios.csv");
    let headings = table.lines().next().unwrap();
    assert!(
        headings.contains(",harvest_cost,skid_cost,")
            && headings.ends_with(",npv,edge_cost,earth_cut_m3,earth_fill_m3")
    );
}
