//! The check of junctions, the margins of stands that are left, and restoration on link tables.

use serde_json::json;

use crate::lab::*;

/// Evaluates a road to the east and a second line, with a stand at the far end of each.
fn junctions_with(line: &str, far_end: (f64, f64), more: &str) -> Vec<Row> {
    let stands = [(1500.0, 0.0, 10e3), (far_end.0, far_end.1, 10e3)];
    let lab = Lab::with_stands(&stands, &format!("{ONE_CLASS}{more}"));
    lab.shapes("drawn", &["LINESTRING(0 0,1500 0)", line]);
    lab.run("evaluate project.toml --network drawn.geojson --out out --only gpkg".split(' '))
        .ok();
    assert_near(lab.figure("volume_m3"), 20e3, 1e-9);
    let mut violations = lab.rows("violations");
    violations.retain(|violation| violation.fields["kind"] == "junction");
    violations
}

#[test]
fn a_drawn_junction_keeps_the_turn_and_the_spread() {
    let angle_and_limit = |violations: Vec<Row>| {
        let of = |row: &Row| {
            json!([
                row.fields["feature"],
                row.number("value").round(),
                row.fields["limit"]
            ])
        };
        Vec::from_iter(violations.iter().map(of))
    };
    // The truck comes from the north-west, and turns by 135° to go west.
    let turn = "LINESTRING(1000 0,700 300)";
    assert_eq!(
        angle_and_limit(junctions_with(turn, (700.0, 300.0), "")),
        [json!([2, 45.0, 60.0])]
    );
    // The two roads spread by atan(100 / 400) = 14°, also where a gap of 3 m is snapped.
    for line in ["LINESTRING(1000 0,1400 100)", "LINESTRING(1000 3,1400 103)"] {
        let found = junctions_with(line, (1400.0, 101.0), "");
        assert_eq!(found.len(), 1, "{line}");
        assert_near(found[0].number("value"), 14.04, 0.01);
        assert_eq!(found[0].number("limit"), 35.0);
    }
    assert!(junctions_with("LINESTRING(1000 0,1000 300)", (1000.0, 300.0), "").is_empty());
    assert!(junctions_with(turn, (700.0, 300.0), "[terrain]\nmin_radius_m = 0").is_empty());
}

#[test]
fn the_straight_roads_of_a_published_method_have_their_junctions_checked() {
    // The straight road to the second stand passes the end of a wall, and meets the old road at 23°.
    let lab = Lab::with_stands(
        &[(1000.0, 0.0, 10e3), (200.0, 300.0, 10e3)],
        &format!("{ONE_CLASS}[no_go]\npath = 'wall.geojson'\n[roads]\npath = 'road.geojson'\n"),
    );
    lab.shapes("road", &["LINESTRING(0 0,900 0)"]);
    lab.shapes("wall", &[&rectangle(-500.0, 20.0, 800.0, 30.0)]);
    lab.plan(&["--method", "spanning-tree"]).ok();
    assert_eq!(lab.summary("out")["violations"]["junction"], 1);
    lab.quick(&[]);
    let found = &lab.summary("out")["violations"];
    assert_eq!([&found["junction"], &found["crossing"]], [0, 0]);
}

/// A link table whose stands have a node, a volume, a stage and a season, and are worth 1000 a m³.
fn on_links(links: &str, stands: &str, more: &str) -> Lab {
    let lab = Lab::new();
    let header = "from,to,length_m,build_cost,restore_cost,winter_build_cost";
    lab.write("links.csv", format!("{header}\n{links}"));
    lab.write("stands.csv", format!("N,V,S,Z\n{stands}"));
    let project = "[links]\npath = 'links.csv'\nlandings = ['0']\n[stands]\npath = 'stands.csv'\nid = 'N'\n\
        volume = 'V'\nprice = 2000\nharvest_cost = 1000\nstage = 'S'\nseason = 'Z'\n";
    lab.write("project.toml", format!("{project}{more}"));
    lab
}

fn class(name: &str, build_per_km: f64, restore_per_km: f64, more: &str) -> String {
    format!(
        "[[class]]\nname = '{name}'\nbuild_per_km = {build_per_km}\nrestore_per_km = {restore_per_km}\n\
        haul_per_m3_km = 0\n{more}\n"
    )
}

fn two_seasons() -> String {
    class("summer", 9e5, 3e5, "") + &class("winter", 18e4, 1e5, "season = 'winter'")
}

/// The first class carries 5,000 m³ in a stage, and is not restored.
fn light_and_heavy() -> String {
    class("light", 1e6, 0.0, "max_m3_per_year = 1000") + &class("heavy", 5e6, 6e5, "")
}

#[test]
fn a_margin_is_undiscounted_whatever_the_rate() {
    let lab = on_links(
        "0,1,1000,900000,,",
        "1,10000,2,winter\n1,100,2,summer",
        &two_seasons(),
    );
    for rate in ["stages.discount_pct=0", "stages.discount_pct=10"] {
        lab.plan(&[rate]).ok();
        // 100 m³ leave 100,000, and the all-season road costs 900,000 − 180,000 more.
        assert_near(lab.rows("stands")[1].number("margin"), -620e3, 1e-9);
    }
}

#[test]
fn a_stand_that_is_left_against_its_estimate_says_so() {
    // The second stand earns 100,000 by the road, but would force a class that costs 4 M more.
    let lab = on_links(
        "0,1,1000,1000000,,",
        "1,5000,1,any\n1,100,1,any",
        &light_and_heavy(),
    );
    lab.plan(&[])
        .ok()
        .says(&["would pay by a rough estimate: 1 (1)"]);
    let left = &lab.rows("stands")[1];
    assert_eq!(left.fields["status"], "unprofitable");
    assert_near(left.number("margin"), 100e3, 1e-9);
    assert_near(left.number("break_even_price"), 1000.0, 1e-9);
    assert!(left.fields["reason"].as_str().unwrap().contains("100,000"));
}

#[test]
fn a_link_is_restored_by_its_own_row_alone() {
    let restoration = |links: &str, season: &str, classes: &str| {
        let lab = on_links(
            links,
            &format!("1,50000,1,{season}\n1,40000,2,{season}"),
            classes,
        );
        lab.plan(&[]).ok();
        lab.figure("restore_cost")
    };
    // A blank takes the rate of the class, with or without a cost on another link.
    for other in ["", "1"] {
        let links = format!("0,1,1000,1000000,,\n1,2,10,9000,{other},");
        assert_near(restoration(&links, "any", &light_and_heavy()), 6e5, 1e-9);
    }
    // The first class has no rate, so a cost scales as construction does, by 5.
    assert_near(
        restoration("0,1,1000,1000000,70000,", "any", &light_and_heavy()),
        35e4,
        1e-9,
    );
    // The winter rate is a third of the first, also where the cost is just what that rate would give.
    for cost in [300_000.0, 300_003.0] {
        let links = format!("0,1,1000,900000,{cost},18000");
        assert_near(
            restoration(&links, "winter", &two_seasons()),
            cost / 3.0,
            1e-9,
        );
    }
}
