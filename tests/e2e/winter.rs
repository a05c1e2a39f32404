//! Winter roads, ice crossings and the summer demand, worked by hand.

use serde_json::json;

use crate::lab::*;

/// A metre costs 1000 in the all-season class, and 200 and 50 a year in winter. Haul is free.
const CLASSES: &str = "[[class]]\nname = 'road'\nbuild_per_km = 1000000\nhaul_per_m3_km = 0\n\
    [[class]]\nname = 'snow'\nseason = 'winter'\nbuild_per_km = 200000\nupkeep_per_km = 50000\nhaul_per_m3_km = 0\n";
const RIVER: &str =
    "[rivers]\npath = 'rivers.geojson'\ncrossing_cost = 600000\nwinter_crossing_cost = 400000\n";

/// Point stands by x, y, volume and season.
fn lease(stands: &[(f64, f64, f64, &str)], more: &str) -> Lab {
    let lab = Lab::with_stands(&[], &format!("{more}{CLASSES}"));
    let stand = |(x, y, volume, season): &(f64, f64, f64, &str)| {
        (
            format!("POINT({x} {y})"),
            json!({ "V": volume, "S": season }),
        )
    };
    lab.layer("stands", stands.iter().map(stand));
    lab.edit("volume = 'V'", "volume = 'V'\nseason = 'S'");
    lab
}

#[test]
fn a_winter_road_crosses_the_bog_that_the_summer_road_goes_round() {
    let lab = lease(
        &[(3000.0, 0.0, 1e4, "any")],
        "[bogs]\npath = 'bogs.geojson'\nfactor = 6\nwinter_factor = 1\n",
    );
    lab.shapes("bogs", &[&rectangle(1000.0, -750.0, 2000.0, 750.0)]);
    assert_near(1e7 - lab.npv(&[]), 3000.0 * 250.0, 0.002);
    assert_eq!(lab.column("roads", "season"), json!(["winter"]));
    assert_eq!(lab.column("loads", "season"), json!(["winter"]));
    assert_near(lab.figure("winter_road_km"), 3.0, 0.002);
    assert_near(lab.figure("upkeep_cost"), 150e3, 0.002);

    // Round the corners: 1250 + 1000 + 1250 m. Storage of 300 a m³ costs more than that saves.
    for option in ["stands.season=summer", "seasons.winter_cost_per_m3=300"] {
        assert_near(1e7 - lab.npv(&[option]), 3500.0 * 1000.0, 0.01);
        assert_eq!(
            (lab.figure("summer_m3"), lab.figure("winter_road_km")),
            (1e4, 0.0)
        );
    }
}

#[test]
fn an_ice_crossing_gives_way_to_a_bridge_as_the_years_of_use_grow() {
    // 1.5 km cost 2.1 M with the bridge, or 0.3 M and then 0.475 M for each year on ice.
    for (volume_m3, years, kind, cost) in [
        (1e4, 1, "ice", 0.775e6),
        (3e4, 3, "ice", 1.725e6),
        (30_001.0, 4, "stream", 2.1e6),
    ] {
        let lab = lease(&[(1500.0, 0.0, volume_m3, "winter")], RIVER);
        lab.shapes("rivers", &["LINESTRING(700 -9000,700 9000)"]);
        assert_near(1000.0 * volume_m3 - lab.npv(&[]), cost, 0.002);
        assert_eq!(lab.column("crossings", "kind"), json!([kind]));
        assert_eq!(lab.column("roads", "years_used"), json!([years]));
        let paid = ["ice_cost", "crossing_cost"].map(|field| lab.sum("roads", field));
        assert_eq!(
            paid,
            if kind == "ice" {
                [4e5, 0.0]
            } else {
                [0.0, 6e5]
            }
        );
    }
}

#[test]
fn one_summer_stand_makes_the_trunk_behind_it_all_season() {
    let lab = lease(
        &[
            (1200.0, 0.0, 5e3, "winter"),
            (2400.0, 0.0, 5e3, "summer"),
            (3600.0, 0.0, 5e3, "any"),
        ],
        "",
    );
    // 2.4 km for summer, and 1.2 km of winter road for a year.
    assert_near(15e6 - lab.npv(&[]), 2.4e6 + 0.3e6, 0.002);
    assert_eq!(
        lab.column("roads", "season"),
        json!(["all", "all", "winter"])
    );
    assert_eq!(lab.column("roads", "summer_m3"), json!([5e3, 5e3, 0.0]));
    assert_eq!(
        lab.column("loads", "season"),
        json!(["winter", "summer", "winter"])
    );
}

