//! What the maps, the tables and the files for the field say of machines and loading points, worked by hand.

use serde_json::json;

use crate::earth::sheet;
use crate::lab::*;

const LEASE: &str = "[stands]\npath = 'stands.geojson'\nvolume = 'V'\nprice = 2000\nharvest_cost = 1000\nstage = 'S'\n\
    [landings]\npoints = [[500000, 6499730]]\n[roads]\npath = 'roads.geojson'\nrestore = false\n[dem]\npath = 'dem.tif'\n\
    [stages]\nfirst_year = 2030\nyears = 1\ndiscount_pct = 50\n\
    [[class]]\nname = 'road'\nbuild_per_km = 1e10\nhaul_per_m3_km = 0\n";

const MACHINES: &str = "[[machine]]\nname = 'skidder'\nmax_slope_pct = 35\nmax_distance_m = 600\ncost_per_m3_km = 400\n\
    setup_cost = 1000\nloading_point_ha = 0.2\n\
    [[machine]]\nname = 'yarder'\ncable = true\nmax_distance_m = 650\ncost_per_m3_km = 500\ncost_per_m3 = 100\n\
    setup_cost = 3000\nloading_point_ha = 0.5\n";

/// Makes a lease whose only road ends at the origin, in a stand without timber. North of it lie three stands of
/// half a hectare: 200 m³ on gentle ground, and 300 and 400 m³ on a slope of 60 %. The last waits for stage 2.
fn valley_head(machines: &str) -> Lab {
    let lab = Lab::new().hurried();
    let stand = |(south, volume_m3, stage): (f64, u32, u8)| {
        let fields = json!({ "V": volume_m3, "S": stage });
        (rectangle(-50.0, south, 50.0, south + 50.0), fields)
    };
    let stands = [
        (40.0, 200, 1),
        (240.0, 300, 1),
        (290.0, 400, 2),
        (-25.0, 0, 1),
    ];
    lab.layer("stands", stands.map(stand));
    lab.shapes("roads", &["LINESTRING(0 0,0 -270)"]);
    lab.dem(30.0, 30, |_, y| {
        500.0 + 0.1 * y + 0.5 * (y - 165.0).max(0.0)
    });
    lab.write("project.toml", format!("{LEASE}{machines}"));
    lab
}

fn write_all(lab: &Lab, options: &str) -> Run {
    let command = format!("plan project.toml --out out --effort quick {options}");
    lab.run(command.split_whitespace()).ok()
}

#[test]
fn a_place_takes_its_land_once_at_the_largest_area() {
    let lab = valley_head(MACHINES);
    write_all(&lab, "--only gpkg,tables");
    let column = |field| lab.column("loading_points", field);
    assert_eq!(column("name"), json!(["R1/1", "R1/1", "R1/1"]));
    assert_eq!(column("area_ha"), json!([0.5, 0.0, 0.0]));
    assert_eq!(
        sheet(&lab, "Loading points")[1..5],
        [
            "1|R1/1||4|2030|1|skidder|200|1000|0.5",
            "2|R1/1||4|2030|1|yarder|300|3000|",
            "3|R1/1||4|2031|2|yarder|400|3000|",
            "Total|||||||900|7000|0.5",
        ]
    );
    let infrastructure = sheet(&lab, "Infrastructure");
    assert_eq!(
        infrastructure[infrastructure.len() - 3..][..2],
        [
            "R1/1 (loading point)||4|0.5||set up|2030|1",
            "Total: loading points, each place once|||0.5||||",
        ]
    );
    let bill = sheet(&lab, "Bill of quantities");
    assert!(
        bill[1].starts_with("2030|R1|") && bill[1].ends_with("|1|0.5"),
        "{bill:?}"
    );
    assert!(
        bill[3].starts_with("Total|") && bill[3].ends_with("|1|0.5"),
        "{bill:?}"
    );
}

