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

/// The three ways in which a lease on terrain is searched.
#[derive(Debug, Clone, Copy)]
enum Path {
    ManyStarts,
    Sketch,
    OneGrownTree,
}

impl Path {
    const ALL: [Self; 3] = [Self::ManyStarts, Self::Sketch, Self::OneGrownTree];

    fn stands(self) -> usize {
        match self {
            Self::ManyStarts => 10,
            Self::Sketch => 80,
            Self::OneGrownTree => 8,
        }
    }

    /// Plans a lease of that many stands, makes sure that the search has gone this way, and returns the npv.
    #[track_caller]
    fn plan(self, lab: &Lab, options: &[&str]) -> f64 {
        let steps = ["sketching the network", "designing the first tree"];
        let (settings, expected): (&[&str], _) = match self {
            // Parts would make ten stands too many loads, so each stand is one.
            Self::ManyStarts => (&["skidding.max_distance_m=0"], [false, false]),
            Self::Sketch => (&[], [true, false]),
            Self::OneGrownTree => (
                &["skidding.max_distance_m=0", "--effort", "quick"],
                [false, true],
            ),
        };
        let run = lab
            .plan(&[settings, options, &["--progress-lines"]].concat())
            .ok();
        assert_eq!(
            steps.map(|step| run.stderr.contains(step)),
            expected,
            "{self:?}"
        );
        lab.figure("npv")
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn every_plan_is_a_tree_that_conserves_volume_and_keeps_its_limits(seed: u64, stands in 3..60usize, cap in 1500..9000u32) {
        let lab = random_lease(seed, stands, 0, 0.0).hurried();
        lab.plan(&["--effort", if stands < 15 { "normal" } else { "quick" }, &format!("stages.allowable_cut_m3={cap}")]).ok();
        assert_is_sound(&lab, 3, 5.0 * f64::from(cap));
    }
}

proptest! {
    #![proptest_config(seeded(3))]

    /// Five stages or more take a copy of the search of their own, with longer arrays.
    #[test]
    fn many_single_years_keep_their_limits_and_evaluate_to_themselves(seed: u64, stages in 5..=20usize) {
        let lab = random_lease(seed, 30, 0, 0.0).hurried();
        // The stands hold about 45,000 m³, so the allowable cut binds in every year.
        let cap_m3 = 24_000 / stages;
        lab.edit("count = 3", &format!("count = {stages}\nyears = 1\nallowable_cut_m3 = {cap_m3}"));
        let npv = lab.npv(&[]);
        assert_is_sound(&lab, stages, cap_m3 as f64);
        prop_assert!(lab.rows("loads").iter().any(|load| load.number("stage") >= 5.0));
        lab.run("evaluate project.toml --network out/plan.gpkg --out priced --only summary".split(' ')).ok();
        assert_near(number(&lab.summary("priced")["npv"]), npv, 0.001);
    }
}

/// Checks that the plan is a drivable tree, that its volumes add up, and that it keeps its limits.
fn assert_is_sound(lab: &Lab, stages: usize, most_of_stage_m3: f64) {
    let roads = lab.rows("roads");
    let loads = lab.rows("loads");
    assert_drivable(&roads, 30.0, 10.0, 20.0);
    let sum = |rows: &[Row], link: &str, id: &serde_json::Value, field: &str| {
        rows.iter()
            .filter(|row| row.fields[link] == *id)
            .map(|row| row.number(field))
            .sum::<f64>()
    };
    let inflow =
        |id| sum(&roads, "next_id", id, "flow_m3") + sum(&loads, "road_id", id, "volume_m3");
    for road in &roads {
        assert!(
            road.fields["next_id"].as_f64() < road.fields["id"].as_f64()
                && road.number("flow_m3") > 0.0
        );
        assert_near(road.number("flow_m3"), inflow(&road.fields["id"]), 1e-9);
    }
    assert_near(
        lab.figure("volume_m3"),
        inflow(&serde_json::Value::Null),
        1e-9,
    );
    assert!(loads.iter().all(|load| load.number("skid_m") <= 150.0));
    assert!(
        (1..=stages).all(
            |stage| sum(&loads, "stage", &json!(stage), "volume_m3") <= most_of_stage_m3 + 0.01
        )
    );
    for stand in lab.rows("stands") {
        assert_near(
            stand.number("cut_m3"),
            sum(&loads, "stand", &stand.fields["row"], "volume_m3"),
            1e-9,
        );
        assert!(
            if stand.fields["status"] == "cut" {
                stand.number("stage") >= stand.number("S")
            } else {
                stand.fields["reason"].is_string()
            },
            "{}",
            stand.fields
        );
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn shuffling_or_shifting_hardly_changes_the_npv(seed: u64) {
        for path in [Path::ManyStarts, Path::Sketch] {
            let npv_of = |order, east| path.plan(&random_lease(seed, path.stands(), order, east), &[]);
            let npv = npv_of(0, 0.0);
            assert_near(npv_of(1, 0.0), npv, TOLERANCE);
            assert_near(npv_of(0, 7.0 * 30.0), npv, TOLERANCE);
        }
    }

    #[test]
    fn any_number_of_threads_writes_the_same_plan(seed: u64) {
        for path in Path::ALL {
            let lab = random_lease(seed, path.stands(), 0, 0.0).hurried();
            let written = ["1", "2", "3"].map(|threads| {
                path.plan(&lab, &["--threads", threads, "--only", "geojson"]);
                ["summary.json", "roads.geojson", "loads.geojson", "stands.geojson"].map(|name| lab.read(&format!("out/{name}")))
            });
            prop_assert!(written[0] == written[1] && written[1] == written[2], "{:?}", path);
        }
    }

    #[test]
    fn thorough_is_never_worse_than_normal(seed: u64) {
        for path in [Path::ManyStarts, Path::Sketch] {
            let lab = random_lease(seed, path.stands(), 0, 0.0).hurried();
            prop_assert!(path.plan(&lab, &["--effort", "thorough"]) >= path.plan(&lab, &[]), "{:?}", path);
        }
    }
}
