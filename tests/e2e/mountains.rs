//! Hairpins, the grade line, and the limits of each class and direction, worked by hand.

use serde_json::json;

use crate::lab::*;

const ON_DEM: &str = "[dem]\npath = 'dem.tif'\n";

fn on_dem(stand: (f64, f64, f64), more: &str, height: impl Fn(f64, f64) -> f64) -> Lab {
    let lab = Lab::with_stands(&[stand], &format!("{more}{ON_DEM}"));
    lab.dem(30.0, 50, height);
    lab
}

fn most(lab: &Lab, field: &str) -> f64 {
    lab.rows("roads")
        .iter()
        .map(|road| road.number(field))
        .fold(0.0, f64::max)
}

fn reason(lab: &Lab) -> String {
    assert_eq!(lab.column("stands", "status")[0], "unreachable");
    lab.column("stands", "reason")[0].as_str().unwrap().into()
}

#[test]
fn hairpins_climb_a_plane_of_45_percent_between_two_walls() {
    let lab = on_dem(
        (0.0, 300.0, 1e5),
        &format!("{ONE_CLASS}[no_go]\npath = 'walls.geojson'\n"),
        |_, y| 300.0 + 0.45 * y,
    );
    lab.shapes(
        "walls",
        &[
            &rectangle(-900.0, -900.0, -250.0, 2000.0),
            &rectangle(250.0, -900.0, 1500.0, 2000.0),
        ],
    );
    lab.plan(&[]).ok();
    // 135 m of height take 1,350 m at 10 %. From the middle to a wall and round a quarter of an arc is
    // 230 + 31 m, so n hairpins allow 522 n metres: two are too few, and three are enough.
    let length_m = 1e3 * lab.figure("new_road_km");
    assert!((1300.0..1.15 * 1350.0).contains(&length_m), "{length_m}");
    let hairpins = lab.rows("hairpins");
    assert!((3..=4).contains(&hairpins.len()), "{}", hairpins.len());
    // An arc of 40 m across spans 18 m of ground and climbs 6.3, so each of its ends is about 5.9 m off.
    for hairpin in &hairpins {
        assert_near(hairpin.number("slope_pct"), 45.0, 1e-3);
        assert!(
            (5.0..8.0).contains(&hairpin.number("max_depth_m")),
            "{}",
            hairpin.fields
        );
    }
    assert_drivable(&lab.rows("roads"), 30.0, 10.0, 20.0);
    lab.plan(&["terrain.max_depth_m=4"]).ok();
    reason(&lab);
}

#[test]
fn the_route_is_another_when_the_landing_is_above() {
    let rules = format!("{ONE_CLASS}[terrain]\nmax_climb_pct = 6\n");
    // 81 m of height over 900 m: straight down at 9 %, or at least 1,350 m up at 6 %. The steepest ramp
    // within that limit takes 1,440 m, and there is one turn to make.
    let below = on_dem((0.0, 900.0, 1e5), &rules, |_, y| 300.0 + 0.09 * y);
    below.plan(&[]).ok();
    assert_near(below.figure("new_road_km"), 0.9, 0.002);
    assert_eq!(most(&below, "max_climb_pct"), 0.0);
    let above = on_dem((0.0, 900.0, 1e5), &rules, |_, y| 300.0 - 0.09 * y);
    above.plan(&[]).ok();
    assert!(
        (1.3..1.6).contains(&above.figure("new_road_km")),
        "{}",
        above.figure("new_road_km")
    );
    assert!(most(&above, "max_climb_pct") <= 6.001);
}

#[test]
fn a_trunk_keeps_a_trunks_limit_and_a_spur_its_own() {
    let limits = [
        "class.spur.max_grade_pct=14",
        "class.branch.max_grade_pct=8",
        "class.main.max_grade_pct=8",
    ];
    // 108 m of height over 900 m. A spur carries 75,000 m³ in a stage; more takes 1,350 m at 8 %, as above.
    for (volume_m3, class, km, grade_pct) in [
        (7e4, "spur", 0.899..0.91, 14.0),
        (8e4, "branch", 1.3..1.6, 8.0),
    ] {
        let lab = on_dem((0.0, 900.0, volume_m3), "", |_, y| 300.0 + 0.12 * y);
        lab.plan(&limits).ok();
        assert_eq!(lab.column("roads", "class"), json!([class]));
        assert!(
            km.contains(&lab.figure("new_road_km")),
            "{}",
            lab.figure("new_road_km")
        );
        assert_drivable(&lab.rows("roads"), 30.0, grade_pct, 20.0);
    }
}

