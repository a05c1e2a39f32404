//! What `init` and `check` make of timber on steep ground, worked by hand.

use serde_json::{Value, json};

use crate::lab::*;

const INIT: &str = "init --stands stands.geojson --landings 500000,6500000 --dem dem.tif";

/// Makes stands of 4, 3 and 2 ha with these volumes, on slopes of 10, 50 and 80 %.
fn on_three_slopes(field: &str, volumes_m3: [f64; 3]) -> Lab {
    let lab = Lab::new();
    let shapes = [
        rectangle(0.0, 50.0, 400.0, 150.0),
        rectangle(0.0, 400.0, 300.0, 500.0),
        rectangle(0.0, 700.0, 200.0, 800.0),
    ];
    let fields = volumes_m3.map(|volume_m3| json!({ field: volume_m3 }));
    lab.layer("stands", shapes.into_iter().zip(fields));
    lab.dem(30.0, 50, |_, y| {
        500.0 + 0.1 * y + 0.4 * (y - 300.0).max(0.0) + 0.3 * (y - 600.0).max(0.0)
    });
    lab
}

fn answer(lab: &Lab, command: &str) -> Value {
    let run = lab.run(command.split(' ').chain(["--json"])).ok();
    serde_json::from_str(&run.stdout).unwrap()
}

/// Removes the comment mark from the paragraph of the yarder, as the project's comment tells the user to.
fn switch_the_yarder_on(lab: &Lab, file: &str) {
    let text = lab.text(file);
    let start = text.find("# [[machine]]\n").unwrap();
    let yarder = text[start..].split("\n\n").next().unwrap();
    let lines = yarder.lines().map(|line| line.strip_prefix("# ").unwrap());
    lab.write(
        file,
        text.replace(yarder, &Vec::from_iter(lines).join("\n")),
    );
}

#[test]
fn init_offers_a_yarder_that_one_step_switches_on() {
    for (language, names) in [
        ("en", ["skidder", "yarder"]),
        ("ru", ["трактор", "канатная установка"]),
    ] {
        // Of 2,000 m³, 600 are on the slope of 50 % and 100 on that of 80 %.
        let lab = on_three_slopes("ZAPVYD", [1300.0, 600.0, 100.0]);
        let written = answer(&lab, &format!("{INIT} --out new/p.toml --lang {language}"));
        let note = |key: &str| {
            let mut notes = written["guesses"].as_array().unwrap().iter();
            notes.find(|note| note["key"] == key).unwrap()["text"].to_string()
        };
        assert!(note("machine.1.max_slope_pct").contains("35 %"));
        assert!(note("machine").starts_with("\"35 %"), "{}", note("machine"));
        let slopes = &answer(&lab, "check new/p.toml")["slopes"];
        assert_near(number(&slopes["too_steep"]["volume_m3"]), 700.0, 1e-9);

        switch_the_yarder_on(&lab, "new/p.toml");
        let checked = answer(&lab, "check new/p.toml --lang en");
        let machines = &checked["slopes"]["machines"];
        assert_eq!([&machines[0]["name"], &machines[1]["name"]], names);
        assert_near(number(&machines[1]["volume_m3"]), 600.0, 1e-9);
        let warnings = checked["warnings"].as_array().unwrap();
        assert_eq!(warnings.len(), 1, "{warnings:?}");
        let of_yarder = format!("Machine \"{}\": highest hump", names[1]);
        assert!(warnings[0].as_str().unwrap().contains(&of_yarder));
    }
}

#[test]
fn init_offers_no_yarder_for_less_than_a_tenth_and_no_limit_without_a_dem() {
    let written = |volumes_m3, command: &str| {
        let lab = on_three_slopes("ZAPVYD", volumes_m3);
        lab.run(command.split(' ')).ok().never_says("not measure");
        assert!(lab.text("project.toml").contains("\n# setup_cost = 25000"));
        let values = answer(&lab, "edit project.toml")["values"].take();
        (values, lab.text("project.toml").contains("yarder"))
    };
    let (values, has_yarder) = written([1820.0, 120.0, 60.0], INIT);
    assert_eq!(values["skidding"], json!({ "max_slope_pct": 35 }));
    assert!(!has_yarder && values["machine"].is_null());

    // The landing plays no part, so it may be left to fill in.
    let tenth = [1800.0, 140.0, 60.0];
    let (values, has_yarder) = written(tenth, "init --stands stands.geojson --dem dem.tif");
    assert_eq!(
        values["machine"],
        json!([{ "name": "skidder", "max_slope_pct": 35 }])
    );
    assert!(has_yarder && values["skidding"].is_null());

    let (values, has_yarder) = written(tenth, "init --stands stands.geojson");
    assert_eq!((&values["skidding"], has_yarder), (&json!({}), false));
}

