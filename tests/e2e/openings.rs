//! The felling rules and the limits of a stage, on leases that are worked by hand.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::lab::*;

const STANDS: &str =
    "[stands]\npath = 'stands.geojson'\nvolume = 'V'\nprice = 2000\nharvest_cost = 1000\n";
/// A public road runs along the x axis from the landing, so that nothing has to be built beside it.
const ROAD: &str = "[landings]\npoints = [[500000, 6500000]]\n[roads]\npath = 'roads.geojson'\nrestore = false\n\
    [skidding]\nmax_distance_m = 300\ncost_per_m3_km = 0\n";
const WINTER_CLASS: &str = "[[class]]\nname = 'ice'\nseason = 'winter'\nbuild_per_km = 100000\nrestore_per_km = 0\nhaul_per_m3_km = 0\n";

/// Lays stands of these fields in a row beside the road, each 200 m deep and `width_m` wide. `keys` go into
/// `[stands]`, and may open further tables.
fn beside_road(width_m: f64, stands: &[Value], keys: &str) -> Lab {
    let lab = Lab::new().hurried();
    let stand = |(fields, place): (&Value, i32)| {
        let west = 100.0 + width_m * f64::from(place);
        (rectangle(west, 10.0, west + width_m, 210.0), fields.clone())
    };
    lab.layer("stands", stands.iter().zip(0..).map(stand));
    let end = 200.0 + width_m * stands.len() as f64;
    lab.shapes("roads", &[&format!("LINESTRING(0 0,{end} 0)")]);
    lab.write("project.toml", format!("{STANDS}{keys}\n{ROAD}{ONE_CLASS}"));
    lab
}

/// Makes a link table on which stand `n` lies at the end of a link of its own, and neighbours stand `n + 1`.
/// Each stand is its volume, its area and the cost of its link.
fn on_links(stands: &[(f64, f64, f64)], more: &str) -> Lab {
    let lab = Lab::new().hurried();
    let table = |header: &str, row: &dyn Fn(usize, (f64, f64, f64)) -> String| {
        let rows = stands
            .iter()
            .zip(1..)
            .map(|(&stand, node)| row(node, stand));
        format!("{header}\n{}", rows.collect::<String>())
    };
    lab.write(
        "links.csv",
        table("from,to,length_m,build_cost", &|node, (_, _, cost)| {
            format!("0,{node},1000,{cost}\n")
        }),
    );
    lab.write(
        "stands.csv",
        table("N,V,A", &|node, (volume_m3, area_ha, _)| {
            format!("{node},{volume_m3},{area_ha}\n")
        }),
    );
    lab.write(
        "near.csv",
        table("from,to", &|node, _| format!("{},{node}\n", node - 1)),
    );
    let links = "[links]\npath = 'links.csv'\nneighbours = 'near.csv'\nlandings = ['0']\n";
    let stands = STANDS.replace("stands.geojson'", "stands.csv'\nid = 'N'\narea_ha = 'A'");
    lab.write("project.toml", format!("{links}{stands}{more}{ONE_CLASS}"));
    lab
}

fn stage_figures(lab: &Lab, name: &str) -> Vec<f64> {
    let summary = lab.summary("out");
    let stages = summary["stages"].as_array().unwrap().iter();
    stages.map(|stage| number(&stage[name]).round()).collect()
}

#[track_caller]
fn assert_lawful(summary: &Value, most_ha: f64) {
    assert!(
        number(&summary["largest_opening_ha"]) <= most_ha + 1e-6,
        "{summary}"
    );
    for kind in [
        "opening",
        "allowable_cut",
        "winter_haul",
        "budget",
        "timing",
    ] {
        assert_eq!(summary["violations"][kind], 0, "{kind}");
    }
}

#[test]
fn of_three_neighbours_the_middle_one_waits_or_stands_for_the_green_up() {
    let stands = [
        (5000.0, 30.0, 1e6),
        (7000.0, 30.0, 1e6),
        (5000.0, 30.0, 1e6),
    ];
    let lab = on_links(
        &stands,
        "[stages]\ncount = 2\ndiscount_pct = 5\n[felling]\n",
    );
    assert_near(lab.npv(&[]), 8e6 + 6e6 / 1.05f64.powi(5), 1e-9);
    assert_eq!(lab.column("stands", "stage"), json!([1, 2, 1]));
    // Six years do not end within the next stage of five.
    assert_near(lab.npv(&["felling.green_up_years=6"]), 8e6, 1e-9);
    assert_eq!(
        lab.column("stands", "status"),
        json!(["cut", "green_up", "cut"])
    );
    assert_eq!(lab.figure("largest_opening_ha"), 30.0);
    assert_near(lab.npv(&["felling.max_area_ha=90"]), 14e6, 1e-9);
}

