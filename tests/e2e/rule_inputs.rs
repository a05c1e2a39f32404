//! The keys of the harvest's rules: how they are read, refused, overridden, guessed and told.

use serde_json::{Value, json};

use crate::lab::*;

const KEYS_OF_STANDS: &str = "volume = 'V'\nage = 'AGE'\nmin_age = 101\nsection = 'HOZ'";
const RULES: &str = "[stages]\ncount = 2\nfirst_year = 2030\nallowable_cut_m3 = { 'хвойное' = 300, 'мягколиственное' = 50 }\n\
    [felling]\n[recent_cuts]\npath = 'cuts.geojson'\nyear = 'YEAR'\n";

/// Returns the square of 4 ha at that place in a row.
fn square(place: usize) -> String {
    let west = 200.0 * (place + 1) as f64;
    rectangle(west, 0.0, west + 200.0, 200.0)
}

fn write_stands(lab: &Lab, stands: impl IntoIterator<Item = Value>) {
    let stands = stands.into_iter().enumerate();
    lab.layer(
        "stands",
        stands.map(|(place, fields)| (square(place), fields)),
    );
}

fn stand(volume_m3: f64, age: impl Into<Value>, section: &str) -> Value {
    json!({ "V": volume_m3, "AGE": age.into(), "HOZ": section })
}

/// A mature, a maturing and an immature stand, and a recent cut beside them.
fn lab() -> Lab {
    let lab = Lab::with_stands(&[], RULES);
    lab.edit("volume = 'V'", KEYS_OF_STANDS);
    let stands = [
        stand(1000.0, 120, "хвойное"),
        stand(800.0, 97, "мягколиственное"),
        stand(400.0, 60, "хвойное"),
    ];
    write_stands(&lab, stands);
    lab.layer("cuts", [(square(3), json!({ "YEAR": 2028 }))]);
    lab
}

fn lab_of_links() -> Lab {
    let lab = Lab::new();
    // The backslash of a Windows path must not be read as an escape.
    let project = "[stands]\npath = 'stands.csv'\nid = 'N'\nvolume = 'V'\narea_ha = 'HA'\n\
        [links]\npath = 'links.csv'\nlandings = ['L']\nneighbours = \"tables\\next.csv\"\n[felling]\n";
    lab.write("project.toml", project);
    lab.write("stands.csv", "N,V,HA\na,6000,30\nb,5000,30\n");
    lab.write(
        "links.csv",
        "from,to,length_m,build_cost\nL,a,500,9000\na,b,300,7000\n",
    );
    lab.write("tables/next.csv", "from,to\na,b\n");
    lab
}

/// Returns the facts of the harvest that `check --json` gives with these overrides.
#[track_caller]
fn facts(lab: &Lab, overrides: &[&str]) -> Value {
    let overrides = overrides.iter().flat_map(|setting| ["--set", setting]);
    let run = lab.run(
        ["check", "project.toml", "--json"]
            .into_iter()
            .chain(overrides),
    );
    assert_eq!(run.status, Some(0), "{}", run.stdout);
    serde_json::from_str::<Value>(&run.stdout).unwrap()["harvest"].take()
}

fn section_cuts(lab: &Lab, overrides: &[&str]) -> Value {
    let facts = facts(lab, overrides);
    let sections = facts["sections"].as_array().unwrap().iter();
    let name = |section: &Value| section["name"].as_str().unwrap().to_string();
    Value::from_iter(sections.map(|section| (name(section), section["allowable_cut_m3"].clone())))
}

#[test]
fn check_states_the_rules_and_the_timber_that_they_leave() {
    let lab = lab();
    let more = [
        "felling.green_up_years=6",
        "stages.build_budget=7000",
        "seasons.max_winter_m3=90",
    ];
    lab.check(&more).ok().says(&[
        "by stage: 1,000; 800\n",
        "Largest opening: 50 ha",
        "Green-up, years: 6",
        "as the search counts it: 2, which in years is 10",
        "Recent cuts: 1, of 4.0 ha, made in 2028",
        "still count as openings: 1",
        "1,000 mature; 800 maturing within the plan; 400 immature",
        "\"хвойное\": 1,000 m³ may be cut; the allowable cut is 300 m³ a year, and 3,000 m³ in all",
        "7,000 a year, and 70,000 in all",
        "in winter: 90 m³ a year",
        "these defaults were used",
        "felling.max_area_ha = 50",
    ]);
    lab.check(&["language=ru"]).ok().says(&[
        "Срок примыкания, лет: 5",
        "Хозяйство «мягколиственное»: доступно для рубки 800 м³",
    ]);
    let facts = facts(
        &lab,
        &["felling.max_area_ha={ field = 'HOZ', map = { 'хвойное' = 25 }, default = 40 }"],
    );
    assert_eq!(facts["felling"]["max_area_ha"], json!([25.0, 40.0]));
    assert_eq!(facts["maturity"]["immature_m3"], 400.0);
    assert_eq!(facts["available_m3"], 1800.0);
}

