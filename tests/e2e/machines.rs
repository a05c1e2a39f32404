//! Machines on slopes, the cost of loading points, and the room between roads, worked by hand.

use serde_json::json;

use crate::lab::*;

/// A m³ leaves 1,000. The roads are public and haul is free, so only the machines cost money. No new road pays.
const ON_GIVEN_ROADS: &str = "[stands]\npath = 'stands.geojson'\nvolume = 'V'\nprice = 2000\nharvest_cost = 1000\n\
    stage = 'S'\n[roads]\npath = 'roads.geojson'\nrestore = false\n[dem]\npath = 'dem.tif'\n\
    [[class]]\nname = 'road'\nbuild_per_km = 1e10\nhaul_per_m3_km = 0\n";

const SKIDDER_AND_YARDER: &str = "[[machine]]\nname = 'skidder'\nmax_slope_pct = 35\nmax_distance_m = 600\ncost_per_m3_km = 0\n\
    [[machine]]\nname = 'yarder'\ncable = true\nmax_slope_pct = 70\nmax_distance_m = 600\ncost_per_m3_km = 0\n\
    cost_per_m3 = 300\n";

/// Makes a lease with roads from west to east at these northings, on ground whose height depends on the northing.
/// Each stand has its bounds, its volume and its stage.
fn beside_roads(
    stands: &[([f64; 4], f64, u8)],
    roads_y: &[f64],
    machines: &str,
    height: impl Fn(f64) -> f64,
) -> Lab {
    let lab = Lab::new();
    let stand = |&([west, south, east, north], volume_m3, stage): &([f64; 4], f64, u8)| {
        (
            rectangle(west, south, east, north),
            json!({ "V": volume_m3, "S": stage }),
        )
    };
    lab.layer("stands", stands.iter().map(stand));
    let road = |y: &f64| (format!("LINESTRING(-100 {y},900 {y})"), json!({}));
    lab.layer("roads", roads_y.iter().map(road));
    lab.dem(30.0, 50, |_, y| 500.0 + height(y));
    lab.write("project.toml", format!("{ON_GIVEN_ROADS}{machines}"));
    lab
}

const SQUARE: [f64; 4] = [100.0, 100.0, 200.0, 200.0];

#[track_caller]
fn assert_left(lab: &Lab, status: &str, words: &[&str]) {
    assert_eq!(lab.column("stands", "status"), json!([status]));
    let reason = lab.column("stands", "reason")[0].to_string();
    assert!(words.iter().all(|word| reason.contains(word)), "{reason}");
}

#[test]
fn a_slope_takes_the_first_machine_that_can_work_it() {
    let on_slope = |slope: f64| {
        let lab = beside_roads(&[(SQUARE, 200.0, 1)], &[0.0], SKIDDER_AND_YARDER, |y| {
            slope * y
        });
        lab.quick(&[]);
        lab
    };
    assert_near(on_slope(0.3).figure("npv"), 200e3, 1e-9);
    let yarded = on_slope(0.5);
    assert_near(yarded.figure("skid_cost"), 200.0 * 300.0, 1e-9);
    assert_near(yarded.figure("npv"), 200.0 * 700.0, 1e-9);
    assert_near(yarded.sum("stands", "margin"), 200.0 * 700.0, 1e-9);
    let too_steep = on_slope(0.8);
    assert_left(&too_steep, "too_steep", &["80 %", "yarder", "70 %"]);
    assert_eq!(too_steep.column("parts", "status")[0], "too_steep");
    too_steep.quick(&["machine.yarder.max_slope_pct=90"]);
    assert_near(too_steep.figure("npv"), 200.0 * 700.0, 1e-9);
}

#[test]
fn the_parts_of_a_stand_follow_its_slope_classes() {
    // The slope is 10 % as far as y = 165, and 60 % beyond. So the yarder has 235 m of the stand's 350.
    let height = |y: f64| 0.1 * y + 0.5 * (y - 165.0).max(0.0);
    let lab = beside_roads(
        &[([100.0, 50.0, 400.0, 400.0], 3500.0, 1)],
        &[0.0],
        SKIDDER_AND_YARDER,
        height,
    );
    lab.quick(&[]);
    assert_near(lab.figure("volume_m3"), 3500.0, 1e-9);
    assert_near(lab.figure("skid_cost"), 2350.0 * 300.0, 0.05);
}

