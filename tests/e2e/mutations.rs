//! No damage to an input makes a command panic.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::json;

use crate::lab::*;

const JUNK: [&str; 13] = [
    "",
    "0",
    "-1",
    "1e12",
    "1e-12",
    "nan",
    "\"",
    "\n",
    ";",
    "[",
    "ж",
    "\0",
    "99999999999999999999",
];

/// A project of two stands, on terrain or on a link table, with a scenario.
fn small_project(is_on_terrain: bool) -> Lab {
    let lab = Lab::with_stands(&[(300.0, 0.0, 1.0), (300.0, 300.0, 2.0)], "");
    let site = if is_on_terrain {
        PROJECT.replace(
            "volume = 'V'",
            "volume = 'W'\njoin = { path = 'a.csv', on = 'V' }",
        ) + "[terrain]\ncell_m = 50\n"
    } else {
        "[stands]\npath = 'a.csv'\nid = 'V'\nvolume = 'W'\n[links]\npath = 'b.csv'\nlandings = [0]\n[stages]\ncount = 2\nyears = 5\n".into()
    };
    let scenario = "[[scenario]]\nname = 'dear'\nset = { class.road.build_per_km = 1500000 }\n";
    lab.write("project.toml", site + ONE_CLASS + scenario);
    lab.write("a.csv", "V;W\n1;900,5\n2;3000\n");
    lab.write(
        "b.csv",
        "from,to,length_m,build_cost\n0,1,500,9000\n1,2,300,7000\n",
    );
    lab
}

/// Replaces a few bytes by junk. Half the time they begin at a digit, since numbers are read more deeply than names.
fn mutated(mut bytes: Vec<u8>, random: &mut Rng) -> Vec<u8> {
    let digits = Vec::from_iter((0..bytes.len()).filter(|&place| bytes[place].is_ascii_digit()));
    let start = if random.bool() {
        digits[random.usize(..digits.len())]
    } else {
        random.usize(..bytes.len())
    };
    let end = (start + random.usize(..6)).min(bytes.len());
    bytes.splice(start..end, JUNK[random.usize(..JUNK.len())].bytes());
    bytes
}

/// Runs one of the commands so many times, each time with one of the files damaged.
fn survives(lab: &Lab, commands: &[&str], files: &[&str], runs: u64) {
    let mut runs_by_status = BTreeMap::<i32, u64>::new();
    for seed in 0..runs {
        let random = &mut Rng::with_seed(seed);
        let file = files[random.usize(..files.len())];
        let command = commands[random.usize(..commands.len())];
        let sound = lab.read(file);
        let damaged = mutated(sound.clone(), random);
        lab.write(file, &damaged);
        let run = lab.run(command.split(' ').chain(["--out", &format!("out-{seed}")]));
        let text = String::from_utf8_lossy(&damaged);
        assert!(
            matches!(run.status, Some(0 | 1 | 3)),
            "{command}\n{file}:\n{text}\n{}",
            run.stderr
        );
        *runs_by_status.entry(run.status.unwrap()).or_default() += 1;
        lab.write(file, sound);
    }
    // If all were refused, the damage would never get past the readers. If none were, the files would not be read.
    assert!(
        runs_by_status.contains_key(&0) && runs_by_status.contains_key(&1),
        "{runs_by_status:?}"
    );
}

fn inputs(is_on_terrain: bool) -> &'static [&'static str] {
    if is_on_terrain {
        &["project.toml", "a.csv"]
    } else {
        &["project.toml", "a.csv", "b.csv"]
    }
}

fn store_a_plan(lab: &Lab) {
    lab.run("plan project.toml --out stored --effort quick".split(' '))
        .ok();
}

#[test]
fn plan_survives() {
    let commands = [
        "plan project.toml --effort quick",
        "plan project.toml --method greedy",
        "plan project.toml --method floyd-warshall",
    ];
    for is_on_terrain in [true, false] {
        survives(
            &small_project(is_on_terrain),
            &commands,
            inputs(is_on_terrain),
            75,
        );
    }
}

/// The small project with every rule and limit of the harvest that its site can have.
fn project_with_rules(is_on_terrain: bool) -> Lab {
    let lab = small_project(is_on_terrain);
    let square = |south: f64| rectangle(200.0, south, 400.0, south + 200.0);
    lab.layer(
        "stands",
        [
            (square(0.0), json!({ "V": 1 })),
            (square(200.0), json!({ "V": 2 })),
        ],
    );
    lab.layer("cuts", [(square(400.0), json!({}))]);
    lab.write("a.csv", "V;W;AGE;HOZ\n1;900,5;120;pine\n2;1000;78;birch\n");
    lab.write("c.csv", "from,to\n1,2\n");
    let of_stands =
        "volume = 'W'\nage = 'AGE'\nmin_age = 81\ninventory_year = 2029\nsection = 'HOZ'";
    lab.edit("volume = 'W'", of_stands);
    let of_stages =
        "first_year = 2030\nallowable_cut_m3 = { pine = 300, birch = 250 }\nbuild_budget = 90000\n";
    let rules = "[seasons]\nmax_winter_m3 = 500\n[felling]\nmax_area_ha = 6\ngreen_up_years = 4\n";
    let more = if is_on_terrain {
        let of_map = "max_width_m = 300\ngap_m = 50\nedge_cost_per_km = 9000\n";
        let cuts = "[recent_cuts]\npath = 'cuts.geojson'\nyear = 2028\n";
        format!("[stages]\ncount = 2\n{of_stages}{rules}{of_map}{cuts}")
    } else {
        lab.edit("[links]", "area_ha = 4\n[links]\nneighbours = 'c.csv'");
        format!("{of_stages}{rules}")
    };
    lab.edit("[[class]]", &(more + "[[class]]"));
    lab
}

#[test]
fn a_plan_with_rules_survives() {
    let commands = [
        "plan project.toml --effort quick --only summary",
        "plan project.toml --method greedy --only summary",
    ];
    for (is_on_terrain, files) in [
        (true, &["project.toml", "a.csv"][..]),
        (false, &["project.toml", "a.csv", "c.csv"]),
    ] {
        survives(&project_with_rules(is_on_terrain), &commands, files, 40);
    }
}

#[test]
fn scenarios_survive() {
    let command = "scenarios project.toml --effort quick --only summary";
    for is_on_terrain in [true, false] {
        survives(
            &small_project(is_on_terrain),
            &[command],
            inputs(is_on_terrain),
            20,
        );
    }
}

#[test]
fn a_start_from_a_stored_plan_survives() {
    let command = "plan project.toml --from stored --effort quick --only summary";
    for is_on_terrain in [true, false] {
        let lab = small_project(is_on_terrain);
        store_a_plan(&lab);
        survives(
            &lab,
            &[command],
            &[inputs(is_on_terrain), &["stored/summary.json"]].concat(),
            25,
        );
    }
}

#[test]
fn evaluate_survives() {
    let lab = small_project(true);
    store_a_plan(&lab);
    let command = "evaluate project.toml --network stored/roads.geojson --only summary";
    survives(
        &lab,
        &[command],
        &[
            "project.toml",
            "a.csv",
            "stored/roads.geojson",
            "stored/summary.json",
        ],
        50,
    );
}