#[test]
fn the_summer_demand_is_met_at_a_loss_and_its_cost_is_told() {
    let lab = lease(
        &[(-1200.0, 0.0, 1e3, "any"), (3000.0, 0.0, 4e3, "any")],
        "[seasons]\nsummer_m3 = 100\n",
    );
    // The near stand gives the 500 m³, and its road costs 1.2 M in place of 0.3 M.
    lab.plan(&[])
        .ok()
        .says(&["costs about 900,000", "estimate"]);
    assert_near(lab.figure("npv"), 5e6 - 1.2e6 - 0.75e6, 0.002);
    assert_near(lab.figure("summer_demand_cost"), 0.9e6, 0.03);
    lab.plan(&["seasons.summer_m3=300"])
        .ok()
        .never_says("asks for");
    assert_eq!(lab.column("loads", "season"), json!(["winter", "summer"]));
    lab.plan(&["seasons.summer_m3=2000"])
        .ok()
        .says(&["hauls 1,000 m³ a year in summer", "2,000"]);
    assert_eq!(lab.figure("summer_m3"), 5e3);
}

#[test]
fn timber_waits_for_a_stage_that_lacks_it_in_summer() {
    let stands = [
        (600.0, 0.0, 4e3, "any"),
        (1200.0, 0.0, 4e3, "any"),
        (1800.0, 0.0, 4e3, "winter"),
    ];
    let lab = lease(
        &stands,
        "[seasons]\nsummer_m3 = 700\n[stages]\ncount = 2\ndiscount_pct = 10\n",
    );
    for options in [
        &[][..],
        &["stages.allowable_cut_m3=1000"],
        &["--method", "spanning-tree"],
    ] {
        lab.plan(options).ok().never_says("asks for");
        let by_stage =
            [0, 1].map(|stage| number(&lab.summary("out")["stages"][stage]["summer_m3"]));
        assert_eq!(by_stage, [4e3, 4e3]);
    }
}

#[test]
fn a_stand_that_is_left_names_the_season() {
    let lab = lease(
        &[(3000.0, 0.0, 2e3, "лето"), (-300.0, 0.0, 2e3, "Зима")],
        "[seasons]\nwinter_cost_per_m3 = 100\n",
    );
    lab.plan(&[]).ok();
    let reason = |row: usize| lab.column("stands", "reason")[row].to_string();
    assert!(
        reason(0).contains("only in summer") && reason(0).contains("2,500"),
        "{}",
        reason(0)
    );
    lab.plan(&["seasons.winter_cost_per_m3=990"]).ok();
    assert!(
        reason(1).contains("only in winter") && !reason(0).contains("only in"),
        "{}",
        reason(1)
    );
}

#[test]
fn an_existing_winter_road_is_kept_up_or_raised_as_a_new_road() {
    let lab = lease(
        &[(1500.0, 0.0, 1e4, "any")],
        &format!("{RIVER}[roads]\npath = 'roads.geojson'\nclass = 'snow'\n"),
    );
    lab.shapes("rivers", &["LINESTRING(700 -9000,700 9000)"]);
    lab.shapes("roads", &["LINESTRING(0 0,1500 0)"]);
    assert_near(1e7 - lab.npv(&[]), 75e3 + 4e5, 1e-6);
    assert_eq!(lab.column("crossings", "kind"), json!(["ice"]));
    assert_near(lab.npv(&["roads.restore=false"]), 1e7, 1e-6);
    assert_near(1e7 - lab.npv(&["stands.season=summer"]), 1.5e6 + 6e5, 1e-3);
    lab.edit("[landings]\npoints = [[500000, 6500000]]\n", "");
    lab.plan(&[])
        .refuses(&["roads.geojson", "winter roads", "[landings]"]);
}

#[test]
fn every_method_and_evaluate_take_winter_classes_where_the_timber_allows() {
    let lab = lease(
        &[(1200.0, 0.0, 5e3, "summer"), (2400.0, 0.0, 5e3, "any")],
        "",
    );
    for method in ["greedy", "floyd-warshall", "spanning-tree", "optimise"] {
        assert_near(1e7 - lab.npv(&["--method", method]), 1.2e6 + 0.3e6, 0.002);
    }
    assert_eq!(lab.column("roads", "loading"), json!(["1/1:1s", "2/1:1w"]));
    lab.shapes("drawn", &["LINESTRING(0 0,2400 0)"]);
    for network in ["drawn.geojson", "out/plan.gpkg"] {
        lab.run([
            "evaluate",
            "project.toml",
            "--network",
            network,
            "--out",
            "priced",
        ])
        .ok();
        assert_near(1e7 - number(&lab.summary("priced")["npv"]), 1.5e6, 0.002);
    }
}

