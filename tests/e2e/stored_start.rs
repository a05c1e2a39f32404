//! `plan --from`, and what a plan records of its run.

use serde_json::json;

use crate::lab::*;

/// With its plan in `first`.
fn planned(lab: Lab, options: &[&str]) -> (Lab, f64) {
    lab.quick(options);
    lab.tool("mv out first");
    let npv = number(&lab.summary("first")["npv"]);
    (lab, npv)
}

/// The share of the first plan's vertices that the second has too, to the last bit.
fn share_kept(lab: &Lab) -> f64 {
    let vertices = |file| {
        Vec::from_iter(
            lab.rows_of(file, "roads")
                .into_iter()
                .flat_map(|road| road.line),
        )
    };
    let (old, new) = (vertices("first/plan.gpkg"), vertices("out/plan.gpkg"));
    old.iter()
        .filter(|own| {
            new.iter()
                .any(|other| own[..2] == other[..2] && (own[2] - other[2]).abs() < 1e-6)
        })
        .count() as f64
        / old.len() as f64
}

#[test]
fn it_is_never_worse_than_a_plan_that_is_still_allowed() {
    for cap in ["stages.years=5", "stages.allowable_cut_m3=1800"] {
        let (lab, first) = planned(Lab::with_forest(""), &[cap]);
        // Each loosens a limit or betters a price; the last two would cut the stands into other parts.
        for change in [
            "name=same",
            "terrain.max_grade_pct=12",
            "terrain.min_radius_m=10",
            "skidding.cost_per_m3_km=399",
            "skidding.max_distance_m=350",
        ] {
            lab.quick(&["--from", "first", cap, change]);
            assert!(
                lab.figure("npv") >= first - 0.01,
                "{change}: {} against {first}",
                lab.figure("npv")
            );
            assert_eq!(lab.summary("out")["against"]["npv"], json!(first));
        }
        lab.run("evaluate project.toml --network out/plan.gpkg --out priced --set skidding.max_distance_m=350 --set".split(' ').chain([cap])).ok();
        assert_near(
            number(&lab.summary("priced")["npv"]),
            lab.figure("npv"),
            0.006,
        );
    }
}

#[test]
fn what_cannot_be_improved_is_left_alone() {
    let stands = [
        (900.0, 700.0, 5000.0),
        (1500.0, -200.0, 4000.0),
        (400.0, 1500.0, 4000.0),
    ];
    let lab = Lab::with_stands(&stands, ONE_CLASS);
    let first = lab.npv(&[]);
    lab.tool("mv out first");
    assert_near(lab.npv(&["--from", "first", "--seed", "7"]), first, 1e-12);
    assert_eq!(share_kept(&lab), 1.0);
    // A new stand on the other side of the landing gets a road of its own.
    let more = stands.iter().chain(&[(-800.0, 0.0, 3000.0)]);
    lab.layer(
        "stands",
        more.map(|(x, y, volume)| (format!("POINT({x} {y})"), json!({ "V": volume }))),
    );
    assert_near(lab.npv(&["--from", "first"]), first + 3e6 - 0.8e6, 1e-4);
    assert_eq!(share_kept(&lab), 1.0);
}

#[test]
fn what_is_no_longer_allowed_is_mended() {
    let (lab, first) = planned(Lab::with_forest(""), &[]);
    let roads = lab.rows_of("first/plan.gpkg", "roads");
    let trunk = roads
        .iter()
        .filter(|road| road.line[0][0] > 900.0)
        .max_by(|a, b| a.number("flow_m3").total_cmp(&b.number("flow_m3")));
    let [x, y, _] = trunk.unwrap().line[0];
    lab.shapes(
        "closed",
        &[&rectangle(x - 40.0, y - 40.0, x + 40.0, y + 40.0)],
    );
    lab.quick(&["--from", "first", "no_go.path=closed.geojson"]);
    assert!(
        lab.rows("roads")
            .iter()
            .flat_map(|road| &road.line)
            .all(|at| (at[0] - x).abs().max((at[1] - y).abs()) >= 40.0)
    );
    assert!(share_kept(&lab) > 0.6 && lab.figure("npv") > 0.95 * first);

    lab.quick(&[
        "--from",
        "first",
        "terrain.max_grade_pct=5",
        "terrain.min_radius_m=35",
    ]);
    assert_drivable(&lab.rows("roads"), 30.0, 5.0, 35.0);
    assert!(lab.figure("npv") > 0.8 * first);
    let changes = [
        "landings.points=[[502500, 6501900]]",
        "terrain.cell_m=20",
        "skidding.max_distance_m=200",
        "stands.where=V > 1400",
        "stages.allowable_cut_m3=1000",
    ];
    for change in changes {
        lab.quick(&[change]);
        let afresh = lab.figure("npv");
        lab.quick(&["--from", "first", change])
            .never_says("break a limit");
        assert!(
            lab.figure("npv") > 0.9 * afresh,
            "{change}: {} against {afresh}",
            lab.figure("npv")
        );
    }
}