#[test]
fn timber_within_a_recent_cut_is_named_and_is_no_load() {
    let lab = lab();
    lab.layer("cuts", [(square(0), json!({ "YEAR": 2020 }))]);
    lab.check(&[]).ok().says(&[
        "1,000 m³ within recent cuts",
        "by stage: 0; 800\n",
        "Loads: 1\n",
        "still count as openings: 0",
        "0 mature; 800 maturing",
    ]);
}

#[test]
fn a_key_names_the_partner_that_it_lacks() {
    let lab = lab();
    lab.write("project.toml", PROJECT);
    for (overrides, words) in [
        (
            &["stands.min_age=101"][..],
            ["stands.min_age", "Set stands.age too"],
        ),
        (
            &["stands.inventory_year=2020"],
            ["stands.inventory_year", "Set stands.age too"],
        ),
        (
            &["stands.age=AGE", "stands.inventory_year=2020"],
            ["stands.inventory_year", "Set stages.first_year too"],
        ),
        (
            &["recent_cuts={ path = 'cuts.geojson', year = 2020 }"],
            ["recent_cuts", "Set stages.first_year too"],
        ),
        (
            &["recent_cuts.path=cuts.geojson", "stages.first_year=2030"],
            ["recent_cuts.year", "the year of the cuts"],
        ),
        (
            &["stages.allowable_cut_m3.pine=5"],
            ["stages.allowable_cut_m3", "Set stands.section too"],
        ),
        (
            &["stands.area_ha=4"],
            ["stands.area_ha", "measured from its outline"],
        ),
    ] {
        lab.plan(overrides).refuses(&words);
    }
}

#[test]
fn a_figure_that_cannot_be_meant_is_refused_once() {
    let lab = lab();
    for (setting, words) in [
        ("felling.max_area_ha=0", "the least is 0.1"),
        ("felling.max_width_m=0.5", "the least is 10"),
        ("felling.max_width_m=WIDTH", "`WIDTH`"),
        ("felling.gap_m=-1", "from 0 to 2000"),
        ("felling.green_up_years=0", "from 1 to 100"),
        ("felling.green_up_years=4.5", "whole number"),
        ("felling.edge_cost_per_km=-5", "-5"),
        ("felling.green_up=5", "green_up_years"),
        ("stages.years=0.5", "at least one"),
        ("stages.build_budget=-1", "-1"),
        ("seasons.max_winter_m3=much", "much"),
        ("stages.allowable_cut_m3={}", "each section once"),
        ("stages.allowable_cut_m3={ pine = -1 }", "each section once"),
        (
            "stages.allowable_cut_m3={ pine = 1, Pine = 2 }",
            "each section once",
        ),
        ("stands.min_age=2030", "the most is 1500"),
        ("stands.inventory_year=24", "four digits"),
        ("recent_cuts.year=2024.5", "four digits"),
    ] {
        let run = lab.plan(&[setting]);
        assert_eq!(run.stderr.matches("error:").count(), 1, "{}", run.stderr);
        run.refuses(&[setting.split('=').next().unwrap(), words]);
    }
    lab.check(&["stages.years=0.5", "felling=false"]).ok();
}