#[test]
fn links_and_matrices_have_a_winter_cost() {
    let lab = Lab::new();
    lab.write("stands.csv", "node,V\nB,10000\n");
    lab.write("links.csv", "from,to,length_m,build_cost,winter_build_cost\nA,B,1000,5000000,400000\nA,C,900,1000000,\nC,B,900,1000000,\n");
    lab.write("length.csv", ",A,B,C\nA,,1000,900\nB,,,900\nC,,,\n");
    lab.write(
        "build.csv",
        ",A,B,C\nA,,5000000,1000000\nB,,,1000000\nC,,,\n",
    );
    lab.write("winter.csv", ",A,B,C\nA,,200000,\nB,,,\nC,,,\n");
    let project = |links: &str| {
        let stands = "[stands]\npath = 'stands.csv'\nid = 'node'\nvolume = 'V'\nprice = 2000\nharvest_cost = 1000\n";
        lab.write(
            "project.toml",
            format!("{stands}[links]\nlandings = ['A']\n{links}\n{CLASSES}"),
        );
    };
    project("path = 'links.csv'");
    // Either way is 2 km of winter effort: 0.4 M, and 0.1 M for the year.
    assert_eq!(lab.npv(&[]), 1e7 - 5e5);
    assert_eq!(lab.npv(&["stands.season=summer"]), 1e7 - 2e6);
    project(
        "length_matrix = 'length.csv'\nbuild_matrix = 'build.csv'\nwinter_build_matrix = 'winter.csv'",
    );
    assert_eq!(lab.npv(&[]), 1e7 - 2.5e5);
    lab.write("build.csv", ",A,B,C\nA,,,1000000\nB,,,1000000\nC,,,\n");
    lab.plan(&[]).refuses(&["build.csv", "winter cost"]);
}

#[test]
fn faults_of_the_seasons_are_named() {
    let lab = lease(&[(600.0, 0.0, 1e3, "spring")], "");
    lab.plan(&[])
        .refuses(&["stands.geojson", "spring", "not a season"]);
    lab.plan(&["class.road.season=winter"])
        .refuses(&["class", "all-season"]);
    lab.plan(&["class.road.max_m3_per_year=5"])
        .refuses(&["class.1.max_m3_per_year"]);
    lab.plan(&["class.snow.season=summer"])
        .refuses(&["class.2.season", "\"all\""]);
}

#[test]
fn a_project_without_seasons_names_none() {
    let lab = Lab::with_stands(&[(600.0, 0.0, 1e3)], ONE_CLASS);
    lab.quick(&[]).never_says("winter").never_says("upkeep");
    assert_eq!(lab.column("loads", "season"), json!([null]));
    lab.quick(&["class.road.upkeep_per_km=10000"])
        .says(&["upkeep"]);
    assert_near(lab.figure("restore_cost"), 6000.0, 0.01);
}

#[test]
fn init_offers_winter_roads_and_maps_wet_sites_to_winter() {
    let lab = Lab::new();
    let stand = |(west, site): (f64, &str)| {
        (
            rectangle(west, 0.0, west + 200.0, 200.0),
            json!({ "ZAPGA": 200, "ТЛУ": site }),
        )
    };
    lab.layer(
        "stands",
        [(300.0, "В2"), (600.0, "В4"), (900.0, "А5")].map(stand),
    );
    let init = "init --stands stands.geojson --landings 500000,6500000";
    lab.run(format!("{init} --out plain.toml").split(' ')).ok();
    assert!(lab.text("plain.toml").contains("# season = \"winter\""));
    lab.run(["check", "plain.toml"])
        .ok()
        .never_says("in winter");
    lab.run(format!("{init} --winter").split(' '))
        .ok()
        .says(&["А5, В4"]);
    lab.run(["check", "project.toml"]).ok().says(&[
        "1,600 only in winter",
        "800 in either",
        "class.winter spur",
        "class.main",
    ]);
    lab.quick(&["class.winter spur.build_per_km=170000"])
        .says(&["class.winter road = "])
        .never_says("class.winter spur = ");
    assert_eq!(lab.figure("winter_m3"), 2400.0);
}
