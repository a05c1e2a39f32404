//! The commands by which another program edits and checks a project.

use serde_json::{Value, json};

use crate::lab::*;

fn answer(run: Run) -> Value {
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{}{}", run.stdout, run.stderr))
}

fn patch(lab: &Lab, text: &str) -> Run {
    lab.write("patch.json", text);
    let mut command = lab.command();
    command
        .args(["edit", "project.toml", "--patch"])
        .stdin(std::fs::File::open(lab.path("patch.json")).unwrap());
    Run::of(command)
}

#[test]
fn a_project_in_cp1251_is_patched_and_keeps_its_comments() {
    let lab = Lab::with_stands(&[(900.0, 0.0, 5000.0)], ONE_CLASS);
    let text = format!(
        "# Аренда на Кедровке, цены прошлого года\n{}",
        lab.text("project.toml")
    );
    lab.write("project.toml", encoding_rs::WINDOWS_1251.encode(&text).0);
    let values = answer(patch(&lab, r#"{"stands": {"price": 3000}}"#).ok());
    assert_eq!(values["values"]["stands"]["price"], 3000);
    assert_eq!(
        lab.text("project.toml"),
        text.replace("price = 2000", "price = 3000")
    );
    assert_near(lab.npv(&[]), 5000.0 * 2000.0 - 900_000.0, 1e-9);
}

#[test]
fn a_bad_patch_or_a_broken_project_changes_nothing() {
    let lab = Lab::with_stands(&[], "");
    patch(&lab, "[1]").refuses(&["--patch", "JSON"]);
    assert_eq!(lab.text("project.toml"), PROJECT);
    lab.write("project.toml", "name = ");
    assert_eq!(
        patch(&lab, "{}").says(&["project.toml, line 1"]).status,
        Some(1)
    );
    assert_eq!(lab.text("project.toml"), "name = ");
}

#[test]
fn each_problem_names_its_key_and_its_feature() {
    let lab = Lab::with_stands(
        &[(300.0, 0.0, 10.0), (600.0, 0.0, -1.0)],
        "[terrain]\ncell_m = 0\n",
    );
    let run = lab.run(["check", "project.toml", "--json"]);
    assert_eq!(run.status, Some(1));
    let problems = answer(run)["problems"].take();
    let leads = problems
        .as_array()
        .unwrap()
        .iter()
        .map(|own| json!([own["key"], own["feature"]]));
    assert_eq!(
        Value::from_iter(leads),
        json!([["terrain.cell_m", null], ["stands.volume", 2]])
    );
}

#[test]
fn a_plan_answers_with_its_tables_and_a_layer_with_its_fields() {
    let lab = Lab::with_stands(&[(900.0, 0.0, 5000.0)], ONE_CLASS);
    let plan = answer(lab.plan(&["--json"]).ok());
    assert_eq!(
        plan["tables"][0][1],
        json!(["Net present value, money units", "4,100,000", "4,100,000"])
    );
    assert_eq!(plan["problems"], json!([]));
    lab.write(
        "t.csv",
        encoding_rs::WINDOWS_1251
            .encode("Квартал;Порода\n7;сосна\n8;берёза\n9;сосна\n")
            .0,
    );
    let fields = answer(lab.run(["fields", "t.csv"]).ok());
    assert_eq!(
        fields["fields"][1],
        json!({ "name": "Порода", "values": ["берёза", "сосна"] })
    );
}

#[test]
fn both_manuals_name_every_key() {
    let keys = answer(Lab::new().run(["keys"]).ok());
    for manual in [
        include_str!("../../docs/project-file.md"),
        include_str!("../../docs/guide.ru.md"),
    ] {
        let words = Vec::from_iter(
            manual.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_'),
        );
        for table in keys["tables"].as_array().unwrap() {
            for entry in table["keys"].as_array().unwrap().iter().chain([table]) {
                assert!(
                    words.contains(&entry["name"].as_str().unwrap()),
                    "{}",
                    entry["name"]
                );
            }
        }
    }
}

#[test]
fn init_lists_its_guesses_by_their_keys() {
    let lab = Lab::new();
    lab.layer(
        "stands",
        [(
            rectangle(0.0, 0.0, 300.0, 300.0),
            json!({ "KV": 7, "ZAPVYD": 1800 }),
        )],
    );
    let run = lab.run("init --stands stands.geojson --landings 0,0 --json".split(' '));
    let answer = answer(run.ok());
    let guesses = answer["guesses"].as_array().unwrap();
    let text_on = |key: &str| {
        let guess = guesses.iter().find(|guess| guess["key"] == key).unwrap();
        guess["text"].as_str().unwrap()
    };
    assert!(
        text_on("stands.quarter").contains("KV") && text_on("stands.volume").contains("ZAPVYD")
    );
    assert!(answer["text"].as_str().unwrap().contains(text_on("dem")));
}