#[test]
fn a_stand_of_a_link_table_that_is_larger_than_an_opening_is_told_so() {
    let lab = on_links(&[(9000.0, 61.0, 1e6)], "[felling]\n");
    assert_eq!(lab.npv(&[]), 0.0);
    let reason = lab.column("stands", "reason").to_string();
    assert!(
        reason.contains("61") && reason.contains("50 ha"),
        "{reason}"
    );
}

#[test]
fn the_budget_is_saved_up_and_buys_the_best_roads() {
    // Two stages have 2.5 M in all. The dear road leaves 6 M, and the two cheap ones 2 M each.
    let stands = [(3000.0, 1.0, 1e6), (8000.0, 1.0, 2e6), (3000.0, 1.0, 1e6)];
    let lab = on_links(&stands, "[stages]\ncount = 2\nbuild_budget = 250000\n");
    assert_near(lab.npv(&[]), 6e6, 1e-9);
    assert_eq!(stage_figures(&lab, "build_cost"), [0.0, 2e6]);
    assert_eq!(
        lab.column("stands", "status"),
        json!(["over_budget", "cut", "over_budget"])
    );
    let limits = &lab.summary("out")["limits"];
    assert_eq!([&limits[1]["limit"], &limits[1]["used"]], [2.5e6, 2e6]);
}

#[test]
fn fixed_roads_are_paid_from_the_budget_and_may_break_it() {
    let more = format!(
        "{ONE_CLASS}[stages]\nbuild_budget = 300000\n[[fixed_roads]]\npath = 'fixed.geojson'\n"
    );
    let lab = Lab::with_stands(&[(900.0, 0.0, 5000.0)], &more).hurried();
    lab.shapes("fixed", &["LINESTRING(0 0,0 1000)"]);
    // The stage has 1.5 M. The fixed road takes 1 M, and the stand's road would take 0.9 M.
    assert_near(lab.npv(&[]), -1e6, 1e-3);
    assert_eq!(lab.column("stands", "status"), json!(["over_budget"]));
    assert_near(lab.npv(&["stages.build_budget=400000"]), 5e6 - 1.9e6, 1e-2);
    lab.plan(&["stages.build_budget=100000"]).ok();
    assert_eq!(lab.summary("out")["violations"]["budget"], 1);
}

#[test]
fn the_winter_haul_takes_the_best_timber_that_pays_only_in_winter() {
    let stands = [(0.0, 3000.0, 2000.0), (3000.0, 0.0, 1500.0)];
    let more = format!("{ONE_CLASS}{WINTER_CLASS}[seasons]\nmax_winter_m3 = 500\n");
    let lab = Lab::with_stands(&stands, &more).hurried();
    lab.plan(&[]).ok();
    assert_eq!(lab.figure("winter_m3"), 2000.0);
    assert_eq!(
        lab.column("stands", "status"),
        json!(["cut", "over_winter_haul"])
    );
}

#[test]
fn a_stand_is_cut_from_the_first_stage_at_whose_start_it_is_mature() {
    let stands = [97, 96, 92, 91].map(|age| json!({ "V": 1000, "A": age }));
    let keys = "age = 'A'\nmin_age = 101\ninventory_year = 2023\n[stages]\ncount = 2\nfirst_year = 2027\ndiscount_pct = 5";
    let lab = beside_road(200.0, &stands, keys);
    lab.plan(&[]).ok();
    // The stages start four and nine years after the inventory.
    assert_eq!(lab.column("stands", "stage"), json!([1, 2, 2, null]));
    assert_eq!(lab.column("stands", "status")[3], "immature");
}

#[test]
fn each_section_fills_its_own_allowable_cut() {
    let stands = [
        ("ель", 3000),
        ("ель", 3000),
        ("берёза", 1000),
        ("осина", 1000),
    ]
    .map(|(section, volume_m3)| json!({ "V": volume_m3, "S": section }));
    let keys =
        "section = 'S'\n[stages]\nallowable_cut_m3 = { 'Ель' = 600, 'берёза' = 600, 'осина' = 0 }";
    let lab = beside_road(200.0, &stands, keys);
    assert_near(lab.npv(&[]), 4e6, 1e-6);
    assert_eq!(lab.column("stands", "status")[2], "cut");
    let reason = lab.column("stands", "reason")[3].to_string();
    assert!(reason.contains("осина"), "{reason}");
}

#[test]
fn an_opening_takes_the_least_limit_of_its_stands() {
    // The stands have 8 ha each, so both fit under 20 ha, and not under 12.
    let stands = [json!({ "V": 1600, "M": 20 }), json!({ "V": 1600, "M": 12 })];
    let lab = beside_road(
        400.0,
        &stands,
        "[felling]\nmax_area_ha = 'M'\nedge_cost_per_km = 0",
    );
    lab.plan(&[]).ok();
    assert_lawful(&lab.summary("out"), 12.0);
    assert!((2400.0..3200.0).contains(&lab.figure("volume_m3").round()));
    assert_near(lab.npv(&["felling.max_area_ha=20"]), 3.2e6, 1e-6);
}