#[test]
fn sections_match_in_any_letter_case_and_one_with_timber_must_be_listed() {
    let lab = lab();
    let with_sections = |sections: [&str; 2]| {
        let [first, second] = sections.map(|section| stand(900.0, 120, section));
        write_stands(&lab, [first, second, stand(0.0, Value::Null, "болото")]);
    };
    with_sections(["ХВОЙНОЕ", " Хвойное "]);
    assert_eq!(facts(&lab, &[])["sections"][0]["available_m3"], 1800.0);
    with_sections(["хвойное", "кедровое"]);
    lab.plan(&[]).refuses(&[
        "stands.geojson, feature 2",
        "\"кедровое\"",
        "хвойное, мягколиственное",
    ]);
    with_sections(["хвойное", ""]);
    lab.plan(&[])
        .refuses(&["feature 2", "stands.section is empty", "default"]);
    lab.check(&["stands.section.default=хвойное"]).ok();
    // With one allowable cut for all, a stand needs no section.
    lab.check(&["stages.allowable_cut_m3=100"])
        .ok()
        .says(&["Whole lease: 1,800 m³ may be cut"]);
}

#[test]
fn an_empty_or_coded_age_is_refused_until_it_is_given_a_number() {
    let lab = lab();
    for (age, words, remedy) in [
        (json!(null), "stands.age is empty", "stands.age.default=0"),
        (json!("н/д"), "stands.age is empty", "stands.age.default=0"),
        (json!(9999), "needs a map", "stands.age.map={ 9999 = 0 }"),
        (json!("спелый"), "map = ", "stands.age.map={ 'спелый' = 0 }"),
    ] {
        write_stands(
            &lab,
            [stand(900.0, 120, "хвойное"), stand(700.0, age, "хвойное")],
        );
        lab.plan(&[]).refuses(&["feature 2, field `AGE`", words]);
        let maturity = facts(&lab, &[remedy])["maturity"].take();
        assert_eq!(
            [&maturity["mature_m3"], &maturity["immature_m3"]],
            [900.0, 700.0]
        );
    }
}

#[test]
fn a_date_counts_as_its_year() {
    let lab = lab();
    for date in [
        "2027",
        "2027-03-15",
        "15.03.2027",
        "2027/03/15 10:30:00",
        "3/15/2027",
    ] {
        lab.layer("cuts", [(square(3), json!({ "YEAR": date }))]);
        assert_eq!(
            facts(&lab, &[])["recent_cuts"]["years"][0],
            2027.0,
            "{date}"
        );
    }
    for date in [json!(27), json!(46461), json!("15.03.27"), json!("")] {
        lab.layer("cuts", [(square(3), json!({ "YEAR": date }))]);
        lab.plan(&[])
            .refuses(&["cuts.geojson, feature 1", "recent_cuts.year"]);
    }
    let mut dated = stand(900.0, 95, "хвойное");
    dated["TAKS"] = json!("01.09.2024");
    write_stands(&lab, [dated]);
    let facts = facts(
        &lab,
        &["recent_cuts.year=2027", "stands.inventory_year=TAKS"],
    );
    assert_eq!(facts["maturity"]["mature_m3"], 900.0);
}

#[test]
fn the_felling_rules_need_polygons() {
    let lab = lab();
    lab.layer("cuts", [("POINT(900 0)", json!({ "YEAR": 2028 }))]);
    lab.plan(&[]).refuses(&["cuts.geojson", "polygon"]);
    let points = Lab::with_stands(&[(600.0, 0.0, 5000.0)], "[felling]\n");
    points
        .plan(&[])
        .refuses(&["stands.geojson, feature 1", "remove [felling]"]);
}

#[test]
fn a_link_table_needs_areas_and_known_neighbours() {
    let lab = lab_of_links();
    lab.quick(&[]);
    assert_eq!(lab.figure("volume_m3"), 6000.0);
    assert_eq!(
        lab.summary("out")["inputs"]["keys"]["links.neighbours"],
        "next.csv"
    );
    lab.check(&[])
        .ok()
        .says(&["Largest opening: 50 ha"])
        .never_says("gap");
    lab.write("tables/next.csv", "from,to\na,z\n");
    lab.plan(&[]).refuses(&["next.csv", "row 2", "\"z\""]);
    lab.write("tables/next.csv", "first,second\na,b\n");
    lab.plan(&[]).refuses(&["next.csv", "`from`"]);
    lab.edit("neighbours", "# neighbours");
    lab.edit("area_ha", "# area_ha");
    lab.plan(&[])
        .refuses(&["Set links.neighbours too", "Set stands.area_ha too"]);
}

