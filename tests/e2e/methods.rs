//! The published methods, link tables and `compare`.

use serde_json::json;

use crate::lab::*;

const METHODS: [&str; 4] = ["optimise", "greedy", "floyd-warshall", "spanning-tree"];
const LINKS: &str = "from,to,length_m,build_cost,restore_cost\nL,A,1000,1000000,100000\nA,B,500,400000.5,50000\nL,B,1200,1500000,100000\n";
/// Both stands go by A: margins less two links, one restoration, and haul at 10 a m³ and km.
const NPV: f64 = 5e6 - 1_400_000.5 - 100_000.0 - 10.0 * (3000.0 * 1.0 + 2000.0 * 1.5);

fn link_lab(tables: &str) -> Lab {
    let lab = Lab::new();
    lab.write("stands.csv", "node,V,S\nA,3000,1\nB,2000,2\n");
    lab.write("links.csv", LINKS);
    let stands = "[stands]\npath = 'stands.csv'\nid = 'node'\nvolume = 'V'\nstage = 'S'\nprice = 1000\nharvest_cost = 0";
    lab.write(
        "project.toml",
        format!(
            "{stands}\n[links]\nlandings = ['L']\n{tables}\n{}",
            ONE_CLASS.replace("haul_per_m3_km = 0", "haul_per_m3_km = 10")
        ),
    );
    lab
}

fn matrix_lab() -> Lab {
    let lab = link_lab(
        "length_matrix = 'length.csv'\nbuild_matrix = 'build.csv'\nrestore_matrix = 'restore.csv'",
    );
    lab.write(
        "length.csv",
        ",L,A,B\nL,0,1000,1200\nA,1000,0,500\nB,1200,500,0\n",
    );
    lab.write("build.csv", "\u{feff}Стоимость;;;\r\n\r\nузел;B;A;L\r\nL;1 500 000;1 000 000;-\r\nA;400 000,5;-;1 000 000\r\nB;-;400 000,5;1 500 000\r\n");
    lab.write(
        "restore.csv",
        "\tL\tA\tB\nL\t\t100000\t100000\nA\t\t\t50000\nB\t\t\t\n",
    );
    lab
}

#[test]
fn an_extra_point_shortens_the_network() {
    let lab = Lab::with_stands(&[(1500.0, 0.0, 9000.0), (750.0, 1400.0, 9000.0)], ONE_CLASS);
    lab.plan(&["--method", "greedy"])
        .ok()
        .says(&["min_radius_m is not kept"]);
    assert_near(lab.figure("new_road_km"), 1.5 + 1.4, 1e-6);
    lab.plan(&["--method", "spanning-tree"]).ok();
    assert_near(lab.figure("new_road_km"), 1.5 + 0.75f64.hypot(1.4), 1e-6);
}

#[test]
fn a_stand_that_no_straight_road_reaches_points_to_the_default_method() {
    let lab = Lab::with_stands(
        &[(800.0, 0.0, 9000.0)],
        &format!("{ONE_CLASS}[no_go]\npath = 'strip.geojson'"),
    );
    lab.shapes("strip", &[&rectangle(400.0, -300.0, 410.0, 300.0)]);
    for method in &METHODS[1..] {
        lab.plan(&["--method", method]).ok();
        assert!(
            lab.column("stands", "reason")[0]
                .as_str()
                .unwrap()
                .contains("optimise")
        );
    }
}

#[test]
fn every_method_plans_link_tables_and_matrices() {
    for lab in [link_lab("path = 'links.csv'"), matrix_lab()] {
        for method in METHODS {
            assert_near(lab.npv(&["--method", method]), NPV, 1e-9);
            assert_eq!(
                [lab.column("roads", "from"), lab.column("roads", "to")],
                [json!(["A", "B"]), json!(["L", "A"])]
            );
        }
        lab.run("plan project.toml --out all".split(' ')).ok();
    }
}

#[test]
fn an_existing_link_is_free_to_build() {
    let lab = link_lab("path = 'links.csv'");
    lab.write(
        "links.csv",
        "FROM;To;Length_m;build_cost;existing\nL;A;1000;;да\nA;B;500;400000;0\n",
    );
    assert_near(lab.npv(&[]), 5e6 - 400_000.0 - 300_000.0 - 60_000.0, 1e-9);
}

#[test]
fn faults_in_link_tables_name_the_row_and_column() {
    let lab = link_lab("path = 'links.csv'");
    lab.write("links.csv", LINKS.replace("400000.5", "-4"));
    lab.plan(&[])
        .refuses(&["links.csv, row 3, column `build_cost`", "negative"]);
    lab.write("links.csv", LINKS.replace('B', "C"));
    lab.plan(&[])
        .refuses(&["stands.csv, row 3, column `node`", "\"B\""]);
    let lab = matrix_lab();
    for (matrix, words) in [
        (
            ",L,A,B\nL,0,1000,1200\nA,1000,0,500\nB,1200,501,0\n",
            ["row `A`, column `B`", "asymmetric"],
        ),
        (
            ",L,A,B\nL,0,1000,1200\nA,1000,0\nB,1200,500,0\n",
            ["row 3 (node A), column `B`", "ragged"],
        ),
        (
            ",L,A,B\nL,0,1000,1200\nA,1000,0,500\nX,1200,500,0\n",
            ["row 4", "\"X\" is unknown"],
        ),
    ] {
        lab.write("length.csv", matrix);
        lab.plan(&[]).refuses(&words);
    }
}

#[test]
fn compare_writes_every_plan_and_both_tables() {
    let lab = link_lab("path = 'links.csv'");
    lab.run("compare project.toml --out out --shortest-paths".split(' '))
        .ok()
        .says(&["Levit", "all seven agree"]);
    for method in METHODS {
        assert_near(
            number(&lab.summary(&format!("out/{method}"))["npv"]),
            NPV,
            1e-9,
        );
        assert!(
            lab.text("out/compare.csv")
                .contains(&format!("\n{method},34"))
        );
    }
    assert_eq!(
        lab.text("out/shortest_paths.csv").matches(",true").count(),
        7
    );
}

#[test]
fn floyd_warshall_refuses_a_large_graph() {
    let stands: Vec<_> = (0..1100)
        .map(|place| {
            (
                50.0 * (place % 40 + 1) as f64,
                50.0 * (place / 40) as f64,
                100.0,
            )
        })
        .collect();
    Lab::with_stands(&stands, "")
        .plan(&["--method", "floyd-warshall"])
        .refuses(&["1101 vertices", "1000", "optimise"]);
}
