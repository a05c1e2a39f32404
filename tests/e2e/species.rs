//! Mixed stands.

use serde_json::{Value, json};

use crate::lab::*;

const SPECIES: &str = "[species]\n'С' = { price = 3000, merchantable = 0.9, name = 'сосна' }\n\
    'Б' = { price = 1500, merchantable = 0.8 }\n'Ос' = { price = 1000, merchantable = 0.5 }\n";

/// One stand of 1,000 m³ at the landing.
fn lab(mut fields: Value, keys: &str) -> Lab {
    let lab = Lab::with_stands(&[], &format!("{ONE_CLASS}{SPECIES}"));
    fields["V"] = json!(1000);
    lab.layer(
        "stands",
        [(rectangle(-100.0, -100.0, 100.0, 100.0), fields)],
    );
    lab.edit("price = 2000", keys);
    lab
}

#[test]
fn a_formula_pairs_and_joined_rows_give_the_same_yield() {
    let rows = "species = 'POR'\njoin = { path = 't.csv', on = 'K', repeated = 'sum' }";
    let pairs = json!({ "MR1": "С", "KF1": 50, "MR2": "б", "KF2": "30", "MR3": "Oc", "KF3": 20, "MR4": "Л", "KF4": null });
    for (fields, keys) in [
        (json!({ "F": "5C 3б 2Ос(60)+Л ед.Е" }), "composition = 'F'"),
        (
            pairs,
            "composition = [['MR1', 'KF1'], ['MR2', 'KF2'], ['MR3', 'KF3'], ['MR4', 'KF4']]",
        ),
        (json!({ "K": 7 }), rows),
    ] {
        let lab = lab(fields, keys);
        lab.write(
            "t.csv",
            "K,POR,Z\n7,Сосна,400\n7,Б,300\n7,ОС,200\n7,С,100\n7,Л,0\n",
        );
        if keys == rows {
            lab.edit("'V'", "'Z'");
        }
        lab.quick(&[]);
        // 450 m³ of pine, 240 of birch and 100 of aspen.
        assert_near(lab.figure("volume_m3"), 790.0, 1e-9);
        assert_near(
            lab.figure("npv"),
            450.0 * 3000.0 + 240.0 * 1500.0 + 100.0 * 1000.0 - 790e3,
            1e-9,
        );
        assert_eq!(lab.column("stands", "stock_m3"), json!([1000.0]));
        let pine = &lab.summary("out")["stages"][0]["species"]["С"];
        assert_near(number(&pine["stock_m3"]), 500.0, 1e-9);
        assert_near(number(&pine["volume_m3"]), 450.0, 1e-9);
        let checked = lab.run(["check", "project.toml"]).ok().stdout;
        let words = Vec::from_iter(checked.split_whitespace()).join(" ");
        assert!(
            words.contains("С (сосна) 500 450 Б 300 240 Ос 200 100 Total 1,000 790"),
            "{checked}"
        );
    }
}

#[test]
fn an_unknown_species_needs_other_and_prices_come_from_one_place() {
    let lab = lab(json!({ "F": "6С4Лп" }), "composition = 'F'");
    lab.plan(&[])
        .refuses(&["stands.geojson, feature 1", "\"Лп\"", "other"]);
    lab.quick(&["species.other.price=500"]);
    assert_near(
        number(&lab.summary("out")["species"]["Лп"]["revenue"]),
        400.0 * 500.0,
        1e-9,
    );
    for (set, words) in [
        ("stands.price=2000", &["stands.price", "[species]"][..]),
        ("stands.species=F", &["stands.species", "composition"]),
        ("stands.composition=V", &["no species with a share"]),
        ("stands.composition=['MR1', 'KF1']", &["pairs of fields"]),
        ("species.C.price=1", &["species.C", "same species"]),
        ("species.Б.merchantable=80", &["from 0 to 1"]),
        ("species.Е.name=ель", &["needs a price"]),
    ] {
        lab.plan(&[set]).refuses(words);
    }
}

#[test]
fn summed_rows_without_species_have_their_mean_price_and_cost() {
    let lab = lab(
        json!({ "K": 7 }),
        "price = 'P'\njoin = { path = 't.csv', on = 'K', repeated = 'sum' }",
    );
    lab.write("t.csv", "K,Z,P,C\n7,100,3000,900\n7,300,1000,500\n7,0,,\n");
    let sets = ["stands.volume=Z", "stands.harvest_cost=C"];
    lab.plan(&sets).refuses(&["stands.composition"]);
    lab.edit(SPECIES, "");
    lab.quick(&sets);
    assert_eq!(
        [lab.figure("revenue"), lab.figure("harvest_cost")],
        [600e3, 240e3]
    );
}

#[test]
fn init_lists_the_species_and_their_prices_are_named_until_they_are_set() {
    for mut fields in [
        json!({ "Состав": "7С3б+Е" }),
        json!({ "MR1": "С", "KF1": 7, "MR2": "Б", "KF2": 3 }),
    ] {
        (fields["VOZRAST"], fields["ZAPGA"]) = (json!(120), json!(250));
        let lab = lab(fields, "");
        let init = "init --stands stands.geojson --landings 500000,6500000 --out new.toml";
        lab.run(init.split(' '))
            .ok()
            .says(&["Species found: Б, С.", "VOZRAST is the age"]);
        lab.write("project.toml", lab.text("new.toml"));
        let run = lab
            .quick(&["species.Б.price=1600"])
            .says(&["placeholders", "species.С.price"]);
        run.never_says("species.Б").never_says("stands.price");
        assert_near(lab.figure("volume_m3"), 700.0 * 0.9 + 300.0 * 0.8, 1e-9);
    }
}