#[test]
fn timber_that_would_overload_a_steep_spur_stays_and_says_why() {
    let lab = Lab::with_stands(
        &[(0.0, 900.0, 6e4), (0.0, 930.0, 5e4)],
        &format!("{ON_DEM}[no_go]\npath = 'walls.geojson'\n"),
    );
    lab.dem(30.0, 50, |_, y| 300.0 + 0.12 * y);
    lab.shapes(
        "walls",
        &[
            &rectangle(-900.0, -900.0, -10.0, 2000.0),
            &rectangle(10.0, -900.0, 1500.0, 2000.0),
        ],
    );
    lab.plan(&["class.spur.max_grade_pct=14"])
        .ok()
        .never_says("break a limit");
    assert_eq!(
        lab.column("stands", "status"),
        json!(["cut", "unreachable"])
    );
    assert!(
        lab.column("stands", "reason")[1]
            .to_string()
            .contains("higher class")
    );
}

#[test]
fn a_gorge_is_not_jumped_but_a_river_in_it_is_bridged() {
    let lab = on_dem((900.0, 0.0, 1e5), ONE_CLASS, |x, _| {
        if x == 450.0 { 250.0 } else { 300.0 }
    });
    lab.plan(&[]).ok();
    assert!(reason(&lab).contains("max_depth_m"), "{}", reason(&lab));
    lab.shapes("rivers", &[&rectangle(421.0, -900.0, 479.0, 2000.0)]);
    lab.plan(&["rivers.path=rivers.geojson", "rivers.bridge_per_m=1000"])
        .ok();
    assert_eq!(lab.column("crossings", "kind"), json!(["bridge"]));
    assert!(most(&lab, "max_depth_m") < 2.0);
}

#[test]
fn the_limit_that_binds_is_named() {
    let lab = on_dem((0.0, 600.0, 1e5), ONE_CLASS, |_, y| {
        300.0 + 0.2 * y.clamp(150.0, 450.0)
    });
    lab.plan(&["terrain.max_side_slope_pct=12"]).ok();
    assert!(
        reason(&lab).contains("max_side_slope_pct"),
        "{}",
        reason(&lab)
    );
    let lab = on_dem(
        (0.0, 600.0, 1e5),
        &format!("{ONE_CLASS}[no_go]\npath = 'walls.geojson'\n"),
        |_, y| 300.0 - 0.075 * y,
    );
    lab.shapes(
        "walls",
        &[
            &rectangle(-900.0, -900.0, -10.0, 2000.0),
            &rectangle(10.0, -900.0, 1500.0, 2000.0),
        ],
    );
    lab.plan(&["terrain.max_climb_pct=5"]).ok();
    assert!(
        reason(&lab).contains("max_climb_pct") && reason(&lab).contains("limit of 8 %"),
        "{}",
        reason(&lab)
    );
}

#[test]
fn the_grade_line_ignores_noise_and_evaluate_keeps_it() {
    // On the ground, every piece would climb or fall by 1.6 m in 30, and cost 16 % more.
    let noisy = |x: f64, _| {
        300.0
            + if x == 0.0 {
                0.0
            } else {
                0.8 * (x / 30.0 * std::f64::consts::PI).cos()
            }
    };
    let lab = on_dem((900.0, 0.0, 1e5), ONE_CLASS, noisy);
    lab.plan(&[]).ok();
    assert_near(lab.figure("build_cost"), 0.9e6, 0.005);
    assert!(most(&lab, "max_grade_pct") < 0.5 && most(&lab, "max_depth_m") > 0.5);
    let planned = lab.rows("roads");
    lab.tool("mv out plan");
    lab.run("evaluate project.toml --network plan/plan.gpkg --out out".split(' '))
        .ok();
    let kept = &lab.rows("roads")[0].line;
    assert!(
        planned[0]
            .line
            .iter()
            .zip(kept)
            .all(|(a, b)| (a[2] - b[2]).abs() < 1e-6)
    );
}

#[test]
fn evaluate_cuts_a_drawn_line_through_a_bump() {
    // 9 m up and down again, at 15 % on the ground.
    let lab = on_dem((900.0, 0.0, 1e5), ONE_CLASS, |x, _| {
        300.0 + (9.0 - 0.15 * (x - 450.0).abs()).max(0.0)
    });
    let vertices = Vec::from_iter((0..=30).map(|cell| format!("{} 0", 30 * cell)));
    lab.shapes("drawn", &[&format!("LINESTRING({})", vertices.join(","))]);
    lab.run("evaluate project.toml --network drawn.geojson --out out".split(' '))
        .ok();
    assert!(lab.rows("violations").is_empty());
    assert!(most(&lab, "max_grade_pct") <= 10.01 && most(&lab, "max_depth_m") >= 1.5);
    lab.run(
        "evaluate project.toml --network drawn.geojson --out out --set terrain.max_depth_m=1"
            .split(' '),
    )
    .ok();
    assert_eq!(lab.column("violations", "kind"), json!(["grade"]));
}