#[test]
fn each_machine_has_its_work_by_stage() {
    let lab = valley_head(MACHINES);
    write_all(&lab, "")
        .says(&["Machines: skidder 200 m³ (loading points: 1), yarder 700 m³ (loading points: 2)"]);
    // From d metres away, a strip of 100 m is on average about d + 100² / 24 d metres off.
    let expected = [
        ("skidder|1|0.5|200|1|", 71.4, 1000.0 + 200.0 * 0.4 * 71.4),
        ("skidder|Total|0.5|200|1|", 71.4, 6712.0),
        (
            "yarder|1|0.5|300|1|",
            266.6,
            3000.0 + 300.0 * (100.0 + 0.5 * 266.6),
        ),
        (
            "yarder|2|0.5|400|1|",
            316.3,
            3000.0 + 400.0 * (100.0 + 0.5 * 316.3),
        ),
        ("yarder|Total|1|700|2|", 295.0, 72_990.0 + 106_260.0),
    ];
    let rows = sheet(&lab, "Machines");
    for (row, (start, skid_m, cost)) in rows[1..6].iter().zip(expected) {
        let rest = row
            .strip_prefix(start)
            .unwrap_or_else(|| panic!("{rows:?}"));
        let figures = Vec::from_iter(rest.split('|').map(|cell| cell.parse::<f64>().unwrap()));
        assert_near(figures[0], skid_m, 0.03);
        assert_near(figures[1], cost, 0.03);
    }
    assert!(
        rows[6].starts_with("Total||1.5|900|3||") && rows[6].ends_with("|7000|"),
        "{rows:?}"
    );

    let harvest = sheet(&lab, "Harvest");
    assert!(
        harvest[1].starts_with("2030|1|1|skidder|0.5|"),
        "{harvest:?}"
    );
    assert!(
        harvest[3].starts_with("2031|2|3|yarder|0.5|"),
        "{harvest:?}"
    );
    assert!(
        lab.text("out/roads.gpx")
            .contains("900 m³; from year 2030; skidder, yarder")
    );
    let report = lab.text("out/report.html");
    for words in [
        "<th>yarder, all stages</th><td>1.0</td><td>700</td><td>2</td>",
        "<th>Steepest slope, %</th><td>35</td><td>—</td>",
        "<th>Longest skid, m</th><td>600</td><td>650</td>",
        "<th>Highest hump under the cable, m</th><td>—</td><td>10</td>",
        "</i>skidder (not hatched)</li>",
        "</i>cable lines</li>",
    ] {
        assert!(report.contains(words), "{words}");
    }
    let ground = lab.rows_of("out/backdrop.gpkg", "machine_ground");
    let numbers = Vec::from_iter(ground.iter().map(|part| part.number("machine_number")));
    assert_eq!(numbers, [1.0, 2.0, 2.0]);
    let lines = lab.rows_of("out/backdrop.gpkg", "cable_lines");
    let ends_y = |line: &Row| [0, 1].map(|end| line.line[end][1].round());
    assert_eq!(
        Vec::from_iter(lines.iter().map(ends_y)),
        [[265.0, 0.0], [315.0, 0.0]]
    );
}

#[test]
fn a_machine_keeps_its_name_as_text_in_russian_files() {
    let name = "=<b>Ларикс & [% 1 %]";
    let lab = valley_head(&format!("{}[felling]\n", MACHINES.replace("yarder", name)));
    write_all(&lab, "--set language=ru");
    let escaped = "&lt;b&gt;Ларикс &amp;";
    // A description in KML is HTML within XML, so it is escaped twice.
    let twice = escaped.replace('&', "&amp;");
    for (file, words) in [
        ("report.html", escaped),
        ("plan.qgs", escaped),
        ("roads.gpx", escaped),
        ("roads.kml", &twice),
    ] {
        let text = lab.text(&format!("out/{file}"));
        assert!(text.contains(words), "{file}");
        assert!(
            !text.contains("<b>Ларикс") && text.contains("трактор"),
            "{file}"
        );
    }
    assert!(!lab.text("out/plan.qgs").contains("[% 1"));
    assert!(sheet(&lab, "Машины")[3].starts_with(&format!("{name}|1|")));
    let areas = sheet(&lab, "Лесосеки");
    assert!(
        areas[1..3]
            .iter()
            .any(|row| row.contains(&format!("|{name}|"))),
        "{areas:?}"
    );
}

#[test]
fn a_plain_skidder_gets_loading_points_per_km_and_no_machines() {
    let lab = Lab::with_stands(&[(600.0, 0.0, 1e4), (1000.0, 0.0, 1e4)], ONE_CLASS).hurried();
    write_all(&lab, "").never_says("Machines");
    let per_km = "Loading points per km of new road|2|2".to_string();
    assert!(sheet(&lab, "Indicators").contains(&per_km));
    let report = lab.text("out/report.html");
    assert!(report.contains("Skidding limit, m") && !report.contains("id=\"by-machine\""));
    assert!(
        !report.contains("when zoomed in") && !lab.text("out/plan.qgs").contains("machine_ground")
    );
    assert!(!sheet(&lab, "Harvest")[0].contains("Machine"));
}