#[test]
fn a_strip_that_is_too_wide_is_not_cleared_across() {
    let lab = beside_road(
        600.0,
        &[json!({ "V": 2400 })],
        "[felling]\nedge_cost_per_km = 0",
    );
    assert_near(lab.npv(&["felling.max_width_m=200"]), 2.4e6, 1e-6);
    assert!((1.6e6..2.39e6).contains(&lab.npv(&["felling.max_width_m=180"])));
    assert_lawful(&lab.summary("out"), 12.0);
}

#[test]
fn a_recent_cut_holds_no_timber_and_keeps_its_neighbour_waiting_to_the_year() {
    let keys = "[stages]\nfirst_year = 2027\n[felling]\nmax_area_ha = 8\n[[recent_cuts]]\npath = 'cuts.geojson'\nyear = 2025";
    let lab = beside_road(90.0, &[json!({ "V": 400 }), json!({ "V": 400 })], keys);
    // The cut of 8 ha covers the second stand, and all of the first is within the gap of it.
    lab.shapes("cuts", &[&rectangle(190.0, 10.0, 590.0, 210.0)]);
    lab.plan(&[]).ok().says(&["400 m³ within recent cuts"]);
    assert_eq!(lab.column("stands", "status"), json!(["cut", "no_timber"]));
    assert!(
        lab.rows("loads")
            .iter()
            .all(|load| load.number("year") == 2030.0)
    );
    // The outline of 90 by 200 m costs 50,000 a km.
    assert_near(lab.figure("edge_cost"), 29_000.0, 1e-3);
}

#[test]
fn no_year_is_ahead_of_the_allowable_cut_by_more_than_a_cutting_area() {
    let stands = vec![json!({ "V": 800 }); 24];
    let keys = "[stages]\ncount = 2\ndiscount_pct = 5\nallowable_cut_m3 = 1800\n[felling]\nmax_area_ha = 8";
    let lab = beside_road(200.0, &stands, keys);
    lab.plan(&[]).ok();
    assert_lawful(&lab.summary("out"), 8.0);
    let mut by_year = BTreeMap::<i64, f64>::new();
    for load in lab.rows("loads") {
        *by_year.entry(load.number("year") as i64).or_default() += load.number("volume_m3");
    }
    assert!(by_year.len() >= 9, "{by_year:?}");
    let mut so_far_m3 = 0.0;
    for (&year, volume_m3) in &by_year {
        so_far_m3 += volume_m3;
        // A cutting area of 8 ha holds 1,600 m³.
        assert!(so_far_m3 <= 1800.0 * year as f64 + 1600.0, "{by_year:?}");
    }
}

#[test]
fn without_rules_a_large_opening_is_told_once() {
    let lab = beside_road(1000.0, &vec![json!({ "V": 4000 }); 3], "");
    let run = lab.plan(&[]).ok();
    assert_eq!(
        run.stderr.matches("largest opening is 60 ha").count(),
        1,
        "{}",
        run.stderr
    );
    assert_near(lab.figure("largest_opening_ha"), 60.0, 1e-6);
    lab.plan(&["felling.max_area_ha=60"])
        .ok()
        .never_says("largest opening is");
}

#[test]
fn every_way_to_a_plan_keeps_the_rules() {
    let lab = Lab::with_forest("").hurried();
    lab.run("plan project.toml --out free --only gpkg".split(' '))
        .ok();
    assert!(number(&lab.summary("free")["largest_opening_ha"]) > 8.0);
    let rules = "build_budget = 300000\n[felling]\nmax_area_ha = 6\nmax_width_m = 200\n";
    lab.write("project.toml", lab.text("project.toml") + rules);
    for command in [
        "plan project.toml",
        "plan project.toml --effort quick",
        "plan project.toml --from free",
        "plan project.toml --method greedy",
        "plan project.toml --method spanning-tree",
        "evaluate project.toml --network free/plan.gpkg",
    ] {
        lab.run(command.split(' ').chain(["--out", "out", "--only", "gpkg"]))
            .ok();
        assert_lawful(&lab.summary("out"), 6.0);
        assert!(lab.figure("npv") > 0.0, "{command}");
        let mut spent = 0.0;
        for (build_cost, stage) in stage_figures(&lab, "build_cost").into_iter().zip(1..) {
            spent += build_cost;
            assert!(spent <= 1.5e6 * f64::from(stage) + 1.0, "{command}");
        }
    }
}