#[test]
fn a_skidder_that_cannot_climb_goes_to_the_farther_road_below() {
    let skidder = "[skidding]\nmax_distance_m = 400\ncost_per_m3_km = 1000\n";
    let lab = beside_roads(&[(SQUARE, 200.0, 1)], &[-100.0, 210.0], skidder, |y| {
        0.25 * y
    });
    let loading_y = |options: &[&str]| {
        lab.quick(options);
        lab.rows("loads")[0].line[1][1].round()
    };
    assert_eq!(loading_y(&[]), 210.0);
    // A slanting trail climbs less, but even the longest in reach, of about 345 m, climbs by over 4 %.
    assert_eq!(loading_y(&["skidding.max_climb_pct=3"]), -100.0);
    lab.quick(&["skidding.max_climb_pct=3", "skidding.max_distance_m=250"]);
    assert_left(
        &lab,
        "unprofitable",
        &["climb of 2", "skidder", "at most 3 %"],
    );
}

#[test]
fn a_cable_lifts_timber_over_a_river_but_not_over_a_ridge() {
    let rivers = format!("{SKIDDER_AND_YARDER}[rivers]\npath = 'rivers.geojson'\n");
    let across_river = |height: fn(f64) -> f64| {
        let lab = beside_roads(
            &[([100.0, 300.0, 200.0, 400.0], 200.0, 1)],
            &[0.0],
            &rivers,
            height,
        );
        lab.shapes("rivers", &["LINESTRING(-2000 50,3000 50)"]);
        lab.quick(&[]);
        lab
    };
    assert_left(
        &across_river(|y| 0.2 * y),
        "unprofitable",
        &["skidder", "river"],
    );
    assert_near(across_river(|y| 0.5 * y).figure("volume_m3"), 200.0, 1e-9);
    let behind_ridge = across_river(|y| -0.5 * (y - 180.0).abs());
    assert_eq!(behind_ridge.figure("volume_m3"), 0.0);
    assert!(
        behind_ridge.column("stands", "reason")[0]
            .to_string()
            .contains("the yarder clears 10 m")
    );
}

#[test]
fn a_set_up_is_paid_once_for_each_place_and_stage() {
    let skidder = "[skidding]\nmax_distance_m = 400\ncost_per_m3_km = 0\nsetup_cost = 150000\n";
    let twins = |second_stage: u8, volume_m3: f64| {
        let stands = [
            (SQUARE, volume_m3, 1),
            ([500.0, 100.0, 600.0, 200.0], volume_m3, second_stage),
        ];
        let lab = beside_roads(&stands, &[0.0], skidder, |_| 0.0);
        lab.plan(&[]).ok();
        lab
    };
    // Neither stand pays for a loading point by itself, but both reach the road between them.
    let together = twins(1, 100.0);
    assert_near(together.figure("npv"), 50e3, 1e-9);
    assert_near(together.rows("stands")[0].number("margin"), 25e3, 1e-9);
    assert_near(twins(2, 1000.0).figure("skid_cost"), 300e3, 1e-9);

    let alone = beside_roads(&[(SQUARE, 100.0, 1)], &[0.0], skidder, |_| 0.0);
    alone.plan(&[]).ok().never_says("rough estimate");
    assert_left(&alone, "unprofitable", &["skidder", "1,500 per m³"]);
    assert_near(alone.sum("stands", "margin"), -50e3, 1e-9);
}

#[test]
fn a_plan_with_machines_is_priced_and_revised_as_it_is() {
    let machines = "[[machine]]\nname = 'трактор'\nmax_slope_pct = 6\nmax_climb_pct = 3\nsetup_cost = 30000\n\
        [[machine]]\nname = 'канат'\ncable = true\nmax_distance_m = 400\ncost_per_m3 = 50\nsetup_cost = 60000\n";
    let lab = Lab::with_forest(machines).hurried();
    let npv = lab.npv(&[]);
    assert!(lab.rows("loads").len() > 40);
    assert_eq!(lab.summary("out")["violations"]["machine"], 0);
    lab.run("evaluate project.toml --network out/plan.gpkg --out priced --only summary".split(' '))
        .ok();
    assert_near(number(&lab.summary("priced")["npv"]), npv, 1e-3);
    lab.run("plan project.toml --from out --out revised --only summary".split(' '))
        .ok();
    assert!(number(&lab.summary("revised")["npv"]) >= npv - 1.0);
    for method in ["greedy", "floyd-warshall", "spanning-tree"] {
        assert!(
            (0.0..npv).contains(&lab.npv(&["--method", method])),
            "{method}"
        );
    }
}

