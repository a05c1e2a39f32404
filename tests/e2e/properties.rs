//! What holds on any small lease.

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::lab::*;

/// Shuffling or shifting changes the path that the search takes, and so the npv by up to this share.
const TOLERANCE: f64 = 0.01;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    }
}

/// Hills, a stream, a reserve and an old road. `order` shuffles the stands; `east` moves the whole lease.
fn random_lease(seed: u64, stands: usize, order: u64, east: f64) -> Lab {
    let (lab, mut random) = (Lab::new(), Rng::with_seed(seed));
    let (relief, phase) = (45.0 * random.f64(), 6.0 * random.f64());
    lab.dem(30.0, 90, |x, y| {
        300.0 + relief * (x / 400.0 + phase).sin() * (y / 330.0).cos()
    });
    lab.tool(&format!(
        "gdal_translate -q -a_ullr {} 6502385 {} 6499685 dem.tif moved.tif",
        499_685.0 + east,
        502_385.0 + east
    ));
    let mut place = || {
        (
            east + 200.0 + (1900.0 * random.f64()).round(),
            200.0 + (1900.0 * random.f64()).round(),
        )
    };
    let [a, b, c, (x, y)] = [(); 4].map(|()| place());
    lab.shapes(
        "rivers",
        &[&format!("LINESTRING({} {},{} {})", a.0, a.1, b.0, b.1)],
    );
    lab.shapes("roads", &[&format!("LINESTRING({east} 0,{} {})", c.0, c.1)]);
    lab.shapes("reserve", &[&rectangle(x, y, x + 250.0, y + 150.0)]);
    let corners: Vec<_> = (0..stands).map(|_| place()).collect();
    let mut features: Vec<_> = corners
        .into_iter()
        .map(|(x, y)| {
            (
                rectangle(x, y, x + 200.0, y + 150.0),
                json!({ "V": random.u32(100..3000), "S": random.u8(1..=3) }),
            )
        })
        .collect();
    Rng::with_seed(order).shuffle(&mut features);
    lab.layer("stands", features);
    let project = PROJECT
        .replace("max_distance_m = 0", "max_distance_m = 150")
        .replace("500000,", &format!("{},", 5e5 + east))
        .replace("price", "stage = 'S'\nprice");
    let layers = "[dem]\npath = 'moved.tif'\n[rivers]\npath = 'rivers.geojson'\n[roads]\npath = 'roads.geojson'\nclass = 'spur'\n[no_go]\npath = 'reserve.geojson'";
    lab.write(
        "project.toml",
        format!("{project}{layers}\n[stages]\ncount = 3\ndiscount_pct = 4\n"),
    );
    lab
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn every_plan_is_a_tree_that_conserves_volume_and_keeps_its_limits(seed: u64, stands in 3..60usize, cap in 1500..9000u32) {
        let lab = random_lease(seed, stands, 0, 0.0);
        lab.plan(&["--effort", if stands < 15 { "normal" } else { "quick" }, &format!("stages.allowable_cut_m3={cap}")]).ok();
        let (roads, loads) = (lab.rows("roads"), lab.rows("loads"));
        assert_drivable(&roads, 30.0, 10.0, 20.0);
        let sum = |rows: &[Row], link: &str, id: &serde_json::Value, field: &str| rows.iter().filter(|row| row.fields[link] == *id).map(|row| row.number(field)).sum::<f64>();
        let inflow = |id| sum(&roads, "next_id", id, "flow_m3") + sum(&loads, "road_id", id, "volume_m3");
        for road in &roads {
            prop_assert!(road.fields["next_id"].as_f64() < road.fields["id"].as_f64() && road.number("flow_m3") > 0.0);
            assert_near(road.number("flow_m3"), inflow(&road.fields["id"]), 1e-9);
        }
        assert_near(lab.figure("volume_m3"), inflow(&serde_json::Value::Null), 1e-9);
        prop_assert!(loads.iter().all(|load| load.number("skid_m") <= 150.0));
        prop_assert!((1..=3).all(|stage| sum(&loads, "stage", &json!(stage), "volume_m3") <= 5.0 * cap as f64 + 0.01));
        for stand in lab.rows("stands") {
            assert_near(stand.number("cut_m3"), sum(&loads, "stand", &stand.fields["row"], "volume_m3"), 1e-9);
            prop_assert!(if stand.fields["status"] == "cut" { stand.number("stage") >= stand.number("S") } else { stand.fields["reason"].is_string() }, "{}", stand.fields);
        }
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn shuffling_or_shifting_hardly_changes_the_npv(seed: u64) {
        // Ten stands get many starts, and eighty one long search.
        for stands in [10, 80] {
            let npv = random_lease(seed, stands, 0, 0.0).npv(&[]);
            assert_near(random_lease(seed, stands, 1, 0.0).npv(&[]), npv, TOLERANCE);
            assert_near(random_lease(seed, stands, 0, 7.0 * 30.0).npv(&[]), npv, TOLERANCE);
        }
    }

    #[test]
    fn any_number_of_threads_writes_the_same_plan(seed: u64, stands in prop_oneof![Just(8), Just(50)]) {
        let lab = random_lease(seed, stands, 0, 0.0);
        let written = ["1", "2", "3"].map(|threads| {
            lab.plan(&["--threads", threads, "--only", "geojson"]).ok();
            ["summary.json", "roads.geojson", "loads.geojson", "stands.geojson"].map(|name| lab.read(&format!("out/{name}")))
        });
        prop_assert!(written[0] == written[1] && written[1] == written[2]);
    }

    #[test]
    fn thorough_is_never_worse_than_normal(seed: u64) {
        let lab = random_lease(seed, 6, 0, 0.0);
        prop_assert!(lab.npv(&["--effort", "thorough"]) >= lab.npv(&[]));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn mutated_projects_and_tables_never_panic(seed: u64) {
        let mut random = Rng::with_seed(seed);
        let lab = Lab::with_stands(&[(300.0, 0.0, 1.0), (300.0, 300.0, 2.0)], "");
        let on_links = "[stands]\npath = 'a.csv'\nid = 'V'\nvolume = 'W'\n[links]\npath = 'b.csv'\nlandings = [0]\n[stages]\ncount = 2\nyears = 5\n";
        let on_ground = PROJECT.replace("volume = 'V'", "volume = 'W'\njoin = { path = 'a.csv', on = 'V' }") + "[terrain]\ncell_m = 50\n";
        let mut files = [("project.toml", if random.bool() { on_ground } else { on_links.into() } + ONE_CLASS), ("a.csv", "V;W\n1;900,5\n2;3000\n".into()), ("b.csv", "from,to,length_m,build_cost\n0,1,500,9000\n1,2,300,7000\n".into())];
        let text = &mut files[random.usize(..3)].1;
        let numbers: Vec<_> = text.match_indices(|letter: char| letter.is_ascii_digit()).map(|found| found.0).collect();
        let start = if random.bool() { numbers[random.usize(..numbers.len())] } else { random.usize(..text.len()) };
        let junk = ["", "0", "-1", "1e12", "1e-12", "nan", "\"", "\n", ";", "[", "ж", "\0", "99999999999999999999"];
        text.replace_range(start..(start + random.usize(..6)).min(text.len()), junk[random.usize(..junk.len())]);
        files.iter().for_each(|(name, text)| lab.write(name, text));
        let run = lab.run(["plan", "project.toml", "--out", "out", "--effort", "quick", "--method", ["optimise", "greedy", "floyd-warshall"][random.usize(..3)]]);
        prop_assert!(matches!(run.status, Some(0 | 1 | 3)), "{:?}\n{}", files, run.stderr);
    }
}