#[test]
fn roads_of_the_plan_can_be_fixed_and_the_rest_planned_again() {
    let (lab, first) = planned(Lab::with_forest(""), &[]);
    lab.tool("ogr2ogr -where 'flow_m3 > 9000' kept.gpkg first/plan.gpkg roads");
    lab.quick(&[
        "--from",
        "first",
        "fixed_roads.path=kept.gpkg",
        "fixed_roads.stage=stage",
    ]);
    let length_m = |rows: Vec<Row>| rows.iter().map(|road| road.number("length_m")).sum::<f64>();
    let fixed = lab
        .rows("roads")
        .into_iter()
        .filter(|road| road.fields["fixed"] == 1)
        .collect();
    assert_near(
        length_m(fixed),
        length_m(lab.rows_of("kept.gpkg", "roads")),
        1e-6,
    );
    assert!(lab.figure("npv") >= first - 0.01);
}

#[test]
fn a_plan_on_links_is_a_start_too() {
    let lab = Lab::new();
    lab.write("stands.csv", "id,V\nb,5000\nc,5000\n");
    let links = "from,to,length_m,build_cost\na,b,1000,1000000\na,c,3000,3000000\n";
    lab.write("links.csv", format!("{links}b,c,1000,1000000\n"));
    let stands = "[stands]\npath = 'stands.csv'\nid = 'id'\nvolume = 'V'\nprice = 2000\nharvest_cost = 1000\n";
    lab.write(
        "project.toml",
        format!("{stands}[links]\npath = 'links.csv'\nlandings = ['a']\n{ONE_CLASS}"),
    );
    let (lab, first) = planned(lab, &[]);
    assert_near(first, 8e6, 1e-9);
    assert_near(lab.npv(&["--from", "first"]), 8e6, 1e-9);
    lab.write("links.csv", links);
    assert_near(lab.npv(&["--from", "first"]), 6e6, 1e-9);
    lab.write("map.toml", PROJECT);
    lab.run("plan map.toml --from first --out other".split(' '))
        .refuses(&["first", "table of links"]);
}

#[test]
fn a_plan_may_take_the_place_of_its_start_which_may_be_empty_or_geojson() {
    let lab = Lab::with_stands(&[(900.0, 0.0, 5000.0)], ONE_CLASS);
    assert_eq!(lab.npv(&["stands.price=1"]), 0.0);
    assert_near(lab.npv(&["--from", "out"]), 4.1e6, 1e-4);
    lab.run("plan project.toml --from out --out out --only geojson".split(' '))
        .ok();
    assert_near(lab.npv(&["--from", "out"]), 4.1e6, 1e-4);
    lab.run("plan project.toml --out bare --only summary".split(' '))
        .ok();
    lab.plan(&["--from", "bare"])
        .refuses(&["bare", "plan.gpkg"]);
    lab.plan(&["--from", "nowhere"]).refuses(&["summary.json"]);
    lab.plan(&["--from", "out", "--method", "greedy"])
        .refuses(&["--from"]);
}

#[test]
fn two_runs_can_be_told_apart() {
    let lab = Lab::with_stands(&[(900.0, 0.0, 5000.0)], ONE_CLASS);
    let path = format!("stands.path={}", lab.path("stands.geojson").display());
    lab.run(
        "plan project.toml --out out --seed 5 --set stands.price=2345 --set"
            .split(' ')
            .chain([path.as_str()]),
    )
    .ok();
    let (summary, report) = (lab.summary("out"), lab.text("out/report.html"));
    let inputs = &summary["inputs"];
    assert_eq!(summary["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(
        inputs["overrides"],
        json!(["stands.price=2345", "stands.path=\"stands.geojson\""])
    );
    assert_eq!(
        [
            &inputs["keys"]["stands.price"],
            &inputs["keys"]["class.road.build_per_km"],
            &inputs["seed"]
        ],
        [&json!(2345), &json!(1000000), &json!(5)]
    );
    assert_eq!(inputs["defaults"]["terrain.max_grade_pct"], "10");
    let crc = format!("{:08x}", crc32fast::hash(&lab.read("stands.geojson")));
    assert_eq!(
        inputs["files"][1],
        json!({ "name": "stands.geojson", "bytes": lab.read("stands.geojson").len(), "crc32": crc })
    );
    assert!(
        ["2,345", "Stands: harvest cost of a m³ — <b>1000</b>", &crc]
            .iter()
            .all(|text| report.contains(text))
    );
    let folder = lab
        .path("")
        .file_name()
        .unwrap()
        .to_string_lossy()
        .into_owned();
    assert!(!report.contains(&folder) && !summary.to_string().contains(&folder));
}

#[test]
fn the_thread_count_does_not_change_a_sketch() {
    let lab = Lab::with_forest("[skidding]\nmax_distance_m = 110\n");
    let npvs = ["1", "3"].map(|threads| lab.npv(&["--effort", "quick", "--threads", threads]));
    assert!(lab.rows("parts").len() > 300 && npvs[0] == npvs[1]);
}
