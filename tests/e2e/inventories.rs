//! What `init` makes of the usual inventories, and what is said of species, numbers and classes that are not known.

use serde_json::{Value, json};

use crate::lab::*;

/// Each stand is a square of 4 ha beside the landing.
fn lab(stands: impl IntoIterator<Item = Value>) -> Lab {
    let lab = Lab::with_stands(&[], ONE_CLASS);
    let square = |(fields, number): (Value, u32)| {
        let west = 200.0 * f64::from(number);
        (rectangle(west, 0.0, west + 200.0, 200.0), fields)
    };
    lab.layer("stands", stands.into_iter().zip(0..).map(square));
    lab
}

/// Runs `init` in place of the lab's project.
fn init(lab: &Lab, stands: &str) -> Run {
    lab.tool("rm project.toml");
    lab.run([
        "init",
        "--stands",
        stands,
        "--landings",
        "500000,6500000",
        "--winter",
    ])
    .ok()
}

#[test]
fn init_knows_the_usual_russian_layout() {
    let stand = |number: u32, site: &str, kind: &str, age: &str| {
        json!({ "ID": 900 + number, "KV": 7, "SKNR": number, "ZK": 1101, "KZ_NAME": "Эксплуатационные", "DTG": site, "MTIP": kind,
            "STUR": 800, "ARD1": 1, "MR1": "С", "KF1": 10, "AMZ1": age, "ARD2": 2, "MR2": "Е", "KF2": 10 })
    };
    let stands = |sites: [&str; 3]| {
        lab([
            stand(31, sites[0], "ССФ", "120"),
            stand(32, sites[1], "СДМ", "90"),
            stand(33, sites[2], "СБР", "н/д"),
        ])
    };
    let with_sites = stands(["А5", "В4", "А2"]);
    init(&with_sites, "stands.geojson")
        .says(&[
            "SKNR is the stand number",
            "DTG is А5, В4 are wet",
            "KZ_NAME, ZK",
            "AMZ1 is the age",
            "no age: 1.",
            "Species found: С.",
        ])
        .never_says("Could not guess");
    with_sites
        .check(&[])
        .finds_stock("2,400")
        .says(&["Merchantable volume: 2,160 m³", "1,440 only in winter"]);
    init(&stands(["", "", ""]), "stands.geojson").says(&["MTIP is СДМ, ССФ are wet"]);
}

#[test]
fn init_knows_british_columbia_in_full_and_as_a_shapefile() {
    let lab = lab([
        json!({ "SPECIES_CD_1": "B", "SPECIES_PCT_1": 60, "SPECIES_CD_2": "EP", "SPECIES_PCT_2": 25,
        "SPECIES_CD_3": "FDC", "SPECIES_PCT_3": 15, "LIVE_STAND_VOLUME_125": 25 }),
    ]);
    lab.tool("ogr2ogr s.shp stands.geojson");
    for file in ["stands.geojson", "s.shp"] {
        init(&lab, file).says(&[
            "per hectare, in m³",
            "Could not guess: the quarter (stands.quarter); the stand number",
        ]);
        lab.check(&[]).finds_stock("100").never_says("not known");
        // So little timber would not pay for the edge of its cut.
        lab.quick(&["felling=false"]);
        let species = &lab.summary("out")["species"];
        assert_eq!(
            ["B", "EP", "FDC"].map(|code| species[code]["conifer"].as_bool()),
            [true, false, true].map(Some)
        );
        assert_near(number(&species["FDC"]["stock_m3"]), 15.0, 1e-9);
    }
}

#[test]
fn a_species_that_is_not_known_is_named() {
    let lab = lab([json!({ "V": 1000, "SOSTAV": "культуры 4 сосна 3 Cedar 2Лц 1Хх" })]);
    lab.edit("price = 2000", "composition = 'SOSTAV'");
    let listed = ["species.С.price=3000", "species.other.price=1000"];
    lab.quick(&listed)
        .says(&["neither known nor in [species]", "`other`: Хх;"]);
    let species = &lab.summary("out")["species"];
    assert_eq!(
        ["С", "Cedar", "Лц"].map(|code| species[code]["conifer"].as_bool()),
        [Some(true); 3]
    );
    assert_near(lab.figure("revenue"), 400.0 * 3000.0 + 600.0 * 1000.0, 1e-9);
    lab.check(&[listed[0], listed[1], "species.Хх.price=1"])
        .says(&["count them as broadleaves: Хх;", "conifer"]);
    for set in [
        "species.Хх={ price = 1, conifer = false }",
        "species.Хх={ price = 1, name = 'сосна Банкса' }",
    ] {
        lab.check(&[listed[0], listed[1], set])
            .ok()
            .never_says("Хх;");
    }
    init(&lab, "stands.geojson").says(&["whether these are conifers: Хх."]);
}

#[test]
fn a_row_does_not_pass_for_a_stand_number_in_silence() {
    let lab = lab([json!({ "V": 800, "KV": 7, "N": 31 })]);
    lab.check(&["stands.quarter=KV"]).says(&["stands.id"]);
    lab.check(&["stands.quarter=KV", "stands.id=N"])
        .ok()
        .never_says("warning");
}

#[test]
fn a_road_with_no_class_is_filed_with_none() {
    let lab = Lab::with_stands(
        &[(1000.0, 300.0, 5000.0)],
        "[roads]\npath = 'roads.geojson'\nclass = 'C'\n",
    );
    let roads = [
        ("LINESTRING(0 0,400 0)", json!({ "C": "main" })),
        ("LINESTRING(400 0,1000 0)", json!({ "C": null })),
    ];
    lab.layer("roads", roads);
    lab.check(&[]).says(&["roads.class = main"]);
    lab.run("plan project.toml --out out --effort quick".split(' '))
        .ok()
        .says(&["class not given, existing"]);
    let existing = lab
        .rows("roads")
        .into_iter()
        .filter(|road| road.fields["status"] == "existing");
    assert_eq!(
        Vec::from_iter(existing.map(|road| road.fields["surface"].clone())),
        [json!("crushed stone"), Value::Null]
    );
    lab.tool("for book in out/*.xlsx; do unzip -p $book xl/sharedStrings.xml; done > words.xml");
    assert!(lab.text("words.xml").contains("R1 (class not given)"));
}

#[test]
fn a_far_landing_is_passed_over_if_another_is_near() {
    let lab = Lab::with_stands(&[(600.0, 0.0, 5000.0)], ONE_CLASS);
    lab.dem(30.0, 50, |_, _| 300.0);
    let points = "landings.points=[[700000, 6500000], [500000, 6500000], [520000, 6500000]]";
    lab.quick(&[
        points,
        "landings.premium=[900, 10, 900]",
        "dem.path=dem.tif",
    ])
    .says(&["passed over: 2 (numbers 1, 3)"]);
    assert_near(lab.figure("npv"), 5000.0 * 1010.0 - 600e3, 1e-6);
    lab.check(&["landings.points=[[700000, 6500000], [300000, 6500000]]"])
        .refuses(&["199 km from the stands"]);
}