#[test]
fn init_still_writes_the_limit_where_it_cannot_find_the_timber() {
    let lab = on_three_slopes("Q7", [1000.0, 600.0, 400.0]);
    lab.run(INIT.split(' '))
        .ok()
        .says(&["up to 35 %", "Could not measure"]);
    lab.edit("volume = \"?\"", "volume = \"Q7\"");
    lab.run(["check", "project.toml"]).ok().says(&[
        "Machine \"skidder\", on slopes up to 35 %: 4.0 ha, 1,000 m³, 50 % of the timber",
        "50 % of the timber, 1,000 m³, is on slopes over 35 %",
    ]);
}

#[test]
fn check_divides_the_timber_among_the_machines() {
    let lab = on_three_slopes("V", [1000.0, 600.0, 400.0]);
    let machines = "[dem]\npath = 'dem.tif'\n[[machine]]\nname = 'skidder'\nmax_slope_pct = 35\n\
        [[machine]]\nname = 'tower yarder'\ncable = true\nmax_slope_pct = 70\n";
    let project = PROJECT.replace("[skidding]\nmax_distance_m = 0\n", machines);
    lab.write("project.toml", &project);
    let check = |more: &[&str]| {
        lab.run(["check", "project.toml"].iter().chain(more).copied())
            .ok()
    };
    check(&[]).says(&[
        "Machine \"skidder\", on slopes up to 35 %: 4.0 ha, 1,000 m³, 50 % of the timber",
        "Machine \"tower yarder\", on slopes up to 70 %: 3.0 ha, 600 m³, 30 % of the timber",
        "Too steep for every machine: 2.0 ha, 400 m³, 20 % of the timber",
        "20 % of the timber, 400 m³, is on slopes over 70 %",
        "  machine.skidder.max_distance_m = 300\n",
        "  machine.tower yarder.max_hump_m = 10  (placeholder)",
    ]);
    check(&["--lang", "ru"]).says(&[
        "Машина «tower yarder», склоны до 70 %: 3,0 га, 600 м³, 30 % запаса",
        "на склонах круче 70 %",
    ]);
    check(&["--set", "machine.tower yarder.max_slope_pct=90"])
        .says(&["up to 90 %: 5.0 ha, 1,000 m³", "every machine: 0.0 ha"])
        .never_says("stays standing");
    lab.edit("max_slope_pct = 70\n", "");
    check(&[]).says(&["with no slope limit: 5.0 ha"]);
    lab.edit("[dem]\npath = 'dem.tif'\n", "");
    check(&[]).never_says("of the timber");
}

#[test]
fn the_storeys_of_a_stand_share_its_area() {
    let lab = on_three_slopes("V", [0.0; 3]);
    let storey = |volume_m3| {
        (
            rectangle(0.0, 400.0, 300.0, 500.0),
            json!({ "V": volume_m3 }),
        )
    };
    lab.layer("stands", [600.0, 150.0].map(storey));
    let more = "max_slope_pct = 35\n[dem]\npath = 'dem.tif'\n";
    lab.write("project.toml", format!("{PROJECT}{more}"));
    lab.run(["check", "project.toml"])
        .ok()
        .says(&["every machine: 3.0 ha, 750 m³, 100 %"]);
}

#[test]
fn a_scenario_changes_a_machine_by_its_name() {
    // A public road runs through the stand on the slope of 50 %, and only its 600 m³ are cut.
    let lab = on_three_slopes("V", [0.0, 600.0, 0.0]);
    lab.shapes("roads", &["LINESTRING(-100 450,500 450)"]);
    lab.write(
        "project.toml",
        "[stands]\npath = 'stands.geojson'\nvolume = 'V'\nprice = 2000\nharvest_cost = 1000\n\
         [roads]\npath = 'roads.geojson'\nrestore = false\n[dem]\npath = 'dem.tif'\n\
         [[machine]]\nname = 'skidder'\nmax_slope_pct = 35\n\
         [[machine]]\nname = 'tower yarder'\ncable = true\ncost_per_m3_km = 0\ncost_per_m3 = 300\n\
         [[scenario]]\nname = 'dear'\nset = { 'machine.tower yarder.cost_per_m3' = 500 }\n",
    );
    lab.run("scenarios project.toml --out out --effort quick --only summary".split(' '))
        .ok();
    let skid_cost = |folder| number(&lab.summary(folder)["skid_cost"]);
    assert_near(skid_cost("out/base"), 600.0 * 300.0, 1e-9);
    assert_near(skid_cost("out/dear"), 600.0 * 500.0, 1e-9);
}