#[test]
fn no_load_is_put_on_a_truck_in_a_hairpin() {
    // The road to the upper stand must turn between two walls, and timber lies all along it.
    let lab = Lab::new().hurried();
    let stands = [(rectangle(-240.0, 0.0, 240.0, 330.0), json!({ "V": 1e5 }))];
    lab.layer("stands", stands);
    lab.dem(30.0, 50, |_, y| 300.0 + 0.45 * y);
    let walls = [
        rectangle(-900.0, -900.0, -250.0, 2000.0),
        rectangle(250.0, -900.0, 1500.0, 2000.0),
    ];
    lab.shapes("walls", &[&walls[0], &walls[1]]);
    let more = "[dem]\npath = 'dem.tif'\n[no_go]\npath = 'walls.geojson'\n";
    lab.write("project.toml", format!("{PROJECT}{ONE_CLASS}{more}"));
    lab.plan(&["skidding.max_distance_m=120"]).ok();
    let hairpins = lab.rows("hairpins");
    assert!(!hairpins.is_empty());
    for load in lab.rows("loads") {
        let [x, y, _] = load.line[1];
        // A hairpin is marked at its middle, and its arc of 20 m reaches 28 m from there.
        let is_outside =
            |hairpin: &Row| (hairpin.line[0][0] - x).hypot(hairpin.line[0][1] - y) > 20.0;
        assert!(hairpins.iter().all(is_outside), "{x} {y}");
    }
    assert_eq!(lab.summary("out")["violations"]["machine"], 0);
}

#[test]
fn drawn_roads_without_room_side_by_side_are_reported() {
    // Two level roads run along a slope of 50 %. Each metre of the gap brings half a metre of height, which
    // takes (1 / 1 + 1 / 0.67) / 4 = 0.623 m of width. So beds of 6 m need 6 / (1 - 0.623) = 15.9 m.
    let crowded_count = |gap_m: f64| {
        let lab = Lab::with_stands(
            &[(600.0, 0.0, 1e4), (600.0, gap_m, 1e4)],
            &format!("{ONE_CLASS}[dem]\npath = 'dem.tif'\n"),
        );
        lab.dem(30.0, 50, |_, y| 300.0 + 0.5 * y);
        lab.shapes(
            "drawn",
            &[
                "LINESTRING(600 0,0 0)",
                &format!("LINESTRING(600 {gap_m},300 {gap_m})"),
            ],
        );
        lab.edit(
            "[[500000, 6500000]]",
            &format!("[[500000, 6500000], [500300, {}]]", 6_500_000.0 + gap_m),
        );
        lab.run("evaluate project.toml --network drawn.geojson --out out --only gpkg".split(' '))
            .ok();
        let violations = lab.rows("violations");
        for violation in &violations {
            assert_eq!(violation.fields["kind"], "crowding");
            assert_near(violation.number("value"), gap_m, 1e-3);
            assert_near(violation.number("limit"), 6.0 + 0.623 * gap_m, 1e-2);
        }
        violations.len()
    };
    assert_eq!([15.5, 16.3].map(crowded_count), [2, 0]);
}

#[test]
fn faulty_machines_are_refused_and_idle_keys_are_named() {
    let lab = beside_roads(&[(SQUARE, 200.0, 1)], &[0.0], SKIDDER_AND_YARDER, |_| 0.0);
    lab.plan(&["machine.2.name=skidder"])
        .refuses(&["machine.2.name", "used twice"]);
    lab.plan(&["machine.skidder.max_hump_m=5"])
        .refuses(&["machine.1.max_hump_m", "cable = true"]);
    lab.plan(&["machine.yarder.max_distance_m=9000"])
        .refuses(&["machine.2.max_distance_m", "terrain.cell_m"]);
    lab.plan(&["machine.winch.cable=true"]).refuses(&["winch"]);
    lab.quick(&["machine.yarder.max_slope_pct=30"])
        .says(&["\"yarder\" is never used"]);
    lab.quick(&["skidding.max_distance_m=50"])
        .says(&["no effect: skidding.max_distance_m"]);
    lab.edit("[dem]\npath = 'dem.tif'\n", "");
    lab.quick(&[]).says(&["no DEM"]);
    lab.edit("name = 'skidder'\n", "");
    lab.plan(&[]).refuses(&["machine.1.name"]);
}