#[test]
fn set_reaches_one_section_in_a_table_or_over_a_number() {
    let lab = lab();
    assert_eq!(
        section_cuts(&lab, &["stages.allowable_cut_m3.Хвойное=70"]),
        json!({ "Хвойное": 70.0, "мягколиственное": 50.0 })
    );
    let over_a_number = [
        "stages.allowable_cut_m3=500",
        "stages.allowable_cut_m3.хвойное=70",
        "stages.allowable_cut_m3.\"мягколиственное\"=0",
        "stages.allowable_cut_m3.тв. листв.=5",
    ];
    assert_eq!(
        section_cuts(&lab, &over_a_number),
        json!({ "хвойное": 70.0, "мягколиственное": 0.0, "тв. листв.": 5.0 })
    );
}

#[test]
fn scenarios_switch_the_rules_on_and_off() {
    let lab = lab_of_links();
    let volume_m3 = |scenario: &str| {
        lab.run("scenarios project.toml --out set --effort quick --only summary".split(' '))
            .ok();
        number(&lab.summary(&format!("set/{scenario}"))["volume_m3"])
    };
    lab.edit(
        "[felling]",
        "[felling]\n[[scenario]]\nname = 'other'\nset = { felling = false }",
    );
    assert_eq!(volume_m3("other"), 11_000.0);
    lab.edit("[felling]", "");
    lab.edit("false", "{}");
    assert_eq!(volume_m3("other"), 6000.0);
}

/// Runs `init` on the lab's stands, in place of its project.
fn init(lab: &Lab, language: &str) -> Run {
    lab.tool("rm project.toml");
    let command = "init --stands stands.geojson --landings 500000,6500000 --lang";
    lab.run(command.split(' ').chain([language])).ok()
}

#[test]
fn init_writes_rules_that_plan_and_offers_limits_that_can_be_switched_on() {
    let lab = lab();
    let stand = |species: &str, age: Value| json!({ "ZAPGA": 200, "MR1": species, "AMZ1": age });
    let stands = [
        stand("С", json!(120)),
        stand("Б", json!(70)),
        stand("Е", json!(70)),
        stand("Д", json!(9999)),
        stand("Ос", json!(null)),
    ];
    write_stands(&lab, stands);
    init(&lab, "en").says(&[
        "AMZ1 is the age",
        "no age: 2.",
        "follow MR1",
        "examples",
        "rules are on",
    ]);
    lab.quick(&[]).says(&["felling.max_area_ha = 50"]);
    assert_eq!(lab.figure("volume_m3"), 1600.0);

    init(&lab, "ru").says(&["Правила рубок включены", "по ней назначено хозяйство"]);
    lab.edit("cuts.shp", "cuts.geojson");
    let offers = "allowable_cut_m3 = {, build_budget, first_year, inventory_year, max_width_m, [[recent_cuts]], path, year =, \
        [seasons], max_winter_m3";
    for offer in offers.split(", ") {
        lab.edit(&format!("# {offer}"), offer);
    }
    assert_eq!(
        section_cuts(&lab, &[]),
        json!({ "хвойное": 50_000.0, "твердолиственное": 50_000.0, "мягколиственное": 50_000.0 })
    );
}

#[test]
fn init_takes_the_ages_for_cutting_from_a_field_of_sections() {
    let lab = lab();
    let stand = |section: &str| json!({ "ZAPGA": 200, "Хозяйство": section, "Возраст": 70 });
    write_stands(&lab, ["Хвойное", "лиственное", "лиственничное"].map(stand));
    init(&lab, "en").says(&["Хозяйство is the section", "follow Хозяйство"]);
    assert_eq!(facts(&lab, &[])["maturity"]["mature_m3"], 800.0);
}

#[test]
fn init_switches_on_nothing_that_the_stands_cannot_keep() {
    let lab = lab();
    // This field holds years of planting, and the other one classes.
    let fields = json!({ "VOLUME": 5000, "AGE": 1960, "KLVOZR": 6 });
    lab.layer("stands", [("POINT(300 0)", fields)]);
    init(&lab, "en").says(&[
        "rules are off",
        "(stands.age)",
        "(stands.section)",
        "KLVOZR >= 5",
    ]);
    lab.quick(&[]);
    assert_eq!(lab.figure("volume_m3"), 5000.0);
}

#[test]
fn a_lease_without_mature_timber_plans_nothing() {
    let lab = lab();
    lab.quick(&["stands.min_age=300"]).says(&["3 immature"]);
    assert_eq!(lab.figure("volume_m3"), 0.0);
}
