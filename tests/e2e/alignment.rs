//! Roads on steep ground, and why some stands cannot be reached.

use crate::lab::*;

const ON_DEM: &str =
    "[dem]\npath = 'dem.tif'\n[terrain]\ncell_m = 40\nside_slope_cost = 0\ngrade_cost = 0\n";

fn reason(lab: &Lab) -> String {
    assert_eq!(lab.column("stands", "status")[0], "unreachable");
    lab.column("stands", "reason")[0].as_str().unwrap().into()
}

#[test]
fn switchbacks_climb_a_plane_that_is_steeper_than_the_limit() {
    for (slope, radius_m) in [(0.2, 20.0), (0.14, 20.0), (0.2, 0.0)] {
        let lab = Lab::with_stands(
            &[(0.0, 800.0, 50e3)],
            &format!("{ONE_CLASS}{ON_DEM}min_radius_m = {radius_m}"),
        );
        lab.dem(40.0, 40, |_, y| 300.0 + slope * y);
        lab.plan(&[]).ok();
        // No road can gain the height in less than this.
        let least_km = slope * 0.8 / 0.1;
        assert!(
            (least_km..1.13 * least_km).contains(&lab.figure("new_road_km")),
            "{} km",
            lab.figure("new_road_km")
        );
        assert_drivable(&lab.rows("roads"), 40.0, 10.0, radius_m);
    }
}

#[test]
fn a_stand_above_a_steep_slope_names_the_grade_that_reaches_it() {
    let lab = Lab::with_stands(
        &[(0.0, 800.0, 50e3)],
        &format!("{ONE_CLASS}{ON_DEM}min_radius_m = 0"),
    );
    lab.dem(40.0, 40, |_, y| 300.0 + 0.9 * y.clamp(200.0, 600.0));
    lab.plan(&[]).ok();
    // No ramp is gentle enough, and the gentlest step up is two cells along and one up: 90 % / √5.
    assert!(reason(&lab).contains("A limit of 41 %"), "{}", reason(&lab));
    lab.plan(&["terrain.max_grade_pct=41"]).ok();
    assert_eq!(lab.column("stands", "status")[0], "cut");
    assert_eq!(
        lab.plan(&["stands.required=true"])
            .says(&["required stands"])
            .status,
        Some(3)
    );
    assert_eq!(lab.summary("out")["required_unreached"], 1);
}

#[test]
fn other_causes_are_named() {
    let lab = Lab::with_stands(&[(800.0, 800.0, 50e3)], &format!("{ONE_CLASS}{ON_DEM}"));
    lab.dem(40.0, 40, |_, _| 300.0);
    lab.shapes(
        "ring",
        &["LINESTRING(600 600,1000 600,1000 1000,600 1000,600 600)"],
    );
    lab.plan(&["no_go.path=ring.geojson", "no_go.buffer_m=5"])
        .ok();
    assert!(reason(&lab).contains("cut off from the landings by a no-go area"));
    lab.dem(40.0, 40, |x, _| {
        if (390.0..410.0).contains(&x) {
            -9999.0
        } else {
            300.0
        }
    });
    lab.plan(&[]).ok();
    assert!(reason(&lab).contains("by nodata"));
    lab.layer(
        "stands",
        [
            ("POINT(800 800)", serde_json::json!({ "V": 5e4 })),
            ("POINT(100 100)", serde_json::json!({ "V": 5e4 })),
        ],
    );
    lab.dem(40.0, 20, |_, _| 300.0);
    lab.plan(&[]).ok().says(&["covers only part"]);
    assert!(reason(&lab).contains("outside the DEM"));
}

#[test]
fn a_radius_too_wide_for_the_cell_names_the_cell_that_would_do() {
    let lab = Lab::with_stands(&[(800.0, 300.0, 50e3)], ONE_CLASS);
    lab.plan(&["terrain.min_radius_m=100"])
        .refuses(&["terrain.min_radius_m", "cell_m = 48"]);
    lab.plan(&["terrain.min_radius_m=100", "terrain.cell_m=48"])
        .ok();
    assert_drivable(&lab.rows("roads"), 48.0, 10.0, 100.0);
}
